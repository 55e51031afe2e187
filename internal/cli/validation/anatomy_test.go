package validation

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

// surfaceGapMm returns the mean distance from a real heart's three surfaces to the same
// ones of a model, once their axes agree and the model is shifted to fit best.
func surfaceGapMm(real, model *mesh.Heart) (gapMm float64) {
	const probes, rounds = 600, 12
	var surfaces [mesh.Base + 1][]r3.Vec
	for n, p := range model.Nodes {
		surfaces[model.Surface[n]] = append(surfaces[model.Surface[n]], p)
	}
	var nodes []int
	for n, s := range real.Surface {
		if s != mesh.Interior && s != mesh.Base {
			nodes = append(nodes, n)
		}
	}
	var shift r3.Vec
	for range rounds {
		var move r3.Vec
		gapMm = 0
		for i := range probes {
			n := nodes[i*len(nodes)/probes]
			p, gap := r3.Add(real.Body.Apply(real.Nodes[n]), shift), r3.Vec{X: math.Inf(1)}
			for _, q := range surfaces[real.Surface[n]] {
				if r3.Norm2(r3.Sub(q, p)) < r3.Norm2(gap) {
					gap = r3.Sub(q, p)
				}
			}
			move, gapMm = r3.Add(move, r3.Scale(1.0/probes, gap)), gapMm+r3.Norm(gap)/probes
		}
		shift = r3.Add(shift, r3.Scale(1.8, move))
	}
	return gapMm
}

func TestTheBuiltInHeartIsNearerToRealOnesThanTheEllipsoids(t *testing.T) {
	testenv.Slow(t)
	hearts, err := prepareAll(t.Context(), meshedHearts(testenv.Shared(t)), "")
	builtIn, _ := sampledata.Person{}.Heart()
	if err != nil {
		t.Fatal(err)
	}
	var gainMm float64
	for _, h := range hearts {
		ours, ellipsoids := surfaceGapMm(h, builtIn), surfaceGapMm(h, sampledata.Heart())
		t.Logf("%s, %d nodes: %.1f mm, and %.1f from the ellipsoids", h.Name, len(h.Nodes), ours, ellipsoids)
		gainMm += ellipsoids - ours
	}
	if gainMm <= 0 {
		t.Error("the built-in heart is no nearer on average")
	}
}
