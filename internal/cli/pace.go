package cli

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/atomicfile"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

func init() { register(newPace) }

// pace is the command's flags, and then the run that it works on.
type pace struct {
	*console
	leads                []string
	rv, to               string
	ownOff, save, asJSON bool
	wholeBeat            bool
	workers              int

	path      string
	run       *record.Run
	predictor *pacing.Predictor
}

func newPace(c *console) *cobra.Command {
	p := &pace{console: c}
	cmd := &cobra.Command{
		Use:   "pace RUN",
		Short: "Rank pacing sites on a calibrated twin, or predict one setting",
		Long: `Rank the sites for an LV lead by how much they shorten ventricular activation, on
every member of a saved run. With --lead, predict that one setting instead.

A lead is KIND[:SITE][@DELAY]:

  rv           apex (the default) or septum
  lv           lateral (the default) or a free-wall segment, such as mid-inferolateral
  left-bundle  deep in the septum, where that bundle fans out

A SITE may also be AB,RT in ventricular coordinates. A DELAY is in ms after the
onset of the patient's own QRS, and is 0 by default.

` + pacing.Notice,
		Example: `  cardiotwin pace runs/00180_hr.twin
  cardiotwin pace runs/00180_hr.twin --rv septum --save --json
  cardiotwin pace runs/00180_hr.twin --lead rv:apex --lead lv:0.7,0.3@-20 --to paced.csv
  cardiotwin pace runs/00180_hr.twin --lead left-bundle --own-off`,
		Args:              oneArg("one saved run"),
		ValidArgsFunction: completeRun,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch p.path = args[0]; {
			case p.workers < 0:
				return usagef("--workers is %d; give 1 or more, or 0 for one on each processor", p.workers)
			case p.wholeBeat && p.to == "":
				return usagef("--whole-beat goes with --to")
			case len(p.leads) == 0 && p.to != "":
				return usagef("--to writes the ECG of one setting; give its leads with --lead")
			case len(p.leads) == 0:
				return p.search(cmd.Context())
			case p.save || cmd.Flags().Changed("rv"):
				return usagef("--save and --rv belong to a search; leave them out, or leave out --lead")
			}
			return p.predict()
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&p.rv, "rv", "apex", "the `SITE` of the search's RV lead: apex, septum, AB,RT or none")
	flags.BoolVar(&p.ownOff, "own-off", false, "switch off the patient's own conduction while pacing")
	flags.BoolVar(&p.save, "save", false, "keep the search in the run's file, for the report")
	flags.StringArrayVar(&p.leads, "lead", nil, "pace with this `LEAD` and do not search; repeat it for each")
	flags.BoolVar(&p.wholeBeat, "whole-beat", false, "with --to, go on from the QRS to the end of the T wave")
	flags.StringVar(&p.to, "to", "", "with --lead, write the predicted ECG to a .csv `FILE`")
	flags.BoolVar(&p.asJSON, "json", false, "print one line of JSON")
	flags.IntVar(&p.workers, "workers", 0, "use `N` threads (default: one for each processor)")
	return cmd
}

func (p *pace) open() (err error) {
	if p.run, err = record.Open(p.path); err != nil {
		return err
	}
	if !p.run.Complete() {
		p.notef("warning: %s: it was %s", p.path, interruption(p.run))
	}
	p.warn(p.path, p.run.Warnings()...)
	p.predictor = pacing.New(twin.NewModel(p.run.Heart, twin.ModelOptions{CacheDir: twin.DefaultCacheDir()}))
	return nil
}

// searchFacts is the JSON of a search.
type searchFacts struct {
	RunFile string `json:"run_file"`
	*pacing.Result
	Verdict string  `json:"verdict"`
	Seconds float64 `json:"seconds"`
	Notice  string  `json:"notice"`
}

func (p *pace) search(ctx context.Context) error {
	options := pacing.Options{OwnOff: p.ownOff, Workers: p.workers}
	if p.rv != "none" {
		lead, err := placeLead(pacing.RV, p.rv)
		if err != nil {
			return usagef("--rv %s: %v", p.rv, err)
		}
		options.RV = &lead
	}
	if err := p.open(); err != nil {
		return err
	}
	start := time.Now()
	result, err := p.predictor.Search(ctx, p.run.Result.Members, options)
	if err != nil {
		return fmt.Errorf("%s: %w", p.path, err)
	}
	if p.asJSON {
		err = p.printJSON(searchFacts{p.path, result, result.Verdict(), time.Since(start).Seconds(), pacing.Notice})
	} else {
		err = p.print(searchSheet(p.path, p.run.Warnings(), result))
	}
	if err != nil || !p.save {
		return err
	}
	return p.keep(result)
}

func (p *pace) keep(result *pacing.Result) error {
	part, err := result.Part()
	if err != nil {
		return err
	}
	if p.run.Parts == nil {
		p.run.Parts = map[string][]byte{}
	}
	p.run.Parts[pacing.PartName] = part
	if err := atomicfile.Write(p.path, func(w io.Writer) error { return record.Write(w, p.run) }); err != nil {
		return fmt.Errorf("%s: cannot save the search in it: %w; copy the run to a folder that you can write to", p.path, fsinfo.Cause(err))
	}
	p.notef("saved the search in %s", p.path)
	return nil
}

// predictionFacts is the JSON of one setting. The beats are the reported run's.
type predictionFacts struct {
	RunFile string `json:"run_file"`
	Runs    int    `json:"runs"`
	pacing.Setting
	Baseline     pacing.Figures `json:"baseline"`
	Paced        pacing.Figures `json:"paced"`
	BaselineBeat *pacing.Beat   `json:"baseline_beat"`
	PacedBeat    *pacing.Beat   `json:"paced_beat"`
	Notice       string         `json:"notice"`
}

func (p *pace) predict() error {
	setting, err := parseSetting(p.leads, p.ownOff)
	if err == nil && p.to != "" {
		err = checkTo(p.to, []string{".csv"}, p.path)
	}
	if err == nil {
		err = p.open()
	}
	if err != nil {
		return err
	}
	f := predictionFacts{RunFile: p.path, Runs: len(p.run.Result.Members), Setting: setting, Notice: pacing.Notice}
	members, reported := p.run.Result.Members, p.run.Reported()
	if f.PacedBeat, f.Paced, err = p.predictor.Simulate(members, reported, setting); err == nil {
		f.BaselineBeat, f.Baseline, err = p.predictor.Simulate(members, reported, pacing.Setting{})
	}
	if err != nil {
		return fmt.Errorf("%s: %w", p.path, err)
	}
	for _, l := range setting.Leads {
		if p.predictor.NearScar(l) {
			p.notef("warning: %s: the %s lead (%s) is in or near scar", p.path, l.Kind.Title(), l.Place())
		}
	}
	if p.to != "" {
		beat := &f.PacedBeat.ECG
		if p.wholeBeat {
			if beat = &f.PacedBeat.Whole; beat.Len() == 0 {
				return fmt.Errorf("%s: only the QRS of this twin was fitted; leave --whole-beat out", f.RunFile)
			}
		}
		if err := p.writeTo(p.to, func(w io.Writer) error { return ecgio.WriteCSV(w, beat, 1000) }); err != nil {
			return err
		}
	}
	if p.asJSON {
		return p.printJSON(f)
	}
	return p.print(predictionSheet(f, p.run.Warnings()))
}
