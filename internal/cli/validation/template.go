package validation

import (
	"math/rand/v2"
	"sync"

	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// templatePatients is how many true maps each template is the mean of.
const templatePatients = 24

// templates returns, for each pattern, the mean true map of other patients of the
// suite who have it. That is all that can be said from a diagnosis, with no ECG.
func (s *Suite) templates() [pattern.Count]func() (*learned.Grid, error) {
	var samplers samplers
	return meansByPattern(s, s.stream+1, func(mean *learned.Grid, p *population.Patient, activation twin.Map, _ *rand.Rand) {
		samplers.addToMean(mean, p.Heart, activation)
	})
}

// meansByPattern returns a function for each pattern. On its first call, that draws the
// template's patients from a stream of random numbers, and lets add take each into the mean.
func meansByPattern[T any](s *Suite, stream uint64, add func(mean *T, p *population.Patient, activation twin.Map, rng *rand.Rand)) (means [pattern.Count]func() (*T, error)) {
	for p := range pattern.Count {
		means[p] = sync.OnceValues(func() (*T, error) {
			mean, rng := new(T), rand.New(rand.NewPCG(uint64(p), stream))
			for i := range templatePatients {
				patient := s.patient(p, i, rng)
				activation, err := patient.Activation()
				if err != nil {
					return nil, err
				}
				add(mean, patient, activation, rng)
			}
			return mean, nil
		})
	}
	return means
}

// samplers makes each mesh's sampler once. It knows a mesh by its first tetrahedron, which a family of hearts shares.
type samplers struct{ byMesh sync.Map }

// addToMean adds one patient's map to a template.
func (s *samplers) addToMean(mean *learned.Grid, h *mesh.Heart, times twin.Map) {
	once, _ := s.byMesh.LoadOrStore(&h.Tets[0], sync.OnceValue(func() *learned.Sampler { return learned.NewSampler(h, mesh.NewChart(h)) }))
	for k, ms := range once.(func() *learned.Sampler)().Sample(times) {
		mean[k] += ms / templatePatients
	}
}

// mapOn lays a grid on a heart's nodes.
func mapOn(h *mesh.Heart, g *learned.Grid) twin.Map {
	times := make(twin.Map, len(h.Nodes))
	for node, c := range h.Coords {
		times[node] = float32(g.At(c))
	}
	return times
}
