package validation

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Recovered is the outcome for one simulated patient's T wave.
type Recovered struct {
	Set     string `json:"set"`
	Number  int    `json:"number"`
	Pattern string `json:"pattern"`
	// Varied is set if the truth is from population.DrawVariedRecovery, and not from the population's own rule.
	Varied bool `json:"varied"`
	// Recovery and Duration compare those maps with the truth. They are nil if no T wave was found.
	Recovery *Truth `json:"recovery"`
	Duration *Truth `json:"duration"`
	NoTWave  string `json:"no_t_wave,omitempty"`
	// The template is the mean true map of other patients with that pattern and that rule. The
	// untuned twin has its own activation and the template's durations, and so never sees the T wave.
	Template         Truth `json:"template"`
	TemplateDuration Truth `json:"template_duration"`
	Untuned          Truth `json:"untuned"`
	// MeanAPDErrorMs and DispersionErrorMs are the twin's figures less the true ones.
	MeanAPDErrorMs    float64 `json:"mean_apd_error_ms"`
	DispersionErrorMs float64 `json:"dispersion_error_ms"`
}

// recoveryTruth holds a patient's maps and its template's, on the heart that was fitted.
type recoveryTruth struct{ recovery, duration, template, templateDuration twin.Map }

// recoveryGrids are a template's mean recovery and mean duration.
type recoveryGrids struct{ recovery, duration learned.Grid }

// recoveryPatients is how many of each body's patients a study of recovery takes: half by each rule.
const recoveryPatients = 4

func trueRecovery(p *population.Patient, activation twin.Map, varied bool, rng *rand.Rand) twin.Map {
	if varied {
		return population.DrawVariedRecovery(p.Heart, activation, rng)
	}
	return p.Membrane.Recovery(p.Heart, activation)
}

// combine returns a + factor·b, which is +Inf where either has no time.
func combine(a twin.Map, factor float32, b twin.Map) twin.Map {
	sum := make(twin.Map, len(a))
	for node := range sum {
		if sum[node] = a[node] + factor*b[node]; sum[node]-sum[node] != 0 {
			sum[node] = float32(math.Inf(1))
		}
	}
	return sum
}

// recoveryTemplates returns each pattern's, for the population's own rule and then for the varied one.
func (s *Suite) recoveryTemplates() [pattern.Count]func() (*[2]recoveryGrids, error) {
	return meansByPattern(s, s.stream+2, func(means *[2]recoveryGrids, p templatePatient, rng *rand.Rand) {
		for rule, varied := range []bool{false, true} {
			recovery := trueRecovery(p.Patient, p.activation, varied, rng)
			p.addTo(&means[rule].recovery, recovery)
			p.addTo(&means[rule].duration, combine(recovery, -1, p.activation))
		}
	})
}

// Recovered fits the whole beats of a suite's patients, on the study's heart.
func (s Study) Recovered(ctx context.Context, suite *Suite) ([]Recovered, error) {
	generic, err := s.genericModel()
	if err != nil {
		return nil, err
	}
	bodies, templates := make([][]Recovered, suite.EndBody-suite.FirstBody), suite.recoveryTemplates()
	err = parallel.Each(ctx, s.Workers, len(bodies), func(ctx context.Context, i int) error {
		number := suite.FirstBody + i
		rng := rand.New(rand.NewPCG(uint64(number), suite.stream))
		_, draw := suite.body(number, rng)
		for k := range recoveryPatients {
			patient := draw()
			out := Recovered{Set: suite.Name + ", T waves", Number: number*recoveryPatients + k, Pattern: patient.Pattern.String(), Varied: k%2 == 1}
			template, err := templates[patient.Pattern]()
			if err == nil {
				err = s.recovered(ctx, generic, patient, &template[k%2], rng, &out)
			}
			if err != nil {
				return fmt.Errorf("%s, patient %d: %w", out.Set, out.Number, err)
			}
			bodies[i] = append(bodies[i], out)
		}
		return nil
	})
	return slices.Concat(bodies...), err
}

