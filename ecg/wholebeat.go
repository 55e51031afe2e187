package ecg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	// wholeMs is the furthest that a whole beat reaches from its QRS onset.
	wholeMs = 760
	// mostWholeBeats are enough for a median, and bound the work on a long recording.
	mostWholeBeats = 60
	// wholeStepMs is the spacing at which the median is taken. A T wave has nothing faster.
	wholeStepMs = 4
)

// placedBeat is one beat of the strip, as times in Analysis.Clean.
type placedBeat struct {
	onset int
	// level is where the beat's baseline is read: its onset, or its pacing artefact.
	level int
	// room is the time from the onset to the next beat, or to the end of the recording.
	room int
	// resting is set if the T wave before it is over, so that level is on the baseline.
	resting bool
}

// placeBeats returns an entry for each of a.Beats, given the onset in one morphology's median.
func (a *Analysis) placeBeats(number, onset int) []placedBeat {
	// A beat that comes sooner than this, and than most of the strip's, may start on a T wave.
	const earlyMs, earlyShareOfUsual = 560, 0.85
	placed, intervals := make([]placedBeat, len(a.Beats)), []float64{}
	for i, b := range a.Beats {
		p := &placed[i]
		p.onset = int(b.TimeMs) - coreMs*2/3
		p.level = p.onset
		if b.Morphology > 0 {
			m, own := &a.Morphologies[b.Morphology-1], onset
			if b.Morphology != number {
				own = int(m.OnsetMs)
			}
			p.onset, p.level = int(b.TimeMs-m.CentreMs)+own, int(b.TimeMs-m.CentreMs)+m.levelAt(own)
		}
		if p.room = a.Clean.Len() - 1 - p.onset; i > 0 {
			placed[i-1].room = p.level - placed[i-1].onset
			intervals = append(intervals, float64(placed[i-1].room))
		}
	}
	soonest := min(earlyMs, earlyShareOfUsual*quantile(intervals, 0.6))
	for i := range placed {
		placed[i].resting = a.Beats[i].Morphology > 0 && placed[i].level >= levelMs && (i == 0 || float64(placed[i-1].room) >= soonest)
	}
	return placed
}

// levelAt returns the time in Median before which the baseline lies, given the QRS onset.
func (m *Morphology) levelAt(onset int) int {
	if m.Paced {
		return min(onset, max(levelMs, int(m.ArtefactMs)))
	}
	return onset
}

// baseline returns the line that one lead's baseline follows under a beat. It runs through
// the PR segments on either side, since the wander filter leaves a hollow round a large beat.
func (a *Analysis) baseline(l Lead, placed []placedBeat, beat int) (atOnsetMV, mvPerMs float64) {
	const furthestMs = 2500
	own := placed[beat]
	mv := func(p placedBeat) float64 { return stat.Mean(cut(a.Clean[l], p.level-levelMs, p.level), nil) }
	nearest := func(from, step int) (placedBeat, bool) {
		for i := from; i >= 0 && i < len(placed) && (placed[i].onset-own.onset)*step < furthestMs; i += step {
			if p := placed[i]; p.resting && a.gaps[l].count(p.level-levelMs, p.level) == 0 {
				return p, true
			}
		}
		return own, false
	}
	before, _ := nearest(beat, -1)
	if after, ok := nearest(beat+1, 1); ok && after.level > before.level {
		mvPerMs = (mv(after) - mv(before)) / float64(after.level-before.level)
	}
	return mv(before) + mvPerMs*float64(own.onset-before.level), mvPerMs
}

// roomiest returns the indices of a morphology's beats whose T wave is best seen,
// and how far from the onset their median reaches.
func (a *Analysis) roomiest(number int, placed []placedBeat) (beats []int, reach int) {
	const slackMs, ampleMs = 60, 560
	beats = a.beatsOf(number)
	var rooms []float64
	for _, i := range beats {
		// The end of the recording says nothing of the rhythm, unless it is all that there is.
		if i < len(placed)-1 || len(beats) <= 2 {
			rooms = append(rooms, float64(placed[i].room))
		}
	}
	slices.Sort(rooms)
	reach = min(int(rooms[len(rooms)*3/5]), wholeMs)
	beats = slices.DeleteFunc(beats, func(i int) bool { return placed[i].room < min(reach-slackMs, ampleMs) })
	return beats[:min(len(beats), mostWholeBeats)], reach
}

// continueBeat returns a target's leads, continued by the median of its beats until
// the next beat begins. It is shorter where a usable lead was not recorded.
func (a *Analysis) continueBeat(t *Target, onset int) (whole Signal) {
	placed := a.placeBeats(t.Morphology, onset)
	beats, reach := a.roomiest(t.Morphology, placed)
	from, samples := t.Leads.Len()-1-MarginMs, wholeMs+MarginMs+1
	for l := range NumLeads {
		tail := a.medianTail(l, placed, beats, from, reach)
		if !t.Unusable[l] {
			samples = min(samples, t.Leads.Len()+max(len(tail)-1, 0))
		}
		whole[l] = join(t.Leads[l], tail)
	}
	for l, x := range whole {
		whole[l] = cut(x, 0, samples)
	}
	return whole
}

// medianTail returns one lead's median over some beats, above their baselines, from one
// time since the onset to another. A beat counts until the next begins, and not in a gap.
func (a *Analysis) medianTail(l Lead, placed []placedBeat, beats []int, from, to int) (tail []float64) {
	levels, slopes := make([]float64, len(beats)), make([]float64, len(beats))
	for k, i := range beats {
		levels[k], slopes[k] = a.baseline(l, placed, i)
	}
	x, column := a.Clean[l], make([]float64, 0, len(beats))
	for ms := from; ms <= to; ms += wholeStepMs {
		column = column[:0]
		for k, i := range beats {
			if at := placed[i].onset + ms; ms <= placed[i].room && a.gaps[l].count(at, at+1) == 0 {
				mean := (sampleAt(x, at-2)/2 + sampleAt(x, at-1) + sampleAt(x, at) + sampleAt(x, at+1) + sampleAt(x, at+2)/2) / 4
				column = append(column, mean-levels[k]-slopes[k]*float64(ms))
			}
		}
		if len(column) == 0 {
			break
		}
		slices.Sort(column)
		// The mean of the middle half is as robust as the median, and less noisy.
		mv := stat.Mean(column[(len(column)+1)/4:len(column)-(len(column)+1)/4], nil)
		if n := len(tail); n > 0 {
			for step := 1.0; step < wholeStepMs; step++ {
				tail = append(tail, tail[n-1]+(mv-tail[n-1])*step/wholeStepMs)
			}
		}
		tail = append(tail, mv)
	}
	return tail
}

// join continues a QRS by a tail that starts at its last sample. Their levels differ if the
// QRS began on the T wave before it. Like that wave, the difference soon fades.
func join(qrs, tail []float64) []float64 {
	const fadeMs = 40
	whole := slices.Grow(slices.Clone(qrs), len(tail))
	for i := 1; i < len(tail); i++ {
		whole = append(whole, tail[i]+(qrs[len(qrs)-1]-tail[0])*math.Max(1-float64(i)/fadeMs, 0))
	}
	return whole
}
