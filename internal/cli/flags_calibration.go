package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/twin"
)

// calibrationFlags make the settings of a calibration.
type calibrationFlags struct {
	preset, loss, optimizer, beatType string
	seed                              uint64
	runs, junctions, iterations       int
	leaveOut                          []string
	workers                           int
	speeds                            speedFlags
	qrsOnly                           bool
}

func (f *calibrationFlags) add(cmd *cobra.Command) {
	d := twin.DefaultSettings()
	addFlags(cmd, "Calibration", func(flags *pflag.FlagSet) {
		flags.StringVar(&f.preset, "preset", "", "`NAME` of the procedure: default, or paper for FCPO alone as published, with its own defaults")
		flags.IntVar(&f.runs, "runs", d.Runs, "`N` independent runs make the ensemble")
		flags.Uint64Var(&f.seed, "seed", d.Seed, "the first run has seed `N`")
		flags.IntVar(&f.junctions, "pmjs", d.Junctions, "`N` Purkinje-myocyte junctions")
		flags.IntVar(&f.iterations, "iterations", d.Iterations, "`N` iterations of the search")
		flags.StringVar(&f.optimizer, "optimizer", d.Optimizer, "`NAME` of the search: "+strings.Join(optimizer.Names(), ", "))
		flags.StringVar(&f.loss, "loss", "", "`NAME` of the loss: default or paper")
		flags.StringSliceVar(&f.leaveOut, "leave-out", nil, "hide these `LEADS` from the fit, and predict them")
		flags.StringVar(&f.beatType, "beat-type", "", "what is known of the beat: `TYPE` auto (the default), conducted or focal")
		flags.BoolVar(&f.qrsOnly, "qrs-only", false, "fit no T wave")
		flags.IntVar(&f.workers, "workers", 0, "use `N` cores (default all); the result is the same")
	})
	f.speeds.add(cmd)
	completeWith(cmd, "preset", string(twin.PresetDefault), string(twin.PresetPaper))
	completeWith(cmd, "loss", string(twin.LossDefault), string(twin.LossPaper))
	completeWith(cmd, "beat-type", string(twin.BeatAuto), string(twin.BeatConducted), string(twin.BeatFocal))
	completeWith(cmd, "optimizer", optimizer.Names()...)
	completeWith(cmd, "leave-out", strings.Split(leadNames(allLeads()), ", ")...)
}

// settings starts from the preset, and changes only what a flag was given for.
func (f *calibrationFlags) settings(cmd *cobra.Command) (twin.Settings, error) {
	s := twin.DefaultSettings()
	if twin.Preset(f.preset) == twin.PresetPaper {
		s = twin.PaperSettings()
	}
	override(cmd, "preset", &s.Preset, twin.Preset(f.preset))
	override(cmd, "loss", &s.Loss, twin.Loss(f.loss))
	override(cmd, "optimizer", &s.Optimizer, f.optimizer)
	override(cmd, "seed", &s.Seed, f.seed)
	override(cmd, "runs", &s.Runs, f.runs)
	override(cmd, "pmjs", &s.Junctions, f.junctions)
	override(cmd, "iterations", &s.Iterations, f.iterations)
	if twin.BeatType(f.beatType) != twin.BeatAuto { // so that saying the default does not make another run
		s.BeatType = twin.BeatType(f.beatType)
	}
	s.QRSOnly = f.qrsOnly
	if f.workers < 0 {
		return s, usagef("--workers is %d; give 1 or more, or 0 for all cores", f.workers)
	}
	var err error
	if s.LeaveOut, err = parseLeaveOut(f.leaveOut); err != nil {
		return s, err
	}
	if s.Speeds, err = f.speeds.apply(cmd, s.Speeds); err != nil {
		return s, err
	}
	if err := s.Validate(); err != nil {
		return s, usageError{err}
	}
	return s, nil
}

func override[T any](cmd *cobra.Command, flag string, setting *T, value T) {
	if cmd.Flags().Changed(flag) {
		*setting = value
	}
}

// parseLeaveOut sorts the leads, so that their order does not make another run.
func parseLeaveOut(names []string) ([]ecg.Lead, error) {
	var leads []ecg.Lead
	for _, name := range names {
		lead, ok := ecg.ParseLead(name)
		if !ok {
			return nil, usagef("--leave-out: %q is not a lead; use %s", name, leadNames(allLeads()))
		}
		leads = append(leads, lead)
	}
	slices.Sort(leads)
	if leads = slices.Compact(leads); len(leads) == int(ecg.NumLeads) {
		return nil, usagef("--leave-out leaves no lead to fit; name fewer")
	}
	return leads, nil
}

func allLeads() (leads []ecg.Lead) {
	for lead := range ecg.NumLeads {
		leads = append(leads, lead)
	}
	return leads
}

func leadNames(leads []ecg.Lead) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(leads), "[]"), " ", ", ")
}
