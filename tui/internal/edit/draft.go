package edit

import (
	"cmp"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/origin"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// version is a twin's junctions after some edit. Its list is never changed.
type version struct {
	junctions []twin.Junction
	selected  int
}

// outcome is a simulated version, and the message that brings it.
type outcome struct {
	draft     *draft
	junctions []twin.Junction
	member    *twin.Member
	sites     []origin.Site
	figures   figures
	err       error
}

// draft is a finished run as the user edits it.
type draft struct {
	version
	undone, done []version

	fitted outcome // before any edit
	shown  outcome // the latest that could be simulated
	err    error   // why the present version could not be
	busy   bool    // a simulation is under way
}

// newDraft lists the junctions that start a wave first, by onset. The order then
// holds, so that a row stays under the user's eye as it is edited.
func newDraft(h *mesh.Heart, m *twin.Member, sites []origin.Site) *draft {
	rank := map[bool]int{false: 1}
	sites = slices.Clone(sites)
	slices.SortStableFunc(sites, func(a, b origin.Site) int {
		return cmp.Or(rank[a.Starts]-rank[b.Starts], cmp.Compare(a.OnsetMs, b.OnsetMs))
	})
	d := new(draft)
	for _, site := range sites {
		d.junctions = append(d.junctions, site.Junction)
	}
	d.fitted = outcome{junctions: d.junctions, member: m, sites: sites, figures: figuresOf(m, h)}
	d.shown = d.fitted
	return d
}

func (d *draft) touched() bool { return len(d.done) > 0 }

func (d *draft) current() twin.Junction { return d.junctions[d.selected] }

// site returns a junction as the last simulation saw it. One that is newer counts as starting a wave.
func (d *draft) site(i int) origin.Site {
	if k := slices.Index(d.shown.junctions, d.junctions[i]); k >= 0 {
		return d.shown.sites[k]
	}
	return origin.Site{Junction: d.junctions[i], Starts: true}
}

func (d *draft) starts(i int) bool { return d.site(i).Starts }

// replace makes an edit that can be undone.
func (d *draft) replace(junctions []twin.Junction, selected int) {
	if !slices.Equal(junctions, d.junctions) {
		d.done, d.undone = append(d.done, d.version), nil
		d.version = version{junctions, min(selected, len(junctions)-1)}
	}
}

// change edits the selected junction.
func (d *draft) change(edit func(*twin.Junction)) {
	junctions := slices.Clone(d.junctions)
	edit(&junctions[d.selected])
	d.replace(junctions, d.selected)
}

// merge makes the last two edits one.
func (d *draft) merge() { d.done = d.done[:len(d.done)-1] }

func (d *draft) undo() { d.shift(&d.done, &d.undone) }
func (d *draft) redo() { d.shift(&d.undone, &d.done) }

func (d *draft) shift(from, to *[]version) {
	if last := len(*from) - 1; last >= 0 {
		*to = append(*to, d.version)
		d.version, *from = (*from)[last], (*from)[:last]
	}
}

func (d *draft) parameters() twin.Parameters {
	p := d.fitted.member.Parameters
	p.Junctions = slices.Clone(d.junctions)
	return p
}

// arrival is when the wave gets to a place.
func (d *draft) arrival(s *view.State, at mesh.Coord) float64 {
	probe := twin.Member{Activation: d.shown.member.Activation, Parameters: twin.Parameters{Junctions: []twin.Junction{{Coord: at}}}}
	return origin.Sites(s.Model, &probe)[0].ArrivalMs
}

// simulate brings the ECG up to date. Only one simulation runs at a time, and
// the edits made meanwhile are simulated together after it.
func (d *draft) simulate(s *view.State) tea.Cmd {
	if slices.Equal(d.junctions, d.fitted.junctions) {
		d.shown = d.fitted
	}
	if d.err = nil; d.busy || slices.Equal(d.junctions, d.shown.junctions) {
		return nil
	}
	d.busy = true
	o, c, p := outcome{draft: d, junctions: d.junctions}, s.Case, d.parameters()
	return func() tea.Msg {
		if o.member, o.err = c.Model.Evaluate(c.Target, c.Settings, p); o.err == nil {
			o.sites, o.figures = origin.Sites(c.Model, o.member), figuresOf(o.member, c.Model.Heart())
		}
		return o
	}
}

func (d *draft) receive(o outcome, s *view.State) tea.Cmd {
	d.busy = false
	if o.err == nil {
		d.shown = o
	} else if slices.Equal(o.junctions, d.junctions) {
		d.err = o.err
		return nil
	}
	return d.simulate(s)
}
