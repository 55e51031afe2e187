package ecgio

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// statedRates are the sample rates that a table's titles, or the variables beside an array, may state.
type statedRates struct {
	hz []float64
	// explicit is set if they speak of sampling, and not just of a rate or of Hz.
	explicit bool
}

// possibleRates returns the different rates that an ECG may have.
func possibleRates(rates []float64) []float64 {
	rates = slices.DeleteFunc(slices.Clone(rates), func(hz float64) bool { return ecg.CheckSize(1, hz) != nil })
	slices.Sort(rates)
	return slices.Compact(rates)
}

// against holds the rates against that of a time column, which is 0 if there is
// none. It returns a rate to read at, or 0, and those that the signal has yet to settle.
func (t statedRates) against(timedHz float64) (doubted statedRates, rateHz float64, err error) {
	switch {
	case timedHz == 0 && len(t.hz) > 0:
		return t, slices.Max(t.hz), nil
	case t.explicit && len(t.hz) > 0 && !slices.ContainsFunc(t.hz, func(hz float64) bool { return math.Abs(hz-timedHz) <= 0.01*hz }):
		return statedRates{}, 0, fmt.Errorf("it states %g Hz, but its times step at %.4g Hz: give the true rate with --rate", t.hz[0], timedHz)
	}
	return statedRates{}, timedHz, nil
}

// choose returns the one rate at which some leads show a possible heart. With
// nothing to doubt, that is the rate which they were read at.
func (t statedRates) choose(readAtHz float64, picks []pick) (float64, []ecg.Warning, error) {
	const mostToTry = 4
	if len(t.hz) == 0 || len(t.hz) == 1 && t.explicit {
		return readAtHz, nil, nil
	}
	var possible []float64
	if len(t.hz) <= mostToTry {
		possible = slices.DeleteFunc(slices.Clone(t.hz), func(hz float64) bool { return !couldBeatAt(hz, picks) })
	}
	listed := strings.ReplaceAll(strings.Trim(fmt.Sprint(t.hz[:min(len(t.hz), mostToTry)]), "[]"), " ", " or ")
	switch {
	case len(t.hz) == 1 && len(possible) == 1 && readAtHz >= minBareRateHz:
		return readAtHz, nil, nil
	case len(t.hz) == 1:
		return readAtHz, []ecg.Warning{ecg.Warnf(ecg.WarnAssumed, "the file's %s Hz was taken as the sample rate, but it may be another frequency; --rate sets it", listed)}, nil
	case len(possible) == 1:
		return possible[0], []ecg.Warning{ecg.Warnf(ecg.WarnAssumed, "the file gives %s Hz, and only %g Hz gives a possible heartbeat; --rate sets it", listed, possible[0])}, nil
	}
	return 0, nil, fmt.Errorf("by what it states, its sample rate may be %s Hz: give the true rate with --rate", listed)
}

// couldBeatAt reports whether leads that were sampled at a rate show a heart
// rate and a QRS that a heart may have.
func couldBeatAt(rateHz float64, picks []pick) bool {
	const longestSeconds = 20
	head := slices.Clone(picks)
	for i, p := range head {
		head[i].MV = slices.Clone(p.MV[:min(len(p.MV), int(longestSeconds*rateHz))])
	}
	r, err := Options{}.recording("", excerpt{picks: head, rateHz: rateHz}, nil)
	if err != nil {
		return false
	}
	a, err := ecg.Analyze(r)
	return err == nil && !slices.ContainsFunc(a.Warnings, func(w ecg.Warning) bool { return w.Code == ecg.WarnDoubtfulQRS })
}
