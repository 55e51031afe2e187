package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/internal/fault"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/internal/heartinput"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// calibrator holds what the calibrations of all inputs share.
type calibrator struct {
	model         *twin.Model
	heartHash     string
	heartWarnings []ecg.Warning
	settings      twin.Settings
	workers       int
	ecg           *ecgFlags
	outDir        string
}

// headless calibrates the inputs in turn. One that fails does not stop the rest.
func (k *calibrator) headless(ctx context.Context, c *console, inputs []string, asJSON bool) error {
	var failure error
	for _, input := range inputs {
		bar := newProgress(c, input, k.settings.Runs)
		run, path, err := k.calibrate(ctx, input, bar.show)
		bar.clear()
		if run != nil {
			c.warn(input, run.Result.Warnings...) // the heart's came once, as it loaded
		}
		if err != nil {
			c.fail(err)
			failure = errReported
		}
		if err := printOutcome(c, input, run, path, err, asJSON); err != nil {
			return err
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return failure
}

// calibrate fits one input and saves the run. It returns a run together with an
// error if the fit ended early with some runs finished, or if the run could not be saved.
func (k *calibrator) calibrate(ctx context.Context, input string, watch func(twin.Event)) (run *record.Run, path string, err error) {
	if run, err = k.newRun(input); err != nil {
		return nil, "", err
	}
	model, hash := heartinput.Shaped(k.model, k.heartHash, run.Target, k.settings)
	run.Heart, run.Hashes["heart"] = model.Heart(), hash
	run.Result, err = model.Calibrate(ctx, twin.Job{
		Target: run.Target, Settings: k.settings, Workers: k.workers, SkipEnsembles: true,
		Emit: func(e twin.Event) {
			watch(e)
			run.History = append(run.History, e)
		},
	})
	if errors.Is(err, context.Canceled) {
		err = errors.New(interruption(run))
	}
	if run.Result == nil {
		return nil, "", fmt.Errorf("%s: %w", input, err)
	}
	path, saveErr := record.Save(k.outDir, run)
	switch {
	case saveErr != nil && err != nil:
		err = fmt.Errorf("%s: %w, and then %w", input, err, saveErr)
	case fsinfo.IsFailure(saveErr):
		err = fmt.Errorf("%s: %w; free some space, or choose another folder with --out", input, saveErr)
	case saveErr != nil:
		err = fmt.Errorf("%s: %w", input, saveErr)
	case err != nil:
		err = fmt.Errorf("%s: %w; saved as %s", input, err, fsinfo.SavedAs(path, run.Name))
	}
	return run, path, err
}

// newRun reads an input into a run that lacks only its history and result.
func (k *calibrator) newRun(input string) (_ *record.Run, err error) {
	defer fault.Catch(&err) // one odd file must not cost the inputs after it
	recording, err := k.ecg.read(input)
	if err != nil {
		return nil, err
	}
	_, target, err := k.ecg.target(input, recording)
	if err != nil {
		return nil, err
	}
	run := &record.Run{
		Name: ecginput.Name(input), Input: filepath.Base(input), Hashes: map[string]string{"ecg": fmt.Sprintf("%x", recording.Hash())},
		Heart: k.model.Heart(), HeartWarnings: k.heartWarnings, Target: target, Settings: k.settings,
	}
	return run, nil
}

func interruption(run *record.Run) string {
	if run.Result == nil {
		return "interrupted before any run had finished"
	}
	return fmt.Sprintf("interrupted after %d of %s", len(run.Result.Members), count(run.Settings.Runs, "run"))
}

func printOutcome(c *console, input string, run *record.Run, path string, failure error, asJSON bool) error {
	switch {
	case run == nil && asJSON:
		return c.printJSON(report.Failure(input, failure))
	case run == nil:
		return nil
	case asJSON:
		summary := report.Summarize(run, path)
		summary.Input = input
		if failure != nil {
			summary.Status, summary.Error = report.StatusError, failure.Error()
		}
		return c.printJSON(summary)
	}
	s := newSheet(title(input))
	s.results(run)
	if path != "" {
		s.row("Saved", "%s", fsinfo.SavedAs(path, run.Name))
	}
	s.row("Note", report.Notice)
	return c.print(s)
}

func title(input string) string {
	if ecginput.IsSample(input) {
		return input + " (a simulated patient)"
	}
	return input
}
