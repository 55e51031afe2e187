package ecg

import (
	"math"
	"slices"
)

// Rhythm is what a strip says about where one shape of beat comes from. The zero
// Rhythm says nothing.
type Rhythm struct {
	// PWave says whether a P wave comes before these beats at a steady PR. PRMs is 0 unless one does.
	PWave PWave   `json:"p_wave"`
	PRMs  float64 `json:"pr_ms"`
	// Prematurity is the share of the strip's usual interval by which these beats
	// come early: 0.3 for one that follows after 700 ms where 1,000 are usual. It is
	// negative for a late beat. The usual interval is that between two conducted
	// beats or, if no two are neighbours, the mean of the strip.
	Prematurity float64 `json:"prematurity"`
	// RatePerMin comes from the time since the beat before, of whatever shape. It is 0 if there is none.
	RatePerMin float64 `json:"rate_per_min"`
	// NarrowerShape is set if the strip has another shape whose QRS is at least 20 ms shorter.
	NarrowerShape bool `json:"narrower_shape"`
	// Conducted is the number of the morphology that is the strip's conducted beat.
	// It is 0 if there is none, or if the strip cannot tell.
	Conducted int `json:"conducted_morphology"`
	// LeadIn is set only for a lone beat.
	LeadIn LeadIn `json:"lead_in,omitempty"`
}

const (
	// narrowerMs is more than two windows on one shape differ by.
	narrowerMs = 20
	// scrapMs is less than any QRS: a shape so brief is an artefact.
	scrapMs = 55
	// earlyShare is more prematurity than a sinus arrhythmia gives.
	earlyShare = 0.12
	// ventricularPerMin is a rate at which a regular, wide rhythm with no P waves is most often ventricular.
	ventricularPerMin = 120
)

// Ectopics lists the numbers of the morphologies that look ectopic, the commonest first.
func (a *Analysis) Ectopics() (numbers []int) {
	for i, m := range a.Morphologies {
		if m.Ectopic {
			numbers = append(numbers, i+1)
		}
	}
	return numbers
}

// beatsOf returns the indices in Beats of a morphology's beats.
func (a *Analysis) beatsOf(number int) (indices []int) {
	for i, b := range a.Beats {
		if b.Morphology == number {
			indices = append(indices, i)
		}
	}
	return indices
}

// onsetOf returns the time in Clean at which a beat's QRS begins. For a beat of no group it is a guess.
func (a *Analysis) onsetOf(b Beat) float64 {
	if b.Morphology == 0 {
		return b.TimeMs - coreMs/2
	}
	m := &a.Morphologies[b.Morphology-1]
	return b.TimeMs - m.CentreMs + m.OnsetMs
}

// intervals returns the times from onset to onset that end in a beat of one morphology,
// and begin in a beat of another, or of any if that is 0.
func (a *Analysis) intervals(from, to int) (ms []float64) {
	for _, i := range a.beatsOf(to) {
		if i > 0 && (from == 0 || a.Beats[i-1].Morphology == from) {
			ms = append(ms, max(1, a.onsetOf(a.Beats[i])-a.onsetOf(a.Beats[i-1])))
		}
	}
	return ms
}

// readRhythm fills in each morphology's Rhythm and Ectopic. averaged says that
// the signal is a cart's median beat, in which only a steady P wave survives.
func (a *Analysis) readRhythm(averaged bool) {
	meanMs := 0.0
	if n := len(a.Beats); n > 1 {
		meanMs = (a.Beats[n-1].TimeMs - a.Beats[0].TimeMs) / float64(n-1)
	}
	tWaveEnds := a.tWaveEnds()
	preludes, waves := make([][]prelude, len(a.Morphologies)), make([]pWave, len(a.Morphologies))
	for i := range a.Morphologies {
		preludes[i] = a.preludes(i+1, tWaveEnds)
		waves[i] = a.ownPWave(i+1, preludes[i], meanMs, averaged)
	}
	if len(a.Beats) == 1 && len(a.Morphologies) == 1 {
		a.Morphologies[0].Rhythm.LeadIn = a.leadIn(int(a.onsetOf(a.Beats[0])))
	}
	a.timeBeats(meanMs)
	conducted := a.conducted()
	if conducted > 0 {
		if own := a.intervals(conducted, conducted); len(own) > 0 {
			a.timeBeats(median(own))
		}
	}
	for i := range a.Morphologies {
		m := &a.Morphologies[i]
		m.Rhythm.Conducted = conducted
		m.Rhythm.NarrowerShape = slices.ContainsFunc(a.Morphologies, func(other Morphology) bool {
			return other.QRSMs() >= scrapMs && other.QRSMs() <= m.QRSMs()-narrowerMs && !a.alike(m, &other)
		})
		if conducted > 0 && conducted != i+1 {
			m.Rhythm.borrowPWave(preludes[i], a.Morphologies[conducted-1].Rhythm.PWave, waves[conducted-1])
		}
		m.Ectopic = conducted != i+1 && a.looksEctopic(i+1)
	}
}

