package core

import (
	"math/rand/v2"

	"github.com/cardiotwin/cardiotwin/internal/learned"
)

// Explanation is one account of how a beat starts: a choice of blocks, with a
// prior probability.
type Explanation struct {
	Name string
	// Cost is the negative logarithm of the prior probability, over that of the likeliest explanation.
	Cost float64
	// Focal is set if the beat starts from one place in the muscle.
	Focal bool
	// CatchUp are the stages that it needs before it can be compared with an
	// explanation that has been searched already.
	CatchUp []Stage

	// suits reports whether it is worth trying for a beat. Nil means always.
	suits func(*Observation) bool
	build func(setting) excitation
}

// setting is what an explanation's blocks are built for.
type setting struct {
	*Observation
	model   *Prepared
	patient *Patient
	rng     *rand.Rand
}

// wideQRSMs is the shortest QRS that a block or a focus may have caused.
const wideQRSMs = 110

func conducted(o *Observation) bool { return !o.KnownFocal }

func knownFocal(o *Observation) bool { return o.KnownFocal }

func wideAndUnexplained(o *Observation) bool { return conducted(o) && o.qrsMs >= wideQRSMs }

func mayHideAFocus(o *Observation) bool { return wideAndUnexplained(o) && !o.KnownConducted }

// learnedExplanations account for each kind of beat by n junctions that start from its learned map.
func learnedExplanations(n int) (list []Explanation) {
	for kind, name := range [...]string{learned.Conducted: "conducted", learned.PreExcited: "pre-excited", learned.Focal: "focal"} {
		list = append(list, Explanation{
			Name: name, Focal: learned.Kind(kind) != learned.Conducted,
			suits: func(o *Observation) bool { return o.Expected.Kind == learned.Kind(kind) },
			build: func(s setting) excitation { return newGuided(s, n) },
		})
	}
	return list
}

// networkExplanations are the accounts of a beat by a conduction system of n junctions.
func networkExplanations(n int) []Explanation {
	withFocus := func(s setting) excitation { return newNetwork(s, n, newFocus(s.qrsMs)) }
	withLeftDelay := func(shareOfQRS float64) func(setting) excitation {
		return func(s setting) excitation {
			w := newNetwork(s, n, nil)
			w.bundles.X[atLeftDelay] = shareOfQRS * s.qrsMs
			return w
		}
	}
	return []Explanation{
		{Name: "paced or ectopic", Focal: true, suits: knownFocal, build: withFocus},
		{Name: "conducted", suits: conducted, build: func(s setting) excitation {
			// In twenty dimensions no random point is near a plausible heart, so a few
			// particles start as the usual one, from a late RV to a late LV.
			w := newNetwork(s, n, nil)
			w.bundles.Unknowns[atLeftDelay].Guesses = []float64{0.2, 0.35, 0.5, 0.65, 0.8}
			return w
		}},
		{
			Name: "a focus that the rhythm does not show", Cost: 5, Focal: true, suits: mayHideAFocus, build: withFocus,
			CatchUp: []Stage{Search{MaxPopulation: maxPopulation / 2}},
		},
		{Name: "late RV", suits: wideAndUnexplained, build: withLeftDelay(-0.35)},
		{Name: "late LV", suits: wideAndUnexplained, build: withLeftDelay(0.35)},
	}
}

// freeExplanation accounts for any beat by n junctions that nothing ties together.
func freeExplanation(n int) Explanation {
	return Explanation{Name: "free junctions", Focal: n == 1, build: func(s setting) excitation { return newFreeJunctions(s, n) }}
}

// refitExplanation accounts for a beat by the junctions of an earlier twin: see newRefit.
func refitExplanation(from *Twin, leashSteps float64) Explanation {
	return Explanation{Name: "refit", Focal: len(from.Junctions) == 1, build: func(s setting) excitation { return newRefit(s, from, leashSteps) }}
}
