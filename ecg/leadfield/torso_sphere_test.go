package leadfield

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/simd"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
)

const (
	sphereMm = 100
	cavityMm = 25
	wallMm   = 10
)

func sphere(bands int, radius float64) mesh.Torso {
	return starSurface(bands, func(r3.Vec) float64 { return radius })
}

// shellInSphere is a hollow ball of muscle at the centre of a spherical skin.
func shellInSphere() *mesh.Heart {
	const layers = 3
	h, unit := &mesh.Heart{Torso: sphere(48, sphereMm), ElectrodesMeasured: true}, sphere(24, 1)
	for layer, label := range [layers + 1]mesh.Surface{0: mesh.LVEndo, layers: mesh.Epi} {
		for _, p := range unit.Nodes {
			h.Nodes, h.Surface = append(h.Nodes, r3.Scale(cavityMm+wallMm*float64(layer)/layers, p)), append(h.Surface, label)
		}
	}
	n := int32(len(unit.Nodes))
	for _, t := range unit.Triangles {
		slices.Sort(t[:]) // so that neighbouring prisms are split alike
		for layer := range int32(layers) {
			a, b, c := t[0]+layer*n, t[1]+layer*n, t[2]+layer*n
			h.Tets = append(h.Tets, [4]int32{a, b, c, a + n}, [4]int32{b, c, a + n, b + n}, [4]int32{c, a + n, b + n, c + n})
		}
	}
	for e, p := range mesh.StandardElectrodes() {
		h.Electrodes[e] = r3.Scale(sphereMm, r3.Unit(p))
	}
	return h
}

// seriesField is the lead field outside the cavity, as a Legendre series.
func seriesField(h *mesh.Heart, pose mesh.Rigid, bloodSigma float64) []Channels {
	const sigma = bodyConductivity
	z := make([]Channels, len(h.Nodes))
	for node, p := range moveAll(h.Nodes, pose) {
		var u [mesh.NumElectrodes]float64
		r, a := r3.Norm(p)/sphereMm, float64(cavityMm)/sphereMm
		for e, electrode := range h.Electrodes {
			cos := r3.Cos(p, electrode)
			before, legendre, rn, inner := 1.0, cos, r, a*a*a
			for n := 1.0; n <= 30; n++ {
				k := n * (sigma - bloodSigma) / (n*bloodSigma + (n+1)*sigma) * inner
				u[e] -= (2*n + 1) / (4 * math.Pi * sigma * sphereMm) * (rn + k/(rn*r)) / (n - (n+1)*k) * legendre
				before, legendre = legendre, ((2*n+1)*cos*legendre-n*before)/(n+1)
				rn, inner = rn*r, inner*a*a
			}
		}
		z[node] = leadsOf(&u)
	}
	return z
}

// dipoles returns the leads of a radial and of a tangential dipole at each place
// in the middle of the wall. Each is a source and a sink at neighbouring nodes.
func dipoles(z []Channels) (radial, tangential []Channels) {
	n := len(z) / 4
	for i := n + 1; i < 2*n-2; i++ {
		out, along := z[i+n], z[i+1]
		addScaled(&out, &z[i], -1)
		addScaled(&along, &z[i], -1)
		radial, tangential = append(radial, out), append(tangential, along)
	}
	return radial, tangential
}

func TestDipoleInASphere(t *testing.T) {
	h, fields := shellInSphere(), map[float64]Field{}
	for _, c := range []struct {
		name        string
		blood       float64
		pose        mesh.Rigid
		dipole, all float64 // the largest errors
	}{
		{"uniform", bodyConductivity, mesh.Rigid{}, 0.02, 0.02},
		{"uniform, moved", bodyConductivity, mesh.Rigid{Turn: r3.Vec{X: 0.4, Z: -0.3}, Shift: r3.Vec{X: 15, Y: -10, Z: 10}}, 0.03, 0.03},
		{"blood", 0.7, mesh.Rigid{}, 0.025, 0.05},
		{"blood, turned", 0.7, mesh.Rigid{Turn: r3.Vec{X: 0.4, Z: -0.3}}, 0.04, 0.06},
	} {
		if fields[c.blood] == nil {
			fields[c.blood] = Prepared(t, Torso{Lung: bodyConductivity, Blood: c.blood}, h, Options{})
		}
		got, want := FieldAt(h, fields[c.blood], c.pose), seriesField(h, c.pose, c.blood)
		gotRadial, gotTangential := dipoles(got)
		wantRadial, wantTangential := dipoles(want)
		radial, tangential := Misfit(gotRadial, wantRadial), Misfit(gotTangential, wantTangential)
		weights := Misfit(WeightsOf(h, got), WeightsOf(h, want))
		t.Logf("%s: radial dipoles %.1f%%, tangential %.1f%%, the nodes' weights %.1f%%", c.name, 100*radial, 100*tangential, 100*weights)
		if !(max(radial, tangential) < c.dipole && weights < c.all) {
			t.Errorf("%s is too far from the series", c.name)
		}
	}
}

