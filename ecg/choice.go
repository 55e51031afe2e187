package ecg

import (
	"cmp"
	"errors"
	"fmt"
)

// shapeOf returns the number of the morphology that a resolved choice means, with any doubt about it.
func (a *Analysis) shapeOf(c Choice) (number int, doubts []Warning, err error) {
	number, shapes := cmp.Or(c.Morphology, 1), len(a.Morphologies)
	switch {
	case shapes == 1 && number != 1:
		return 0, nil, fmt.Errorf("there is no beat shape %d, as the recording has only one; leave --beat out", number)
	case number < 1 || number > shapes:
		return 0, nil, fmt.Errorf("there is no beat shape %d; give --beat a number from 1 to %d, which cardiotwin inspect lists", number, shapes)
	case !c.Ectopic || a.Morphologies[number-1].Ectopic:
		return number, nil, nil
	case a.isLone():
		doubts, err = a.Morphologies[0].loneEctopic()
		return 1, doubts, err
	case c.Morphology != 0:
		return 0, nil, fmt.Errorf("the beats of shape %d do not look ectopic; leave out --beat ectopic to fit them all the same", number)
	}
	if ectopics := a.Ectopics(); len(ectopics) > 0 {
		return ectopics[0], nil, nil
	}
	return 0, nil, errors.New("it has no beat that looks ectopic; cardiotwin inspect lists its shapes of beat, and --beat takes any by its number")
}

// isLone reports whether the recording holds one whole beat, beside any that its ends cut.
func (a *Analysis) isLone() bool { return len(a.Morphologies) == 1 && len(a.beatsOf(1)) == 1 }

// loneEctopic judges a beat that has no strip to be held against. It may be
// ectopic if it is wide or early, and neither a spike nor a P wave starts it.
func (m *Morphology) loneEctopic() ([]Warning, error) {
	var against string
	switch {
	case m.Paced:
		against = "is paced"
	case m.Rhythm.PWave == PWaveYes || m.Rhythm.LeadIn == LeadInPWave:
		against = "follows a P wave"
	case m.QRSMs() < wideMs && m.Rhythm.LeadIn != LeadInTWave:
		against = fmt.Sprintf("has a narrow QRS of %.0f ms", m.QRSMs())
	default:
		return []Warning{Warnf(WarnAssumed, "the only beat is taken for the ectopic one, but with no rhythm to show it, it may be a bundle branch block")}, nil
	}
	return nil, fmt.Errorf("its only beat %s, and so does not look ectopic; leave out --beat ectopic to fit it all the same", against)
}
