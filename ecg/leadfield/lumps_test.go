package leadfield

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/simd"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// linearField rises along another direction in each channel, and grows with the pose's shift.
type linearField struct{ nodes []r3.Vec }

func (f linearField) At(z []Channels, pose mesh.Rigid) {
	for n, p := range f.nodes {
		for c := range z[n] {
			z[n][c] = float32((1 + pose.Shift.X) * r3.Dot(p, r3.Vec{X: 1, Y: float64(c%3) - 1, Z: float64(c/3) - 1}))
		}
	}
}

// cubes groups the nodes of a bar round every third along each axis.
func cubes(h *mesh.Heart) (groupOf, centres []int32) {
	groups := map[r3.Vec]int32{}
	for _, p := range h.Nodes {
		key := r3.Vec{X: math.Round(p.X / 3), Y: math.Round(p.Y / 3), Z: math.Round(p.Z / 3)}
		if _, known := groups[key]; !known {
			groups[key] = int32(len(groups))
		}
		groupOf = append(groupOf, groups[key])
	}
	centres = make([]int32, len(groups))
	for n, p := range h.Nodes {
		if centre := func(mm float64) bool { return int(math.Round(mm))%3 == 0 || math.Round(mm) == 20 }; centre(p.X) && centre(p.Y) && centre(p.Z) {
			centres[groupOf[n]] = int32(n)
		}
	}
	return groupOf, centres
}

func TestLumpsGiveTheSumsOfTheirNodesWeights(t *testing.T) {
	h := bar()
	tissue := NewTissue(h)
	groupOf, centres := cubes(h)
	for name, c := range map[string]struct {
		field     Field
		tolerance float64
	}{"linear": {linearField{h.Nodes}, 1e-3}, "unbounded": {unboundedField{h}, 0.1}} {
		lumps := NewLumps(h, tissue, c.field, groupOf, centres)
		for _, pose := range []mesh.Rigid{{}, {Shift: r3.Vec{X: 5}}} {
			z, byNode := make([]Channels, len(h.Nodes)), make([]Channels, len(h.Nodes))
			c.field.At(z, pose)
			tissue.Scaled(slices.Repeat([]float32{1.5}, len(z)), nil).Weights(byNode, z, 4)
			got, want := make([]Channels, len(centres)), make([]Channels, len(centres))
			for n, group := range groupOf {
				addScaled(&want[group], &byNode[n], 1)
			}
			lumps.Weights(got, pose, 4, slices.Repeat([]float32{1.5}, len(got)))
			// A plane wave adds the weights up along the bar.
			times := make([]float32, len(centres))
			for group, node := range centres {
				times[group] = float32(h.Nodes[node].X + h.Nodes[node].Y/2)
			}
			var errors, squares float64
			exact := NewRenderer(0, 60).Render(times, want)
			for ms, sample := range NewRenderer(0, 60).Render(times, got) {
				for channel, mv := range sample {
					errors, squares = errors+math.Pow(float64(mv-exact[ms][channel]), 2), squares+math.Pow(float64(exact[ms][channel]), 2)
				}
			}
			if share := math.Sqrt(errors / squares); !(share < c.tolerance) {
				t.Errorf("%s field at %v: the ECG is off by %.2g of its size", name, pose, share)
			}
		}
	}
}

func TestConcurrentLumpsAgreeWithThePortableKernels(t *testing.T) {
	h := bar()
	groupOf, centres := cubes(h)
	lumps, factors := NewLumps(h, NewTissue(h), unboundedField{h}, groupOf, centres), make([]float32, len(centres))
	for i := range factors {
		factors[i] = 1 + float32(i%5)/7
	}
	weigh := func(i int) []Channels {
		w := make([]Channels, len(centres))
		lumps.Weights(w, mesh.Rigid{Turn: r3.Vec{Z: 0.1 * float64(i)}}, 3, factors)
		return w
	}
	together := testenv.Together(4, weigh)
	defer func(was bool) { simd.Enabled = was }(simd.Enabled)
	simd.Enabled = false
	for i, got := range together {
		if !slices.Equal(got, weigh(i)) {
			t.Errorf("caller %d gets other weights than the portable kernels give it alone", i)
		}
	}
}
