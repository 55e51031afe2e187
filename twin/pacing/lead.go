// Package pacing predicts what pacing would do to a calibrated twin, and ranks
// the sites for an LV lead. It is for research, and is not validated for clinical decisions.
//
// Times are in ms from the onset of the patient's own QRS, as in package twin.
package pacing

import (
	"errors"
	"fmt"
	"math"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// MaxDelayMs is the farthest that a stimulus may lie from the patient's own QRS onset.
const MaxDelayMs = 200

// maxLeads allows for multipoint pacing.
const maxLeads = 8

// septumRT is where the free wall ends and the septum begins.
const septumRT = 2.0 / 3

// Kind is a kind of lead, which fixes the surface that it lies on.
type Kind string

// The kinds of lead.
const (
	// RV lies on the RV endocardium.
	RV Kind = "rv"
	// LV lies on the epicardium of the LV free wall.
	LV Kind = "lv"
	// LeftBundle lies deep in the septum, at the LV endocardium, and also captures the left Purkinje network.
	LeftBundle Kind = "left-bundle"
)

// Title is the kind's name in a sentence.
func (k Kind) Title() string {
	switch k {
	case RV:
		return "RV"
	case LV:
		return "LV"
	}
	return "left-bundle"
}

// Lead is a pacing electrode.
type Lead struct {
	Kind Kind `json:"kind"`
	// AB and RT are as in mesh.Coord, and both lie from 0 to 1.
	AB float64 `json:"ab"`
	RT float64 `json:"rt"`
	// DelayMs is when it fires. A negative delay is before the patient's own QRS.
	DelayMs float64 `json:"delay_ms"`
}

// RVApex returns a lead on the floor of the RV apex, beside the septum, where one usually lodges.
func RVApex() Lead { return Lead{Kind: RV, AB: 0.12, RT: 0.98} }

// RVSeptum returns a lead in the middle of the RV septum.
func RVSeptum() Lead { return Lead{Kind: RV, AB: 0.55, RT: 5.0 / 6} }

// MidLateral returns an LV lead in the middle of the lateral wall.
func MidLateral() Lead { return Lead{Kind: LV, AB: mesh.Segment(11).Centre().AB, RT: septumRT / 2} }

// LeftBundleArea returns a lead in the mid septum, where the left bundle fans out.
func LeftBundleArea() Lead { return Lead{Kind: LeftBundle, AB: 0.7, RT: 0.85} }

// Coord returns the lead's place.
func (l Lead) Coord() mesh.Coord {
	c := mesh.Coord{AB: l.AB, RT: l.RT}
	switch l.Kind {
	case RV:
		c.Ventricle = mesh.RV
	case LV:
		c.TM = 1
	}
	return c
}

// Place names the part of the heart that the lead is in.
func (l Lead) Place() string {
	if l.Kind == RV && l.AB < 0.15 {
		return "apex"
	}
	return mesh.SegmentOf(l.Coord()).String()
}

// Validate reports a place or a delay that no such lead can have.
func (l Lead) Validate() error {
	name := l.Kind.Title()
	switch inSeptum := l.RT > septumRT && l.RT < 1; {
	case l.Kind != RV && l.Kind != LV && l.Kind != LeftBundle:
		return fmt.Errorf("%.20q is no kind of lead; use %s, %s or %s", l.Kind, RV, LV, LeftBundle)
	case !(l.AB >= 0 && l.AB <= 1):
		return fmt.Errorf("the %s lead is outside the heart: ab is %g; give one from 0 (apex) to 1 (base)", name, l.AB)
	case !(l.RT >= 0 && l.RT <= 1):
		return fmt.Errorf("the %s lead is outside the heart: rt is %g; give one from 0 to 1", name, l.RT)
	case l.Kind == LV && inSeptum && mesh.SegmentOf(l.Coord()) != 17:
		return errors.New("the LV lead is in the septum, which has no epicardium; keep to the free wall, rt 0 to 0.66")
	case l.Kind == LeftBundle && (!inSeptum || mesh.SegmentOf(l.Coord()) == 17):
		return errors.New("the left-bundle lead is off the septum; keep to rt 0.67 to 0.99, and ab from 0.16")
	case !(math.Abs(l.DelayMs) <= MaxDelayMs):
		return fmt.Errorf("the %s lead's delay is %g ms; give one from %d to %d ms after the patient's own QRS onset", name, l.DelayMs, -MaxDelayMs, MaxDelayMs)
	}
	return nil
}

// Setting is a way to pace. The zero value is the patient's own beat.
type Setting struct {
	Leads []Lead `json:"leads"`
	// OwnOff switches off the patient's own conduction, as in complete heart block.
	OwnOff bool `json:"own_off"`
}

// Validate reports the first thing in a setting that cannot be simulated.
func (s Setting) Validate() error {
	switch {
	case len(s.Leads) > maxLeads:
		return fmt.Errorf("there are %d leads; use at most %d", len(s.Leads), maxLeads)
	case s.OwnOff && len(s.Leads) == 0:
		return errors.New("nothing starts a beat; add a lead, or switch the patient's own conduction on")
	}
	for _, l := range s.Leads {
		if err := l.Validate(); err != nil {
			return err
		}
	}
	return nil
}
