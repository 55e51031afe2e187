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
	return meansByPattern(s, s.stream+1, func(mean *learned.Grid, p templatePatient, _ *rand.Rand) { p.addTo(mean, p.activation) })
}

// templatePatient is one of those that a template is the mean of.
type templatePatient struct {
	*population.Patient
	activation twin.Map
	sampler    *learned.Sampler
}

// addTo adds the patient's share of a mean, from one of their maps.
func (p templatePatient) addTo(mean *learned.Grid, times twin.Map) {
	for k, ms := range p.sampler.Sample(times) {
		mean[k] += ms / templatePatients
	}
}

// meansByPattern returns a function for each pattern. On its first call, that draws the
// template's patients from a stream of random numbers, and lets add take each into the mean.
func meansByPattern[T any](s *Suite, stream uint64, add func(mean *T, p templatePatient, rng *rand.Rand)) (means [pattern.Count]func() (*T, error)) {
	for p := range pattern.Count {
		means[p] = sync.OnceValues(func() (*T, error) {
			mean, rng := new(T), rand.New(rand.NewPCG(uint64(p), stream))
			// A family of hearts shares its tetrahedra, and the sampler of its first member. That
			// differs a little from another member's, so patterns that run side by side must not share it.
			samplers := map[*[4]int32]*learned.Sampler{}
			for i := range templatePatients {
				patient := s.patient(p, i, rng)
				activation, err := patient.Activation()
				if err != nil {
					return nil, err
				}
				h := patient.Heart
				if samplers[&h.Tets[0]] == nil {
					samplers[&h.Tets[0]] = learned.NewSampler(h, mesh.NewChart(h))
				}
				add(mean, templatePatient{patient, activation, samplers[&h.Tets[0]]}, rng)
			}
			return mean, nil
		})
	}
	return means
}

// mapOn lays a grid on a heart's nodes.
func mapOn(h *mesh.Heart, g *learned.Grid) twin.Map {
	times := make(twin.Map, len(h.Nodes))
	for node, c := range h.Coords {
		times[node] = float32(g.At(c))
	}
	return times
}