// timeBeats sets the rates, and the prematurities against a usual interval.
func (a *Analysis) timeBeats(usualMs float64) {
	for i := range a.Morphologies {
		if ms := median(a.intervals(0, i+1)); ms > 0 && usualMs > 0 {
			r := &a.Morphologies[i].Rhythm
			r.RatePerMin, r.Prematurity = math.Round(60_000/ms), math.Round(100*(1-ms/usualMs))/100
		}
	}
}

// ownPWave looks for a P wave in the beats of one morphology, if they are enough to show that it is steady.
func (a *Analysis) ownPWave(number int, all []prelude, meanMs float64, averaged bool) pWave {
	const leastBeats, leastClearMs = 3, 100
	r := &a.Morphologies[number-1].Rhythm
	if len(all) == 0 || len(all) < leastBeats && !averaged {
		return pWave{}
	}
	// The T wave of the beat before is as steady as a P wave. Its top is past by a time that follows Bazett's root.
	clearMs := math.Inf(1)
	if intervals := a.intervals(0, number); len(intervals) > 0 {
		clearMs = median(intervals) - 13*math.Sqrt(meanMs)
		if 2*len(a.intervals(number, number)) > len(intervals) {
			clearMs -= max(0, a.Morphologies[number-1].QRSMs()-coreMs) // a wide beat's T wave is late
		}
	}
	wave, ok := findPWave(all, clearMs)
	if ok {
		r.PWave, r.PRMs = PWaveYes, wave.prMs
	} else if clearMs >= leastClearMs {
		r.PWave = PWaveNo
	}
	return wave
}

// borrowPWave settles a rare or early shape's P wave by what the conducted beats have.
func (r *Rhythm) borrowPWave(all []prelude, conducted PWave, wave pWave) {
	if r.PWave == PWaveYes || conducted == PWaveUnknown || len(all) == 0 {
		return
	}
	r.PWave = PWaveNo
	if conducted == PWaveYes {
		if prMs, ok := wave.seenIn(all); ok {
			r.PWave, r.PRMs = PWaveYes, prMs
		}
	}
}

// plainlyConducted holds for beats that follow a P wave, on time.
func (m *Morphology) plainlyConducted() bool {
	return m.Rhythm.PWave == PWaveYes && m.Rhythm.Prematurity < earlyShare
}

// conducted returns the number of the shape that comes down the conduction system, or 0.
func (a *Analysis) conducted() int {
	best := 0
	for i := range a.Morphologies {
		m := &a.Morphologies[i]
		if a.isPaced(m) || i > 0 && m.QRSMs() < scrapMs {
			continue
		}
		narrow := m.QRSMs() < wideMs
		if best == 0 {
			// A lone wide beat, or a few among paced ones, may be of either kind.
			usual := i == 0 && len(a.Beats) > 2 && !a.isWideTachycardia(1)
			if narrow || usual || m.plainlyConducted() {
				best = i + 1
			}
			continue
		}
		b := &a.Morphologies[best-1]
		if a.alike(m, b) {
			continue
		}
		// Only a commoner shape that is itself suspect gives way.
		later := m.Rhythm.RatePerMin > 0 && b.Rhythm.Prematurity-m.Rhythm.Prematurity > 2*earlyShare
		narrower := m.QRSMs() <= b.QRSMs()-narrowerMs
		switch {
		case b.plainlyConducted():
		case m.plainlyConducted() && m.QRSMs() < b.QRSMs()+narrowerMs,
			narrower && b.QRSMs() >= wideMs && (later || narrow && m.Rhythm.Prematurity < earlyShare),
			later && b.Rhythm.Prematurity >= earlyShare && m.QRSMs() < b.QRSMs() && 2*m.BeatsUsed >= b.BeatsUsed:
			best = i + 1
		}
	}
	return best
}

