package ecgio

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio/internal/arrayfile"
)

const (
	// minSamples is the shortest axis that may be time.
	minSamples = 20
	// maxSets is the most sets of signals in a file that are looked at.
	maxSets = 256
)

// signalSet is signals of one length in a MATLAB or NumPy file: the rows or the
// columns of a matrix, or vectors that lie side by side.
type signalSet struct {
	name    string
	signals []arrayfile.Array
	// names are the vectors' own, and nil for a matrix.
	names []string
	// stacked counts the matrices in an array of three axes, and layer returns the signals of one.
	stacked int64
	layer   func(i int64) []arrayfile.Array
	// notes are the file's arrays that may describe this one.
	notes []arrayfile.Array
}

func (s signalSet) samples() int64 { return s.signals[0].Shape[0] }

// splitName parts "record.leads.V1" into its owner and its last word, and "leads{3}" into "leads" and "{3}".
func splitName(name string) (owner, last string) {
	i := strings.LastIndexAny(name, ".{")
	return name[:max(i, 0)], strings.TrimPrefix(name[max(i, 0):], ".")
}

// findSignalSets returns the first maxSets, and any more that --select may name.
func findSignalSets(arrays []arrayfile.Array, selection string) (sets []signalSet) {
	notes := slices.DeleteFunc(slices.Clone(arrays), func(a arrayfile.Array) bool { return !mayDescribe(a) })
	wanted := func(name string) bool {
		return len(sets) < maxSets || len(sets) < 2*maxSets && name != "" && strings.HasPrefix(selection, name)
	}
	type family struct {
		owner   string
		samples int64
	}
	vectors := map[family]*signalSet{}
	var families []*signalSet
	for _, a := range arrays {
		if !a.IsNumeric() || len(a.Squeeze().Shape) > 1 && !wanted(a.Name) {
			continue
		}
		switch a = a.Squeeze(); len(a.Shape) {
		case 1:
			owner, last := splitName(a.Name)
			key := family{owner, a.Shape[0]}
			if vectors[key] == nil {
				vectors[key] = &signalSet{name: owner, notes: notes}
				families = append(families, vectors[key])
			}
			vectors[key].signals, vectors[key].names = append(vectors[key].signals, a), append(vectors[key].names, last)
		case 2:
			if signals := signalsOf(a); signals != nil {
				sets = append(sets, signalSet{name: a.Name, signals: signals, notes: notes})
			}
		case 3:
			axis := stackAxis(a)
			layer := func(i int64) []arrayfile.Array { return signalsOf(a.Index(axis, i)) }
			if signals := layer(0); signals != nil {
				sets = append(sets, signalSet{name: a.Name, signals: signals, stacked: a.Shape[axis], layer: layer, notes: notes})
			}
		}
	}
	for _, s := range families {
		if wanted(s.name) && s.samples() >= minSamples && len(s.names) <= maxSignals && (countLeads(s.names) >= minLeads || numberedColumns(s.names) != nil) {
			sets = append(sets, *s)
		}
	}
	return sets
}

// signalsOf splits a matrix along its longer axis, if its shape could be an ECG's.
func signalsOf(matrix arrayfile.Array) (signals []arrayfile.Array) {
	count, samples := slices.Min(matrix.Shape), slices.Max(matrix.Shape)
	if count < minLeads || count > maxSignals || samples < minSamples {
		return nil
	}
	for i := range count {
		signals = append(signals, matrix.Index(slices.Index(matrix.Shape, count), i))
	}
	return signals
}

// stackAxis returns which of three axes counts recordings. Time is one along which
// the values run smoothly. In a sweep of simulations they do so across the
// recordings too; time is then the middle axis, or else lies closer together in
// memory. Of the other two, the leads' has a usual length, or else lies closer together.
func stackAxis(a arrayfile.Array) int {
	along := func(axis int) float64 { return min(smoothnessAlong(a, axis), minSmoothness) }
	time := slices.MaxFunc([]int{0, 1, 2}, func(p, q int) int {
		return cmp.Or(cmp.Compare(along(p), along(q)), cmp.Compare(p%2, q%2), cmp.Compare(a.Stride(q), a.Stride(p)))
	})
	usual := func(axis int) int { return slices.Index([]int64{15, 8, 12}, a.Shape[axis]) }
	return slices.MinFunc([]int{(time + 1) % 3, (time + 2) % 3}, func(p, q int) int {
		return cmp.Or(cmp.Compare(usual(p), usual(q)), cmp.Compare(a.Stride(q), a.Stride(p)))
	})
}

// smoothnessAlong is that of a line through an array, or −Inf if the axis is too short
// to be time. It passes over a few lines that say nothing, as those of a flat or missing lead.
func smoothnessAlong(a arrayfile.Array, axis int) float64 {
	const mostLines = 8
	if a.Shape[axis] < minSamples {
		return math.Inf(-1)
	}
	for i := int64(1); i <= mostLines; i++ {
		line := a
		for other := len(a.Shape) - 1; other >= 0; other-- {
			if other != axis {
				line = line.Index(other, i%a.Shape[other])
			}
		}
		x, _ := line.Floats(0, min(line.Shape[0], guessSamples))
		if x = slices.DeleteFunc(x, math.IsNaN); len(x) >= minSamples && !math.IsNaN(smoothness(x)) {
			return smoothness(x)
		}
	}
	return 0
}

// head returns the first samples of every signal.
func (s signalSet) head() (values [][]float64, err error) {
	values = make([][]float64, len(s.signals))
	for i := 0; i < len(values) && err == nil; i++ {
		values[i], err = s.signals[i].Floats(0, min(s.samples(), guessSamples))
	}
	return values, err
}

// likelihood ranks what may be an ECG.
type likelihood int

const (
	unlikely likelihood = iota
	// possible signals are as many as an ECG's leads, and run smoothly.
	possible
	// likely ones have the names of leads, or obey the limb leads' relations.
	likely
)

func (s signalSet) likelihood() likelihood {
	if countLeads(s.describe().names) >= minLeads {
		return likely
	}
	if len(s.signals) > maxUnnamed {
		return unlikely
	}
	head, _ := s.head()
	if slices.ContainsFunc(head, func(x []float64) bool { return x == nil }) || countSignals(head) < minLeads {
		return unlikely
	}
	if _, confirmed := guessAmong(head, nil); confirmed {
		return likely
	} else if len(head) >= fewestColumns && len(head) <= mostColumns {
		return possible
	}
	return unlikely
}