func (s Study) recovered(ctx context.Context, model *twin.Model, p *population.Patient, template *recoveryGrids, rng *rand.Rand, out *Recovered) error {
	activation, err := p.Activation()
	if err != nil {
		return err
	}
	recovery := trueRecovery(p, activation, out.Varied, rng)
	var beat ecg.Signal
	if out.Varied {
		beat, err = p.BeatRecovering(activation, recovery, p.Membrane)
	} else {
		beat, err = p.Beat(activation, p.Membrane, mesh.Rigid{})
	}
	if err != nil {
		return err
	}
	// A focal beat is repeated as a pacemaker would, so that every T wave has the same room.
	rhythm := population.DrawRhythm(rng)
	rhythm.Paced = p.Pattern == pattern.Focal
	recording, err := rhythm.Record(beat, population.StripMs)
	if err != nil {
		return err
	}
	target, err := targetOf(recording, false)
	if err != nil {
		return err
	}
	model, result, err := s.calibrate(ctx, model, fmt.Sprintf("%s %d", out.Set, out.Number), target)
	if err != nil {
		return err
	}
	h := model.Heart()
	truth := recoveryTruth{
		recovery: Transfer(p.Heart, recovery, h), duration: Transfer(p.Heart, combine(recovery, -1, activation), h),
		template: mapOn(h, &template.recovery), templateDuration: mapOn(h, &template.duration),
	}
	out.NoTWave = target.NoTWave
	out.score(result, truth)
	return nil
}

func (out *Recovered) score(r *twin.Result, truth recoveryTruth) {
	p := r.Repolarisation
	if p == nil {
		return
	}
	compare := func(got, want twin.Map) Truth {
		t := Compare(&twin.Result{Mean: got, Sigma: got, Low: got, High: got}, want)
		return Truth{Correlation: t.Correlation, RMSEMs: t.RMSEMs}
	}
	banded := &twin.Result{Mean: p.Mean, Sigma: p.Sigma, Low: p.Low, High: p.High, Activation: twin.Activation{BandWidthMs: p.BandWidthMs}}
	out.Recovery, out.Duration = new(Compare(banded, truth.recovery)), new(compare(p.APD, truth.duration))
	out.Template, out.TemplateDuration = compare(truth.template, truth.recovery), compare(truth.templateDuration, truth.duration)
	out.Untuned = compare(combine(r.Mean, 1, truth.templateDuration), truth.recovery)
	durations := where(values(truth.duration, func(ms float32) float64 { return float64(ms) }), func(ms float64) bool { return ms-ms == 0 })
	out.MeanAPDErrorMs, out.DispersionErrorMs = p.MeanAPDMs-mean(durations), p.DispersionMs-truth.recovery.DispersionMs()
}

func (f *figures) recovered(set []Recovered) {
	f.set = set[0].Set
	found := func(r Recovered) bool { return r.Recovery != nil }
	count(f, "T wave found", set, found)
	set = where(set, found)
	of := func(name, format string, cases []Recovered, value func(Recovered) float64) {
		f.add(name, format, median(values(cases, value)))
	}
	correlation := func(r Recovered) float64 { return r.Recovery.Correlation }
	of("recovery correlation, median", "%.2f", set, correlation)
	of("  with the varied rule", "%.2f", where(set, func(r Recovered) bool { return r.Varied }), correlation)
	of("  in normal beats", "%.2f", where(set, func(r Recovered) bool { return r.Pattern == pattern.Normal.String() }), correlation)
	of("  the template's correlation", "%.2f", set, func(r Recovered) float64 { return r.Template.Correlation })
	of("  with the template's durations", "%.2f", set, func(r Recovered) float64 { return r.Untuned.Correlation })
	of("recovery RMSE, median, ms", "%.1f", set, func(r Recovered) float64 { return r.Recovery.RMSEMs })
	of("  the template's RMSE", "%.1f", set, func(r Recovered) float64 { return r.Template.RMSEMs })
	wins := func(r Recovered) bool { return r.Recovery.RMSEMs < r.Template.RMSEMs }
	f.percent("beats the template", share(set, wins))
	conducted := where(set, func(r Recovered) bool { return r.Pattern != pattern.Focal.String() })
	f.percent("  in conducted beats, by the varied rule", share(where(conducted, func(r Recovered) bool { return r.Varied }), wins))
	f.percent("  in conducted beats, by the fixed rule", share(where(conducted, func(r Recovered) bool { return !r.Varied }), wins))
	f.percent("nodes in the 90% band", mean(values(set, func(r Recovered) float64 { return r.Recovery.InBand })))
	of("band width, median, ms", "%.0f", set, func(r Recovered) float64 { return r.Recovery.BandWidthMs })
	of("duration correlation, median", "%.2f", set, func(r Recovered) float64 { return r.Duration.Correlation })
	of("  the template's, for duration", "%.2f", set, func(r Recovered) float64 { return r.TemplateDuration.Correlation })
	of("duration RMSE, median, ms", "%.1f", set, func(r Recovered) float64 { return r.Duration.RMSEMs })
	of("mean duration's error, median, ms", "%+.0f", set, func(r Recovered) float64 { return r.MeanAPDErrorMs })
	of("dispersion's error, median, ms", "%+.0f", set, func(r Recovered) float64 { return r.DispersionErrorMs })
}
