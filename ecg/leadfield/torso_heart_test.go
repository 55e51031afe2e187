package leadfield_test

import (
	"context"
	"fmt"
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	lf "github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

var builtInField = sync.OnceValue(func() lf.Field {
	f, err := lf.Torso{}.Prepare(context.Background(), sampledata.Heart(), lf.Options{})
	if err != nil {
		panic(err)
	}
	return f
})

// beats joins the ECGs of waves that spread from a dozen places in the heart.
func beats(h *mesh.Heart, f lf.Field, pose mesh.Rigid) (samples []lf.Channels) {
	weights, times, r := lf.WeightsOf(h, lf.FieldAt(h, f, pose)), make([]float32, len(h.Nodes)), lf.NewRenderer(0, 200)
	for beat := range 12 {
		origin := h.Nodes[beat*len(h.Nodes)/12]
		for n, p := range h.Nodes {
			times[n] = float32(r3.Norm(r3.Sub(p, origin))/1.2 + float64(beat%2)*15*h.Coords[n].TM)
		}
		samples = append(samples, r.Render(times, weights)...)
	}
	return samples
}

// leadVectors returns each lead's response to a dipole spread through the muscle.
func leadVectors(h *mesh.Heart, f lf.Field) (v [8]r3.Vec) {
	for n, w := range lf.WeightsOf(h, lf.FieldAt(h, f, mesh.Rigid{})) {
		p := h.Body.Apply(h.Nodes[n])
		for i := range v {
			v[i] = r3.Add(v[i], r3.Scale(-float64(w[i]), p))
		}
	}
	return v
}

// limbOverChest is the mean length of the vectors of I, II and III over that of V1 to V6.
func limbOverChest(v [8]r3.Vec) float64 {
	var chest float64
	for _, lead := range v[2:] {
		chest += r3.Norm(lead) / 6
	}
	return (r3.Norm(v[0]) + r3.Norm(v[1]) + r3.Norm(r3.Sub(v[1], v[0]))) / 3 / chest
}

// dower holds Dower's lead vectors, from Frank's tank model of a torso, in the body frame.
var dower = [8]r3.Vec{
	{X: 0.632, Y: 0.059, Z: 0.235}, {X: 0.235, Y: -0.132, Z: -1.066},
	{X: -0.515, Y: -0.917, Z: -0.157}, {X: 0.044, Y: -1.387, Z: -0.164}, {X: 0.882, Y: -1.277, Z: -0.098},
	{X: 1.213, Y: -0.601, Z: -0.127}, {X: 1.125, Y: -0.086, Z: -0.127}, {X: 0.831, Y: 0.230, Z: -0.076},
}

func TestLeadVectorsAreLikeDowers(t *testing.T) {
	testenv.Slow(t)
	h := sampledata.Heart()
	got := leadVectors(h, builtInField())
	unbounded := leadVectors(h, lf.Prepared(t, lf.Unbounded{}, h, lf.Options{}))
	t.Logf("unbounded: limb over chest %.2f, II over I %.2f", limbOverChest(unbounded), r3.Norm(unbounded[1])/r3.Norm(unbounded[0]))
	t.Logf("torso: limb over chest %.2f, II over I %.2f", limbOverChest(got), r3.Norm(got[1])/r3.Norm(got[0]))
	t.Logf("Dower: limb over chest %.2f, II over I %.2f", limbOverChest(dower), r3.Norm(dower[1])/r3.Norm(dower[0]))
	if !(math.Abs(limbOverChest(got)/limbOverChest(dower)-1) < 0.25) {
		t.Error("the limb leads are out of proportion")
	}
	for i, v := range got {
		angle := math.Acos(r3.Cos(v, dower[i])) * 180 / math.Pi
		if t.Logf("channel %d is %.0f° from Dower's", i, angle); !(angle < 35) {
			t.Fail()
		}
	}
}

func TestBuiltInAnatomy(t *testing.T) {
	h := sampledata.Heart()
	v := lf.VolumesML(h)
	t.Logf("%+v mL", v)
	if math.Abs(v.Muscle/(h.Volume()/1000)-1) > 0.02 || v.Blood < 220 || v.Blood > 400 || v.Lung < 3000 || v.Lung > 5500 {
		t.Errorf("%+v mL are not an adult's", v)
	}
}

func TestEveryPoseIsFiniteAndSmooth(t *testing.T) {
	h, f := sampledata.Heart(), builtInField()
	still := lf.FieldAt(h, f, mesh.Rigid{})
	for _, far := range []float64{-30, 30, 1e3, -1e300, math.Inf(1), math.NaN()} {
		pose := mesh.Rigid{Turn: r3.Vec{X: far / 60, Y: -far / 60, Z: far / 60}, Shift: r3.Vec{X: far, Y: far, Z: -far}}
		if change := lf.Misfit(lf.FieldAt(h, f, pose), still); !(change < 100) {
			t.Errorf("at %v the field changes %g-fold", pose, change)
		}
	}
	// Derivatives over steps much shorter and longer than a brick must agree.
	slope := func(step float64) []lf.Channels {
		at := func(s float64) mesh.Rigid {
			return mesh.Rigid{Turn: r3.Vec{Z: (8 + s) / 100}, Shift: r3.Vec{X: 8 + s, Y: 8 + s}}
		}
		z, before := lf.FieldAt(h, f, at(step)), lf.FieldAt(h, f, at(-step))
		for n := range z {
			for i := range z[n] {
				z[n][i] = (z[n][i] - before[n][i]) / float32(step)
			}
		}
		return z
	}
	if rough := lf.Misfit(slope(0.05), slope(2)); !(rough < 0.02) {
		t.Errorf("the derivatives differ by %.1f%%", 100*rough)
	}
	if n := testing.AllocsPerRun(3, func() { f.At(still, mesh.Rigid{Turn: r3.Vec{X: 0.1}}) }); n > 0 {
		t.Errorf("At allocates %g times", n)
	}
}

func TestMovedHeartAgainstANewSolve(t *testing.T) {
	testenv.Slow(t)
	h := sampledata.Heart()
	for _, pose := range []mesh.Rigid{
		{Turn: r3.Vec{Z: 0.2}},
		{Shift: r3.Vec{X: 10, Y: 10}},
		{Shift: r3.Vec{Z: -15}},
		{Turn: r3.Vec{X: 0.2, Y: -0.2}, Shift: r3.Vec{X: -8, Y: -5, Z: 10}},
		{Turn: r3.Vec{X: -0.3, Y: 0.4, Z: -0.3}, Shift: r3.Vec{X: 20, Y: 20, Z: -20}},
	} {
		moved := *h
		moved.Body = pose
		for e, p := range h.Electrodes {
			moved.Electrodes[e] = pose.Inverse().Apply(p)
		}
		want := beats(h, lf.Prepared(t, lf.Torso{}, &moved, lf.Options{}), mesh.Rigid{})
		left, whole := lf.Misfit(beats(h, builtInField(), pose), want), lf.Misfit(beats(h, builtInField(), mesh.Rigid{}), want)
		if t.Logf("%v: %.0f%% off, against %.0f%% for not moving", pose, 100*left, 100*whole); !(left < whole/2) {
			t.Fail()
		}
	}
}

func TestGridIsFineEnough(t *testing.T) {
	testenv.Slow(t)
	h := sampledata.Heart()
	off := lf.Misfit(beats(h, builtInField(), mesh.Rigid{}), beats(h, lf.Prepared(t, lf.Torso{SpacingMm: 1.5}, h, lf.Options{}), mesh.Rigid{}))
	if t.Logf("%.1f%% from a grid of half the spacing", 100*off); !(off < 0.05) {
		t.Fail()
	}
}

func BenchmarkTorso(b *testing.B) {
	h := sampledata.Heart()
	b.Run("cold", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			lf.Prepared(b, lf.Torso{}, h, lf.Options{})
		}
	})
	opts := lf.Options{CacheDir: b.TempDir()}
	f, z := lf.Prepared(b, lf.Torso{}, h, opts), make([]lf.Channels, len(h.Nodes))
	b.Run("cached", func(b *testing.B) {
		for b.Loop() {
			lf.Prepared(b, lf.Torso{}, h, opts)
		}
	})
	b.Run("move", func(b *testing.B) {
		for b.Loop() {
			f.At(z, mesh.Rigid{Turn: r3.Vec{X: 0.1}, Shift: r3.Vec{Y: 5}})
		}
	})
}

func ExampleTorso() {
	h := sampledata.Heart()
	field, err := lf.Torso{Lung: 0.08}.Prepare(context.Background(), h, lf.Options{})
	if err != nil {
		panic(err)
	}
	z := make([]lf.Channels, len(h.Nodes))
	field.At(z, mesh.Rigid{Shift: r3.Vec{Z: -10}}) // the heart 10 mm lower

	lowest, highest := 0, 0
	for n, p := range h.Nodes {
		if p.Z < h.Nodes[lowest].Z {
			lowest = n
		} else if p.Z > h.Nodes[highest].Z {
			highest = n
		}
	}
	fmt.Println("lead II's field falls toward the feet:", z[lowest][1] < z[highest][1])
	// Output: lead II's field falls toward the feet: true
}
