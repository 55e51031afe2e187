package leadfield

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/simd"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// bar is a 20 mm square prism along x, with V1 ahead of it on its axis, V2
// behind it, and the limb electrodes too far away to see anything.
func bar() *mesh.Heart {
	h := &mesh.Heart{Mesh: *mesh.Box(r3.Vec{X: 40, Y: 20, Z: 20}, 1)}
	h.Fibre, h.Sheet = slices.Repeat([]r3.Vec{{X: 1}}, len(h.Nodes)), slices.Repeat([]r3.Vec{{Y: 1}}, len(h.Nodes))
	for e := range h.Electrodes {
		h.Electrodes[e] = r3.Vec{Y: 1e7}
	}
	h.Electrodes[mesh.V1], h.Electrodes[mesh.V2] = r3.Vec{X: 70, Y: 10, Z: 10}, r3.Vec{X: -15, Y: 10, Z: 10}
	return h
}

// planeWave is the ECG of a front that runs along x at 0.5 m/s.
func planeWave(h *mesh.Heart, pose mesh.Rigid, anisotropy float64) ecg.Signal {
	field, _ := Unbounded{}.Prepare(context.Background(), h, Options{})
	z, w, times := make([]Channels, len(h.Nodes)), make([]Channels, len(h.Nodes)), make([]float32, len(h.Nodes))
	field.At(z, pose)
	NewTissue(h).Weights(w, z, anisotropy)
	for n, p := range h.Nodes {
		times[n] = float32(p.X / 0.5)
	}
	return Signal(NewRenderer(0, 100).Render(times, w))
}

// dipoleLayerMV is the potential on the axis of a 20 mm square layer: its strength
// times the solid angle over 4π.
func dipoleLayerMV(conductivity, distanceMm float64) float64 {
	solidAngle := 4 * math.Asin(100/(100+distanceMm*distanceMm))
	return upstrokeMV * conductivity / bodyConductivity * solidAngle / (4 * math.Pi)
}

func TestAFrontIsADipoleLayer(t *testing.T) {
	for _, c := range []struct {
		anisotropy, along, shiftMm float64
	}{{1, cellConductivity, 0}, {4, 2 * cellConductivity, 0}, {1, cellConductivity, 10}} {
		s := planeWave(bar(), mesh.Rigid{Shift: r3.Vec{X: c.shiftMm}}, c.anisotropy)
		for ms := 10; ms <= 70; ms += 10 {
			x := 0.5*float64(ms) + c.shiftMm
			for lead, want := range map[ecg.Lead]float64{ecg.V1: dipoleLayerMV(c.along, 70-x), ecg.V2: -dipoleLayerMV(c.along, x+15)} {
				if got := s[lead][ms]; math.Abs(got/want-1) > 0.015 {
					t.Errorf("%+v: %s at %d ms is %.4f mV, want %.4f", c, lead, ms, got, want)
				}
			}
		}
		if after := s[ecg.V1][99]; math.Abs(after) > 1e-4 {
			t.Errorf("%g mV is left when all is active", after)
		}
	}
}

func TestTheLeadsFollowTheirElectrodes(t *testing.T) {
	h := bar()
	h.Electrodes[mesh.LL], h.Electrodes[mesh.V1] = h.Electrodes[mesh.V1], h.Electrodes[mesh.LL]
	s, u := planeWave(h, mesh.Rigid{}, 1), dipoleLayerMV(cellConductivity, 50)
	for lead, share := range map[ecg.Lead]float64{ecg.I: 0, ecg.II: 1, ecg.III: 1, ecg.AVR: -0.5, ecg.AVL: -0.5, ecg.AVF: 1, ecg.V6: -1. / 3} {
		if got := s[lead][40]; math.Abs(got-share*u) > 0.01*u {
			t.Errorf("%s is %.4f mV, want %.4f", lead, got, share*u)
		}
	}
}

func TestThePlateauDroopsFromEachNodesOwnActivation(t *testing.T) {
	r := NewRenderer(0, 121)
	r.DroopPerMs = 0.002
	// Two nodes that cancel leave the difference of their droops.
	samples := r.Render([]float32{20, 70}, []Channels{{1}, {-1}})
	for ms, want := range map[int]float32{5: 0, 50: 1 - 30*0.002, 120: -50 * 0.002} {
		if got := samples[ms][0]; math.Abs(float64(got-want)) > 0.002 {
			t.Errorf("%.4f mV at %d ms, want %.4f", got, ms, want)
		}
	}
}

func randomChannels(rng *rand.Rand, n int) []Channels {
	values := make([]Channels, n)
	for i := range values {
		for c := range values[i] {
			values[i][c] = float32(rng.NormFloat64())
		}
	}
	return values
}

func TestBackwardMatchesFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	times := []float32{-40, -12.2, -3.1, 0.2, 7.8, 19.3, 29.9, 33.2, 80, float32(math.Inf(1)), float32(math.NaN())}
	weights, bySample, byTime := randomChannels(rng, len(times)), randomChannels(rng, 40), make([]float32, len(times))
	r := NewRenderer(-10, 40)
	r.DroopPerMs = 0.01
	r.Backward(byTime, bySample, times, weights)
	for n := range times {
		const h = 0.1
		var want float64
		for _, sign := range []float32{1, -1} {
			moved := slices.Clone(times)
			moved[n] += sign * h
			for i, sample := range r.Render(moved, weights) {
				for c, v := range sample {
					want += float64(sign*v*bySample[i][c]) / (2 * h)
				}
			}
		}
		if !(math.Abs(float64(byTime[n])-want) < 1e-3) {
			t.Errorf("at %g ms: %g, want %g", times[n], byTime[n], want)
		}
	}
}

func TestVectorAndPortableKernelsAgree(t *testing.T) {
	if !simd.Available {
		t.Skip("this processor has no vector kernels")
	}
	defer func(was bool) { simd.Enabled = was }(simd.Enabled)
	rng, h := rand.New(rand.NewPCG(2, 2)), bar()
	z, bySample, times := randomChannels(rng, len(h.Nodes)), randomChannels(rng, 120), make([]float32, len(h.Nodes))
	for n := range times {
		times[n] = 200*rng.Float32() - 40
	}
	times[3], times[4], times[5] = float32(math.NaN()), float32(math.Inf(1)), float32(math.Inf(-1))
	var weights, samples [2][]Channels
	var byTime [2][]float32
	for i := range 2 {
		simd.Enabled = i == 0
		weights[i], byTime[i] = make([]Channels, len(z)), make([]float32, len(z))
		NewTissue(h).Weights(weights[i], z, 3)
		r := NewRenderer(-10, 120)
		samples[i] = r.Render(times, weights[i])
		r.Backward(byTime[i], bySample, times, weights[i])
	}
	if !slices.Equal(weights[0], weights[1]) || !slices.Equal(samples[0], samples[1]) || !slices.Equal(byTime[0], byTime[1]) {
		t.Error("the kernels differ")
	}
}

func Example() {
	// One node adds 1 mV to lead II when it activates at 20 ms.
	samples := NewRenderer(0, 41).Render([]float32{20}, []Channels{{0, 1}})
	leads := Signal(samples)
	fmt.Printf("%.2f %.2f %.2f\n", leads[ecg.AVF][0], leads[ecg.AVF][20], leads[ecg.AVF][40])
	// Output: 0.00 0.50 1.00
}
