package edit

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// The steps of one key.
const (
	onsetStepMs = 2
	depthStep   = 0.25 // of the wall
	// newLeadMs is how long before the wave a new junction fires, so that it has an effect to see.
	newLeadMs = 10
)

// Keys implements screen.Screen.
func (e *Screen) Keys(s *view.State) []screen.Key {
	if !e.follow(s) {
		return nil
	}
	d := e.draft
	keys := slices.Concat(e.junctionKeys(s), e.twinKeys(s))
	for i, key := range keys {
		keys[i].Do = func(name int) tea.Cmd { return tea.Batch(key.Do(name), d.simulate(s)) }
	}
	if !d.touched() {
		keys = append(keys, e.focus.RunKey(s))
	}
	if e.picture.W > 0 {
		keys = append(keys, e.viewer.ViewKey(s.Surface))
	}
	return keys
}

// junctionKeys act on the selected junction.
func (e *Screen) junctionKeys(s *view.State) []screen.Key {
	d := e.draft
	n := len(d.junctions)
	return []screen.Key{
		screen.Pair("up down k j", "", "select the previous or next junction; or click on it", func(by int) { d.selected = (d.selected + n + by) % n }),
		screen.Pair("left right h l", "", "fire it 2 ms earlier or later; or turn the wheel over the bullseye", func(by int) { e.delay(s, by) }),
		{Names: strings.Fields("shift+left shift+right shift+up shift+down H L K J"), Help: "move it on the bullseye; or drag it", Do: func(i int) tea.Cmd {
			mapview.Nudge(d.current().Coord, i, e.moveTo)
			return nil
		}},
		screen.Pair("( )", "", "move it toward the endocardium or the epicardium", func(by int) {
			d.change(func(j *twin.Junction) { j.TM = min(max(j.TM+depthStep*float64(by), 0), 1) })
		}),
		screen.Act("s", "", "move it to the other ventricle; in the septum, to the other side", func() {
			d.change(func(j *twin.Junction) { j.Ventricle = mesh.RV - j.Ventricle })
		}),
		screen.Act("p", "pin", "pin it, so that a refit holds its place and onset; or unpin it", func() {
			d.change(func(j *twin.Junction) { j.Pinned = !j.Pinned })
		}),
		screen.Bind("i insert", "add", "add one in the segment that is activated last; or right-click", func() tea.Cmd { return e.add(s, e.latest(s)) }),
		screen.Bind("d delete", "delete", "delete it", func() tea.Cmd { return e.remove(func(i int) bool { return i == d.selected }) }),
	}
}

// twinKeys act on all the junctions.
func (e *Screen) twinKeys(s *view.State) []screen.Key {
	d := e.draft
	keys := []screen.Key{screen.Bind("D", "", "delete all that are hidden and not pinned", func() tea.Cmd {
		// While a simulation is under way, what is hidden is not yet known.
		return e.remove(func(i int) bool { return !d.busy && !d.starts(i) && !d.junctions[i].Pinned })
	})}
	if d.touched() {
		keys = append(keys, screen.Act("u ctrl+z", "undo", "undo an edit", d.undo), screen.Act("backspace", "", "undo all of them", func() {
			for d.touched() {
				d.undo()
			}
		}))
	}
	if len(d.undone) > 0 {
		keys = append(keys, screen.Act("U ctrl+r", "redo", "redo an edit", d.redo))
	}
	if d.err == nil {
		keys = append(keys, screen.Bind("f", "refit", "fit again from this twin, holding the pinned junctions", func() tea.Cmd {
			c, start := s.Case, d.parameters()
			c.Settings.Junctions = len(start.Junctions)
			return screen.Send(screen.Calibrate{Case: c, Start: &start})
		}))
	}
	return keys
}

func refuse(text string) tea.Cmd { return screen.Send(screen.Notice{Text: text, Failed: true}) }

func (e *Screen) delay(s *view.State, by int) {
	e.draft.change(func(j *twin.Junction) {
		// A fitted onset outside the window may come in, but go no farther out.
		j.OnsetMs = min(max(j.OnsetMs+onsetStepMs*float64(by), min(j.OnsetMs, -ecg.MarginMs)), max(j.OnsetMs, focus.LastMs(s)))
	})
}

// moveTo reports whether the point is on the bullseye.
func (e *Screen) moveTo(p r2.Vec) bool {
	to, on := render.BullseyeMove(e.draft.current().Coord, p)
	if on {
		e.draft.change(func(j *twin.Junction) { j.Coord = to })
	}
	return on
}

// latest returns the endocardial middle of the segment that is activated last.
func (e *Screen) latest(s *view.State) mesh.Coord {
	drawable := e.maps.Activation(s.Model.Heart(), e.draft.shown.member.Activation)
	last, lastMs := mesh.Segment(17), drawable.Paint.Min
	for segment := mesh.Segment(1); segment <= mesh.NumSegments; segment++ {
		if ms := drawable.Mean(segment); ms > lastMs {
			last, lastMs = segment, ms
		}
	}
	at := last.Centre()
	at.TM = 0
	return at
}

func (e *Screen) add(s *view.State, at mesh.Coord) tea.Cmd {
	d := e.draft
	if len(d.junctions) >= twin.MaxJunctions {
		return refuse(fmt.Sprintf("A twin has at most %d junctions; delete one first", twin.MaxJunctions))
	}
	j, arrival := twin.Junction{Coord: at}, d.arrival(s, at)
	if arrival-arrival == 0 {
		j.OnsetMs = min(max(float64(int(arrival))-newLeadMs, 0), s.Target.QRSMs)
	}
	d.replace(append(slices.Clip(d.junctions), j), len(d.junctions))
	return nil
}

func (e *Screen) remove(doomed func(i int) bool) tea.Cmd {
	d := e.draft
	var kept []twin.Junction
	selected := 0
	for i, j := range d.junctions {
		if i == d.selected {
			selected = len(kept)
		}
		if !doomed(i) {
			kept = append(kept, j)
		}
	}
	if len(kept) == 0 {
		return refuse("A twin needs one junction; add another first")
	}
	d.replace(kept, selected)
	return nil
}
