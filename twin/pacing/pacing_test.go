package pacing

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var coarse = sync.OnceValue(func() *twin.Model {
	shape := sampledata.DefaultShape()
	shape.SpacingMm, shape.RVWallMm = 4, 5
	h := must(sampledata.NewHeart(shape))
	h.Torso.Unbounded = true
	return twin.NewModel(h, twin.ModelOptions{})
})

// blocked returns a twin whose left bundle is blocked, so that all its waves start in the RV.
func blocked(model *twin.Model, slowness float64) *twin.Member {
	p := twin.Parameters{Slowness: slowness, Speeds: twin.DefaultSettings().Speeds.Scaled(1 / slowness), Junctions: []twin.Junction{
		{Coord: mesh.Coord{Ventricle: mesh.RV, AB: 0.4, RT: 0.4}, OnsetMs: 4},
		{Coord: mesh.Coord{Ventricle: mesh.RV, AB: 0.7, RT: 0.2}, OnsetMs: 12},
		{Coord: mesh.Coord{Ventricle: mesh.RV, AB: 0.5, RT: 0.85}},
	}}
	m := &twin.Member{Parameters: p, Activation: must(model.Activate(p.Speeds, model.Sources(p.Junctions))), Fit: twin.Fit{Scale: 1}}
	floats.AddConst(1, m.Fit.Gains[:])
	return m
}

func ensemble(model *twin.Model) []*twin.Member {
	odd := blocked(model, 1)
	odd.Parameters.Speeds.Endo *= 1.3 // no multiple of the others' speeds
	odd.Activation = must(model.Activate(odd.Parameters.Speeds, model.Sources(odd.Parameters.Junctions)))
	return []*twin.Member{blocked(model, 0.9), blocked(model, 1.15), odd}
}

var searched = sync.OnceValue(func() *Result {
	return must(New(coarse()).Search(context.Background(), ensemble(coarse()), Options{RV: new(RVApex()), Workers: 3}))
})

func at(l Lead, delayMs float64) Lead {
	l.DelayMs = delayMs
	return l
}

func TestCombinedMapsAgreeWithOneMarch(t *testing.T) {
	p := New(coarse())
	for _, s := range []Setting{
		{}, {Leads: []Lead{at(MidLateral(), -25), at(RVSeptum(), 15)}},
		{Leads: []Lead{at(RVApex(), 30), MidLateral()}, OwnOff: true}, {Leads: []Lead{at(LeftBundleArea(), 10)}},
	} {
		for i, m := range ensemble(coarse()) {
			// Where two waves meet, one march may mix them and arrive a little sooner.
			if got, want := s.TotalMs(must(p.Activate(m, s))), must(p.marchedTotalMs(m, s)); got < want-0.5 || got > want+4 {
				t.Errorf("%+v, member %d: total %.1f ms, and %.1f from one march", s, i, got, want)
			}
		}
	}
}

func TestTimeRunsFromTheFirstStimulus(t *testing.T) {
	p, m := New(coarse()), blocked(coarse(), 1)
	total := func(s Setting) float64 { return must(p.Predict(m, s)).TotalMs }
	if got := total(Setting{Leads: []Lead{at(RVSeptum(), MaxDelayMs)}}); got != m.Activation.TotalMs() {
		t.Errorf("a stimulus into tissue that is already active changed the total to %g", got)
	}
	alone := Setting{Leads: []Lead{MidLateral()}, OwnOff: true}
	_, lastMs := must(p.Activate(m, alone)).Range()
	if got := total(Setting{Leads: []Lead{at(MidLateral(), -70)}, OwnOff: true}); math.Abs(got-lastMs) > 1e-3 {
		t.Errorf("one lead alone takes %g ms when early, and %g from time 0", got, lastMs)
	}
}

func TestPacedECGsHaveTheTextbookSigns(t *testing.T) {
	p, m := New(coarse()), blocked(coarse(), 1)
	rv := must(p.Predict(m, Setting{Leads: []Lead{RVApex()}, OwnOff: true}))
	for _, lead := range []ecg.Lead{ecg.II, ecg.III, ecg.AVF} {
		if area := floats.Sum(rv.ECG[lead]); area >= 0 {
			t.Errorf("RV apical pacing gives %s an area of %+.0f", lead, area)
		}
	}
	lv := must(p.Predict(m, Setting{Leads: []Lead{at(MidLateral(), -50)}, OwnOff: true}))
	if floats.Sum(lv.ECG[ecg.V1]) <= 0 || floats.Sum(lv.ECG[ecg.I]) >= 0 {
		t.Error("LV lateral pacing should be positive in V1 and negative in I")
	}
	if math.Abs(lv.QRSMs-lv.TotalMs) > 0.15*lv.TotalMs {
		t.Errorf("the QRS lasts %g ms and activation %g", lv.QRSMs, lv.TotalMs)
	}
	own, bundle := must(p.Predict(m, Setting{})), must(p.Predict(m, Setting{Leads: []Lead{LeftBundleArea()}}))
	if bundle.QRSMs > 0.7*own.QRSMs || bundle.QRSAreaUVs > 0.7*own.QRSAreaUVs || bundle.LVMinusRVMs > own.LVMinusRVMs/2 {
		t.Errorf("capturing the left bundle leaves a QRS of %g ms of %g", bundle.QRSMs, own.QRSMs)
	}
}

