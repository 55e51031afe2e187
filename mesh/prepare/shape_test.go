package prepare_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

func TestBareHeartsInAnyPose(t *testing.T) {
	testenv.Slow(t)
	for i, c := range []struct {
		name   string
		change func(*sampledata.Shape)
	}{
		{"ordinary", func(*sampledata.Shape) {}},
		{"dilated", func(s *sampledata.Shape) { s.LVRadiusMm, s.LVLengthMm, s.LVWallMm, s.BaseMm = 42, 55, 6, 0 }},
		{"thick", func(s *sampledata.Shape) { s.LVRadiusMm, s.LVWallMm, s.ApexWallMm, s.RVWidthMm = 15, 20, 18, 15 }},
		{"thick RV", func(s *sampledata.Shape) { s.LVRadiusMm, s.LVWallMm, s.RVWallMm, s.RVWidthMm = 20, 7, 9, 48 }},
		{"long", func(s *sampledata.Shape) { s.LVRadiusMm, s.LVLengthMm, s.BaseMm, s.RVReach = 18, 88, 25, 0.8 }},
	} {
		t.Run(c.name, func(t *testing.T) {
			want, pose := shaped(c.change), randomPose(uint64(i))
			got := fromMesh(t, moved(&want.Mesh, pose.Apply)).Heart
			for _, surface := range []mesh.Surface{mesh.LVEndo, mesh.RVEndo, mesh.Epi, mesh.Base} {
				atLeast(t, "Dice of the "+surface.String(), dice(got.Surface, want.Surface, surface), 0.98)
			}
			atLeast(t, "the correlation of ab", abCorrelation(got, want), 0.96)
			atMost(t, "the gap in rt", mean(got, func(n int) float64 { return turnsApart(got.Coords[n].RT, want.Coords[n].RT) }), 0.05)
			atMost(t, "the gap in tm", mean(got, func(n int) float64 { return math.Abs(got.Coords[n].TM - want.Coords[n].TM) }), 0.06)
			turn := pose.Matrix()
			atLeast(t, "the fibres' cosine", mean(got, func(n int) float64 { return math.Abs(r3.Dot(got.Fibre[n], turn.MulVec(want.Fibre[n]))) }), 0.88)
			atMost(t, "the gap in the body in mm", mean(got, func(n int) float64 { return r3.Norm(r3.Sub(got.Body.Apply(got.Nodes[n]), want.Nodes[n])) }), 3)
			checkChart(t, got, 2)
		})
	}
}

func TestFlawsOfRealMeshes(t *testing.T) {
	want, rng := small(), rand.New(rand.NewPCG(1, 2))
	m := moved(&want.Mesh, same)
	for i := 0; i < len(m.Tets); i += 3 { // inverted
		m.Tets[i][0], m.Tets[i][1] = m.Tets[i][1], m.Tets[i][0]
	}
	flattened := map[int32]bool{}
	for _, tet := range m.Tets { // slivers
		if want.Surface[tet[0]] == mesh.Interior && rng.IntN(100) == 0 && !flattened[tet[0]] {
			flattened[tet[0]] = true
			m.Nodes[tet[0]] = centreOf(m, [4]int32{tet[1], tet[2], tet[3], tet[3]})
		}
	}
	m.Tets = slices.DeleteFunc(m.Tets, func([4]int32) bool { return rng.IntN(200) == 0 }) // pits and voids
	island := int32(len(m.Nodes))
	m.Nodes = append(m.Nodes, r3.Vec{X: 80}, r3.Vec{X: 83}, r3.Vec{X: 80, Y: 3}, r3.Vec{X: 80, Z: 3}, r3.Vec{X: 1e6})
	m.Tets = append(m.Tets, [4]int32{island, island + 1, island + 2, island + 3})

	r := fromMesh(t, m)
	if !hasWarning(r, prepare.WarnIslands) || !slices.Equal(r.Heart.Nodes, m.Nodes) || r.Heart.Segment[island] != 0 {
		t.Errorf("the island should be named and its nodes kept, unused; got %v", r.Warnings)
	}
	atLeast(t, "Dice of the LV", dice(want.Surface, r.Heart.Surface, mesh.LVEndo), 0.95)
	atLeast(t, "Dice of the RV", dice(want.Surface, r.Heart.Surface, mesh.RVEndo), 0.95)
	got := *r.Heart
	got.Nodes = got.Nodes[:island]
	atLeast(t, "the correlation of ab", abCorrelation(&got, want), 0.97)
}

func TestAHoleInTheWallIsNotTheBase(t *testing.T) {
	want := small()
	at := mesh.NewChart(want).Position(mesh.Coord{Ventricle: mesh.RV, AB: 0.45, RT: 0.33, TM: 0.5})
	m := moved(&want.Mesh, same)
	m.Tets = slices.DeleteFunc(m.Tets, func(tet [4]int32) bool { return r3.Norm(r3.Sub(centreOf(m, tet), at)) < 5 })
	got := fromMesh(t, m).Heart
	atLeast(t, "Dice of the RV", dice(want.Surface, got.Surface, mesh.RVEndo), 0.95)
	atLeast(t, "the correlation of ab", abCorrelation(got, want), 0.97)
}

// within is below 1 inside an ellipsoid on the x axis.
func within(p r3.Vec, centreX, x, y, z float64) float64 {
	return r3.Norm(r3.Vec{X: (p.X - centreX) / x, Y: p.Y / y, Z: p.Z / z})
}

