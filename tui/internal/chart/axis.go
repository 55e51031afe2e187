package chart

import (
	"math"
	"strconv"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
)

// Axis is a range of values.
type Axis struct {
	Min, Max float64
	Log      bool
}

// Fraction places v on the axis: 0 at Min and 1 at Max.
func (a Axis) Fraction(v float64) float64 {
	switch {
	case a.Min == a.Max:
		return 0.5 + (v - v) // still NaN for a value that is not finite
	case a.Log:
		return math.Log(v/a.Min) / math.Log(a.Max/a.Min)
	}
	return (v - a.Min) / (a.Max - a.Min)
}

// column returns which of some columns v lies in, or would if there were more. An axis runs between its outermost dots.
func (a Axis) column(v float64, columns int) int {
	dot := math.Round(a.Fraction(v) * float64(columns*canvas.DotsX-1))
	return int(math.Floor(dot / canvas.DotsX))
}

// row is column for an axis that runs upwards. Rows count from the top.
func (a Axis) row(v float64, rows int) int {
	dot := math.Round(a.Fraction(v) * float64(rows*canvas.DotsY-1))
	return rows - 1 - int(math.Floor(dot/canvas.DotsY))
}

// roundDown returns the largest of 1, 2 or 5 times a power of ten that is at most v.
func roundDown(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)+1e-9))
	for _, m := range [...]float64{5, 2} {
		if m*power <= v*(1+1e-9) {
			return m * power
		}
	}
	return power
}

// Ticks returns round values on the axis, at most n of them.
func (a Axis) Ticks(n int) []float64 {
	if n < 1 || !(a.Min < a.Max) || !finite(a.Max-a.Min) || a.Log && a.Min <= 0 {
		return nil
	}
	if a.Log {
		if ticks := a.logTicks(n); len(ticks) > 1 {
			return ticks
		}
	}
	step := roundDown((a.Max - a.Min) / float64(n))
	for math.Floor(a.Max/step+1e-9)-math.Ceil(a.Min/step) >= float64(n) {
		step = roundDown(2.5 * step) // the next round number up
	}
	var ticks []float64
	for k := math.Ceil(a.Min / step); k*step <= a.Max+1e-9*step && len(ticks) < n; k++ {
		ticks = append(ticks, k*step)
	}
	return ticks
}

func (a Axis) logTicks(n int) []float64 {
	first, last := math.Floor(math.Log10(a.Min)), math.Log10(a.Max)
	stride := max(math.Ceil((last-first)/float64(n+1)), 1)
	for _, multiples := range [][]float64{{1, 2, 5}, {1, 3}, {1}} {
		var ticks []float64
		for e := first; e <= last; e += stride {
			for _, m := range multiples {
				if v := m * math.Pow(10, e); v >= a.Min && v <= a.Max {
					ticks = append(ticks, v)
				}
			}
		}
		if len(ticks) <= n {
			return ticks
		}
	}
	return nil
}

// Number formats a tick: short, and never "-0".
func Number(v float64) string {
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'g', 5, 64)
}

// Whole formats a value to the nearest whole number, and never as "-0".
func Whole(v float64) string { return Number(math.Round(v)) }
