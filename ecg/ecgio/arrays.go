package ecgio

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio/internal/arrayfile"
)

// arrayFormat returns the format of the files whose arrays list gives. objects
// is the advice for one that keeps its samples in what is never decoded.
func arrayFormat(name string, matches func(*source) bool, list func(*source) (*arrayfile.File, error), objects unsupported) format {
	read := func(src *source, opts Options) (*ecg.Recording, error) {
		file, err := list(src)
		if err != nil {
			return nil, err
		}
		sets := findSignalSets(file.Arrays, opts.Select)
		if len(sets) == 0 && file.HasObjects {
			return nil, objects
		}
		set, warnings, err := chooseSet(sets, opts.Select)
		if err != nil {
			return nil, err
		}
		return set.read(name, opts, warnings)
	}
	isMain := func(src *source) bool {
		file, err := list(src)
		return err != nil || slices.ContainsFunc(findSignalSets(file.Arrays, ""), func(s signalSet) bool { return s.likelihood() > unlikely })
	}
	return format{matches, read, isMain}
}

var (
	matlabFormat = arrayFormat("matlab",
		func(src *source) bool { return arrayfile.IsMAT5(src.head) || arrayfile.IsMAT4(src.head) },
		func(src *source) (*arrayfile.File, error) {
			if arrayfile.IsMAT5(src.head) {
				return arrayfile.ReadMAT5(src.data)
			}
			return arrayfile.ReadMAT4(src.data)
		},
		"it holds MATLAB objects such as tables, which cannot be read: save the samples as a matrix (table2array), or as CSV (writetable)")

	numpyFormat = arrayFormat("numpy",
		func(src *source) bool { return arrayfile.IsNPY(src.head) || zipHolds(src, ".npy") },
		func(src *source) (*arrayfile.File, error) {
			if arrayfile.IsNPY(src.head) {
				return arrayfile.ReadNPY(src.data)
			}
			archive, err := openZip(src)
			if err != nil {
				return nil, err
			}
			return arrayfile.ReadNPZ(archive, src.data)
		},
		`it holds Python objects or nested records, which are never loaded: save the samples alone, as in numpy.save("ecg.npy", numpy.asarray(samples, float))`)
)

// chooseSet returns the signals that selection names, as NAME, NUMBER or
// NAME:NUMBER, and otherwise those that are likeliest to be an ECG.
func chooseSet(sets []signalSet, selection string) (signalSet, []ecg.Warning, error) {
	if len(sets) == 0 {
		return signalSet{}, nil, fmt.Errorf("%w: it holds no matrix of numbers with %d leads or more", ErrNotECG, minLeads)
	}
	name, number := selection, int64(0)
	named := func(s signalSet) bool { return s.name == name }
	if i := strings.LastIndex(selection, ":"); !slices.ContainsFunc(sets, named) {
		if n, err := strconv.ParseInt(selection[i+1:], 10, 64); err == nil && n > 0 {
			name, number = selection[:max(i, 0)], n
		}
	}
	var best []signalSet
	most := unlikely
	for _, s := range sets {
		if name != "" && !named(s) {
			continue
		}
		if likelihood := s.likelihood(); likelihood > most {
			best, most = []signalSet{s}, likelihood
		} else if likelihood == most {
			best = append(best, s)
		}
	}
	if len(best) == 0 {
		var names []string
		for _, s := range sets {
			names = append(names, s.name)
		}
		return signalSet{}, nil, unknownSelection(name, names)
	}
	set := best[0]
	var warnings []ecg.Warning
	if len(best) > 1 {
		// The names stay out of the warning, which is saved: they may be patients'.
		warnings = append(warnings, ecg.Warnf(ecg.WarnAssumed, "%d of the file's arrays may be ECGs, and the first was taken; --select takes another by its name", len(best)))
	}
	switch {
	case set.stacked > 1 && number == 0:
		return set, nil, fmt.Errorf("it holds a stack of %d ECGs: choose one, as in --select 1", set.stacked)
	case number > max(set.stacked, 1):
		return set, nil, fmt.Errorf("--select asks for ECG %d, but the array holds %d", number, max(set.stacked, 1))
	case set.stacked > 1:
		set.signals = set.layer(number - 1)
	}
	return set, warnings, nil
}

func unknownSelection(name string, names []string) error {
	const mostShown = 8
	var quoted []string
	for _, name := range names[:min(len(names), mostShown)] {
		quoted = append(quoted, fmt.Sprintf("%.40q", name))
	}
	return fmt.Errorf("--select: it holds no ECG named %.40q; choose among %s", name, strings.Join(quoted, ", "))
}

func (s signalSet) read(format string, opts Options, warnings []ecg.Warning) (*ecg.Recording, error) {
	head, err := s.head()
	if err != nil {
		return nil, err
	}
	stated := s.describe()
	names, signals := stated.names, s.signals
	// One of the signals may be their time.
	if i := max(0, slices.IndexFunc(names, isTimeName)); len(opts.Leads) != len(names) && countLeads(names[i:i+1]) == 0 {
		if _, err := measureClock(head[i], false); err == nil || isTimeName(names[i]) {
			stated.times, stated.timeName = signals[i], names[i]
			names, signals, head = slices.Delete(slices.Clone(names), i, i+1), slices.Delete(slices.Clone(signals), i, i+1), slices.Delete(head, i, i+1)
		}
	}
	picks, guessed, err := opts.pickUnnamed(names, func() [][]float64 { return head })
	if err != nil {
		return nil, err
	}
	var units []float64
	for _, p := range picks {
		units = append(units, columnUnit(names[p.index]))
	}
	rateHz, rateWarnings := opts.RateHz, []ecg.Warning(nil)
	if rateHz == 0 {
		sample := slices.Clone(picks)
		for i, p := range sample {
			sample[i].MV = head[p.index]
		}
		opts.scale(sample, units, stated.scale) // a scale that is in doubt is judged below, by the window
		if rateHz, rateWarnings, err = stated.rate(sample); err != nil {
			return nil, err
		}
	}
	from, to, err := opts.Window.clip(s.samples(), rateHz)
	if err == nil && opts.RateHz == 0 && len(stated.rates.hz) == 0 {
		_, err = stated.clock(from, to) // the rate rests on the times alone, so they must hold throughout
	}
	for i := 0; i < len(picks) && err == nil; i++ {
		picks[i].MV, err = signals[picks[i].index].Floats(from, to)
	}
	if err != nil {
		return nil, err
	}
	assumed, err := opts.scale(picks, units, stated.scale)
	if err != nil {
		return nil, err
	}
	timedHz, _ := stated.timedRate()
	part := excerpt{picks, rateHz, from, append(stated.rates.hz, timedHz)}
	return opts.recording(format, part, slices.Concat(warnings, guessed, rateWarnings, assumed, checkChestOrder(picks)))
}
