package pacing

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// PaceMap compares the beat that pacing one site would give with a measured beat.
type PaceMap struct {
	// ECG is on the scale of the member's fit, and lies over the target sample for sample.
	ECG ecg.Signal
	// StimulusMs is the time of the stimulus at which the beats match best.
	StimulusMs float64
	// Match is the mean of LeadMatch over the usable leads.
	Match float64
	// LeadMatch is each lead's Pearson correlation, or 0 for a flat or unusable one.
	LeadMatch [ecg.NumLeads]float64
}

// The stimulus is tried at each ms between these times. A wave is small at
// first, so it starts before its QRS is seen to.
const earliestStimulusMs, latestStimulusMs = -50, 30

// PaceMap paces a member's heart at any site in either ventricle's wall, and compares
// the QRS with the target's. If the member has an origin, the site takes its place.
func (p *Predictor) PaceMap(m *twin.Member, target *ecg.Target, site mesh.Coord) (*PaceMap, error) {
	if err := p.check(m); err != nil {
		return nil, err
	}
	if !(site.AB >= 0 && site.AB <= 1 && site.RT >= 0 && site.RT <= 1 && site.TM >= 0 && site.TM <= 1) || site.Ventricle > mesh.RV {
		return nil, errors.New("the site is outside the heart; give ab, rt and tm from 0 to 1")
	}
	if p.scar().blocks(p.model.Position(site)) {
		return nil, errors.New("the site is in scar that does not conduct; move it")
	}
	times, err := p.paceSite(m, site)
	if err != nil {
		return nil, fmt.Errorf("the site cannot be paced: %w", err)
	}
	const shifts = latestStimulusMs - earliestStimulusMs
	samples := target.Leads.Len()
	paced, err := p.model.ECG(times, m.Parameters, -ecg.MarginMs-latestStimulusMs, samples+shifts)
	if err != nil {
		return nil, err
	}
	for lead := range paced {
		floats.Scale(m.Fit.Scale*m.Fit.Gains[lead], paced[lead])
		floats.AddConst(m.Fit.OffsetMV, paced[lead])
	}
	var best PaceMap
	for shift := range shifts + 1 {
		trial := PaceMap{StimulusMs: float64(latestStimulusMs - shift)}
		for lead := range paced {
			trial.ECG[lead] = paced[lead][shift:][:samples]
		}
		if trial.compare(target); shift == 0 || trial.Match > best.Match {
			best = trial
		}
	}
	return &best, nil
}

func (m *PaceMap) compare(target *ecg.Target) {
	var usable float64
	for lead, measured := range target.Leads {
		if target.Unusable[lead] {
			continue
		}
		m.LeadMatch[lead] = core.Correlation(measured, m.ECG[lead])
		usable++
	}
	m.Match = floats.Sum(m.LeadMatch[:]) / max(usable, 1)
}
