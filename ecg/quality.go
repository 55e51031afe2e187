package ecg

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// flatShare is the size, against the largest lead's, below which a lead is flat.
	flatShare = 0.005
	// A lead is noisy if its roughness passes noisyMV and noisyRatio times the median lead's.
	noisyMV    = 0.05
	noisyRatio = 5
	// maxNoiseShare is the noise left in the median beat, against its size, that earns a warning.
	maxNoiseShare = 0.04
)

func (a *Analysis) warn(code, format string, args ...any) {
	a.Warnings = append(a.Warnings, Warnf(code, format, args...))
}

func (a *Analysis) markFlatLeads(s *Signal, stored []StoredLead) {
	var sizes [NumLeads]float64
	for l, x := range s {
		sizes[l] = span(x)
	}
	least := max(1e-9, flatShare*quantile(sizes[:], 0.75))
	var flat []Lead
	for l := range NumLeads {
		if sizes[l] < least {
			flat = append(flat, l)
		}
	}
	if len(flat) > 0 {
		a.warn(WarnFlatLead, "flat or missing, and left out of the fit: %s", joinLeads(a.leaveOut(flat, stored)))
	}
}

func (a *Analysis) markNoisyLeads(stored []StoredLead) {
	var rough [NumLeads]float64
	var usable []float64
	for l, x := range a.Clean {
		if !a.Unusable[l] {
			rough[l] = roughness(a.gaps[l].recorded(x))
			usable = append(usable, rough[l])
		}
	}
	limit := max(noisyMV, noisyRatio*quantile(usable, 0.4))
	var noisy []Lead
	for l := range NumLeads {
		if rough[l] > limit {
			noisy = append(noisy, l)
		}
	}
	if len(noisy) > 0 {
		a.warn(WarnNoisy, "too noisy, and left out of the fit: %s", joinLeads(a.leaveOut(noisy, stored)))
	}
}

// leaveOut marks leads as unusable, with any limb leads that were derived from them, and lists all those.
func (a *Analysis) leaveOut(leads []Lead, stored []StoredLead) []Lead {
	leads = withDerived(leads, stored)
	for _, l := range leads {
		a.Unusable[l] = true
	}
	return leads
}

// withDerived adds to some leads the limb leads that were derived from them, and sorts them.
func withDerived(leads []Lead, stored []StoredLead) []Lead {
	if slices.ContainsFunc(leads, func(l Lead) bool { return l <= AVF && isStored(stored, l) }) {
		for l := I; l <= AVF; l++ {
			if !isStored(stored, l) && !slices.Contains(leads, l) {
				leads = append(leads, l)
			}
		}
	}
	slices.Sort(leads)
	return leads
}

// checkBeat adds the warnings that rest on the median beats.
func (a *Analysis) checkBeat(r *Recording) {
	m := &a.Morphologies[0]
	qrs := m.qrs()
	var sizes []float64
	for l := range qrs {
		if !a.Unusable[l] {
			sizes = append(sizes, span(qrs[l]))
		}
	}
	if size := floats.Max(sizes); size < minQRSMV || size > maxQRSMV {
		a.warn(WarnAmplitude, "the QRS spans %.3g mV in its largest lead, where 0.5 to 5 mV is usual; %s", size, a.scaleAdvice(size))
	}
	if m.NoiseMV > maxNoiseShare*median(sizes) {
		a.warn(WarnNoisy, "noise of %.3f mV is left in the median beat, so the QRS window and the fit are less sure", m.NoiseMV)
	}
	a.checkLimbLeads(&qrs, r)
	a.checkTimeScale()
	a.checkReversal()
	if slices.ContainsFunc(a.Morphologies, func(m Morphology) bool { return m.Paced }) {
		a.warn(WarnPaced, "pacing spikes start some or all of the beats; the spike is left out of the QRS")
	} else if slices.ContainsFunc(a.Morphologies, func(m Morphology) bool { return m.fusionMs > 0 }) {
		a.warn(WarnPaced, "pacing spikes fall inside some or all of the beats, which begin without them")
	}
}

// checkReversal rests on I and V6 both facing the left ventricle, so that they are alike and mostly upright.
// That holds for a conducted beat alone: an ectopic or a paced one may have any axis.
func (a *Analysis) checkReversal() {
	number := max(1, a.Morphologies[0].Rhythm.Conducted)
	m := &a.Morphologies[number-1]
	if a.isPaced(m) || m.Ectopic || a.Unusable[I] || a.Unusable[V6] || m.Unusable[I] || m.Unusable[V6] {
		return
	}
	qrs := m.qrs()
	// With no rhythm to tell, a wide beat may be ectopic. It is held only against an inverted LBBB,
	// which keeps a plain R wave up to V3 where a focus near the apex or the side wall has an S.
	mayBeEctopic := m.QRSMs() >= wideMs && m.Rhythm.PWave != PWaveYes && !a.isIrregular(number)
	hasS := func(l Lead) bool { return floats.Max(qrs[l]) < -4*floats.Min(qrs[l]) }
	downward := func(l Lead, ratio float64) bool { return -floats.Min(qrs[l]) > ratio*floats.Max(qrs[l]) }
	// A real R wave before a deep S is a rightward heart, as in RBBB; an inverted Q wave is smaller.
	startsUp := func(l Lead) bool {
		return floats.Max(qrs[l][:floats.MinIdx(qrs[l])+1]) > -0.2*floats.Min(qrs[l])
	}
	likeness := floats.Dot(qrs[I], qrs[V6]) / (floats.Norm(qrs[I], 2) * floats.Norm(qrs[V6], 2))
	switch {
	case mayBeEctopic && (hasS(V1) || hasS(V2) || hasS(V3)):
	case !mayBeEctopic && downward(I, 1) && !downward(V6, 1) && likeness < -0.4:
		a.warn(WarnLeadReversal, "lead I points down where V6 points up: the arm electrodes may be swapped; check them, or record again")
	case downward(I, 2) && downward(V6, 2) && !downward(AVR, 1) && !downward(V1, 1) && !(startsUp(I) && startsUp(V6)):
		a.warn(WarnLeadReversal, "I and V6 point down and aVR and V1 up: the whole recording may be inverted; check its sign")
	}
}
