package ecgio

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// Options settle what a file leaves open, and override what it says, with the warning
// ecg.WarnOverridden. The zero value takes everything from the file.
type Options struct {
	// RateHz is the sample rate (--rate).
	RateHz float64
	// Units is "mV", "uV" or "V" (--units).
	Units string
	// GainPerMV is the number of stored counts in a mV (--gain).
	GainPerMV float64
	// Leads names the file's signals in order, a time column aside; "-" skips one (--leads).
	Leads []string
	// Window is the part to read (--window).
	Window Window
	// Select chooses among the ECGs of a workbook, by a sheet's name or number, or
	// of a MATLAB or NumPy file, as NAME, NUMBER or NAME:NUMBER (--select).
	// Numbers count from 1. Other formats ignore it.
	Select string `json:",omitempty"`
}

// Window is a span of time from a file's first sample. The zero Window is the whole file.
type Window struct{ FromMs, ToMs float64 }

// ParseWindow reads "FROM_MS,TO_MS".
func ParseWindow(text string) (Window, error) {
	from, to, _ := strings.Cut(text, ",")
	fromMs, errFrom := strconv.ParseFloat(strings.TrimSpace(from), 64)
	toMs, errTo := strconv.ParseFloat(strings.TrimSpace(to), 64)
	w := Window{fromMs, toMs}
	if errFrom != nil || errTo != nil || !w.valid() {
		return Window{}, errWindow
	}
	return w, nil
}

var errWindow = errors.New("--window takes two times in ms, the earlier first, as in --window 0,10000")

func (w Window) valid() bool { return w.FromMs >= 0 && w.ToMs > w.FromMs }

// bounds returns the first sample in the window and the one after its last.
func (w Window) bounds(rateHz float64) (from, to int64) {
	const never = 1 << 50
	if w == (Window{}) {
		return 0, never
	}
	sample := func(ms float64) int64 { return int64(min(math.Ceil(ms*rateHz/1000-1e-6), never)) }
	return sample(w.FromMs), sample(w.ToMs)
}

// clip returns the bounds within a signal of a known length, if they are of a size that may be read.
func (w Window) clip(samples int64, rateHz float64) (from, to int64, err error) {
	if err := ecg.CheckSize(1, rateHz); err != nil {
		return 0, 0, err
	}
	from, to = w.bounds(rateHz)
	if from >= samples && samples > 0 {
		return 0, 0, fmt.Errorf("--window starts at %.0f ms, but the recording ends at %.0f ms", w.FromMs, float64(samples)*1000/rateHz)
	}
	to = min(to, samples)
	return from, to, ecg.CheckSize(to-from, rateHz)
}

// Check reports a value that no file could be read with, naming its flag. Read calls it too.
func (o Options) Check() error {
	if o.RateHz != 0 && !(o.RateHz >= ecg.MinRateHz && o.RateHz <= ecg.MaxRateHz) {
		return fmt.Errorf("--rate must be from %d to %d Hz, not %g", ecg.MinRateHz, ecg.MaxRateHz, o.RateHz)
	}
	if _, ok := unitMV(o.Units); !ok && o.Units != "" {
		return fmt.Errorf("--units must be mV, uV or V, not %q", o.Units)
	}
	if !(o.GainPerMV >= 0) || math.IsInf(o.GainPerMV, 0) {
		return fmt.Errorf("--gain must be a positive number of counts per mV, not %g", o.GainPerMV)
	}
	if o.GainPerMV != 0 && o.Units != "" {
		return errors.New("--gain and --units both set the scale: give one of them")
	}
	if o.Window != (Window{}) && !o.Window.valid() {
		return errWindow
	}
	seen := map[ecg.Lead]bool{}
	for _, name := range o.Leads {
		if strings.TrimSpace(name) == "-" {
			continue
		}
		lead, ok := ecg.ParseLead(name)
		if !ok {
			return fmt.Errorf("--leads: %q is not a lead; use I, II, III, aVR, aVL, aVF, V1 to V6, or - to skip a signal", name)
		}
		if seen[lead] {
			return fmt.Errorf("--leads names %v twice", lead)
		}
		seen[lead] = true
	}
	return nil
}

// unitMV returns the mV in a unit of voltage.
func unitMV(unit string) (float64, bool) {
	switch strings.TrimSuffix(strings.ToLower(strings.TrimSpace(unit)), "s") {
	case "mv", "millivolt":
		return 1, true
	case "uv", "µv", "μv", "microvolt":
		return 1e-3, true
	case "nv", "nanovolt":
		return 1e-6, true
	case "v", "volt":
		return 1e3, true
	}
	return 0, false
}

// minLeads is the fewest standard leads that say enough about a heart to fit it.
const minLeads = 6

// pick is a signal of a file that is a standard lead.
type pick struct {
	index int // among the file's signals
	ecg.Channel
	// numbered is set if the name only counts the column, as R's V1 to V12 do.
	numbered bool
	// stated is the file's own scale, and unitMV what its unit was taken for, as in ecg.Recording.
	stated statedScale
	unitMV float64
}

// excerpt is the standard leads of a file in mV, from its sample number first.
type excerpt struct {
	picks  []pick
	rateHz float64
	first  int64
	// statedHz are the rates that the file itself gives, whatever the options say.
	statedHz []float64
}

// pickLeads finds the standard leads among a file's signals, by their names or by --leads.
func (o Options) pickLeads(stored []string) ([]pick, error) {
	names := stored
	if len(o.Leads) > 0 {
		if len(o.Leads) != len(stored) {
			return nil, fmt.Errorf("--leads names %d signals, but the file has %d: name each in order, with - for one to skip", len(o.Leads), len(stored))
		}
		names = o.Leads
	}
	var picks []pick
	var seen [ecg.NumLeads]bool
	for i, name := range names {
		lead, ok := ecg.ParseLead(name)
		if !ok {
			continue
		}
		if seen[lead] {
			return nil, fmt.Errorf("it holds lead %v twice: name the signals in order with --leads, with - for one to skip", lead)
		}
		seen[lead] = true
		p := pick{index: i}
		p.Lead, p.Name = lead, strings.Join(strings.Fields(stored[i]), " ")
		picks = append(picks, p)
	}
	if len(picks) < minLeads {
		return nil, fmt.Errorf("only %d of its %d signals are named as standard leads, and at least %d are needed: give a 12-lead ECG, or name the signals with --leads", len(picks), len(stored), minLeads)
	}
	return picks, nil
}

// recording ends every reader.
func (o Options) recording(format string, part excerpt, warnings []ecg.Warning) (*ecg.Recording, error) {
	channels := make([]ecg.Channel, len(part.picks))
	for i, p := range part.picks {
		channels[i] = p.Channel
	}
	r, err := ecg.NewRecording(format, part.rateHz, channels)
	if err != nil {
		return nil, err
	}
	r.StartMs, r.UnitMV = float64(part.first)*1000/part.rateHz, part.picks[0].unitMV
	r.Warnings = slices.Concat(o.overridden(part), warnings, r.Warnings)
	return r, nil
}