func TestQRSOfASquarePulse(t *testing.T) {
	var s ecg.Signal
	for lead := range s {
		s[lead] = make([]float64, 100)
	}
	floats.AddConst(1, s[ecg.V6][20:70])
	vectors := heartVectors(&s)
	if from, to := qrsOf(vectors); from != 20 || to != 70 || vectors[20] != (r3.Vec{X: 0.54, Y: 0.13, Z: 0.31}) {
		t.Errorf("got samples %d to %d, of %v", from, to, vectors[20])
	}
}

func TestConcurrentCallersShareAPredictor(t *testing.T) {
	p, member := New(coarse()), blocked(coarse(), 1)
	leads := []Lead{MidLateral(), RVApex(), RVSeptum(), LeftBundleArea()}
	pace := func(p *Predictor, i int) twin.Map {
		return must(p.Activate(member, Setting{Leads: []Lead{leads[i%len(leads)]}}))
	}
	for i, got := range testenv.Together(2*len(leads), func(i int) twin.Map { return pace(p, i) }) {
		if !slices.Equal(got, pace(New(coarse()), i)) {
			t.Errorf("caller %d gets another map than it does alone", i)
		}
	}
}

func TestConcurrentSearchMatchesOneWorker(t *testing.T) {
	alone := must(New(coarse()).Search(t.Context(), ensemble(coarse()), Options{RV: new(RVApex()), Workers: 1}))
	if diff := cmp.Diff(searched(), alone); diff != "" {
		t.Error(diff)
	}
}

func TestSearchFindsTheLateralWall(t *testing.T) {
	r, p, members := searched(), New(coarse()), ensemble(coarse())
	best := r.Sites[0]
	if !strings.Contains(best.Name, "lateral") || best.ShorteningPercent < 15 || len(r.Sites) != 11 || len(r.Avoided) != 0 {
		t.Errorf("got %+v", r)
	}
	if math.Abs(best.ConfirmedMs-best.TotalMs) > 4 {
		t.Errorf("%g ms is confirmed as %g", best.TotalMs, best.ConfirmedMs)
	}
	for _, site := range r.Sites {
		if f := must(p.Figures(members, r.Setting(site))); math.Abs(f.TotalMs-site.TotalMs)+math.Abs(f.TotalSigmaMs-site.TotalSigmaMs) > 1e-2 {
			t.Errorf("%s is ranked at %+v and predicted at %+v", site.Name, site.Figures, f)
		}
	}
	benefit := p.Benefit(r)
	if _, most := benefit.Range(); most > best.ShorteningMs+1e-3 || most < 0.8*best.ShorteningMs {
		t.Errorf("the map peaks at %g ms and the ranking at %g", most, best.ShorteningMs)
	}
}

func TestPrunedDelaysMatchAFullPass(t *testing.T) {
	p, m := New(coarse()), blocked(coarse(), 1)
	lv := must(p.march(MidLateral(), m.Parameters.Speeds))
	for _, o := range []Options{{}, {OwnOff: true}, {RV: new(RVSeptum())}, {RV: new(RVApex()), OwnOff: true}} {
		totals := must(p.otherSourcesOf([]*twin.Member{m}, o))[0].totals(lv.times, 1)
		for i, rvMs := range delaysMs {
			for j, lvMs := range delaysMs {
				s := Setting{Leads: []Lead{at(MidLateral(), lvMs)}, OwnOff: o.OwnOff}
				if o.RV != nil {
					s.Leads = append(s.Leads, at(*o.RV, rvMs))
				}
				if want := s.TotalMs(must(p.Activate(m, s))); math.Abs(totals[i][j]-want) > 1e-3 {
					t.Fatalf("%+v: got %g, want %g", s, totals[i][j], want)
				}
			}
		}
	}
}

