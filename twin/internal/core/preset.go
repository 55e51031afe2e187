package core

import "slices"

// Preset is a calibration procedure, as data.
type Preset struct {
	// Explanations are tried in order: a run starts from the first that suits its
	// beat, and a Compare stage tries the others that do. One must suit any beat.
	Explanations []Explanation
	Stages       []Stage
	// Slowness is the prior on the logarithm of the muscle's slowness.
	Slowness Prior
	// DrawsPriors gives each run its own means for the pose and the membrane.
	DrawsPriors bool

	// Learned is set if each observation must come with its Expectation.
	Learned bool

	// projection makes the blocks that change the ECG and not the activation.
	projection []projectionMaker
	mapPriors  []func(*Prepared, *Observation) mapPrior
}

// plainProjection has priors that do not depend on the ECG.
var plainProjection = []projectionMaker{newPlateau, anisotropyAround(3), newPose}

func (p *Preset) explanationsFor(o *Observation) (list []*Explanation) {
	for i := range p.Explanations {
		if e := &p.Explanations[i]; e.suits == nil || e.suits(o) {
			list = append(list, e)
		}
	}
	return list
}

const (
	// These are the search's numbers of particles, without the learned prior and with it.
	maxPopulation, learnedPopulation = 60, 40
	// searchShare is the part of a default run's progress that the search stands for.
	searchShare = 0.5
	// maxOptima bounds the further optima of one search that are followed up.
	maxOptima = 4
	// refitLeashSteps is how far a refit usually moves an unknown, in its steps.
	refitLeashSteps = 8
)

var (
	// trial is the part of the refinement after which explanations are compared.
	trial = []Stage{Refine{Until: 130}}
	// finish is the rest of it. A correction holds only near where it was measured,
	// so from the second one on, only the times still move.
	finish = []Stage{
		Refine{Until: 330}, Correct{},
		Refine{Until: 430}, Correct{},
		Refine{Until: 515, TimesOnly: true}, Correct{},
		Refine{Until: refineSteps, TimesOnly: true}, Measure{},
	}
)

// Default searches n junctions round the map that the learned prior expects, and
// refines the best by gradient. Too few junctions to carry a map are left free.
func Default(n int) *Preset {
	if n < MinNetworkJunctions {
		return Unlearned(n)
	}
	return &Preset{
		Explanations: learnedExplanations(n), Slowness: heavyTailed(0, 0.15), DrawsPriors: true, Learned: true,
		projection: []projectionMaker{newPlateau, anisotropyAround(6), newUpstroke, newSources, newLearnedPose},
		mapPriors:  []func(*Prepared, *Observation) mapPrior{newLearnedPrior},
		Stages:     slices.Concat([]Stage{Search{MaxPopulation: learnedPopulation, Share: searchShare}, Measure{}}, finish),
	}
}

// Unlearned searches a usual conduction system of n junctions, compares
// explanations, and refines the best by gradient.
func Unlearned(n int) *Preset {
	p := &Preset{
		Explanations: networkExplanations(n), Slowness: usualSlowness, DrawsPriors: true, projection: plainProjection,
		mapPriors: []func(*Prepared, *Observation) mapPrior{newDurationPrior},
		Stages: slices.Concat(
			[]Stage{Search{MaxPopulation: maxPopulation, KeepOptima: optimaFor(n), Share: searchShare}, Measure{}},
			trial, []Stage{Compare{Trial: trial}}, finish,
			[]Stage{FollowOptima{Stages: finish}}),
	}
	if n < MinNetworkJunctions {
		return p.WithoutNetwork(n)
	}
	return p
}

// Paper is the paper's procedure: one search over n free junctions, with no prior.
func Paper(n int) *Preset {
	return &Preset{
		Explanations: []Explanation{freeExplanation(n)}, projection: plainProjection,
		Stages: []Stage{Search{KeepOptima: optimaFor(n), Share: 1}, Measure{}, FollowOptima{Stages: []Stage{Measure{}}}},
	}
}

// optimaFor is how many further optima are worth keeping: with one junction, each is another origin.
func optimaFor(junctions int) int {
	if junctions == 1 {
		return maxOptima
	}
	return 0
}

// WithoutNetwork returns the preset with n free junctions in place of its explanations.
func (p Preset) WithoutNetwork(n int) *Preset {
	p.Explanations, p.Slowness = []Explanation{freeExplanation(n)}, Prior{}
	return &p
}

// WithoutSearch returns the preset with its refinement starting from the prior's mean.
func (p Preset) WithoutSearch() *Preset {
	p.Stages = without[Compare](without[Search](p.Stages))
	return &p
}

// WithoutRefinement returns the preset cut off where it has measured its search.
func (p Preset) WithoutRefinement() *Preset {
	p.Stages = slices.Concat(p.Stages[:slices.Index(p.Stages, Stage(Measure{}))+1], []Stage{FollowOptima{Stages: []Stage{Measure{}}}})
	return &p
}

// RefiningFrom returns the preset with no search, starting from a twin and staying near it.
func (p Preset) RefiningFrom(t *Twin) *Preset {
	// The user's edit stands in place of the learned map.
	p.Explanations, p.mapPriors = []Explanation{refitExplanation(t, refitLeashSteps)}, []func(*Prepared, *Observation) mapPrior{newDurationPrior}
	return p.WithoutSearch()
}

// SearchingFrom returns the preset with a twin as the first particle of its search.
func (p Preset) SearchingFrom(t *Twin) *Preset {
	p.Explanations = []Explanation{refitExplanation(t, 0)}
	return &p
}

// without returns the stages that are not of one kind.
func without[Kind Stage](stages []Stage) []Stage {
	return slices.DeleteFunc(slices.Clone(stages), func(s Stage) bool {
		_, isKind := s.(Kind)
		return isKind
	})
}
