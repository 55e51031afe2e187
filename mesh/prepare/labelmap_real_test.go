package prepare_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/simscan"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/internal/testscan"
	"github.com/cardiotwin/cardiotwin/internal/voxels"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// realMaps have the labels and the volumes, in mL, that their sources give.
var realMaps = []struct {
	name, labels       string
	lvML, rvML, wallML float64
	upright            bool
}{
	{"short-axis", "lv=1,muscle=2,rv=3", 166, 203, 107, true},
	{"short-axis-cine", "lv=1,muscle=2,rv=3", 166, 203, 107, true},
	{"with-rv-wall", "lv=1,muscle=2,rv=3,rv-wall=4", 101, 187, 72, true},
	{"axis-aligned", "lv=1,muscle=2,rv=4", 156, 194, 100, false},
	{"ct-whole-heart", "lv=3,muscle=1,rv=5", 45, 67, 89, true},
}

func realMap(t testing.TB, name string) string {
	return testenv.Shared(t, "anatomy", "label-maps", name+".nii.gz")
}

// nearShare returns the share of an endocardium's nodes within half a slice and 2 mm of the centre of a voxel with a label.
func nearShare(h *mesh.Heart, surface mesh.Surface, image *voxels.Image, label int) float64 {
	spacing := image.SpacingMm()
	reachMm := max(spacing[0], spacing[1], spacing[2])/2 + 2
	cellOf := func(p r3.Vec) [3]int {
		return [3]int{int(math.Floor(p.X / reachMm)), int(math.Floor(p.Y / reachMm)), int(math.Floor(p.Z / reachMm))}
	}
	cells := map[[3]int][]r3.Vec{}
	for _, run := range image.Frames[0] {
		for n := run.Start; n < run.Start+run.Len && int(run.Label) == label; n++ {
			p := image.Centre(int(n))
			cells[cellOf(p)] = append(cells[cellOf(p)], p)
		}
	}
	isNear := func(p r3.Vec) bool {
		for d, c := 0, cellOf(p); d < 27; d++ {
			for _, q := range cells[[3]int{c[0] + d%3 - 1, c[1] + d/3%3 - 1, c[2] + d/9 - 1}] {
				if r3.Norm2(r3.Sub(p, q)) <= reachMm*reachMm {
					return true
				}
			}
		}
		return false
	}
	var near, all float64
	for n, p := range h.Nodes {
		if h.Surface[n] == surface {
			if all++; isNear(p) {
				near++
			}
		}
	}
	return near / all
}

func TestRealLabelMaps(t *testing.T) {
	testenv.Slow(t)
	for _, c := range realMaps {
		t.Run(c.name, func(t *testing.T) {
			r := load(t, prepare.Files{Heart: realMap(t, c.name)})
			h, got := r.Heart, r.Heart.Scan.Covered
			checkSound(t, r)
			if !strings.HasPrefix(noteOn(r, "Labels"), c.labels+", ") || h.Body.Turn == (r3.Vec{}) != c.upright {
				t.Errorf("the labels are %s, and the heart is turned by %v", noteOn(r, "Labels"), h.Body.Turn)
			}
			image, err := voxels.Read(t.Context(), realMap(t, c.name))
			if err != nil {
				t.Fatal(err)
			}
			labels, _ := prepare.ParseLabels(c.labels)
			lv, rv := nearShare(h, mesh.LVEndo, image, labels.LV[0]), nearShare(h, mesh.RVEndo, image, labels.RV[0])
			off := [3]float64{100 * (got.LVCavityML/c.lvML - 1), 100 * (got.RVCavityML/c.rvML - 1), 100 * (got.LVMassG/1.05/c.wallML - 1)}
			t.Logf("%d nodes; LV, RV and mass %+.0f%%; near the voxels: LV %.0f%%, RV %.0f%%", len(h.Nodes), off, 100*lv, 100*rv)
			if max(math.Abs(off[0]), math.Abs(off[1]), math.Abs(off[2])) > 10 || min(lv, rv) < 0.85 {
				t.Error("the heart strays from its voxels")
			}
		})
	}
}

func TestARealRVThatSharesTheMuscleIsNotTheLV(t *testing.T) {
	image, err := voxels.Read(t.Context(), realMap(t, "with-rv-wall"))
	if err != nil {
		t.Fatal(err)
	}
	m := &simscan.Image{Grid: image.Grid, Labels: make([]int16, image.Len())}
	for _, run := range image.Frames[0] {
		for i := range run.Len {
			m.Labels[run.Start+i] = int16(run.Label)
		}
	}
	got := inspectMap(t, prepare.Files{Heart: testscan.Write(t, m.Renumbered(1, 2, 3, 2))}).Volumes
	if got == nil || math.Abs(got.LVCavityML-101) > 1 || math.Abs(got.LVMassG/1.05-72) > 4 {
		t.Errorf("got %+v, want an LV of 101 mL with 72 mL of muscle", got)
	}
}

func TestARealMapThatLostItsSpacingIsRefused(t *testing.T) {
	if _, err := prepare.Load(t.Context(), prepare.Files{Heart: realMap(t, "no-spacing")}, prepare.Options{}); err == nil || !strings.Contains(err.Error(), "lost its spacing") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkLabelMap(b *testing.B) {
	for _, c := range realMaps {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				load(b, prepare.Files{Heart: realMap(b, c.name)})
			}
		})
	}
}
