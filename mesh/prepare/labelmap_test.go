package prepare_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/internal/simscan"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/internal/testscan"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// familyHeart returns a member of the built-in family, lying in the body as usual.
func familyHeart(shape heartshape.Shape) *mesh.Heart {
	m, labels := heartshape.Reference(3)
	m.Nodes = heartshape.NewWarp(m.Nodes).To(shape)
	return must(prepare.FromLabelledMesh(context.Background(), m, labels, prepare.Options{})).Heart
}

var (
	scannedHeart = sync.OnceValue(func() *mesh.Heart {
		return familyHeart(heartshape.Shape{LVDiameterMm: 47, LVLengthMm: 90, LVWallMm: 9, SeptumMm: 10, RVWidthMm: 33, RVWallMm: 3.3})
	})
	shiftedSlices = simscan.Protocol{PixelMm: 1.8, SliceMm: 10, ShiftMm: 2.5, BelowMitralMm: 3, Seed: 1}
	// walledStack has the RV's wall as label 4, and stack has none.
	walledStack = sync.OnceValue(func() *simscan.Image { return simscan.Cut(scannedHeart(), shiftedSlices) })
	stack       = sync.OnceValue(func() *simscan.Image { return walledStack().Renumbered(1, 2, 3, 0) })
)

func noteOn(r *prepare.Result, topic string) string {
	if i := slices.IndexFunc(r.Notes, func(n prepare.Note) bool { return n.Topic == topic }); i >= 0 {
		return r.Notes[i].Text
	}
	return ""
}

func warnsOf(r *prepare.Result, text string) bool {
	return slices.ContainsFunc(r.Warnings, func(w prepare.Warning) bool { return strings.Contains(w.Message, text) })
}

// gapMm returns the mean distance from a rebuilt heart's endocardium to the nearest nodes of the true one's, below the base.
func gapMm(rebuilt, truth *mesh.Heart, surface mesh.Surface) float64 {
	var targets []r3.Vec
	for n, p := range truth.Nodes {
		if truth.Surface[n] == surface {
			targets = append(targets, truth.Body.Apply(p))
		}
	}
	var sum, count float64
	for n, p := range rebuilt.Nodes {
		if rebuilt.Surface[n] == surface && rebuilt.Coords[n].AB < 0.8 {
			least := math.Inf(1)
			for _, q := range targets {
				least = min(least, r3.Norm2(r3.Sub(p, q)))
			}
			sum, count = sum+math.Sqrt(least), count+1
		}
	}
	return sum / count
}

// rims counts the loops along which an endocardium meets another surface.
func rims(h *mesh.Heart, surface mesh.Surface) (count int) {
	links := map[int32][]int32{}
	for _, f := range h.Boundary() {
		own := func(n int32) bool { return h.Surface[n] == surface }
		if slices.ContainsFunc(f[:], own) && !(own(f[0]) && own(f[1]) && own(f[2])) {
			for _, n := range f {
				links[n] = append(links[n], f[:]...)
			}
		}
	}
	for start := range links {
		count++
		for todo := []int32{start}; len(todo) > 0; todo = todo[1:] {
			todo = append(todo, links[todo[0]]...)
			delete(links, todo[0])
		}
	}
	return count
}

// checkSound asserts what every heart from a label map must have.
func checkSound(t *testing.T, r *prepare.Result) {
	t.Helper()
	h := r.Heart
	if lv, rv := rims(h, mesh.LVEndo), rims(h, mesh.RVEndo); lv != 2 || rv != 2 {
		t.Errorf("the LV has %d openings and the RV %d, want 2 each", lv, rv)
	}
	for s := range mesh.Segment(mesh.NumSegments) {
		if !slices.Contains(h.Segment, s+1) {
			t.Errorf("no node is in segment %v", s+1)
		}
	}
	for _, w := range r.Warnings {
		if w.Code != prepare.WarnAssumed {
			t.Errorf("warning %s: %s", w.Code, w.Message)
		}
	}
}

