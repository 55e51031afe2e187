package cohort

import (
	"cmp"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// measure is a figure whose distribution the page shows.
type measure struct {
	// key names it in the template.
	key         string
	Title, Unit string
	Decimals    int
	// of returns NaN for a record that lacks it.
	of func(report.Summary) float64
}

var measures = [...]measure{
	{"rmse", "RMSE of the QRS", "mV", 3, func(s report.Summary) float64 { return s.Fit.RMSEMV }},
	{"correlation", "Correlation of the QRS", "", 3, func(s report.Summary) float64 { return s.Fit.Correlation }},
	{"band", "90% band, median node", "± ms", 0, func(s report.Summary) float64 { return s.Activation.BandWidthMs.Median / 2 }},
	{"qrs", "QRS duration", "ms", 0, func(s report.Summary) float64 { return s.Beat.QRSMs }},
	{"total", "Total activation", "ms", 0, func(s report.Summary) float64 { return s.Activation.TotalMs }},
	{"lv-rv", "LV − RV free wall", "ms", 0, func(s report.Summary) float64 { return s.Activation.LVMinusRVMs }},
	{"t", "Correlation of ST and T", "", 3, ofTWave(func(p *twin.Repolarisation) float64 { return p.Correlation })},
	{"qt", "QT interval", "ms", 0, qtMs},
	{"dispersion", "Dispersion of recovery", "ms", 0, ofTWave(func(p *twin.Repolarisation) float64 { return p.DispersionMs })},
}

// qtMs is NaN where the end of the T wave was not found.
func qtMs(s report.Summary) float64 { return *cmp.Or(s.Beat.QTMs, new(math.NaN())) }

func ofTWave(value func(*twin.Repolarisation) float64) func(report.Summary) float64 {
	return func(s report.Summary) float64 {
		if s.Repolarisation == nil {
			return math.NaN()
		}
		return value(s.Repolarisation)
	}
}

// figures holds each measure's finite values over some records.
type figures struct{ values [len(measures)][]float64 }

func (f *figures) add(s report.Summary) {
	for i, m := range measures {
		if x := m.of(s); !math.IsNaN(x) && !math.IsInf(x, 0) {
			f.values[i] = append(f.values[i], x)
		}
	}
}

// Spread describes the measure with a key.
func (f *figures) Spread(key string) Spread {
	return newSpread(f.values[slices.IndexFunc(measures[:], func(m measure) bool { return m.key == key })])
}

// Histograms leaves out the measures that no record has.
func (f *figures) Histograms() (list []histogram) {
	for i, m := range measures {
		if len(f.values[i]) > 0 {
			list = append(list, newHistogram(m, newSpread(f.values[i])))
		}
	}
	return list
}

// histogram has bins of one round width.
type histogram struct {
	measure
	Spread
	Bins []bin
	// Ticks label some of the bins' edges, which take EdgeDecimals.
	Ticks        []tick
	EdgeDecimals int
	Tallest      int
	// MedianAt is in per cent of the axis. Beyond counts the values past its ends, which the end bins hold.
	MedianAt float64
	Beyond   int
}

type bin struct {
	From, To float64
	Count    int
	// Height is in per cent of the tallest bin's.
	Height float64
}

type tick struct{ Value, At float64 }

// newHistogram needs a value. From 200 values, the outer 0.5% at each end do not stretch the axis.
func newHistogram(m measure, s Spread) histogram {
	n := len(s.Values)
	low, high := s.Values[n/200], s.Values[n-1-n/200]
	bins := min(max(int(3*math.Sqrt(float64(n))), 10), 40)
	width := max(render.Isochrones(render.Scale{Min: low, Max: high}, bins), math.Pow10(-m.Decimals))
	// The slack keeps a value that lies on an edge, such as 0.3 with a width of 0.1, from falling into the bin before.
	index := func(x float64) float64 { return math.Floor(x/width + 1e-9) }
	first := index(low)
	h := histogram{measure: m, Spread: s, EdgeDecimals: max(0, -int(math.Floor(math.Log10(width)+1e-9)))}
	for i := range int(index(high)-first) + 1 {
		h.Bins = append(h.Bins, bin{From: (first + float64(i)) * width, To: (first + float64(i+1)) * width})
	}
	for _, x := range s.Values {
		i := min(max(index(x)-first, 0), float64(len(h.Bins)-1))
		if i != index(x)-first {
			h.Beyond++
		}
		h.Bins[int(i)].Count++
		h.Tallest = max(h.Tallest, h.Bins[int(i)].Count)
	}
	for i, b := range h.Bins {
		h.Bins[i].Height = 100 * float64(b.Count) / float64(h.Tallest)
	}
	from, to := h.Bins[0].From, h.Bins[len(h.Bins)-1].To
	at := func(x float64) float64 { return 100 * (x - from) / (to - from) }
	h.MedianAt = at(s.Median)
	const mostTicks = 6
	step := max(render.Isochrones(render.Scale{Min: from, Max: to}, mostTicks), width)
	for i := range mostTicks + 1 {
		if x := (math.Ceil(from/step-1e-9) + float64(i)) * step; at(x) <= 100+1e-6 {
			h.Ticks = append(h.Ticks, tick{x, at(x)})
		}
	}
	return h
}
