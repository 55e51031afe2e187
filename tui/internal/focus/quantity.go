package focus

import (
	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// Quantity is what a map of the heart shows.
type Quantity int

// The quantities.
const (
	Activation Quantity = iota
	Recovery
	Duration
	NumQuantities
)

// String returns the title of a map.
func (q Quantity) String() string { return [...]string{"Activation", "Recovery", "Duration"}[q] }

// Map is a quantity of the run that the user chose or of the ensemble, with the paint that shows the cursor's moment.
type Map struct {
	Quantity
	*mapview.Drawable
	Paint render.Paint
	// Of names the run, or the mean.
	Of string
}

// Map returns the quantity that is wanted, or the activation if there is no recovery. While the
// cursor is on it is a wave: that of activation through the QRS, and that of recovery after it.
func (f *Focus) Map(s *view.State, wanted Quantity) Map {
	times, name := f.Activation(s)
	if f.Cursor {
		if wanted = Activation; f.CursorMs > s.Target.QRSMs+ecg.MarginMs {
			wanted = Recovery
		}
	}
	m := Map{Of: name}
	if wanted == Activation || s.Ensemble == nil || s.Ensemble.Repolarisation == nil {
		m.Drawable = f.Cache.Activation(s.Model.Heart(), times)
	} else {
		recovery, durations := s.Ensemble.Repolarisation.Mean, s.Ensemble.Repolarisation.APD
		if member := f.Run(s).Member; f.Chosen(s) && member != nil {
			if f.durationsOf != member {
				f.durationsOf, f.durations = member, member.Durations()
			}
			recovery, durations = member.Recovery.Times, f.durations
		}
		if m.Quantity = wanted; wanted == Recovery {
			m.Drawable = f.Cache.Times(s.Model.Heart(), recovery, render.Recovery)
		} else {
			m.Drawable = f.Cache.Times(s.Model.Heart(), durations, render.Duration)
		}
	}
	m.Paint = m.Drawable.Paint
	m.Paint.Wave, m.Paint.WaveMs, m.Paint.Recovering = f.Cursor, f.CursorMs, m.Quantity == Recovery
	return m
}
