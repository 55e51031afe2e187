package ecg

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// QRSWindow is the QRS of one beat, as times in the file. The zero value leaves it to be detected.
type QRSWindow struct {
	OnsetMs  float64 `json:"onset_ms"`
	OffsetMs float64 `json:"offset_ms"`
}

// ParseQRSWindow reads "ONSET_MS,OFFSET_MS".
func ParseQRSWindow(text string) (QRSWindow, error) {
	first, second, _ := strings.Cut(text, ",")
	onset, err1 := strconv.ParseFloat(strings.TrimSpace(first), 64)
	offset, err2 := strconv.ParseFloat(strings.TrimSpace(second), 64)
	if err1 != nil || err2 != nil {
		return QRSWindow{}, fmt.Errorf("--qrs %q is not two times: give one beat's onset and offset in ms from the start of the file, as in --qrs 412,530", text)
	}
	w := QRSWindow{onset, offset}
	return w, w.check()
}

func (w QRSWindow) check() error {
	if qrs := w.OffsetMs - w.OnsetMs; !(w.OnsetMs >= 0 && qrs >= minQRSMs && qrs <= maxQRSMs) {
		return fmt.Errorf("--qrs %g,%g is no QRS: put its onset at 0 ms or later, and its offset %d to %d ms after that", w.OnsetMs, w.OffsetMs, minQRSMs, maxQRSMs)
	}
	return nil
}

// locate returns the choice of the beat that lies in a window, in the time of its
// median. The morphology is 0 if no beat of any group lies there.
func (a *Analysis) locate(w QRSWindow) (Choice, error) {
	if err := w.check(); err != nil {
		return Choice{}, err
	}
	onset, offset := w.OnsetMs-a.startMs, w.OffsetMs-a.startMs
	if n := float64(a.Clean.Len()); onset < -1 || offset > n+1 {
		return Choice{}, fmt.Errorf("--qrs %g,%g lies outside the signal, which runs from %.0f to %.0f ms", w.OnsetMs, w.OffsetMs, a.startMs, a.startMs+n)
	}
	var c Choice
	most := 0.0
	for _, b := range a.Beats {
		if b.Morphology == 0 {
			continue
		}
		m := &a.Morphologies[b.Morphology-1]
		on, off := math.Round(onset+m.CentreMs-b.TimeMs), math.Round(offset+m.CentreMs-b.TimeMs)
		if shared := min(off, m.OffsetMs) - max(on, m.OnsetMs); shared > most && on >= MarginMs && off < float64(m.Median.Len()-MarginMs) {
			c, most = Choice{Morphology: b.Morphology, OnsetMs: on, OffsetMs: off}, shared
		}
	}
	return c, nil
}

// setWindow gives a window to the morphology of the beat in it. If none was found there, the user's word makes one.
func (a *Analysis) setWindow(w QRSWindow) error {
	c, err := a.locate(w)
	if err != nil {
		return err
	}
	if c.Morphology == 0 {
		at := int((w.OnsetMs+w.OffsetMs)/2 - a.startMs)
		shift := beforeMs - float64(at) - a.startMs
		a.Morphologies = append(a.Morphologies, a.newShape([]int{at}, []int{at}).Morphology)
		c = Choice{Morphology: len(a.Morphologies), OnsetMs: math.Round(w.OnsetMs + shift), OffsetMs: math.Round(w.OffsetMs + shift)}
		a.Beats = slices.DeleteFunc(a.Beats, func(b Beat) bool { return b.Morphology == 0 && math.Abs(b.TimeMs-float64(at)) < coreMs })
		a.Beats = append(a.Beats, Beat{float64(at), c.Morphology})
		slices.SortFunc(a.Beats, byTime)
		a.warn(WarnDoubtfulQRS, "no whole beat was found at %g to %g ms, so that stretch alone is taken for the QRS; check --qrs", w.OnsetMs, w.OffsetMs)
	}
	m := &a.Morphologies[c.Morphology-1]
	m.OnsetMs, m.OffsetMs, m.byHand = c.OnsetMs, c.OffsetMs, true
	return nil
}

// resolve turns a choice's window in the file into one in a median beat.
func (a *Analysis) resolve(c Choice) (Choice, error) {
	w := c.InFile
	if w == (QRSWindow{}) {
		return c, nil
	}
	found, err := a.locate(w)
	switch {
	case err != nil:
		return c, err
	case found.Morphology == 0:
		return c, fmt.Errorf("no beat was found at %g to %g ms; AnalyzeFor takes such a window as it is", w.OnsetMs, w.OffsetMs)
	case c.Morphology != 0 && c.Morphology != found.Morphology:
		return c, fmt.Errorf("the beat at --qrs %g,%g is of shape %d, not %d; leave --beat out, or give the times of such a beat", w.OnsetMs, w.OffsetMs, found.Morphology, c.Morphology)
	}
	found.TEndMs, found.Ectopic = c.TEndMs, c.Ectopic
	return found, nil
}
