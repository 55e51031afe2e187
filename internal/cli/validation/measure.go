package validation

import (
	"context"
	"path/filepath"
	"strings"
)

// Suites names what a study can measure. All but the simulated ones need the reference data.
var Suites = []string{"simulated", "simulated-anatomy", "foreign", "foreign-anatomy", "crtdemo", "records", "ptb-xl", "population",
	"simulated-recovery", "foreign-recovery", "ptb-xl-recovery", "simulated-pacing"}

// Measure adds one suite's cases to a report. The small suites, crtdemo, records and simulated-pacing, are not split in halves.
func (s Study) Measure(ctx context.Context, r *Report, suite string, half Half, data string) (err error) {
	switch suite {
	case "crtdemo":
		dir := filepath.Join(data, "hearts", "crtdemo")
		if r.KnownHeart, err = s.KnownHeart(ctx, dir); err == nil {
			s.Unbounded = true
			r.KnownHeartUnbounded, err = s.KnownHeart(ctx, dir)
		}
	case "records":
		r.Records, err = s.Records(ctx, filepath.Join(data, "ecg"))
	case "ptb-xl":
		r.Labelled, err = s.Labelled(ctx, filepath.Join(data, "ptb-xl"), half)
	case "ptb-xl-recovery":
		r.TWaves, err = s.TWaves(ctx, filepath.Join(data, "ptb-xl"), half)
	case "simulated-pacing":
		r.Paced, err = s.Pacing(ctx)
	case "population":
		r.Likeness, err = s.Likeness(ctx, filepath.Join(data, "ptb-xl"), half)
	default:
		for _, own := range []Half{Tuning, HeldOut} {
			if err == nil && half&own != 0 {
				err = s.measureSubjects(ctx, r, suite, own, data)
			}
		}
	}
	return err
}

func (s Study) measureSubjects(ctx context.Context, r *Report, name string, half Half, data string) (err error) {
	name, ownAnatomy := strings.CutSuffix(name, "-anatomy")
	name, recovery := strings.CutSuffix(name, "-recovery")
	title, first, end, foreignEnd := ", tuning half", 0, TuningBodies, TuningBodies
	if half == HeldOut {
		title, first, end, foreignEnd = ", held-out half", TuningBodies, AllBodies, AllForeignBodies
	}
	suite := Simulated("Simulated"+title, first, end, s.CacheDir)
	if name == "foreign" {
		if suite, err = Foreign(ctx, "Foreign"+title, first, foreignEnd, data, s.CacheDir); err != nil {
			return err
		}
	}
	if recovery {
		cases, err := s.Recovered(ctx, suite)
		r.Recovered = append(r.Recovered, cases...)
		return err
	}
	subjects, err := s.Subjects(ctx, suite, ownAnatomy)
	r.Subjects = append(r.Subjects, subjects...)
	return err
}
