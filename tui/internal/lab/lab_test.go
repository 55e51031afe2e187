package lab

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/twin"
)

func TestNothingLiesBelowTheFloor(t *testing.T) {
	for _, land := range textbook {
		for _, m := range land.Minima {
			if gap := land.Gap(land.Loss(m)); gap > Solved {
				t.Errorf("%s: the minimum at %v has a gap of %g", land.Name, m, gap)
			}
		}
		for i := range 100 * 100 {
			x := []float64{land.Upper[0] * (float64(i%100)/49.5 - 1), land.Upper[1] * (float64(i/100)/49.5 - 1)}
			if land.Loss(x) < land.Floor {
				t.Fatalf("%s is lower at %v", land.Name, x)
			}
		}
	}
}

func TestARecordingIsTheSearchItself(t *testing.T) {
	course := Course{Land: Textbook(Rastrigin), Seed: 3, Budget: 400}
	for _, name := range optimizer.Names() {
		e := Entrant{Method: name}
		run := screentest.Must(course.Record(e))
		want := screentest.Must(optimizer.Minimize(name, course.config(e), course.Land.Loss))
		if last := run.Frames[len(run.Frames)-1]; last.BestValue != want.BestValue || last.Evaluations != want.Evaluations {
			t.Errorf("%s ends at %g after %d, not %g after %d", name, last.BestValue, last.Evaluations, want.BestValue, want.Evaluations)
		}
		for i, f := range run.Frames {
			for _, p := range f.Particles {
				rules, outcome := run.Explain(i, &p)
				if i > 0 && rules[0].Equation == "" || strings.Contains(outcome, "NaN") || strings.Contains(outcome, "Inf") {
					t.Fatalf("%s, frame %d: %v %s", name, i, rules, outcome)
				}
			}
		}
	}
}

// FCPO draws new states after a step, and the explanation must be of the step that was taken.
func TestFCPOsExplanationMatchesTheMove(t *testing.T) {
	run := screentest.Must(Course{Land: Textbook(Ackley), Seed: 1, Budget: 1500}.Record(Entrant{Method: "fcpo-nozoom", Population: 30}))
	restored, idle := 0, 0
	for i := 1; i < len(run.Frames); i++ {
		for _, p := range run.Frames[i].Particles {
			was := run.Frames[i-1].Find(p.ID)
			rules, _ := run.Explain(i, &p)
			switch rules[0].State {
			case "restoration":
				flown := min(max(was.Position[0]+2*p.Velocity[0], -6), 6)
				if restored++; math.Abs(p.Position[0]-(flown+was.Best[0])/2) > 1e-12 || !strings.HasPrefix(rules[0].Sentence, "Brakes") {
					t.Fatalf("frame %d: particle %d went to %g, and %s", i, p.ID, p.Position[0], rules[0].Sentence)
				}
			case "zoomies":
				if idle++; rules[0].Equation != run.Method.Steps[0].Equation && !slices.Equal(was.Position, p.Position) {
					t.Errorf("frame %d: particle %d is said to jump, with jumps switched off", i, p.ID)
				}
			case "neutral":
				if want := min(max(was.Position[0]+p.Velocity[0], -6), 6); p.Position[0] != want {
					t.Errorf("frame %d: neutral particle %d is at %g, not %g", i, p.ID, p.Position[0], want)
				}
			}
		}
	}
	if restored == 0 || idle == 0 {
		t.Errorf("%d restorations and %d zoomies were seen", restored, idle)
	}
}

func TestKnobsTurnToBothEndsAndPassTheirDefault(t *testing.T) {
	for _, name := range optimizer.Names() {
		for _, knob := range screentest.Must(optimizer.Describe(name)).Parameters {
			seen := []float64{knob.Min}
			for v := knob.Min; v < knob.Max && len(seen) < 100; seen = append(seen, v) {
				next := Turn(knob, v, 1)
				if Turn(knob, next, -1) != v {
					t.Errorf("%s %s does not go back from %g to %g", name, knob.Name, next, v)
				}
				v = next
			}
			if !slices.Contains(seen, knob.Default) || seen[len(seen)-1] != knob.Max {
				t.Errorf("%s %s takes %v", name, knob.Name, seen)
			}
		}
	}
}

func TestTheECGsMinimumIsWhereTheBeatBegan(t *testing.T) {
	testenv.Slow(t)
	model, origin := screentest.Case().Model, mesh.Coord{Ventricle: mesh.RV, AB: 0.5, RT: 0.33}
	activation := screentest.Must(model.Activate(twin.DefaultSettings().Speeds, model.Sources([]twin.Junction{{Coord: origin}})))
	qrs := int(activation.TotalMs())
	target := &ecg.Target{QRSMs: float64(qrs), Leads: screentest.Must(model.ECG(activation, twin.Parameters{}, -ecg.MarginMs, qrs+1+2*ecg.MarginMs))}
	reports := 0
	land := screentest.Must(LoadECG(context.Background(), model, target, func(twin.Progress) { reports++ }))
	x := land.Minima[0]
	found := mesh.Coord{Ventricle: mesh.RV, AB: -x[0], RT: x[1]}
	if x[0] > 0 || r3.Norm(r3.Sub(model.Position(found), model.Position(origin))) > 15 || reports == 0 {
		t.Errorf("the minimum is at %v, after %d reports", x, reports)
	}
	if place := land.Place([]float64{-0.5, 0.33}); !strings.HasPrefix(place, "the mid RV lateral wall") {
		t.Errorf("the origin is called %q", place)
	}
	if gap := land.Gap(land.Loss(x)); gap > Solved {
		t.Errorf("the minimum has a gap of %g", gap)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := LoadECG(ctx, model, target, func(twin.Progress) {}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled load gives %v", err)
	}
}

func TestConcurrentCallersShareTheECGsSlice(t *testing.T) {
	c := screentest.Case()
	objective := screentest.Must(c.Model.Objective(t.Context(), twin.Job{Target: c.Target, Settings: c.Settings}))
	lower, _, _ := objective.Bounds()
	s := &slice{objective: objective, x: slices.Clone(lower)}
	loss := func(i int) float64 { return s.loss([]float64{0.2 * float64(i), 0.5}) }
	for i, got := range testenv.Together(4, loss) {
		if want := loss(i); got != want {
			t.Errorf("caller %d gets %g, and alone %g", i, got, want)
		}
	}
}
