package ecgio

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// catheterPole matches the names that stand for a lead in some countries, and for an electrode in a lab.
var catheterPole = regexp.MustCompile(`(?i)^[cd][ _-]?\d`)

// labExport is what the header of an electrophysiology lab's text export says of
// the rows of samples that follow it. Such a file holds the surface leads among
// the catheters' signals.
type labExport struct {
	format string
	names  []string
	// unitsMV holds the mV in each channel's stored unit, or 0 if that is no voltage.
	unitsMV []float64
	rateHz  float64
	samples float64 // 0 if not stated
}

// pickLeads takes the first of two channels with one name, since a lab may show a
// lead on two pages. C1 and D1 are a catheter's poles, unless the file has no
// other names for the chest leads, or for I, II and III.
func (e *labExport) pickLeads(opts Options) ([]pick, error) {
	if len(e.names) > maxSignals {
		return nil, fmt.Errorf("it holds over the limit of %d signals: export the ECG leads alone", maxSignals)
	}
	spelled := map[ecg.Lead]bool{} // by kind: I for the bipolar leads, aVR for the augmented and V1 for the chest's
	kind := func(l ecg.Lead) ecg.Lead { return min(l/3*3, ecg.V1) }
	for _, name := range e.names {
		if lead, ok := ecg.ParseLead(name); ok && !catheterPole.MatchString(name) {
			spelled[kind(lead)] = true
		}
	}
	names := slices.Clone(e.names)
	var seen [ecg.NumLeads]bool
	for i, name := range names {
		if lead, ok := ecg.ParseLead(name); ok && (seen[lead] || spelled[kind(lead)] && catheterPole.MatchString(name)) {
			names[i] = ""
		} else if ok {
			seen[lead] = true
		}
	}
	picks, err := opts.pickLeads(names)
	if err != nil {
		return nil, err
	}
	for _, p := range picks {
		if e.unitsMV[p.index] == 0 && opts.Units == "" && opts.GainPerMV == 0 {
			return nil, fmt.Errorf("it states no scale for lead %v: give --gain in counts per mV", p.Lead)
		}
	}
	return picks, nil
}

// read reads the rows that follow the header in a table.
func (e *labExport) read(t *table, opts Options) (*ecg.Recording, error) {
	picks, err := e.pickLeads(opts)
	if err != nil {
		return nil, err
	}
	if err := t.findRows(); errors.Is(err, ErrNotECG) {
		return nil, errors.New("it is truncated: no samples follow its header; export it again")
	} else if err != nil {
		return nil, err
	}
	r := &textReader{table: t, columns: &columns{names: e.names, time: -1, picks: picks}, opts: opts}
	if r.rateHz = opts.RateHz; r.rateHz == 0 {
		if r.rateHz = e.rateHz; r.rateHz == 0 {
			return nil, errNoRate
		}
	}
	var units []float64
	for _, p := range picks {
		units = append(units, e.unitsMV[p.index])
	}
	// Some exports begin each row with its number or its time.
	if rows := t.peek(rateRows); len(trimEmpty(rows[0].cells)) == len(e.names)+1 {
		if _, err := timeStep(rows, 0); err == nil {
			r.names = append([]string{""}, e.names...)
			for i := range picks {
				picks[i].index++
			}
		}
	}
	first, end, err := r.readSamples()
	if err != nil {
		return nil, err
	}
	var warnings []ecg.Warning
	if _, wanted := opts.Window.bounds(r.rateHz); end < wanted {
		if warnings, err = shortfall("the file", end, e.samples, "samples"); err != nil {
			return nil, err
		}
	}
	if _, err := opts.scale(picks, units, statedScale{}); err != nil {
		return nil, err
	}
	return opts.recording(e.format, excerpt{picks, r.rateHz, first, []float64{e.rateHz}}, warnings)
}

// headerField splits a line such as "Range: 5mv" or "Number of Channel = 12" into
// a key in lower case and a value, without what a spreadsheet adds round them.
func headerField(line, separator string) (key, value string) {
	const padding = " \t,;|\"\u00a0"
	key, value, _ = strings.Cut(line, separator)
	return strings.ToLower(strings.Trim(key, padding)), strings.Trim(value, padding)
}
