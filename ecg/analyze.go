package ecg

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// ErrNoBeat is the cause of Analyze's error for a signal with no QRS in it.
var ErrNoBeat = errors.New("no heartbeat found")

const (
	// minDurationMs is the shortest signal that can hold a QRS.
	minDurationMs = 60
	// loneMs is the longest signal that may fall between two beats.
	loneMs = 2000
	// spikeLeadMs is the longest wait from a ventricular pacing spike to the QRS that it starts.
	spikeLeadMs = 60
)

// Analysis is what Analyze finds. Its signals are at 1 kHz, so that an index is a time in ms.
type Analysis struct {
	// Clean is the recording without wander, hum, pacing spikes and calibration pulses.
	Clean Signal
	// Beats lists every beat, in order of time.
	Beats []Beat
	// Morphologies holds the shapes of beat, the commonest first: number n is Morphologies[n-1].
	Morphologies []Morphology
	// SpikesMs are the times of the pacing spikes in Clean.
	SpikesMs []float64
	// Unusable marks the leads that are flat, missing or noisy.
	Unusable [NumLeads]bool
	// Warnings begins with the recording's own.
	Warnings []Warning

	spikes []spike
}

// Beat is one detected QRS.
type Beat struct {
	// TimeMs is the middle of the QRS in Analysis.Clean.
	TimeMs float64
	// Morphology counts from 1. It is 0 for a beat that is in no group, such as
	// one that an end of the recording cuts.
	Morphology int
}

// Morphology is a group of beats of one shape.
type Morphology struct {
	// Median is the median beat, with its P and T waves. Beyond the ends of a
	// short recording it holds the first and last values.
	Median Signal
	// CentreMs is the time in Median that lines up with each Beat's TimeMs.
	CentreMs float64
	// OnsetMs and OffsetMs bound the QRS in Median, over all usable leads.
	OnsetMs, OffsetMs float64
	// BeatsUsed counts the beats that Median was taken over.
	BeatsUsed int
	// NoiseMV is the standard deviation of the noise left in Median's usable leads.
	NoiseMV float64
	// Paced is set when a pacing spike starts the QRS.
	Paced bool
	// ArtefactMs is where the pacing artefact of a paced beat begins in Median. The baseline lies before it.
	ArtefactMs float64

	// cycleMs is the usual time from one of these beats to the next, and infinite for a single one.
	cycleMs float64
}

// QRSMs returns the duration of the QRS.
func (m *Morphology) QRSMs() float64 { return m.OffsetMs - m.OnsetMs }

// Analyze cleans a recording, finds its beats, groups them by shape, and
// measures each group's median beat. It leaves the recording as it was.
func Analyze(r *Recording) (*Analysis, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if ms := r.DurationMs(); ms < minDurationMs {
		return nil, fmt.Errorf("%w: the signal lasts only %.0f ms; check the file, --rate and --window", ErrNoBeat, ms)
	}
	a := &Analysis{Warnings: slices.Clone(r.Warnings)}
	leads := r.Leads.clone()
	removeCalibration(&leads, r.RateHz)
	a.markFlatLeads(&leads, r.Stored)
	if len(a.workingLeads()) == 0 {
		return nil, fmt.Errorf("%w: every lead is flat; check the file, --units and --gain", ErrNoBeat)
	}
	a.clean(&leads, r.RateHz)
	a.markNoisyLeads(r.Stored)
	a.findBeats()
	if len(a.Morphologies) == 0 {
		return nil, fmt.Errorf("%w: nothing in the signal stands out as a whole QRS complex; check the file and --rate, or try another --window", ErrNoBeat)
	}
	a.checkBeat()
	a.checkWidth()
	return a, nil
}

func (a *Analysis) clean(s *Signal, rateHz float64) {
	removeMains(s, rateHz)
	a.spikes = removeSpikes(s, a.workingLeads(), rateHz)
	a.Clean = s.Resample(rateHz, 1000)
	for _, x := range a.Clean {
		removeWander(x)
	}
}

