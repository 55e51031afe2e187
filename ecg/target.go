package ecg

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// MarginMs is how far a Target reaches before and after the QRS.
const MarginMs = 10

// Target is what a twin is fitted to: a median beat at 1 kHz, from MarginMs
// before the QRS to MarginMs after it, less each lead's level just before
// the onset, or before the pacing artefact.
type Target struct {
	Leads Signal `json:"leads_mv"`
	// Unusable marks the leads that are flat, missing, noisy or clipped, which no fit uses.
	Unusable   [NumLeads]bool `json:"unusable"`
	QRSMs      float64        `json:"qrs_ms"`
	BeatsUsed  int            `json:"beats_used"`
	BeatsFound int            `json:"beats_found"`
	// NoiseMV is the standard deviation of the noise left in the median beat.
	NoiseMV float64 `json:"noise_mv"`
	// Paced is set when a pacing spike starts this beat's QRS.
	Paced bool `json:"paced"`
	// Ectopic is set when the strip shows that the beat starts in a ventricle, and is
	// not paced. A lone beat has no strip to show it.
	Ectopic bool `json:"ectopic"`
	// Morphology is the number of the beat's shape in its strip, and Rhythm what
	// the strip says about it. Both are zero in a run of the first release, where
	// Ectopic meant any shape but the commonest.
	Morphology int       `json:"morphology,omitempty"`
	Rhythm     Rhythm    `json:"rhythm,omitzero"`
	Warnings   []Warning `json:"warnings"`
	// Whole begins as Leads does, and goes on until the next beat or the end of the
	// recording, at most 760 ms from the onset. A run of the first release has none.
	Whole Signal `json:"whole_mv,omitzero"`
	// QTMs runs from the QRS onset to the end of the T wave, over all usable leads.
	// It is 0 if there is no T wave to fit, and NoTWave then says why.
	QTMs    float64 `json:"qt_ms,omitempty"`
	NoTWave string  `json:"no_t_wave,omitempty"`
	// Ectopics numbers the strip's morphologies that look ectopic, the commonest first.
	Ectopics []int `json:"ectopic_morphologies,omitempty"`
	// Sinus is the strip's conducted beat, beside an ectopic one. It comes from the same heart in the same place.
	Sinus *Target `json:"sinus,omitempty"`
}

// Warning is something that the user should know about a result that still stands.
type Warning struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// The codes of this package's warnings.
const (
	WarnLimbLeads       = "limb-leads-inconsistent"
	WarnLeadReversal    = "lead-reversal"
	WarnFlatLead        = "flat-lead"
	WarnNoisy           = "noisy"
	WarnPaced           = "paced"
	WarnDoubtfulQRS     = "doubtful-qrs"
	WarnChecksum        = "checksum"
	WarnGap             = "gap"
	WarnAmplitude       = "implausible-amplitude"
	WarnAssumed         = "assumed"
	WarnClipped         = "clipped"
	WarnNotSimultaneous = "not-simultaneous"
	// WarnOverridden is given by a reader whose options contradict the file.
	WarnOverridden = "overridden"
	// WarnNoTWave is given by a calibration, with Target.NoTWave.
	WarnNoTWave = "no-t-wave"
)

// Warnf makes a Warning with a formatted message.
func Warnf(code, format string, args ...any) Warning {
	return Warning{Code: code, Message: fmt.Sprintf(format, args...)}
}

// The range of QRS durations that a Target may have, in ms.
const (
	minQRSMs = 20
	maxQRSMs = 400
)

// levelMs is the span before the onset over which a lead's level is averaged.
const levelMs = 8

// Choice says which beat to fit. The zero Choice is the dominant morphology,
// with the QRS window that was detected.
type Choice struct {
	// Morphology counts from 1, the dominant one; 0 means 1.
	Morphology int `json:"morphology,omitempty"`
	// Ectopic takes the commonest ectopic morphology, unless Morphology or InFile names another that is ectopic.
	Ectopic bool `json:"ectopic,omitzero"`
	// OnsetMs and OffsetMs are times in that morphology's Median, rounded to
	// the ms. Zero keeps the detected one.
	OnsetMs  float64 `json:"onset_ms,omitempty"`
	OffsetMs float64 `json:"offset_ms,omitempty"`
	// TEndMs is the end of the T wave, in the same way. It may lie past the end of Median.
	TEndMs float64 `json:"t_end_ms,omitempty"`
	// InFile sets the window by one beat's times in the file, in place of OnsetMs and
	// OffsetMs. That beat's morphology is taken, and Morphology must be 0 or agree.
	InFile QRSWindow `json:"in_file,omitzero"`
}

// Target cuts the chosen QRS out of its median beat. It has
// QRSMs + 2·MarginMs + 1 samples, and the onset is sample MarginMs.
func (a *Analysis) Target(c Choice) (*Target, error) {
	c, err := a.resolve(c)
	if err != nil {
		return nil, err
	}
	number, doubts, err := a.shapeOf(c)
	if err != nil {
		return nil, err
	}
	m := &a.Morphologies[number-1]
	onset, offset := math.Round(cmp.Or(c.OnsetMs, m.OnsetMs)), math.Round(cmp.Or(c.OffsetMs, m.OffsetMs))
	if last := float64(m.Median.Len() - 1 - MarginMs); !(onset >= MarginMs && offset <= last) {
		return nil, fmt.Errorf("the QRS window %g to %g ms leaves the median beat: keep it within %d to %g ms", onset, offset, MarginMs, last)
	}
	if qrs := offset - onset; qrs < minQRSMs || qrs > maxQRSMs {
		return nil, fmt.Errorf("a QRS of %g ms cannot be fitted: put its offset %d to %d ms after its onset", qrs, minQRSMs, maxQRSMs)
	}
	t := &Target{
		Unusable: a.Unusable, QRSMs: offset - onset,
		BeatsUsed: m.BeatsUsed, BeatsFound: len(a.Beats), NoiseMV: m.NoiseMV,
		Paced: m.Paced, Ectopic: m.Ectopic, Morphology: number, Rhythm: m.Rhythm, Ectopics: a.Ectopics(),
		Warnings: append([]Warning{}, slices.Concat(a.Warnings, m.warnings, doubts)...),
	}
	on, off := int(onset), int(offset)
	level := m.levelAt(on)
	for l, x := range m.Median {
		t.Unusable[l] = t.Unusable[l] || m.Unusable[l]
		t.Leads[l] = slices.Clone(x[on-MarginMs : off+MarginMs+1])
		floats.AddConst(-stat.Mean(x[level-levelMs:level], nil), t.Leads[l])
		// What a pacing artefact leaves in the margin is no part of the beat, and fades out.
		for i := max(0, MarginMs-(on-level)); i < MarginMs; i++ {
			t.Leads[l][i] *= float64(i) / MarginMs
		}
	}
	if err := a.addTWave(t, on, c.TEndMs); err != nil {
		return nil, err
	}
	if err := a.checkVoltages(t); err != nil {
		return nil, err
	}
	t.Warnings = append(t.Warnings, m.checkEdges(leadsWithout(t.Unusable), on, off)...)
	if conducted := m.Rhythm.Conducted; m.Ectopic && conducted != 0 && !a.Morphologies[conducted-1].Ectopic {
		t.Sinus, _ = a.Target(Choice{Morphology: conducted}) // one that cannot be fitted is only left out
	}
	return t, nil
}