// reordered returns the same map in space, with its axes in another order and some of them reversed.
func reordered(m *simscan.Image, axes [3]int, reversed [3]bool) *simscan.Image {
	other, old := new(simscan.Image), m.Strides()
	other.Origin = m.Origin
	var strides [3]int
	first := 0
	for to, a := range axes {
		if other.Size[to], other.Step[to], strides[to] = m.Size[a], m.Step[a], old[a]; reversed[to] {
			other.Origin, first = r3.Add(other.Origin, r3.Scale(float64(m.Size[a]-1), m.Step[a])), first+(m.Size[a]-1)*old[a]
			other.Step[to], strides[to] = r3.Scale(-1, m.Step[a]), -old[a]
		}
	}
	for n := range m.Labels {
		at := other.Index(n)
		other.Labels = append(other.Labels, m.Labels[first+at[0]*strides[0]+at[1]*strides[1]+at[2]*strides[2]])
	}
	return other
}

func TestShiftedSlicesBecomeTheHeartTheyWereCutFrom(t *testing.T) {
	testenv.Slow(t)
	r := load(t, prepare.Files{Heart: testscan.Write(t, stack())})
	h := r.Heart
	checkSound(t, r)
	// Nodes 3 mm apart are 1.2 mm from the nearest of another mesh of the very same surface.
	for _, surface := range []mesh.Surface{mesh.LVEndo, mesh.RVEndo} {
		if mm := gapMm(h, scannedHeart(), surface); mm > 2.2 {
			t.Errorf("the %v is %.1f mm from the true one", surface, mm)
		}
	}
	if got, want := h.Volume(), scannedHeart().Volume(); math.Abs(got/want-1) > 0.1 {
		t.Errorf("the muscle is %.0f mm³, want %.0f", got, want)
	}
	if h.Body.Turn != (r3.Vec{}) || h.Name != "seg" || !warnsOf(r, "an RV wall") || !warnsOf(r, "outflow tracts") {
		t.Errorf("heart %q is turned by %v, with warnings %v", h.Name, h.Body.Turn, r.Warnings)
	}

	t.Run("stored another way", func(t *testing.T) {
		other := reordered(stack().Renumbered(500, 205, 7), [3]int{2, 0, 1}, [3]bool{true, false, true})
		if load(t, prepare.Files{Heart: testscan.Write(t, other)}).Heart.Hash() != h.Hash() {
			t.Error("the heart differs")
		}
	})
	t.Run("prepared", func(t *testing.T) {
		again := load(t, prepare.Files{Heart: writeText(t, "seg.vtu", written(t, h))}).Heart
		if diff := cmp.Diff(h.Scan, again.Scan); diff != "" {
			t.Errorf("its scan differs: %.500s", diff)
		}
		if again.Body != h.Body {
			t.Errorf("it lies at %v, want %v", again.Body, h.Body)
		}
	})
}

// lateralScar relabels as 9 the muscle of the true heart's mid-lateral wall.
func lateralScar(m *simscan.Image) *simscan.Image {
	h := scannedHeart()
	centre := h.Body.Apply(h.Nodes[slices.IndexFunc(h.Coords, func(c mesh.Coord) bool {
		return c.Ventricle == mesh.LV && math.Abs(c.AB-0.55)+math.Abs(c.RT-0.33) < 0.04
	})])
	return m.Relabelled(func(n int, old int16) int16 {
		if old == simscan.Muscle && r3.Norm(r3.Sub(m.Centre(n), centre)) < 22 {
			return 9
		}
		return old
	})
}

func TestAScarLabelBecomesScar(t *testing.T) {
	m := lateralScar(stack())
	var wantMm3 float64
	for _, label := range m.Labels {
		if label == 9 {
			wantMm3 += shiftedSlices.PixelMm * shiftedSlices.PixelMm * shiftedSlices.SliceMm
		}
	}
	check := func(scars []prepare.Scar, speed float32) {
		r := load(t, prepare.Files{Heart: testscan.Write(t, m), Scars: scars})
		h, scar := r.Heart, mesh.Mesh{Nodes: r.Heart.Nodes}
		for i, c := range h.Conduction {
			if c == speed {
				if scar.Tets = append(scar.Tets, h.Tets[i]); !h.Segment[h.Tets[i][0]].LVFreeWall() {
					t.Fatalf("there is scar in segment %v", h.Segment[h.Tets[i][0]])
				}
			}
		}
		if got := scar.Volume(); math.Abs(got/wantMm3-1) > 0.15 || !warnsOf(r, "--labels lv=1,muscle=2+9,rv=3") {
			t.Errorf("%.0f mm³ conduct at %g, want %.0f; warnings %v", got, speed, wantMm3, r.Warnings)
		}
	}
	check([]prepare.Scar{{Tags: []int{9}, Speed: 0.25}}, 0.25)
	t.Run("blocks", func(t *testing.T) {
		testenv.Slow(t)
		check(nil, 0)
	})
}

