package ecgio

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// otherText matches the start of markup and mesh files, whose numbers could pass for a table.
var otherText = regexp.MustCompile(`^\s*(?:<[?!\w]|[{\[]\s*["{\[]|# vtk|\$MeshFormat|ply\s|%PDF)`)

func readText(src *source, opts Options) (*ecg.Recording, error) {
	if otherText.MatchString(src.headText()) {
		return nil, notECG("it is a document or a mesh")
	}
	return readTable("csv", src.text, opts)
}

// readTable reads a table of samples from the text that open gives.
func readTable(format string, open func() io.Reader, opts Options) (*ecg.Recording, error) {
	t, err := openTable(open())
	if err != nil {
		return nil, err
	}
	cols, err := findColumns(t, opts)
	if err != nil {
		return nil, err
	}
	r := &textReader{table: t, columns: cols, opts: opts}
	doubted, err := r.findRate()
	if err != nil {
		return nil, err
	}
	first, _, err := r.readSamples()
	if err != nil {
		return nil, err
	}
	var units []float64
	for _, p := range r.picks {
		units = append(units, columnUnit(r.columns.headings(p.index)))
	}
	assumed, err := opts.scale(r.picks, units, readScale(t.titles))
	if err != nil {
		return nil, err
	}
	rateHz, rateWarnings, err := doubted.choose(r.rateHz, r.picks)
	if err != nil {
		return nil, err
	}
	if rateHz != r.rateHz { // the window holds other samples at this rate
		opts.RateHz = rateHz
		again, err := readTable(format, open, opts)
		if err == nil {
			again.Warnings = append(rateWarnings, again.Warnings...)
		}
		return again, err
	}
	return opts.recording(format, excerpt{r.picks, r.rateHz, first, r.statedHz}, slices.Concat(r.warnings, rateWarnings, assumed, checkChestOrder(r.picks)))
}

// textReader turns a table whose columns are known into leads.
type textReader struct {
	*table
	*columns
	opts   Options
	rateHz float64
	// statedHz are the rates of the titles and of the time column.
	statedHz []float64
	// clock has a step if the rate rests on the time column, which is then checked throughout.
	clock    clock
	lastTime float64
	marks    marks
}

// findRate goes by the options, else by the time column, else by the titles. It
// returns the titles' rates if the signal has yet to settle or confirm them.
func (r *textReader) findRate() (doubted statedRates, err error) {
	var timedHz float64
	untimed := errors.New("it has no time column and states no sample rate")
	if r.time >= 0 {
		if r.clock, untimed = timeStep(r.peek(rateRows), r.time); untimed == nil {
			timedHz, untimed = r.clock.rateHz(r.columns.headings(r.time))
		}
	}
	if untimed != nil || r.opts.RateHz != 0 {
		r.clock = clock{}
	}
	// rdsamp may head its first column "sample interval", with the interval as the unit.
	stated := readRates(append(slices.Clip(r.titles), r.columns.headings(0)))
	r.statedHz = append(slices.Clip(stated.hz), timedHz)
	if r.rateHz = r.opts.RateHz; r.rateHz != 0 {
		return statedRates{}, nil
	}
	if doubted, r.rateHz, err = stated.against(timedHz); err != nil {
		return doubted, err
	} else if r.rateHz == 0 {
		return doubted, fmt.Errorf("%w: give the rate, as in --rate 500", untimed)
	}
	return doubted, ecg.CheckSize(1, r.rateHz)
}

// readSamples fills the picks from the rows in the window, and returns the
// index of the first of those and of the row that it stopped before.
func (r *textReader) readSamples() (first, end int64, err error) {
	from, to := r.opts.Window.bounds(r.rateHz)
	var n int64
	var note row // a footer, or a fault if samples follow it
	for ; n < to; n++ {
		next, ok := r.next()
		for ; ok && r.isFooter(next); next, ok = r.next() {
			note = next
		}
		if !ok {
			break
		}
		if note.cells != nil {
			return 0, 0, fmt.Errorf("%s %d has text among the samples: remove it, and keep one recording in a file", r.rowName, note.number)
		}
		if n < from {
			continue
		}
		if err := cmp.Or(ecg.CheckSize(n-from+1, r.rateHz), r.addRow(next)); err != nil {
			return 0, 0, err
		}
	}
	_, _, err = r.opts.Window.clip(n, r.rateHz)
	return from, n, cmp.Or(r.err(), err, r.marks.check())
}

func (r *textReader) isFooter(next row) bool {
	if len(next.cells) >= len(r.names) {
		if v, ok := parseNumber(next.cells[r.picks[0].index]); ok && !math.IsNaN(v) {
			return false
		}
	}
	return isNote(next.cells)
}

func (r *textReader) addRow(next row) error {
	if n := len(next.cells); n < len(r.names) || len(trimEmpty(next.cells)) > len(r.names) {
		return fmt.Errorf("%s %d has %d values, not %d: the file is truncated or damaged; export it again", r.rowName, next.number, n, len(r.names))
	}
	if r.clock.step > 0 {
		now, _, ok := parseTime(next.cells[r.time])
		if !ok || len(r.picks[0].MV) > 0 && !r.clock.follows(r.lastTime, now) {
			return fmt.Errorf("its times do not step evenly at %s %d: choose a part with --window, or ignore them with --rate", r.rowName, next.number)
		}
		r.lastTime = now
	}
	for i := range r.picks {
		p := &r.picks[i]
		cell := next.cells[p.index]
		v, ok := parseNumber(cell)
		if !ok {
			return fmt.Errorf("%s %d has %.20q for lead %v: put a number there, or nothing for a gap", r.rowName, next.number, cell, p.Lead)
		}
		r.marks.see(cell)
		p.MV = append(p.MV, v)
	}
	return nil
}
