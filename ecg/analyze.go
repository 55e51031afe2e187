package ecg

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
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
	// Unusable marks the leads that are flat, missing, noisy or clipped.
	Unusable [NumLeads]bool
	// Warnings begins with the recording's own.
	Warnings []Warning

	// startMs is the time in the file at which Clean begins.
	startMs float64
	// unitMV is the recording's.
	unitMV float64
	spikes []spike
	gaps   [NumLeads]gapMask
	// timing are the leads in which beats are found and grouped.
	timing []Lead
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
	// Unusable marks the leads that are missing or clipped in these beats. Analysis.Unusable holds too.
	Unusable [NumLeads]bool
	// Rhythm is what the strip says about where these beats come from, and Ectopic
	// is set if by that, their width and their shape, they start in a ventricle.
	Rhythm  Rhythm
	Ectopic bool

	// cycleMs is the usual time from one of these beats to the next, and infinite for a single one.
	cycleMs float64
	// byHand is set if the user gave the QRS window.
	byHand bool
	// fusionMs is how far into the QRS a pacing spike falls, if that had begun without it, and otherwise 0.
	fusionMs float64
	// warnings hold for these beats alone.
	warnings []Warning
}

// QRSMs returns the duration of the QRS.
func (m *Morphology) QRSMs() float64 { return m.OffsetMs - m.OnsetMs }

// qrs returns a copy of the QRS, in which each lead starts from zero.
func (m *Morphology) qrs() (qrs Signal) {
	for l, x := range m.Median {
		qrs[l] = slices.Clone(x[int(m.OnsetMs):int(m.OffsetMs)])
		floats.AddConst(-qrs[l][0], qrs[l])
	}
	return qrs
}

// Analyze cleans a recording, finds its beats, groups them by shape, and
// measures each group's median beat. It leaves the recording as it was.
func Analyze(r *Recording) (*Analysis, error) { return AnalyzeFor(r, Choice{}) }

// AnalyzeFor is Analyze for a choice that may set the QRS by its times in the
// file. That window becomes its morphology's own, and makes a beat if none is found there.
func AnalyzeFor(r *Recording, c Choice) (*Analysis, error) {
	byHand := c.InFile != QRSWindow{}
	if err := r.check(); err != nil {
		return nil, err
	}
	if ms := r.DurationMs(); ms < minDurationMs && !byHand {
		return nil, fmt.Errorf("%w: the signal lasts only %.0f ms; check the file, --rate and --window", ErrNoBeat, ms)
	}
	a := &Analysis{Warnings: slices.Clone(r.Warnings), startMs: r.StartMs, unitMV: r.UnitMV}
	leads := r.Leads.clone()
	removeCalibration(&leads, r.RateHz)
	a.markFlatLeads(&leads, r.Stored)
	if len(a.workingLeads()) == 0 {
		return nil, fmt.Errorf("%w: every lead is flat; check the file, --units and --gain", ErrNoBeat)
	}
	a.markGaps(&leads, r)
	var clippedMs [NumLeads][]float64
	for l, x := range leads {
		clippedMs[l] = clippedTimes(x, r.RateHz)
	}
	if err := a.chooseTimingLeads(); err != nil {
		return nil, err
	}
	a.clean(&leads, r.RateHz)
	a.markNoisyLeads(r.Stored)
	if err := a.chooseTimingLeads(); err != nil { // again, without the noisy ones
		return nil, err
	}
	a.findBeats()
	if byHand {
		if err := a.setWindow(c.InFile); err != nil {
			return nil, err
		}
	}
	if len(a.Morphologies) == 0 {
		return nil, fmt.Errorf("%w: nothing in the signal stands out as a whole QRS complex; check the file and --rate, try another --window, or give the QRS's times with --qrs", ErrNoBeat)
	}
	a.leaveOutLeads(&clippedMs, r.Stored)
	if len(a.workingLeads()) == 0 {
		return nil, errors.New("every lead is clipped, or has a gap, in the QRS; export the ECG with a wider range, or try another --window")
	}
	if err := a.checkSimultaneous(); err != nil {
		return nil, err
	}
	a.readRhythm(r.Averaged)
	a.checkBeat(r)
	a.checkWidth()
	return a, nil
}

func (a *Analysis) clean(s *Signal, rateHz float64) {
	removeMains(s, rateHz)
	a.spikes = removeSpikes(s, a.timing, rateHz)
	a.Clean = s.Resample(rateHz, 1000)
	for _, x := range a.Clean {
		removeWander(x)
	}
}

func (a *Analysis) workingLeads() []Lead { return leadsWithout(a.Unusable) }

// leadsWithout lists the other leads but the augmented ones, which add nothing
// to I, II and III and would give the frontal plane undue weight.
func leadsWithout(unusable [NumLeads]bool) []Lead {
	var leads []Lead
	for l := range NumLeads {
		if !unusable[l] && (l < AVR || l > AVF || len(leads) < 2) {
			leads = append(leads, l)
		}
	}
	return leads
}
