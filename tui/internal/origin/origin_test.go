package origin

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

// A junction starts a wave if taking it away delays some node.
func TestAgreesWithDeletingEachJunction(t *testing.T) {
	model := twin.NewModel(sampledata.Heart(), twin.ModelOptions{})
	speeds := twin.DefaultSettings().Speeds
	activate := func(junctions []twin.Junction) twin.Map {
		times, err := model.Activate(speeds, model.Sources(junctions))
		if err != nil {
			t.Fatal(err)
		}
		return times
	}
	rng := rand.New(rand.NewPCG(1, 2))
	junctions := make([]twin.Junction, 48)
	for i := range junctions {
		at := mesh.Coord{Ventricle: mesh.Ventricle(i % 2), AB: rng.Float64(), RT: rng.Float64(), TM: 0.2 * rng.Float64()}
		junctions[i] = twin.Junction{Coord: at, OnsetMs: 60 * rng.Float64()}
	}
	member := &twin.Member{Parameters: twin.Parameters{Junctions: junctions, Speeds: speeds}, Activation: activate(junctions)}
	starting := 0
	for i, site := range Sites(model, member) {
		var delay float32
		for node, ms := range activate(slices.Delete(slices.Clone(junctions), i, i+1)) {
			delay = max(delay, ms-member.Activation[node])
		}
		if site.Starts {
			starting++
		}
		if site.Starts && delay < 0.05 || !site.Starts && delay > 2 {
			t.Errorf("junction %d: Starts is %v, and deleting it delays a node by %.2f ms; %+v", i, site.Starts, delay, site)
		}
	}
	if starting < 10 || starting > 40 {
		t.Errorf("%d junctions start a wave, so the case is too one-sided", starting)
	}
}
