package prepare_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// valved has four valve openings, and labels that come from formulas.
var valved = sync.OnceValue(func() *mesh.Heart {
	m, labels := heartshape.Reference(3.2)
	return must(prepare.FromLabelledMesh(context.Background(), m, labels, prepare.Options{})).Heart
})

// withParts meshes the valved heart with further solids, and tags the cells: 1 and 2
// for the two halves of the ventricles, and from 3 for the solids.
func withParts(t *testing.T, tagged bool, parts ...func(r3.Vec) float64) string {
	distance := func(p r3.Vec) float64 {
		d := heartshape.Muscle(p)
		for _, part := range parts {
			d = min(d, part(p))
		}
		return d
	}
	m := &mesh.Mesh{}
	m.Nodes, m.Tets, _ = lattice.Mesh(lattice.Solid{Distance: distance}, r3.Box{Min: r3.Vec{X: -42, Y: -80, Z: -9}, Max: r3.Vec{X: 82, Y: 80, Z: 165}}, 2.8)
	tags := meshio.Array{Name: "Material", OnCells: true}
	for _, tet := range m.Tets {
		p, tag := centreOf(m, tet), 1
		if i := slices.IndexFunc(parts, func(part func(r3.Vec) float64) bool { return part(p) < heartshape.Muscle(p) }); i >= 0 && heartshape.Muscle(p) > 0 {
			tag = 3 + i
		} else if p.X > 36 {
			tag = 2
		}
		tags.Values = append(tags.Values, float64(tag))
	}
	if !tagged {
		return writeMesh(t, m)
	}
	return writeMesh(t, m, tags)
}

// beyondValve returns how far a point is past a valve's plane, and from its axis.
func beyondValve(v heartshape.Valve, p r3.Vec) (along, off float64) {
	d := r3.Sub(p, v.Centre)
	return r3.Dot(d, v.Out), r3.Norm(r3.Cross(d, v.Out))
}

// atrium is a thin ball on a valve, open to the ventricle.
func atrium(v heartshape.Valve) func(r3.Vec) float64 {
	return func(p r3.Vec) float64 {
		along, off := beyondValve(v, p)
		return max(math.Abs(math.Hypot((along-21)*0.8, off)-23)-1.9, -along)
	}
}

func vessel(v heartshape.Valve) func(r3.Vec) float64 {
	return func(p r3.Vec) float64 {
		along, off := beyondValve(v, p)
		return max(math.Abs(off-v.RadiusMm-1.9)-1.9, -along-1, along-70)
	}
}

func plug(v heartshape.Valve) func(r3.Vec) float64 {
	return func(p r3.Vec) float64 {
		along, off := beyondValve(v, p)
		return max(math.Abs(along-3)-2.2, off-v.RadiusMm-4)
	}
}

// abGap is the mean difference in ab between a heart's endocardia and the same places in another.
func abGap(want, got *mesh.Heart) float64 {
	locator := mesh.NewLocator(&got.Mesh)
	var sum, count float64
	for n, s := range want.Surface {
		if s == mesh.LVEndo || s == mesh.RVEndo {
			place, ab := locator.Locate(want.Nodes[n]), 0.0
			for k, corner := range got.Tets[place.Tet] {
				ab += place.Weights[k] * got.Coords[corner].AB
			}
			sum, count = sum+math.Abs(ab-want.Coords[n].AB), count+1
		}
	}
	return sum / count
}

