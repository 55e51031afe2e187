package tui

import (
	"math"
	"slices"
	"testing"

	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// wholeBeatState is a finished calibration whose beat has a T wave against its QRS.
func wholeBeatState() *view.State {
	c := screentest.Case()
	c.Target = new(*c.Target)
	c.Target.QTMs = c.Target.QRSMs + 300
	for lead, qrs := range c.Target.Leads {
		c.Target.Whole[lead] = slices.Clone(qrs)
		for ms := range 400 {
			c.Target.Whole[lead] = append(c.Target.Whole[lead], -0.3*qrs[len(qrs)/2]*math.Exp(-math.Pow(float64(ms-190)/55, 2)))
		}
	}
	s := view.New(c)
	for _, m := range screentest.State(1).Members() {
		m = new(*m)
		m.Recovery = screentest.Must(c.Model.Recover(c.Target, c.Settings, m))
		s.Apply(twin.Event{Member: m})
	}
	return s
}

func TestTabsShowTheWholeBeat(t *testing.T) {
	s := wholeBeatState()
	fit := driveTab(t, "Fit", s)
	fit.want("r of ST and T", "T wave")
	for range 30 {
		fit.press("L")
	}
	fit.want("Recovery, ", "at 300 ms")
	fit.press("z t")
	fit.want("Activation, ", "Lead V1")

	heart := driveTab(t, "Heart", s)
	heart.press("c")
	heart.want("Recovery, ", "dispersion")
	heart.press("] c")
	heart.want("Duration, ", "run 1")
	for range 150 {
		heart.press(".")
	}
	heart.want("Recovery, ", "% recovered")
	for _, look := range screentest.Looks {
		screentest.Text(heart.tab, s, 80, 22, look)
	}
}