// coarse is for tests in which accuracy is beside the point.
func coarse(t Torso) Torso {
	t.SpacingMm = 8
	return t
}

func TestTorsoKernelsAgree(t *testing.T) {
	if !simd.Available {
		t.Skip("this processor has no vector kernels")
	}
	defer func(was bool) { simd.Enabled = was }(simd.Enabled)
	h := shellInSphere()
	var z [2][]Channels
	for i := range z {
		simd.Enabled = i == 0
		z[i] = FieldAt(h, Prepared(t, coarse(Torso{}), h, Options{Workers: 1 + i}), mesh.Rigid{Turn: r3.Vec{Y: 0.2}, Shift: r3.Vec{Z: 9}})
	}
	if !slices.Equal(z[0], z[1]) {
		t.Error("the kernels differ")
	}
}

func TestConcurrentCallersShareAFieldAndATissue(t *testing.T) {
	h := shellInSphere()
	h.Fibre, h.Sheet = slices.Repeat([]r3.Vec{{X: 1}}, len(h.Nodes)), slices.Repeat([]r3.Vec{{Y: 1}}, len(h.Nodes))
	tissue := NewTissue(h)
	for _, conductor := range []Conductor{coarse(Torso{}), Unbounded{}} {
		field := Prepared(t, conductor, h, Options{})
		weigh := func(i int) []Channels {
			weights := make([]Channels, len(h.Nodes))
			tissue.Weights(weights, FieldAt(h, field, mesh.Rigid{Shift: r3.Vec{Z: float64(i)}}), 1+float64(i))
			return weights
		}
		for i, got := range testenv.Together(4, weigh) {
			if !slices.Equal(got, weigh(i)) {
				t.Errorf("%T: caller %d gets other weights than it does alone", conductor, i)
			}
		}
	}
}

func TestTorsoCache(t *testing.T) {
	h, pose := shellInSphere(), mesh.Rigid{Turn: r3.Vec{Y: 0.2}}
	var reports []float64
	opts := Options{CacheDir: t.TempDir(), Progress: func(f float64) { reports = append(reports, f) }}
	cold := FieldAt(h, Prepared(t, coarse(Torso{}), h, opts), pose)
	if len(reports) < 10 || !slices.IsSorted(reports) || reports[0] < 0 || reports[len(reports)-1] != 1 {
		t.Errorf("progress went %v", reports)
	}

	// Only a hit can succeed once the context is cancelled.
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	scarred, moved, wider := *h, *h, *h
	scarred.Name, scarred.Conduction = "scarred", make([]float32, len(h.Tets))
	if warm, err := coarse(Torso{Blood: 0.7}).Prepare(ctx, &scarred, opts); err != nil || !slices.Equal(cold, FieldAt(h, warm, pose)) {
		t.Errorf("the same torso was not found as it was left: %v", err)
	}
	moved.Electrodes[mesh.V3].Z++
	wider.Torso = sphere(48, sphereMm+1)
	for i, c := range []struct {
		Torso
		*mesh.Heart
	}{{Torso{Lung: 0.1}, h}, {Torso{Blood: 0.6}, h}, {Torso{Muscle: 0.3}, h}, {Torso{Body: 0.3}, h}, {Torso{LungScale: 0.9}, h}, {Torso{}, &moved}, {Torso{}, &wider}} {
		if _, err := coarse(c.Torso).Prepare(ctx, c.Heart, opts); !errors.Is(err, context.Canceled) {
			t.Errorf("change %d: %v, want a new solve that is cancelled", i, err)
		}
	}
	if files, _ := os.ReadDir(opts.CacheDir); len(files) != 1 {
		t.Errorf("the cache holds %d files, want 1", len(files))
	}
}

func TestTorsoRefusals(t *testing.T) {
	h := shellInSphere()
	for _, torso := range []Torso{{Lung: -1}, {Blood: math.NaN()}, {Body: 220}, {LungScale: -1}, {LungScale: 3}} {
		if _, err := torso.Prepare(t.Context(), h, Options{}); err == nil {
			t.Errorf("%+v was accepted", torso)
		}
	}
	astray := *h
	astray.Torso, astray.Electrodes[mesh.V4] = mesh.Torso{}, r3.Vec{X: 580, Y: -690}
	if _, err := (Torso{}).Prepare(t.Context(), &astray, Options{}); err == nil || !strings.Contains(err.Error(), "V4") {
		t.Errorf("an electrode a metre away: %v", err)
	}
	h.Torso.Triangles = h.Torso.Triangles[1:]
	if _, err := (Torso{}).Prepare(t.Context(), h, Options{}); err == nil {
		t.Error("an open skin was accepted")
	}
}

func TestNoTorsoIsUnbounded(t *testing.T) {
	h := shellInSphere()
	h.Torso = mesh.Torso{Unbounded: true}
	if !slices.Equal(FieldAt(h, Prepared(t, Torso{}, h, Options{}), mesh.Rigid{}), FieldAt(h, Prepared(t, Unbounded{}, h, Options{}), mesh.Rigid{})) {
		t.Error("the fields differ")
	}
}