// isPaced includes the beats whose spike fell between two samples.
func (a *Analysis) isPaced(m *Morphology) bool {
	return m.Paced || m.QRSMs() >= wideMs && slices.ContainsFunc(a.Morphologies, func(other Morphology) bool { return other.Paced && a.alike(m, &other) })
}

// isWideTachycardia holds for a fast, regular run of wide beats with no P waves.
// Atrial fibrillation with a bundle branch block is not regular.
func (a *Analysis) isWideTachycardia(number int) bool {
	m, run := &a.Morphologies[number-1], a.intervals(number, number)
	return m.QRSMs() >= wideMs && m.Rhythm.PWave != PWaveYes && len(run) >= 2 && median(run) <= 60_000/ventricularPerMin && isRegular(run)
}

// isIrregular holds for a shape whose beats follow each other as in atrial fibrillation.
func (a *Analysis) isIrregular(number int) bool {
	run := a.intervals(number, number)
	return len(run) >= 4 && !isRegular(run)
}

func isRegular(intervals []float64) bool {
	const mostSpread = 0.1
	return quantile(intervals, 0.8)-quantile(intervals, 0.2) < mostSpread*median(intervals)
}

// looksEctopic judges a shape that is not the strip's conducted one.
func (a *Analysis) looksEctopic(number int) bool {
	m := &a.Morphologies[number-1]
	early, wide := m.Rhythm.Prematurity >= earlyShare, m.QRSMs() >= wideMs
	switch {
	case a.isPaced(m) || m.plainlyConducted() || m.QRSMs() < scrapMs:
		return false
	case m.Rhythm.Conducted == 0:
		return wide && early || a.isWideTachycardia(number)
	}
	usual := &a.Morphologies[m.Rhythm.Conducted-1]
	if usual.Rhythm.PWave == PWaveNo && a.isIrregular(number) {
		return false // atrial fibrillation, whose faster beats find a bundle branch blocked
	}
	wider := m.QRSMs() >= usual.QRSMs()+narrowerMs
	likeness := a.likeness(m, usual)
	if early {
		return likeness < unlikeLikeness || wider && likeness < sameLikeness
	}
	return wide && likeness < unlikeLikeness || wide && wider && likeness < alikeLikeness
}

// One shape that noise or breathing has split in two passes alikeLikeness, and
// mostly sameLikeness. A beat from the atria seldom falls to unlikeLikeness.
const unlikeLikeness, alikeLikeness, sameLikeness = 0.6, 0.85, 0.93

func (a *Analysis) alike(m, other *Morphology) bool { return a.likeness(m, other) >= alikeLikeness }

// likeness is the correlation of two shapes' QRS in the median lead, at the best
// alignment. An artefact in a few leads hardly moves it, but two
// leads that point the other way bring it down.
func (a *Analysis) likeness(m, other *Morphology) float64 {
	const stepMs = 4
	if m == other {
		return 1
	}
	var own, theirs [][]float64
	coarse := func(x []float64, half int) (out []float64) {
		for i := beforeMs - half; i < beforeMs+half; i += stepMs {
			out = append(out, x[i+2*stepMs]-x[i-2*stepMs])
		}
		return out
	}
	for _, l := range a.timing {
		own, theirs = append(own, coarse(m.Median[l], matchHalfMs)), append(theirs, coarse(other.Median[l], matchHalfMs+60))
	}
	best, each := -1.0, make([]float64, len(own))
	for shift := 0; shift+len(own[0]) <= len(theirs[0]); shift++ {
		for l, x := range own {
			each[l] = correlation(x, theirs[l][shift:shift+len(x)])
		}
		slices.Sort(each)
		best = max(best, min(sortedQuantile(each, 0.5), 1+sampleAt(each, 1)))
	}
	return best
}
