package twin

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// Expectation is what the learned prior and the rhythm say of a beat, before it is fitted.
type Expectation struct {
	Patterns []Pattern `json:"patterns"`
	// SpreadMs is the standard deviation of a node's true time about the expected one. Entry i is mesh.Segment(i+1).
	SpreadMs [mesh.NumSegments]float64 `json:"spread_ms"`
	// Unfamiliar is set if the QRS is unlike any simulated one. The spreads are then wider.
	Unfamiliar bool `json:"unfamiliar,omitempty"`
	// UnfamiliarHeart is set if the patient's own heart is unlike any simulated one.
	// The learned map is then not used, and the runs do as without it.
	UnfamiliarHeart bool `json:"unfamiliar_heart,omitempty"`
	// OwnAnatomy is set if the mesh and the electrodes are the patient's own, with no part assumed.
	OwnAnatomy bool `json:"own_anatomy,omitempty"`
	// Shape is the one that Model.For chose.
	Shape Shape `json:"shape,omitzero"`
	// Origins spreads the probability of a focal or pre-excited beat's origin over some points.
	Origins []OriginPoint `json:"origins,omitempty"`
	// WithSinus is set if the strip's conducted beat was fitted beside this one.
	WithSinus bool `json:"with_sinus,omitempty"`
}

// Pattern is one explanation of a map: normal, lbbb, rbbb, lafb, lpfb, rbbb+lafb,
// rbbb+lpfb, diffuse, pre-excited or focal.
type Pattern struct {
	Name        string  `json:"name"`
	Probability float64 `json:"probability"`
}

// reliance says how a result joins what the prior expects with what the runs found.
// Its values were chosen on the tuning halves of `cardiotwin validate`.
type reliance struct {
	// bandFactor multiplies the prior's spread, which is calibrated for its own map on its own population.
	// It sets the band's coverage about as far above 90% in that population as it is below on foreign hearts.
	bandFactor float64
	// runsInPlace is the runs' share in where an origin is put, and runsInDoubt in its probability and radius.
	runsInPlace, runsInDoubt float64
	// anatomyMm widens an origin's radius, for the ways in which real hearts differ from the simulated ones.
	anatomyMm float64
}

// reliance depends on the anatomy. On the patient's own, the runs end nearer to the truth than the
// prior does, though they agree with each other more than they should. On a stand-in, they move
// a focus to make up for that heart's faults.
func (e *Expectation) reliance() reliance {
	if e.OwnAnatomy {
		return reliance{bandFactor: 0.9, runsInPlace: 0.85, runsInDoubt: 0.5, anatomyMm: 5}
	}
	return reliance{bandFactor: 1.1, runsInPlace: 0.3, runsInDoubt: 0.3, anatomyMm: 15}
}

const (
	// unfamiliarFrom is the probability, that no heart gives such a beat, from which it counts as unfamiliar.
	unfamiliarFrom = 0.9
	// unfamiliarWidening then multiplies the spreads, which also loosens the prior's hold on the fit.
	unfamiliarWidening = 2
)

// expect asks the learned prior about the target, and about any beat to be fitted beside it.
func (c *calibration) expect() {
	anatomy, likeness := c.prepared.Anatomy(), core.LikenessOf(c.model.Heart())
	target := c.observations[0]
	if anatomy.Unfamiliar() { // the runs then keep the observation as it is
		target, c.Settings.Without.Learning = new(*target), true
	}
	probabilities := c.Settings.expect(target, anatomy, likeness, c.Settings.BeatType)
	e := &Expectation{
		SpreadMs: target.Expected.Map.SDMs, Unfamiliar: target.Expected.Unlike > unfamiliarFrom,
		OwnAnatomy: likeness == core.Own, Shape: c.model.shape,
	}
	for p, probability := range probabilities {
		if probability > 0 {
			e.Patterns = append(e.Patterns, Pattern{pattern.Pattern(p).String(), probability})
		}
	}
	slices.SortStableFunc(e.Patterns, likelierFirst)
	if c.expectation, e.UnfamiliarHeart = e, anatomy.Unfamiliar(); e.UnfamiliarHeart {
		return
	}
	if target.Expected.Kind != learned.Conducted {
		e.Origins = originPoints(target.Expected.Origins.Places(c.prepared.Chart()))
	}
	if sinus := c.Settings.sinusBeside(c.Target); sinus != nil && c.Start == nil {
		c.Settings.expect(sinus, anatomy, likeness, BeatConducted)
		c.observations, e.WithSinus = append(c.observations, sinus), true
	}
}