func TestAtriaAreRefusedWithTheRegionsToKeep(t *testing.T) {
	testenv.Slow(t)
	path := withParts(t, true, atrium(heartshape.Mitral), atrium(heartshape.Tricuspid))
	_, err := prepare.Load(t.Context(), prepare.Files{Heart: path}, prepare.Options{})
	wantError(t, err, "atria", "--keep 1,2")
	r := load(t, prepare.Files{Heart: path, Keep: []int{1, 2}})
	if atMost(t, "the gap in ab", abGap(valved(), r.Heart), 0.03); slices.ContainsFunc(r.Warnings, func(w prepare.Warning) bool { return w.Code != prepare.WarnIslands }) {
		t.Error(r.Warnings)
	}
	for name, part := range map[string]func(r3.Vec) float64{"left atrium": atrium(heartshape.Mitral), "aorta": vessel(heartshape.Aortic), "pulmonary trunk": vessel(heartshape.Pulmonary)} {
		t.Run(name, func(t *testing.T) {
			_, err := prepare.Load(t.Context(), prepare.Files{Heart: withParts(t, false, part)}, prepare.Options{})
			wantError(t, err, "atria or vessels", "Clip")
		})
	}
}

func TestKeepNamesWhatItCannotFind(t *testing.T) {
	_, err := prepare.Load(t.Context(), prepare.Files{Heart: scarred(t), Keep: []int{0, 5}}, prepare.Options{})
	wantError(t, err, "tag 5", "0,3,4")
	_, err = prepare.Load(t.Context(), prepare.Files{Heart: writeMesh(t, &small().Mesh), Keep: []int{1}}, prepare.Options{})
	wantError(t, err, "no region tags")
}

func TestValvePlugsDoNotMoveTheBase(t *testing.T) {
	testenv.Slow(t)
	plugs := []func(r3.Vec) float64{plug(heartshape.Mitral), plug(heartshape.Tricuspid), plug(heartshape.Aortic), plug(heartshape.Pulmonary)}
	for _, count := range []int{2, 4} {
		r := load(t, prepare.Files{Heart: withParts(t, true, plugs[:count]...)})
		if atMost(t, "the gap in ab with tags", abGap(valved(), r.Heart), 0.03); len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0].Message, "--keep 1,2 leaves") {
			t.Error(r.Warnings)
		}
		atMost(t, "the gap in ab without", abGap(valved(), load(t, prepare.Files{Heart: withParts(t, false, plugs[:count]...)}).Heart), 0.05)
	}
}

// An infarct may leave the apical half of the LV as thin as an atrium.
func TestAThinApexIsNoAtrium(t *testing.T) {
	testenv.Slow(t)
	m := &mesh.Mesh{}
	m.Nodes, m.Tets, _ = lattice.Mesh(lattice.Solid{Distance: func(p r3.Vec) float64 {
		lv, rv := heartshape.Blood(p)
		return max(heartshape.Muscle(p), min(min(lv, rv)-3, 45-p.Z))
	}}, r3.Box{Min: r3.Vec{X: -38, Y: -64, Z: -9}, Max: r3.Vec{X: 80, Y: 64, Z: 110}}, 2.2)
	if r := fromMesh(t, m); hasWarning(r, prepare.WarnAtria) {
		t.Error(r.Warnings)
	}
}

func TestTheRimsOfFourValvesAreFound(t *testing.T) {
	r := fromMesh(t, moved(&valved().Mesh, randomPose(1).Apply))
	atLeast(t, "Dice of the LV", dice(valved().Surface, r.Heart.Surface, mesh.LVEndo), 0.97)
	atLeast(t, "Dice of the RV", dice(valved().Surface, r.Heart.Surface, mesh.RVEndo), 0.97)
	if len(r.Warnings) > 0 {
		t.Error(r.Warnings)
	}
}

func TestALargeHoleIsNamedAndIsNoValve(t *testing.T) {
	want := valved()
	for _, at := range []mesh.Coord{{Ventricle: mesh.RV, AB: 0.6, RT: 0.33, TM: 0.5}, {Ventricle: mesh.LV, AB: 0.6, RT: 0.83, TM: 1}} {
		centre, m := mesh.NewChart(want).Position(at), moved(&want.Mesh, same)
		m.Tets = slices.DeleteFunc(m.Tets, func(tet [4]int32) bool { return r3.Norm(r3.Sub(centreOf(m, tet), centre)) < 11 })
		r := fromMesh(t, m)
		if atMost(t, "the gap in ab", abGap(want, r.Heart), 0.04); !hasWarning(r, prepare.WarnHole) {
			t.Errorf("with a hole at %v: %v", at, r.Warnings)
		}
	}
}

