package population

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// figuresOf returns the LV's mass in g, with the whole septum, and the cavities' volumes in mL.
func figuresOf(p Person) (massG, lvML, rvML float64) {
	const muscleGPerML, step = 1.05, 3
	a := p.Usual()
	h := a.Heart()
	for _, tet := range h.Tets {
		for _, n := range tet {
			if c := h.Coords[n]; c.Ventricle == mesh.LV || c.RT > 2.0/3 && mesh.SiteOf(c) != mesh.RVOT {
				corners := lattice.CornersOf(h.Nodes, tet)
				massG += muscleGPerML * math.Abs(corners.Volume()) / 4000
			}
		}
	}
	// Each small cube of blood is followed through the warp by its three edges.
	for i := range 40 * 40 * 40 {
		at := r3.Scale(step, r3.Vec{X: float64(i%40 - 13), Y: float64(i/40%40 - 16), Z: float64(i / 1600)})
		if lv, rv := heartshape.Blood(at); min(lv, rv) < 0 {
			q := heartshape.NewWarp([]r3.Vec{at, r3.Add(at, r3.Vec{X: 0.1}), r3.Add(at, r3.Vec{Y: 0.1}), r3.Add(at, r3.Vec{Z: 0.1})}).To(a.Shape)
			mL := step * step * step * r3.Dot(r3.Cross(r3.Sub(q[1], q[0]), r3.Sub(q[2], q[0])), r3.Sub(q[3], q[0]))
			if lv < 0 {
				lvML += mL
			} else {
				rvML += mL
			}
		}
	}
	return massG, lvML, rvML
}

// The masses are the mean ± 2 SD of doi:10.1186/s12968-017-0327-9, and the diameters and volumes the
// normal ranges of the chamber quantification guideline, J Am Soc Echocardiogr 2015;28:1-39.
func TestUsualHeartsAreWithinPublishedRanges(t *testing.T) {
	for _, c := range []struct {
		Person
		massPerM2, diameterMm, lvPerM2 [2]float64
	}{
		{Person{Sex: "male", HeightCm: 177, WeightKg: 80}, [2]float64{35, 71}, [2]float64{42, 58}, [2]float64{34, 74}},
		{Person{Sex: "female", HeightCm: 163, WeightKg: 66}, [2]float64{28, 56}, [2]float64{38, 52}, [2]float64{29, 61}},
		{Person{HeightCm: 170, WeightKg: 72.25}, [2]float64{31.5, 63.5}, [2]float64{42, 52}, [2]float64{34, 74}},
	} {
		massG, lvML, rvML := figuresOf(c.Person)
		surfaceM2, a := math.Sqrt(c.HeightCm*c.WeightKg/3600), c.Usual()
		t.Logf("%q: %.1f; LV %.0f g (%.0f per m²), %.0f mL (%.0f per m²); RV %.0f mL", c.Sex, a.Shape, massG, massG/surfaceM2, lvML, lvML/surfaceM2, rvML)
		for name, f := range map[string]struct {
			value  float64
			limits [2]float64
		}{
			"LV mass per m²": {massG / surfaceM2, c.massPerM2}, "LV diameter": {a.LVDiameterMm, c.diameterMm}, "LV volume per m²": {lvML / surfaceM2, c.lvPerM2},
			"relative wall thickness": {2 * a.LVWallMm / a.LVDiameterMm, [2]float64{0.22, 0.42}}, "RV over LV volume": {rvML / lvML, [2]float64{0.9, 1.3}},
		} {
			if f.value < f.limits[0] || f.value > f.limits[1] {
				t.Errorf("%q: the %s is %.2f, outside %v", c.Sex, name, f.value, f.limits)
			}
		}
	}
}

func TestTheValvesLieInTheirSitesAndOrder(t *testing.T) {
	ref, h := reference(), Person{}.Usual().Heart()
	centre := func(v heartshape.Valve, own ...mesh.Site) (sum r3.Vec) {
		var count, named float64
		for n, p := range ref.Nodes {
			if r3.Norm(r3.Sub(p, v.Centre)) < v.RadiusMm+2.5 {
				sum, count = r3.Add(sum, h.Nodes[n]), count+1
				for _, site := range own {
					if mesh.SiteOf(h.Coords[n]) == site {
						named++
					}
				}
			}
		}
		if named < 0.8*count {
			t.Errorf("only %g of the %g nodes round the valve of the %v have its name", named, count, own[0])
		}
		return r3.Scale(1/count, sum)
	}
	pulmonary, aortic := centre(heartshape.Pulmonary, mesh.RVOT), centre(heartshape.Aortic, mesh.LVOT, mesh.Aortomitral, mesh.ParaHisian, mesh.LVSummit, mesh.RVOT)
	mitral, tricuspid := centre(heartshape.Mitral, mesh.MitralAnnulus, mesh.Aortomitral), centre(heartshape.Tricuspid, mesh.TricuspidAnnulus, mesh.ParaHisian)
	if d := r3.Sub(pulmonary, aortic); d.X <= 0 || d.Y >= 0 || d.Z <= 0 {
		t.Errorf("the pulmonary valve must be left of the aortic, in front and above; it is at %.0f from it", d)
	}
	if d := r3.Sub(tricuspid, mitral); d.X >= 0 || d.Y >= 0 || d.Z >= 0 {
		t.Errorf("the tricuspid valve must be right of the mitral, in front and below; it is at %.0f from it", d)
	}
}

// A junction must be able to lie anywhere in any heart of the family, in an outflow tract too.
func TestCoordinatesReachTheWholeHeart(t *testing.T) {
	for i, h := range []*mesh.Heart{
		Person{}.Usual().Heart(), Person{LVDiameterMm: 85, LVWallMm: 4}.Usual().Heart(), Person{LVDiameterMm: 30, LVWallMm: 20, WeightKg: 40}.Usual().Heart(),
		DrawBody(Dilated, rand.New(rand.NewPCG(1, 1)), "").Heart,
	} {
		if err := h.Validate(); err != nil {
			t.Fatal(err)
		}
		chart, locator, missed, outsideMm := mesh.NewChart(h), mesh.NewLocator(&h.Mesh), 0, 0.0
		for n, c := range h.Coords {
			if r3.Norm(r3.Sub(chart.Position(c), h.Nodes[n])) > 6 {
				missed++
			}
		}
		for k := range 2 * 3 * 3 * 144 {
			c := mesh.Coord{Ventricle: mesh.Ventricle(k % 2), AB: 1 - float64(k/2%3)/40, TM: float64(k/6%3) / 2, RT: float64(k/18) / 144}
			outsideMm = max(outsideMm, locator.Locate(chart.Position(c)).DistanceMm)
		}
		if missed > len(h.Nodes)/100 || outsideMm > 5 {
			t.Errorf("heart %d: the chart misses %d nodes, and leaves the muscle by %.1f mm", i, missed, outsideMm)
		}
	}
}
