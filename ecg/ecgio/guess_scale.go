package ecgio

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// storedSize describes the values of some leads before they are scaled.
type storedSize struct {
	// span is that of the median lead, which in an ECG is near usualSpanMV.
	span float64
	// divisor is the greatest whole number that divides every value, or 0 if some are not whole.
	divisor int64
}

const usualSpanMV = 1.2

func measure(picks []pick) (size storedSize) {
	var spans []float64
	whole := true
	for _, p := range picks {
		low, high := math.Inf(1), math.Inf(-1)
		for _, v := range p.MV {
			if math.IsNaN(v) {
				continue
			}
			low, high, whole = min(low, v), max(high, v), whole && v == math.Trunc(v)
			for rest := int64(min(math.Abs(v), math.MaxInt32)); whole && rest != 0 && size.divisor != 1; {
				size.divisor, rest = rest, size.divisor%rest
			}
		}
		spans = append(spans, max(0, high-low))
	}
	if slices.Sort(spans); !whole {
		size.divisor = 0
	}
	size.span = spans[len(spans)/2]
	return size
}

// unit returns the mV in the unit that values of this size are in, or 0 if that
// is unclear. The units lie a thousandfold apart.
func (s storedSize) unit() (mv float64, name string) {
	switch whole := s.divisor != 0; {
	case s.span == 0, s.span >= 0.05 && s.span <= 30 && !whole:
		return 1, "mV"
	case s.span >= 300 && s.span <= 8000, s.span >= 100 && s.span <= 30000 && !whole:
		return 1e-3, "µV"
	case s.span >= 1e-4 && s.span <= 0.015:
		return 1e3, "V"
	}
	return 0, ""
}

// statedScale is what a file says of all its values. A zero field was not stated.
type statedScale struct {
	// countMV is the size of a count, from a gain or a resolution.
	countMV float64
	// unitMV is the size of a unit that is named.
	unitMV float64
}

// resolve returns the mV in a stored value. A gain or a resolution may describe
// the recorder and not the file, whose values are then no counts: they have
// fractions, or are all multiples of the resolution in µV.
func (s statedScale) resolve(picks []pick) (float64, []ecg.Warning, error) {
	if s.countMV == 0 && s.unitMV != 0 {
		return s.unitMV, nil, nil
	}
	size := measure(picks)
	guess, name := size.unit()
	if s.countMV == 0 {
		if guess == 0 {
			return 0, nil, fmt.Errorf("it states no unit, and leads that span %.4g are not clearly mV, µV or V: give --units, or --gain in counts per mV", size.span)
		} else if guess == 1 {
			return guess, nil, nil
		}
		return guess, []ecg.Warning{ecg.Warnf(ecg.WarnAssumed, "the file states no unit, so from their size the values were taken as %s; --units or --gain sets it", name)}, nil
	}
	isCounts := size.divisor == 1 || size.divisor > 1 && math.Abs(float64(size.divisor)-1000*s.countMV) > 1e-6
	if isCounts || guess == 0 || guess == s.countMV || size.span == 0 {
		return s.countMV, nil, nil
	}
	const doubt = "the file states %s counts per mV, but its values may be scaled already; from their size they were taken as %s; --units or --gain sets it"
	gain := strconv.FormatFloat(1/s.countMV, 'g', 6, 64)
	if oddness := func(mv float64) float64 { return math.Abs(math.Log(size.span * mv / usualSpanMV)) }; guess != s.unitMV && oddness(s.countMV) < oddness(guess) {
		return s.countMV, []ecg.Warning{ecg.Warnf(ecg.WarnAssumed, doubt, gain, "counts")}, nil
	}
	return guess, []ecg.Warning{ecg.Warnf(ecg.WarnAssumed, doubt, gain, name)}, nil
}

// scaleMV returns the mV in a count of --gain or in the unit of --units, and 0 with neither.
func (o Options) scaleMV() float64 {
	if o.GainPerMV != 0 {
		return 1 / o.GainPerMV
	}
	mv, _ := unitMV(o.Units)
	return mv
}

// scale converts stored values to mV: by the options, else by each pick's own
// unit in own if that is not 0, else by what the file states, else by their size.
func (o Options) scale(picks []pick, own []float64, stated statedScale) (warnings []ecg.Warning, err error) {
	all := o.scaleMV()
	for i := range picks {
		if picks[i].stated = stated; i < len(own) && own[i] != 0 {
			picks[i].stated = statedScale{unitMV: own[i]}
		}
	}
	switch i := slices.IndexFunc(own, func(mv float64) bool { return mv != 0 }); {
	case all != 0:
		own = nil
	case i >= 0 && stated == statedScale{}, i >= 0 && !slices.Contains(own, 0):
		all = own[i]
	default:
		all, warnings, err = stated.resolve(picks)
	}
	for i, p := range picks {
		mv := all
		if i < len(own) && own[i] != 0 {
			mv = own[i]
		}
		picks[i].unitMV = mv
		for k := range p.MV {
			p.MV[k] *= mv
		}
	}
	return warnings, err
}