func TestAMirrorImageIsNoticedAndUndone(t *testing.T) {
	testenv.Slow(t)
	want := valved()
	flip := func(p r3.Vec) r3.Vec { return r3.Vec{X: -p.X, Y: p.Y, Z: p.Z} }
	files := prepare.Files{Heart: writeMesh(t, moved(&want.Mesh, flip))}
	wrong := load(t, files)
	if !hasWarning(wrong, prepare.WarnMirror) {
		t.Errorf("got %v", wrong.Warnings)
	}
	files.Electrodes, files.Mirror = writeElectrodes(t, want.Electrodes, flip), true
	// A heart that was prepared as a mirror image can be put right too.
	for _, files := range []prepare.Files{files, {Heart: writeText(t, "wrong.vtu", written(t, wrong.Heart)), Mirror: true}} {
		r := load(t, files)
		got := r.Heart
		if len(r.Warnings) > 0 || !slices.Equal(got.Nodes, want.Nodes) || files.Electrodes != "" && got.Electrodes != want.Electrodes {
			t.Errorf("the nodes or the electrodes differ, or: %v", r.Warnings)
		}
		atMost(t, "the gap in rt", mean(got, func(n int) float64 { return turnsApart(got.Coords[n].RT, want.Coords[n].RT) }), 0.03)
		atLeast(t, "the fibres' cosine", mean(got, func(n int) float64 { return math.Abs(r3.Dot(got.Fibre[n], want.Fibre[n])) }), 0.95)
	}
}

// The heart itself has no warning in TestTheRimsOfFourValvesAreFound.
func TestAMirrorImageIsCalledOne(t *testing.T) {
	if r := fromMesh(t, moved(&valved().Mesh, func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X, Y: -p.Y, Z: p.Z} })); !hasWarning(r, prepare.WarnMirror) {
		t.Error(r.Warnings)
	}
}

func TestARealHeartWithFourChambers(t *testing.T) {
	testenv.Slow(t)
	path := func(name string) string { return testenv.Shared(t, "anatomy", "four-chambers", name) }
	for _, name := range []string{"heartT4.node", "chambers-only.vtu"} {
		_, err := prepare.Load(t.Context(), prepare.Files{Heart: path(name)}, prepare.Options{})
		wantError(t, err, "--keep 30,31")
	}
	open := load(t, prepare.Files{Heart: path("heartT4.node"), Keep: []int{30, 31}})
	if len(open.Warnings) > 0 {
		t.Error(open.Warnings)
	}
	plugged := load(t, prepare.Files{Heart: path("heartT4.node"), Keep: []int{30, 31, 34, 35, 36, 37}}).Heart
	atMost(t, "the gap in ab with tagged plugs", abGap(open.Heart, plugged), 0.025)
	atMost(t, "the gap in ab with bare plugs", abGap(open.Heart, fromMesh(t, &plugged.Mesh).Heart), 0.045)
}

func TestRealHeartsAndTheirMirrorImages(t *testing.T) {
	testenv.Slow(t)
	for _, files := range []prepare.Files{
		{Heart: testenv.Shared(t, "hearts", "oxford", "heart.vtu")},
		{Heart: testenv.Shared(t, "hearts", "kit-surface", "heart.vtp"), SpacingMm: 2.6},
		{Heart: testenv.Shared(t, "anatomy", "four-chambers", "chambers-only.vtu"), Keep: []int{30, 31}},
	} {
		for _, files.Mirror = range []bool{false, true} {
			if r := load(t, files); hasWarning(r, prepare.WarnMirror) != files.Mirror {
				t.Errorf("%+v: %v", files, r.Warnings)
			}
		}
	}
}
