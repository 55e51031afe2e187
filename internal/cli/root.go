package cli

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cardiotwin/cardiotwin/internal/heartinput"
	"github.com/cardiotwin/cardiotwin/internal/version"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// calibration is the default command.
type calibration struct {
	headless, asJSON bool
	outDir, config   string

	fit    calibrationFlags
	ecg    ecgFlags
	heart  heartFlags
	screen screenFlags
	cohort cohortFlags
}

func newRoot(c *console) *cobra.Command {
	var k calibration
	cmd := &cobra.Command{
		Use:   "cardiotwin [ECG or FOLDER ...]",
		Short: "Turn a 12-lead ECG into a digital twin of ventricular activation",
		Long: "Turn a 12-lead ECG into a digital twin of ventricular activation.\n" + report.Notice +
			"\n\nAn ECG is a file, or one of the simulated patients:\n  " + strings.Join(sampleInputs(), "  ") +
			"\nA folder is a cohort. So is a CSV manifest with the columns ecg,heart,electrodes.",
		Example: `  cardiotwin                               try it on a simulated patient
  cardiotwin 00180_hr.hea                  watch a calibration
  cardiotwin ecg.csv --rate 500 --units uV
  cardiotwin ecg.xml --heart seg.nii.gz
  cardiotwin ecg.csv --heart heart.vtu --electrodes electrodes.csv
  cardiotwin --headless --json *.hea > results.jsonl
  cardiotwin --headless ptb-xl --out results
  cardiotwin --headless manifest.csv --slurm 20 --time 2:00:00
  cardiotwin export runs/00180_hr.twin --to maps.vtu`,
		Version:           version.String(),
		Args:              noMistypedCommand,
		ValidArgsFunction: completeInput,
		RunE:              func(cmd *cobra.Command, args []string) error { return k.run(cmd, c, args) },
		SilenceErrors:     true,
		SilenceUsage:      true,

		SuggestionsMinimumDistance: 2,
	}
	cmd.SetOut(c.out)
	cmd.SetErr(c.err)
	cmd.SetVersionTemplate("cardiotwin {{.Version}}\n")
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return plainFlagError(err) })
	setHelp(cmd)

	flags := cmd.Flags()
	flags.BoolVar(&k.headless, "headless", false, "calibrate with no screen")
	flags.BoolVar(&k.asJSON, "json", false, "print a line of JSON for each ECG; implies --headless")
	pathFlag(flags, &k.outDir, "out", "runs", "save runs in the folder `DIR`")
	flags.StringVar(&k.config, "config", "", "take flags from `FILE.toml`; the command line wins")
	// Cobra would add these two last, and the help keeps this order.
	flags.BoolP("help", "h", false, "show this help")
	flags.Bool("version", false, "show the version")
	k.fit.add(cmd)
	k.heart.add(cmd)
	k.heart.console = c
	k.ecg.add(cmd)
	k.cohort.add(cmd)
	k.screen.add(cmd)
	return cmd
}

// noMistypedCommand tells a slip in a command's name from an ECG that is missing.
func noMistypedCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 || len(args[0]) < 4 || strings.ContainsAny(args[0], `./\:`) {
		return nil
	}
	if files, _ := filepath.Glob(args[0] + "*"); len(files) > 0 { // a WFDB record goes by its bare name
		return nil
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return usagef("%s is neither a file nor a command; did you mean %s?", args[0], near[0])
	}
	return nil
}

func (k *calibration) run(cmd *cobra.Command, c *console, inputs []string) error {
	if k.config != "" {
		if err := loadConfig(cmd.Flags(), k.config); err != nil {
			return err
		}
	}
	settings, err := k.fit.settings(cmd)
	if err != nil {
		return err
	}
	isCohort, hasManifest := kindOf(inputs)
	if err := k.check(cmd, hasManifest); err != nil {
		return err
	}
	if isCohort || k.cohort.asked() {
		return k.runCohort(cmd, c, settings, inputs)
	}
	if !k.headless && !k.asJSON && len(inputs) <= 1 && isTerminal(c.out) {
		return k.showScreen(cmd.Context(), c, settings, inputs)
	}
	if len(inputs) == 0 {
		inputs = sampleInputs()[:1]
	}
	model, err := k.heart.model(cmd.Context())
	if err != nil {
		return err
	}
	batch := calibrator{
		model: model, heartHash: heartinput.Hash(model.Heart()), heartWarnings: heartWarnings(k.heart.loaded.Warnings),
		settings: settings, workers: k.fit.workers, ecg: &k.ecg, outDir: k.outDir,
	}
	return batch.headless(cmd.Context(), c, inputs, k.asJSON)
}

func (k *calibration) check(cmd *cobra.Command, hasManifest bool) error {
	if err := k.ecg.parse(cmd); err != nil {
		return err
	}
	checkHeart := k.heart.checkChoice
	if hasManifest { // its rows may name the meshes that the other flags go with
		checkHeart = k.heart.check
	}
	if err := checkHeart(); err != nil {
		return err
	}
	if err := k.cohort.check(cmd); err != nil {
		return err
	}
	if err := k.screen.check(); err != nil {
		return err
	}
	if k.outDir == "" {
		return usagef("--out is empty; name a folder")
	}
	if k.cohort.slurm.dryRun {
		return nil
	}
	return checkOutFolder(k.outDir)
}
