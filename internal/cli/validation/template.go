package validation

import (
	"math/rand/v2"
	"sync"

	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// templatePatients is how many true maps each template is the mean of.
const templatePatients = 24

// templates returns, for each pattern, the mean true map of other patients of the
// suite who have it. That is all that can be said from a diagnosis, with no ECG.
func (s *Suite) templates() (templates [pattern.Count]func() (*learned.Grid, error)) {
	var samplers samplers
	for p := range pattern.Count {
		templates[p] = sync.OnceValues(func() (*learned.Grid, error) {
			mean, rng := new(learned.Grid), rand.New(rand.NewPCG(uint64(p), s.stream+1))
			for i := range templatePatients {
				patient := s.patient(p, i, rng)
				activation, err := patient.Activation()
				if err != nil {
					return nil, err
				}
				for k, ms := range samplers.of(patient.Heart).Sample(activation) {
					mean[k] += ms / templatePatients
				}
			}
			return mean, nil
		})
	}
	return templates
}

// samplers makes each mesh's sampler once. It knows a mesh by its first tetrahedron, which a family of hearts shares.
type samplers struct{ byMesh sync.Map }

func (s *samplers) of(h *mesh.Heart) *learned.Sampler {
	once, _ := s.byMesh.LoadOrStore(&h.Tets[0], sync.OnceValue(func() *learned.Sampler { return learned.NewSampler(h, mesh.NewChart(h)) }))
	return once.(func() *learned.Sampler)()
}

// mapOn lays a grid on a heart's nodes.
func mapOn(h *mesh.Heart, g *learned.Grid) twin.Map {
	times := make(twin.Map, len(h.Nodes))
	for node, c := range h.Coords {
		times[node] = float32(g.At(c))
	}
	return times
}
