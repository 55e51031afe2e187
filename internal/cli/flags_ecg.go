package cli

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

// ecgFlags say how to read an ECG, and which of its beats to take.
type ecgFlags struct {
	options ecgio.Options
	choice  ecg.Choice
	window  string
	qrs     string
}

func (f *ecgFlags) add(cmd *cobra.Command) {
	addFlags(cmd, "ECG", func(flags *pflag.FlagSet) {
		flags.Float64Var(&f.options.RateHz, "rate", 0, "sample rate in `HZ`; overrides the file's")
		flags.StringVar(&f.options.Units, "units", "", "`UNIT` of the stored values: mV, uV or V; overrides the file's")
		flags.Float64Var(&f.options.GainPerMV, "gain", 0, "stored `COUNTS` per mV; overrides the file's")
		flags.StringSliceVar(&f.options.Leads, "leads", nil, "the signals in order, as `I,II,...`; - skips one")
		flags.StringVar(&f.options.Select, "select", "", "the sheet or array to read, by `NAME` or number")
		f.choice.Morphology = 1
		flags.Var(beatFlag{&f.choice}, "beat", "take beat shape `N`, from 1 for the commonest, or \"ectopic\"")
		flags.StringVar(&f.window, "window", "", "read only this part, as `FROM,TO` in ms")
		flags.StringVar(&f.qrs, "qrs", "", "one beat's QRS, as `ONSET,OFFSET` in ms in the file")
	})
	completeWith(cmd, "units", "mV", "uV", "V")
	completeWith(cmd, "beat", "1", "2", ecginput.EctopicBeat)
}

// beatFlag is a whole number that may also be the word ectopic.
type beatFlag struct{ choice *ecg.Choice }

func (beatFlag) Type() string { return "int" }

func (f beatFlag) String() string {
	if f.choice.Ectopic {
		return ecginput.EctopicBeat
	}
	return strconv.Itoa(f.choice.Morphology)
}

func (f beatFlag) Set(text string) error { return ecginput.SetBeat(f.choice, text) }

// parse checks the flags, and must come before read.
func (f *ecgFlags) parse(cmd *cobra.Command) (err error) {
	if f.window != "" {
		if f.options.Window, err = ecgio.ParseWindow(f.window); err != nil {
			return usageError{err}
		}
	}
	// To ecgio, zero means that the flag was not given.
	for name, value := range map[string]float64{"rate": f.options.RateHz, "gain": f.options.GainPerMV} {
		if value == 0 && cmd.Flags().Changed(name) {
			return usagef("--%s must be above 0", name)
		}
	}
	if f.choice.Morphology < 1 && !f.choice.Ectopic {
		return usagef("--beat counts from 1, the commonest shape of beat")
	}
	if cmd.Flags().Changed("qrs") {
		if f.choice.InFile, err = ecg.ParseQRSWindow(f.qrs); err != nil {
			return usageError{err}
		}
		if !cmd.Flags().Changed("beat") {
			f.choice.Morphology = 0 // the window names the beat
		}
	}
	if err := f.options.Check(); err != nil {
		return usageError{err}
	}
	return nil
}

// read returns the recording of a file or a sample patient.
func (f *ecgFlags) read(input string) (*ecg.Recording, error) {
	return ecginput.Read(input, f.options)
}

// target finds the beat to fit in an input's recording.
func (f *ecgFlags) target(input string, recording *ecg.Recording) (*ecg.Analysis, *ecg.Target, error) {
	return ecginput.Target(input, recording, f.choice)
}

func sampleInputs() (inputs []string) {
	for _, patient := range sampledata.Patients() {
		inputs = append(inputs, sampledata.PatientPrefix+patient.Name)
	}
	return inputs
}

// completeInput offers the sample patients once "sam" is typed, and otherwise files.
func completeInput(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	var inputs []string
	for _, input := range sampleInputs() {
		if len(typed) >= len("sam") && strings.HasPrefix(input, typed) {
			inputs = append(inputs, input)
		}
	}
	return inputs, cobra.ShellCompDirectiveDefault
}