func TestScarIsAvoided(t *testing.T) {
	for _, factor := range []float32{0, 0.5} {
		h, centre := *coarse().Heart(), coarse().Position(searched().Sites[0].LV.Coord())
		h.Conduction = slices.Repeat([]float32{1}, len(h.Tets))
		for i, tet := range h.Tets {
			if r3.Norm(r3.Sub(h.Nodes[tet[0]], centre)) < 28 {
				h.Conduction[i] = factor
			}
		}
		model := twin.NewModel(&h, twin.ModelOptions{})
		p, m := New(model), blocked(model, 1)
		r := must(p.Search(t.Context(), []*twin.Member{m}, Options{RV: new(RVApex())}))
		for _, place := range r.Tried {
			if mm := r3.Norm(r3.Sub(model.Position(mesh.Coord{AB: place.AB, RT: place.RT, TM: 1}), centre)); mm < 28 {
				t.Errorf("conduction %g: tried a place %.0f mm from the scar's centre", factor, mm)
			}
		}
		if !slices.Contains(r.Avoided, int(searched().Sites[0].Segment)) || r.check() != nil {
			t.Errorf("conduction %g: avoided %v; %v", factor, r.Avoided, r.check())
		}
		if _, err := p.Activate(m, Setting{Leads: []Lead{searched().Sites[0].LV}}); (err != nil) != (factor == 0) {
			t.Errorf("a lead in tissue of conduction %g: %v", factor, err)
		}
	}
}

func TestTies(t *testing.T) {
	best := []float64{100, 120, 140}
	for _, c := range []struct {
		other []float64
		apart bool
	}{{[]float64{108, 128, 149}, true}, {[]float64{103, 123, 143}, false}, {[]float64{130, 118, 141}, false}, {[]float64{108, 160, 147}, true}} {
		if toldApart(best, c.other) != c.apart {
			t.Errorf("%v against %v: want %v", c.other, best, c.apart)
		}
	}
}

func TestBadSettings(t *testing.T) {
	p, m := New(coarse()), blocked(coarse(), 1)
	for want, leads := range map[string][]Lead{
		"outside the heart: ab": {{Kind: LV, AB: 1.2, RT: 0.3}}, "outside the heart: rt": {{Kind: RV, RT: math.NaN()}},
		"no epicardium": {{Kind: LV, AB: 0.5, RT: 0.8}}, "off the septum": {{Kind: LeftBundle, AB: 0.5, RT: 0.3}},
		"delay is 900 ms": {at(RVApex(), 900)}, "delay is NaN": {at(RVApex(), math.NaN())}, "no kind of lead": {{}},
		"nothing starts a beat": nil, "at most 8": slices.Repeat([]Lead{RVApex()}, 9),
	} {
		if _, err := p.Predict(m, Setting{Leads: leads, OwnOff: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := p.Search(ctx, []*twin.Member{m}, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled search returned %v", err)
	}
	if _, err := p.Search(t.Context(), nil, Options{}); err == nil {
		t.Error("searched no runs")
	}
}

func TestSavedSearch(t *testing.T) {
	if r, err := FromParts(nil); r != nil || err != nil {
		t.Errorf("a run with no search gave %v, %v", r, err)
	}
	read := func(text string) (*Result, error) { return FromParts(map[string][]byte{PartName: []byte(text)}) }
	text := string(must(searched().Part()))
	if diff := cmp.Diff(searched(), must(read(strings.ReplaceAll(text, `"name":"`, `"name":"<b>`)))); diff != "" {
		t.Error(diff)
	}
	for _, edit := range [][2]string{
		{text, "null"}, {text, text[:200]}, {`"runs":3`, `"runs":0`}, {`"tied":`, `"tied":9`}, {`"segment":`, `"segment":20`},
		{`"kind":"lv"`, `"kind":"rv"`}, {`"total_ms":`, `"total_ms":-`}, {`"avoided_segments":[]`, `"avoided_segments":[261]`},
		{`"tried":[{"ab":`, `"tried":[{"ab":-`},
	} {
		if _, err := read(strings.Replace(text, edit[0], edit[1], 1)); err == nil {
			t.Errorf("read a search with %.40s", edit[1])
		}
	}
}

func FuzzFromParts(f *testing.F) {
	f.Add([]byte(`{"runs":1,"baseline":{"total_ms":150},"tied":1,"sites":[{"segment":5,"lv":{"kind":"lv","ab":0.8,"rt":0.2},"total_ms":120}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if r, err := FromParts(map[string][]byte{PartName: data}); err == nil && !strings.Contains(r.Verdict(), r.Sites[0].Segment.String()) {
			t.Errorf("the verdict %q does not name the best site", r.Verdict())
		}
	})
}
