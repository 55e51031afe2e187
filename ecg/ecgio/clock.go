package ecgio

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// rateRows is how many rows the rate is measured over.
const rateRows = 5000

// clock is an evenly stepping time column.
type clock struct {
	step    float64
	jitter  float64 // the largest error of a time, from rounding
	rows    int
	seconds bool // the times are clock times
}

// timeStep measures the step of a column of times.
func timeStep(rows []row, column int) (clock, error) {
	var times []float64
	var isClock bool
	for _, r := range rows {
		if column >= len(r.cells) {
			break
		}
		v, ofDay, ok := parseTime(r.cells[column])
		if !ok {
			break
		}
		if isClock = ofDay; isClock && len(times) > 0 && v < times[0]-secondsInADay/2 {
			v += secondsInADay
		}
		times = append(times, v)
	}
	return measureClock(times, isClock)
}

const secondsInADay = 24 * 60 * 60

// measureClock measures the step of some times, which are in seconds if they were read from a clock.
func measureClock(times []float64, isClock bool) (clock, error) {
	c := clock{seconds: isClock}
	if c.rows = len(times); c.rows < 2 {
		return c, errors.New("its time column does not begin with two times")
	}
	c.step = (times[c.rows-1] - times[0]) / float64(c.rows-1)
	worst, worstOff := 1, -1.0
	for i := 1; i < c.rows; i++ {
		if off := math.Abs(times[i] - times[i-1] - c.step); !(off <= worstOff) {
			worst, worstOff = i, off
		}
		c.jitter = max(c.jitter, math.Abs(times[i]-times[0]-float64(i)*c.step))
	}
	if !(worstOff < maxStepError*c.step) || slices.ContainsFunc(times, math.IsNaN) {
		return c, fmt.Errorf("its times do not step evenly, from %g to %g", times[worst-1], times[worst])
	}
	return c, nil
}

// maxStepError, against the step, allows for times that were rounded, but not for a missing row.
const maxStepError = 0.7

func (c clock) follows(before, after float64) bool {
	if c.seconds && after < before {
		after += secondsInADay
	}
	return math.Abs(after-before-c.step) < maxStepError*c.step
}

// rateHz reads the step in the unit that the heading states. With none stated,
// only one of days, s and ms gives a rate that an ECG can have; a step of 1 may count samples.
func (c clock) rateHz(heading string) (float64, error) {
	perSecond := 1000.0
	switch m := timeUnit.FindStringSubmatch(strings.ToLower(heading)); {
	case m == nil && c.step <= 1.001/ecg.MinRateHz/secondsInADay: // a spreadsheet's times count days
		perSecond = 1.0 / secondsInADay
	case c.seconds, m != nil && m[3] != "", m == nil && c.step <= 1.001/ecg.MinRateHz:
		perSecond = 1
	case m != nil && m[2] != "":
		perSecond = 1e6
	case m == nil && math.Abs(c.step-1) < 1e-9:
		return 0, errors.New("its first column may count ms or samples")
	}
	hz := perSecond / c.step
	if doubt := hz * (1e-6 + 2*c.jitter/c.step/float64(c.rows-1)); math.Abs(hz-math.Round(hz)) <= doubt {
		hz = math.Round(hz)
	}
	return hz, nil
}
