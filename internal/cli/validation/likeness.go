package validation

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/population"
)

// Likeness sets one measure of the QRS in a group of simulated patients beside that in real ones.
type Likeness struct {
	Group   string `json:"group"`
	Measure string `json:"measure"`
	// Simulated holds the 5th percentile, the median and the 95th; Real the quartiles and the median.
	Simulated [3]float64 `json:"simulated"`
	Real      [3]float64 `json:"real"`
}

// measure is a figure of one QRS.
type measure struct {
	name string
	of   func(*ecg.Target) float64
}

func qrsOf(t *ecg.Target, lead ecg.Lead) []float64 {
	return t.Leads[lead][ecg.MarginMs : t.Leads.Len()-ecg.MarginMs]
}

// rShare is R / (R + S).
func rShare(qrs []float64) float64 {
	r, s := max(slices.Max(qrs), 0), max(-slices.Min(qrs), 0)
	return r / max(r+s, 1e-9)
}

func measures() []measure {
	list := []measure{
		{"duration, ms", func(t *ecg.Target) float64 { return t.QRSMs }},
		{"frontal axis, degrees", func(t *ecg.Target) float64 {
			// By the areas in I and aVF, from −150° to +210°, where few hearts lie at either end.
			degrees := math.Atan2(2/math.Sqrt(3)*floats.Sum(qrsOf(t, ecg.AVF)), floats.Sum(qrsOf(t, ecg.I))) * 180 / math.Pi
			return math.Mod(degrees+510, 360) - 150
		}},
	}
	for lead := range ecg.NumLeads {
		list = append(list,
			measure{lead.String() + " amplitude, mV", func(t *ecg.Target) float64 {
				return max(slices.Max(qrsOf(t, lead)), 0) - min(slices.Min(qrsOf(t, lead)), 0)
			}},
			measure{lead.String() + " R/(R+S)", func(t *ecg.Target) float64 { return rShare(qrsOf(t, lead)) }})
	}
	return list
}

// Likeness compares the population, with complete blocks and no gains, with the labelled records in a folder.
func (s Study) Likeness(ctx context.Context, dir string, half Half) (list []Likeness, err error) {
	const bodies, patientsPerBody, stream = 60, 4, 0x6c696b65 << 24
	records, err := listLabelled(dir, half)
	if err != nil {
		return nil, err
	}
	for _, g := range namedGroups {
		p, _ := pattern.Parse(g.pattern)
		group := where(records, func(r Labelled) bool { return r.Group == g.group })
		real, simulated := make([]*ecg.Target, len(group)), make([][]*ecg.Target, bodies)
		err := parallel.Each(ctx, s.Workers, len(real)+bodies, func(_ context.Context, i int) (err error) {
			if i < bodies {
				simulated[i], err = s.simulateBeats(p, patientsPerBody, rand.New(rand.NewPCG(uint64(i), stream+uint64(p))))
				return err
			}
			_, analysis, err := group[i-bodies].analyse(dir)
			if err == nil {
				real[i-bodies], err = analysis.Target(ecg.Choice{})
			}
			return err
		})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", g.group, err)
		}
		for _, m := range measures() {
			x, y := values(slices.Concat(simulated...), m.of), values(real, m.of)
			list = append(list, Likeness{g.group, m.name, [3]float64{quantile(x, 0.05), median(x), quantile(x, 0.95)}, [3]float64{quantile(y, 0.25), median(y), quantile(y, 0.75)}})
		}
	}
	return list, nil
}

// simulateBeats draws a body, and the beats of some patients with a pattern in it.
func (s Study) simulateBeats(p pattern.Pattern, count int, rng *rand.Rand) (beats []*ecg.Target, err error) {
	c := population.DrawCondition(p, rng)
	body := population.DrawBody(c, rng, "")
	for len(beats) < count {
		patient := body.WithUsualScars(c, rng).DrawPatient(p, rng)
		if patient.Incomplete {
			continue
		}
		recording, err := patient.Record(population.DrawRhythm(rng), population.StripMs)
		if err != nil {
			return nil, err
		}
		target, err := targetOf(recording, false)
		if err != nil {
			return nil, err
		}
		beats = append(beats, target)
	}
	return beats, nil
}

func (f *figures) likeness(list []Likeness) {
	f.set = "The population against real records"
	within := func(l Likeness) bool { return l.Simulated[1] >= l.Real[0] && l.Simulated[1] <= l.Real[2] }
	count(f, "medians within the real quartiles", list, within)
	for _, g := range namedGroups {
		count(f, "  "+g.group, where(list, func(l Likeness) bool { return l.Group == g.group }), within)
	}
	count(f, "5-95% range covers the quartiles", list, func(l Likeness) bool { return l.Simulated[0] <= l.Real[0] && l.Simulated[2] >= l.Real[2] })
}
