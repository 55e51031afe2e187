package locate

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// depthStep is the part of the wall that one key moves the site through.
const depthStep = 0.25

// Keys implements screen.Screen.
func (o *Screen) Keys(s *view.State) []screen.Key {
	if !o.ready(s) {
		if verdict.Ectopics(s.Target) == 0 || s.Analysis == nil {
			return nil
		}
		return []screen.Key{screen.Bind("enter", "locate", "fit the strip's ectopic beats", func() tea.Cmd { return fitEctopics(s.Case) })}
	}
	n := len(o.origins())
	keys := []screen.Key{
		{Names: strings.Fields("left right up down h l k j"), Hint: "move", Help: "move the paced site; or drag it on the bullseye, or right-click the heart",
			Do: func(i int) tea.Cmd { mapview.Nudge(o.site, i, o.moveTo); return nil }},
		screen.Pair("( )", "depth", "move it toward the endocardium or the epicardium; or turn the wheel over the bullseye", o.deepen),
		screen.Act("s", "", "move it to the other ventricle; in the septum, to the other side", func() {
			o.site.Ventricle, o.moved = mesh.RV-o.site.Ventricle, true
		}),
		screen.Act("g", "candidate", "go back to the candidate, or on to the next; or click on it", func() {
			if !o.moved {
				o.candidate = (o.candidate + 1) % n
			}
			o.goTo(s, o.candidate)
		}),
		screen.Act("z", "", "give the pace map the whole width, or not", func() { o.wideECG = !o.wideECG }),
	}
	if o.oneMap {
		keys = append(keys, screen.Act("m", "map", "show the heart or the bullseye", func() { o.heartFirst = !o.heartFirst }))
	}
	if o.picture.W > 0 {
		keys = append(keys, o.viewerKeys(s)...)
	}
	return keys
}

// viewerKeys gives other names to those of the viewer's keys that move the site here.
func (o *Screen) viewerKeys(s *view.State) []screen.Key {
	keys := o.viewer.Keys(s.Surface)
	for i, key := range keys {
		switch key.Names[0] {
		case "left":
			keys[i].Names, keys[i].Hint = strings.Fields("shift+left shift+right shift+up shift+down H L K J"), ""
		case "(":
			keys[i].Names, keys[i].Hint = []string{",", "."}, ""
		}
	}
	return keys
}

func fitEctopics(c view.Case) tea.Cmd {
	beat := ecg.Choice{Morphology: verdict.Ectopics(c.Target)}
	target, err := c.Analysis.Target(beat)
	if err != nil {
		return screen.Send(screen.Notice{Text: err.Error(), Failed: true})
	}
	c.Beat, c.Target, c.Settings.BeatType = beat, target, "" // what the user knew was of the other beat
	return screen.Send(screen.Calibrate{Case: c})
}

func (o *Screen) deepen(by int) {
	o.site.TM, o.moved = min(max(o.site.TM+depthStep*float64(by), 0), 1), true
}

// moveTo reports whether the point is on the bullseye.
func (o *Screen) moveTo(p r2.Vec) bool {
	to, on := render.BullseyeMove(o.site, p)
	if on {
		o.place(to)
	}
	return on
}

// Click implements screen.Clicker.
func (o *Screen) Click(msg tea.MouseMsg, s *view.State) tea.Cmd {
	if !o.ready(s) {
		return nil
	}
	overHeart := o.picture.Contains(msg.X, msg.Y)
	o.viewer.Click(msg, s.Surface, overHeart)
	point, _ := o.bullseye.Point(msg.X, msg.Y)
	o.grip.Click(msg, point, o.disc.Contains(msg.X, msg.Y), mapview.Site{Grab: o.moveTo, MoveTo: o.moveTo, Wheel: o.deepen})
	switch {
	case overHeart && msg.Button == tea.MouseButtonRight && msg.Action != tea.MouseActionRelease:
		if pixel := o.heart.At(msg.X-o.picture.X, msg.Y-o.picture.Y); pixel.Hit() {
			o.place(s.Model.Heart().Coords[pixel.Node])
		}
	case screen.IsClick(msg) && o.rows.Contains(msg.X, msg.Y):
		o.goTo(s, min(msg.Y-o.rows.Y, len(o.origins())-1))
	}
	return nil
}