// closedHeart has its base toward +z and its RV toward +x, with a hole for each valve.
func closedHeart(valves ...r3.Vec) *mesh.Mesh {
	return carved(66, 2.2, func(p r3.Vec) bool {
		p.X += 12
		if p.Z -= 20; p.Z > 0 {
			p.Z *= 2
		}
		for _, v := range valves {
			if p.Z > 0 && math.Hypot(p.X-v.X, p.Y-v.Y) < v.Z {
				return false
			}
		}
		inLV, inRV := within(p, 0, 35, 35, 70) < 1, within(p, 24, 40, 38, 62) < 1
		return inLV && within(p, 0, 25, 25, 56) > 1 || !inLV && inRV && within(p, 24, 35, 33, 53) > 1
	})
}

func TestJaggedHeartsClosedAtTheBase(t *testing.T) {
	testenv.Slow(t)
	mitral, aortic := r3.Vec{X: -8, Y: -6, Z: 11}, r3.Vec{X: 9, Y: 11, Z: 7}
	tricuspid, pulmonary := r3.Vec{X: 44, Y: -11, Z: 9}, r3.Vec{X: 40, Y: 15, Z: 7}
	for name, valves := range map[string][]r3.Vec{"four valves": {mitral, aortic, tricuspid, pulmonary}, "sealed": nil, "cut open": {{Z: 100}}} {
		t.Run(name, func(t *testing.T) {
			r := fromMesh(t, closedHeart(valves...))
			if hasWarning(r, prepare.WarnAssumed) != (valves == nil) || hasWarning(r, prepare.WarnSides) {
				t.Errorf("got %v", r.Warnings)
			}
			h := r.Heart
			checkChart(t, h, 5)
			chart := mesh.NewChart(h)
			for _, c := range []struct {
				at   mesh.Coord
				want r3.Vec
			}{
				{mesh.Coord{Ventricle: mesh.LV}, r3.Vec{X: -10}},
				{mesh.Coord{Ventricle: mesh.LV, AB: 0.6, RT: 1.0 / 3}, r3.Vec{X: -36}},
				{mesh.Coord{Ventricle: mesh.LV, AB: 0.6, RT: 0.55}, r3.Vec{X: -15, Y: 24}},
				{mesh.Coord{Ventricle: mesh.RV, AB: 0.6, RT: 1.0 / 3}, r3.Vec{X: 46}},
			} {
				p := chart.Position(c.at)
				atMost(t, "a landmark's miss across the axis in mm", math.Hypot(p.X-c.want.X, p.Y-c.want.Y), 12)
			}
			atMost(t, "the apex's height in mm", chart.Position(mesh.Coord{}).Z, -30)
		})
	}
}

func TestWhatIsNoHeartIsNamed(t *testing.T) {
	cavity := func(p r3.Vec, x float64) bool { return p.Z < 10 && within(p, x, 14, 14, 40) < 1 }
	h := small()
	halves := moved(&h.Mesh, same)
	halves.Nodes = append(halves.Nodes, h.Nodes...)
	for i, tet := range halves.Tets {
		for k := range tet {
			halves.Tets[i][k] += int32(len(h.Nodes)) * int32(h.Coords[tet[0]].Ventricle)
		}
	}
	for cause, m := range map[string]*mesh.Mesh{
		"no cavity": mesh.Box(r3.Vec{X: 80, Y: 60, Z: 40}, 10),
		"left ventricle alone": carved(60, 5, func(p r3.Vec) bool {
			return p.Z < 10 && within(p, 0, 35, 35, 60) < 1 && within(p, 0, 25, 25, 50) > 1
		}),
		"3 cavities": carved(60, 5, func(p r3.Vec) bool {
			return p.Z < 10 && p.Z > -45 && math.Abs(p.Y) < 20 && !cavity(p, -38) && !cavity(p, 0) && !cavity(p, 38)
		}),
		"separate pieces":    halves,
		"check --mesh-units": moved(&h.Mesh, func(p r3.Vec) r3.Vec { return r3.Scale(0.1, p) }),
		"not a finite":       {Nodes: []r3.Vec{{}, {X: 1}, {Y: 1}, {Z: math.NaN()}}, Tets: [][4]int32{{0, 1, 2, 3}}},
		"uses node 4":        {Nodes: []r3.Vec{{}, {X: 1}, {Y: 1}, {Z: 1}}, Tets: [][4]int32{{1, 2, 3, 4}}},
	} {
		_, err := prepare.FromMesh(t.Context(), m, prepare.Options{})
		wantError(t, err, cause)
	}
}

func TestPreparingCanBeStopped(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	_, err := prepare.FromMesh(ctx, &small().Mesh, prepare.Options{Progress: func(string, float64) { stop() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Each mesh must give an error or a valid heart, and none a panic.
func TestMeshesWreckedAtRandom(t *testing.T) {
	testenv.Slow(t)
	rng, hearts := rand.New(rand.NewPCG(3, 4)), 0
	for range 80 {
		lost, top := rng.Float64()*rng.Float64()*0.08, 60*rng.Float64()-20
		m := carved(66, 6+6*rng.Float64(), func(p r3.Vec) bool {
			inLV, inRV := within(p, -12, 38, 38, 62) < 1, within(p, 15, 48, 42, 60) < 1
			return p.Z < top && rng.Float64() > lost && (inLV && within(p, -12, 22, 22, 46) > 1 || !inLV && inRV && within(p, 15, 35, 29, 46) > 1)
		})
		if r, err := prepare.FromMesh(t.Context(), m, prepare.Options{}); err == nil {
			if hearts++; r.Heart.Validate() != nil {
				t.Error(r.Heart.Validate())
			}
		}
	}
	atLeast(t, "the count of hearts", float64(hearts), 10)
}
