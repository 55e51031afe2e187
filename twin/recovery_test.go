package twin_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
)

// knownBeat is a whole beat whose maps are known, with a member that has its true activation.
type knownBeat struct {
	model    *twin.Model
	target   *ecg.Target
	member   *twin.Member
	recovery twin.Map
}

// wholeBeat makes the T wave without the code that fits it: as a second QRS of the opposite sign, blurred in time.
var wholeBeat = sync.OnceValues(func() (b knownBeat, err error) {
	const samples, blurMs = 600, 25
	shape := sampledata.DefaultShape()
	shape.SpacingMm, shape.RVWallMm = 4, 5
	h, err := sampledata.NewHeart(shape)
	if err != nil {
		return b, err
	}
	h.Torso.Unbounded = true
	b.model = twin.NewModel(h, twin.ModelOptions{})
	p := twin.Parameters{Speeds: twin.DefaultSettings().Speeds, Slowness: 1, Junctions: []twin.Junction{
		{Coord: mesh.Coord{Ventricle: mesh.RV, AB: 0.4, RT: 0.5}}, {Coord: mesh.Coord{AB: 0.5, RT: 0.85}}, {Coord: mesh.Coord{AB: 0.5, RT: 0.3}, OnsetMs: 10},
	}}
	activation, err := b.model.Activate(p.Speeds, b.model.Sources(p.Junctions))
	if err != nil {
		return b, err
	}
	for node, c := range h.Coords {
		b.recovery = append(b.recovery, 0.5*activation[node]+float32(290-25*c.TM+30*c.AB))
	}
	whole, _ := b.model.ECG(activation, p, -ecg.MarginMs, samples)
	front, _ := b.model.ECG(b.recovery, p, -ecg.MarginMs, samples)
	b.target = &ecg.Target{QRSMs: math.Round(activation.TotalMs()), QTMs: 440, Whole: whole}
	for lead, mv := range whole {
		for t := range mv {
			for u := max(t-4*blurMs, 0); u < min(t+4*blurMs, samples); u++ {
				z := float64(t-u) / blurMs
				mv[t] -= front[lead][u] * math.Exp(-z*z/2) / (blurMs * math.Sqrt(2*math.Pi))
			}
		}
		b.target.Leads[lead] = mv[:int(b.target.QRSMs)+2*ecg.MarginMs+1]
	}
	b.member, err = b.model.Evaluate(b.target, twin.DefaultSettings(), p)
	return b, err
})

func recoveredBeat(t *testing.T) knownBeat {
	b, err := wholeBeat()
	if err == nil {
		b.member = new(*b.member)
		b.member.Recovery, err = b.model.Recover(b.target, twin.DefaultSettings(), b.member)
	}
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func asFloat64(m twin.Map) (ms []float64) {
	for _, t := range m {
		ms = append(ms, float64(t))
	}
	return ms
}

func TestRecoveryIsFoundFromTheTWave(t *testing.T) {
	b := recoveredBeat(t)
	got, want, r := asFloat64(b.member.Recovery.Times), asFloat64(b.recovery), b.member.Recovery
	if c, bias := stat.Correlation(got, want, nil), stat.Mean(got, nil)-stat.Mean(want, nil); c < 0.9 || math.Abs(bias) > 8 || r.Correlation < 0.97 {
		t.Errorf("the map correlates %.2f and is %.0f ms late; the T wave correlates %.3f", c, bias, r.Correlation)
	}
	again, err := b.model.WholeBeat(b.member, -ecg.MarginMs, r.Simulated.Len())
	if err != nil {
		t.Fatal(err)
	}
	for lead, mv := range r.Simulated {
		if !slices.Equal(mv[:b.target.Leads.Len()], b.member.Simulated[lead]) || !floats.EqualApprox(mv, again[lead][:len(mv)], 2e-3) {
			t.Errorf("lead %v does not begin with the QRS, or does not follow from the maps", ecg.Lead(lead))
		}
	}
	if !slices.Equal(b.member.RecoveryAfter(b.member.Activation), r.Times) {
		t.Error("the same activation recovers otherwise")
	}
}

func TestAPacedBeatsTWaveOpposesItsQRS(t *testing.T) {
	b := recoveredBeat(t)
	beat, err := pacing.New(b.model).Predict(b.member, pacing.Setting{Leads: []pacing.Lead{pacing.RVApex()}, OwnOff: true})
	if err != nil {
		t.Fatal(err)
	}
	var qrs, rest []float64
	for lead, mv := range beat.Whole {
		qrs, rest = append(qrs, floats.Sum(beat.ECG[lead])), append(rest, floats.Sum(mv[beat.ECG.Len():]))
		if end := mv[len(mv)-1]; math.Abs(end) > 0.02 {
			t.Errorf("lead %v ends at %.3f mV", ecg.Lead(lead), end)
		}
	}
	if own := b.member.Recovery.Times.DispersionMs(); stat.Correlation(qrs, rest, nil) > -0.8 || beat.DispersionMs <= own {
		t.Errorf("the areas are %.0f and %.0f; the dispersion is %.0f ms, from %.0f", qrs, rest, beat.DispersionMs, own)
	}
}

func TestALeadThatIsLeftOutDoesNotReachTheRecovery(t *testing.T) {
	b, s := recoveredBeat(t), twin.DefaultSettings()
	s.LeaveOut = []ecg.Lead{ecg.V3}
	spoilt := *b.target
	spoilt.Whole[ecg.V3] = make([]float64, spoilt.Whole.Len())
	one, _ := b.model.Recover(b.target, s, b.member)
	other, _ := b.model.Recover(&spoilt, s, b.member)
	if !slices.Equal(one.Times, other.Times) || one.LeadCorrelation[ecg.V3] < 0.95 {
		t.Errorf("V3 changed the map, or is predicted with only r = %.2f", one.LeadCorrelation[ecg.V3])
	}
}

func TestTheTWaveLeavesTheActivationAlone(t *testing.T) {
	b, s := recoveredBeat(t), twin.DefaultSettings()
	s.Runs, s.Iterations = 1, 3
	calibrate := func(target *ecg.Target, s twin.Settings) (r *twin.Result, warned bool) {
		r, err := b.model.Calibrate(context.Background(), twin.Job{Target: target, Settings: s})
		if err != nil {
			t.Fatal(err)
		}
		return r, slices.ContainsFunc(r.Warnings, func(w ecg.Warning) bool { return w.Code == ecg.WarnNoTWave })
	}
	whole, warned := calibrate(b.target, s)
	if p := whole.Repolarisation; warned || p == nil || len(p.Segments) != mesh.NumSegments || !(p.Low[0] < p.Mean[0] && p.Mean[0] < p.High[0]) {
		t.Fatalf("warned %v, %+v", warned, p)
	}
	lone := &ecg.Target{Leads: b.target.Leads, QRSMs: b.target.QRSMs, NoTWave: "the recording ends first"}
	qrsOnly, paper := s, twin.PaperSettings()
	qrsOnly.QRSOnly, paper.Runs, paper.Iterations, paper.Speeds = true, 1, 1, s.Speeds
	if r, warned := calibrate(b.target, qrsOnly); warned || r.Repolarisation != nil || !reflect.DeepEqual(r.Activation, whole.Activation) {
		t.Error("QRSOnly warns, fits a T wave, or gives another activation")
	}
	if r, warned := calibrate(lone, s); !warned || r.Repolarisation != nil {
		t.Error("a lone QRS has no warning, or a T wave")
	}
	if r, warned := calibrate(b.target, paper); warned || r.Repolarisation != nil {
		t.Error("the paper's preset knows of T waves")
	}
}