func inspectMap(t *testing.T, files prepare.Files) *prepare.LabelMap {
	t.Helper()
	m, err := prepare.InspectLabelMap(t.Context(), files)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestLabelsAreToldFromTheirShapes(t *testing.T) {
	middle := func(m *simscan.Image) (sum r3.Vec) {
		count := 0.0
		for n, label := range m.Labels {
			if label == simscan.LV {
				sum, count = r3.Add(sum, m.Centre(n)), count+1
			}
		}
		return r3.Scale(1/count, sum)
	}(stack())
	inBall := func(offset r3.Vec, mm float64, over, label int16) *simscan.Image {
		return stack().Relabelled(func(n int, old int16) int16 {
			if old == over && r3.Norm(r3.Sub(stack().Centre(n), r3.Add(middle, offset))) < mm {
				return label
			}
			return old
		})
	}
	for name, c := range map[string]struct {
		image *simscan.Image
		want  []string
	}{
		"RV first":        {stack().Renumbered(3, 2, 1), []string{"rv", "muscle", "lv"}},
		"with an RV wall": {walledStack().Renumbered(4, 3, 2, 1), []string{"rv-wall", "rv", "muscle", "lv"}},
		"one muscle":      {walledStack().Renumbered(3, 1, 2, 1), []string{"muscle", "rv", "lv"}},
		"scar":            {lateralScar(walledStack()), []string{"lv", "muscle", "rv", "rv-wall", "scar"}},
		"an apical scar with a core": {stack().Relabelled(func(n int, old int16) int16 {
			if k := stack().Index(n)[2]; old == simscan.Muscle && k < 6 {
				return int16(8 + k/5)
			}
			return old
		}), []string{"lv", "muscle", "rv", "scar", "scar"}},
		"papillary muscle": {inBall(r3.Vec{Y: 10}, 9, simscan.LV, 8), []string{"lv", "muscle", "rv", "lv"}},
		"a stray piece":    {inBall(r3.Vec{X: 20, Y: 55, Z: -40}, 16, 0, simscan.LV), []string{"lv", "muscle", "rv"}},
		"another organ":    {inBall(r3.Vec{X: 20, Y: 45, Z: -30}, 28, 0, 8), []string{"lv", "muscle", "rv", ""}},
	} {
		m := inspectMap(t, prepare.Files{Heart: testscan.Write(t, c.image)})
		var got []string
		for _, l := range m.Labels {
			got = append(got, l.Part)
		}
		if !slices.Equal(got, c.want) || m.Fault != nil {
			t.Errorf("%s: the parts are %q, want %q; fault %v", name, got, c.want, m.Fault)
		}
	}
	named := inspectMap(t, prepare.Files{Heart: testscan.Write(t, lateralScar(stack())), Labels: &prepare.Labels{LV: []int{1}, Muscle: []int{2}, RV: []int{3}}})
	if named.Labels[3].Part != "muscle" || len(named.Warnings) != 1 {
		t.Errorf("a scar that was not named is %q, with warnings %v", named.Labels[3].Part, named.Warnings)
	}
	apart, shared := inspectMap(t, prepare.Files{Heart: testscan.Write(t, walledStack())}), inspectMap(t, prepare.Files{Heart: testscan.Write(t, walledStack().Renumbered(1, 2, 3, 2))})
	if got, want := shared.Volumes.LVMassG, apart.Volumes.LVMassG; math.Abs(got/want-1) > 0.08 {
		t.Errorf("with one label for all muscle the LV weighs %.0f g, want %.0f", got, want)
	}
}

func TestTheEndOfDiastoleIsTakenFromACine(t *testing.T) {
	full, empty := stack(), stack().Renumbered(0, 0, 0)
	// In systole the muscle takes the outer part of the cavity.
	contracted := full.Relabelled(func(n int, old int16) int16 {
		if old == simscan.LV && (full.Labels[n-2] != old || full.Labels[n+2] != old) {
			return simscan.Muscle
		}
		return old
	})
	path := testscan.Write(t, contracted, empty, full, contracted)
	if m := inspectMap(t, prepare.Files{Heart: path}); m.Frame != 2 || m.Frames != 4 || m.Fault != nil {
		t.Errorf("frame %d of %d was taken, with fault %v", m.Frame, m.Frames, m.Fault)
	}
	for frame, want := range map[int]string{3: "", 1: "such as --frame", 4: "--frame 0 to 3"} {
		m := inspectMap(t, prepare.Files{Heart: path, Frame: &frame})
		if want == "" && (m.Fault != nil || m.Frame != frame) || want != "" && (m.Fault == nil || !strings.Contains(m.Fault.Error(), want)) {
			t.Errorf("frame %d: got frame %d and %v, want %q", frame, m.Frame, m.Fault, want)
		}
	}
}

func TestAnUnusableLabelMapIsRefusedWithItsCause(t *testing.T) {
	withSteps := func(steps [3]r3.Vec) *simscan.Image {
		m := *stack()
		m.Step = steps
		return &m
	}
	for name, c := range map[string]struct {
		image *simscan.Image
		files prepare.Files
		want  string
	}{
		"empty":       {image: stack().Renumbered(0, 0, 0), want: "nothing is labelled"},
		"one mask":    {image: stack().Renumbered(1, 1, 1), want: "none of the labels (1)"},
		"LV alone":    {image: stack().Renumbered(1, 2, 0), want: "needs both ventricles"},
		"no spacing":  {image: withSteps([3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}), want: "lost its spacing"},
		"in cm":       {image: withSteps([3]r3.Vec{{X: 0.18}, {Y: 0.18}, {Z: 1}}), want: "spacing in the header"},
		"thin slices": {image: withSteps([3]r3.Vec{{X: 1.8}, {Y: 1.8}, {Z: 1.8}}), want: "spacing in the header"},
		"two slices": {image: stack().Relabelled(func(n int, old int16) int16 {
			if k := stack().Index(n)[2]; k != 6 && k != 7 {
				return 0
			}
			return old
		}), want: "every slice from the base to the apex"},
		"swapped":       {stack(), prepare.Files{Labels: &prepare.Labels{LV: []int{3}, Muscle: []int{2}, RV: []int{1}}}, "give --labels lv=1,muscle=2,rv=3"},
		"inside out":    {stack(), prepare.Files{Labels: &prepare.Labels{LV: []int{2}, Muscle: []int{1}, RV: []int{3}}}, "give --labels lv=1,muscle=2,rv=3"},
		"no such label": {stack(), prepare.Files{Labels: &prepare.Labels{LV: []int{1}, Muscle: []int{2}, RV: []int{4}}}, "no label 4, only 1, 2, 3"},
		"coarse":        {stack(), prepare.Files{SpacingMm: 8}, "--spacing 0.8 to 4.0"},
		"keep":          {stack(), prepare.Files{Keep: []int{2}}, "--labels"},
	} {
		c.files.Heart = testscan.Write(t, c.image)
		if _, err := prepare.Load(t.Context(), c.files, prepare.Options{}); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "seg.nii") {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func TestParseLabels(t *testing.T) {
	labels, err := prepare.ParseLabels(" RV=3, lv = 1,muscle=2+6,scar=5,scar=7,rv-wall=4")
	if want := "lv=1,muscle=2+6,rv=3,rv-wall=4,scar=5+7"; err != nil || labels.String() != want {
		t.Errorf("got %v and %v, want %s", labels, err, want)
	}
	many := prepare.Labels{LV: []int{1}, RV: []int{2}}
	for segment := range 34 {
		many.Muscle = append(many.Muscle, 3+segment)
	}
	if again, err := prepare.ParseLabels(many.String()); err != nil || !cmp.Equal(*again, many) {
		t.Errorf("%v reads back as %v, %v", many, again, err)
	}
	for text, want := range map[string]string{
		"": "no part", "1,2,3": "no part", "lv=1,muscle=2": "rv is missing", "lv=1,muscle=2,rv=x": "whole number",
		"lv=1,muscle=1,rv=3": "twice", "lv=0,muscle=1,rv=3": "background",
	} {
		if _, err := prepare.ParseLabels(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParseLabels(f *testing.F) {
	f.Add("lv=1,muscle=2+6,rv=3,rv-wall=-4,scar=5")
	f.Fuzz(func(t *testing.T, text string) {
		if labels, err := prepare.ParseLabels(text); err == nil {
			if again, err := prepare.ParseLabels(labels.String()); err != nil || !cmp.Equal(labels, again) {
				t.Errorf("%v reads back as %v, %v", labels, again, err)
			}
		}
	})
}