// workingLeads lists the usable leads but the augmented ones, which add nothing
// to I, II and III and would give the frontal plane undue weight.
func (a *Analysis) workingLeads() []Lead {
	var leads []Lead
	for l := range NumLeads {
		if !a.Unusable[l] && (l < AVR || l > AVF || len(leads) < 2) {
			leads = append(leads, l)
		}
	}
	return leads
}

// shape is a morphology in the making, with the times of its beats.
type shape struct {
	Morphology
	// all are the group's beats, and times those that the median was taken over.
	all, times []int
}

func (a *Analysis) findBeats() {
	shapes, leftOver := a.findShapes()
	if a.removeBlurredSpikes(shapes) {
		shapes, leftOver = a.findShapes()
	}
	for _, sp := range a.spikes {
		a.SpikesMs = append(a.SpikesMs, (sp.fromMs+sp.toMs)/2)
	}
	for _, s := range shapes {
		if !a.measure(&s) {
			leftOver = append(leftOver, s.all...)
			continue
		}
		a.Morphologies = append(a.Morphologies, s.Morphology)
		for _, at := range s.all {
			a.Beats = append(a.Beats, Beat{float64(at), len(a.Morphologies)})
		}
	}
	for _, at := range leftOver {
		a.Beats = append(a.Beats, Beat{TimeMs: float64(at)})
	}
	slices.SortFunc(a.Beats, byTime)
}

func byTime(p, q Beat) int { return cmp.Compare(p.TimeMs, q.TimeMs) }

// findShapes detects the beats, groups them, and takes each group's median over
// the beats that the ends of the recording do not cut.
func (a *Analysis) findShapes() (shapes []shape, leftOver []int) {
	n, leads := a.Clean.Len(), a.workingLeads()
	if n <= aloneMs && isQRSAlone(&a.Clean, leads) {
		return []shape{a.newShape([]int{n / 2}, []int{n / 2})}, nil
	}
	sl := slopes(&a.Clean, leads)
	groups, leftOver := groupBeats(sl, detectBeats(sl, minContrast))
	if len(groups) == 0 {
		groups, leftOver = groupTachycardia(sl)
	}
	room := coreMs
	if n < beforeMs+afterMs {
		room = minQRSMs // a lone beat may be cropped close
	}
	for _, g := range groups {
		whole := slices.DeleteFunc(slices.Clone(g.times), func(at int) bool { return at < room || at >= n-room })
		if len(whole) == 0 {
			leftOver = append(leftOver, g.times...)
			continue
		}
		shapes = append(shapes, a.newShape(g.times, whole))
	}
	return shapes, leftOver
}

func (a *Analysis) newShape(all, times []int) shape {
	s := shape{all: all, times: times}
	var noiseMV [NumLeads]float64
	s.Median, noiseMV = medianBeat(&a.Clean, times)
	s.CentreMs, s.BeatsUsed = beforeMs, len(times)
	leads := a.workingLeads()
	for _, l := range leads {
		s.NoiseMV += noiseMV[l] * noiseMV[l] / float64(len(leads))
	}
	s.NoiseMV = math.Sqrt(s.NoiseMV)
	return s
}

// measure finds a shape's QRS window, and reports whether it is a QRS at all.
func (a *Analysis) measure(s *shape) bool {
	n, leads, m := a.Clean.Len(), a.workingLeads(), &s.Morphology
	m.cycleMs = cycle(s.all)
	onset, offset := delineate(&m.Median, leads, beforeMs-s.times[len(s.times)-1], beforeMs+n-1-s.times[0], m.cycleMs)
	m.OnsetMs, m.OffsetMs = float64(onset), float64(offset)
	if !a.isQRS(m, len(s.times) == 1 && n < loneMs) {
		return false
	}
	if m.excludeSpike(s.times, a.spikes); m.Paced {
		m.skipLatency(leads)
	}
	return true
}