// patternsBy returns the patterns with the probability of a focus set by the runs' own comparison of explanations.
func (e *Expectation) patternsBy(members []*Member) []Pattern {
	patterns, focal := slices.Clone(e.Patterns), 0.25
	for _, m := range members {
		focal += float64(min(len(m.Origins), 1))
	}
	focal /= float64(len(members)) + 0.5
	var others float64
	for _, p := range patterns {
		if p.Name != pattern.Focal.String() {
			others += p.Probability
		}
	}
	if others == 0 || !slices.ContainsFunc(patterns, func(p Pattern) bool { return p.Name == pattern.Focal.String() }) {
		return patterns // the kind of beat is known
	}
	for i, p := range patterns {
		if patterns[i].Probability *= (1 - focal) / others; p.Name == pattern.Focal.String() {
			patterns[i].Probability = focal
		}
	}
	slices.SortStableFunc(patterns, likelierFirst)
	return patterns
}

func likelierFirst(a, b Pattern) int { return cmp.Compare(b.Probability, a.Probability) }

// sinusBeside returns the conducted beat to fit beside a target, or nil.
func (s Settings) sinusBeside(t *ecg.Target) *core.Observation {
	if t.Sinus == nil || s.Without.Sinus {
		return nil
	}
	s.BeatType = BeatConducted
	o, _ := s.observe(t.Sinus) // one that cannot be fitted is only left out
	return o
}

// expect gives an observation the map of its likeliest pattern's kind, and returns each pattern's probability.
func (s Settings) expect(o *core.Observation, anatomy *learned.Anatomy, likeness core.Likeness, known BeatType) [pattern.Count]float64 {
	belief := learned.BuiltIn().Believe(learned.BeatOf(o.Target, s.LeaveOut), anatomy)
	probabilities, odds := belief.Patterns, oddsOfKinds(o.Target, known)
	for p := range pattern.Count {
		probabilities[p] *= odds[learned.KindOf(p)]
	}
	floats.Scale(1/floats.Sum(probabilities[:]), probabilities[:])
	kind := learned.KindOf(pattern.Pattern(floats.MaxIdx(probabilities[:])))
	o.Expect(&core.Expectation{Belief: belief, Kind: kind, Map: belief.Map(kind)}, likeness)
	if belief.Unlike > unfamiliarFrom {
		floats.Scale(unfamiliarWidening, o.Expected.Map.SDMs[:])
	}
	return probabilities
}

// oddsOfKinds returns the factor by which all but the QRS's shape changes each
// kind's probability: what the user knows, a pacing spike, and the strip's rhythm.
// The rhythm's factors are judgements. A P wave can come before a focus by chance,
// and an early wide beat can be a conducted one that met a bundle still recovering.
func oddsOfKinds(t *ecg.Target, known BeatType) [learned.NumKinds]float64 {
	odds := func(preExcited, focal float64) [learned.NumKinds]float64 {
		return [...]float64{learned.Conducted: 1, learned.PreExcited: preExcited, learned.Focal: focal}
	}
	const shortPRMs, fewestBeats = 130, 4
	r := odds(0.5, 0.3) // foci are commoner among the simulated patients than among real ones
	switch hasP := t.Rhythm.PWave == ecg.PWaveYes; {
	case known == BeatFocal || t.Paced && known != BeatConducted:
		return [learned.NumKinds]float64{learned.Focal: 1}
	case t.Ectopic:
		r = odds(0.3, 50)
	case hasP && t.Rhythm.PRMs < shortPRMs:
		r = odds(2, 0.02)
	case hasP:
		r = odds(0.05, 0.005)
	case t.Rhythm.LeadIn == ecg.LeadInTWave:
		r = odds(0.3, 3)
	case t.Rhythm.LeadIn == ecg.LeadInPWave:
		r = odds(0.5, 0.05)
	case t.BeatsFound >= fewestBeats: // a steady rhythm at a resting rate is seldom ventricular
		r = odds(0.2, 0.05)
	}
	if known == BeatConducted {
		r[learned.Focal] = 0
	}
	return r
}
