// Package pace is the screen on which leads are placed on a twin, with the
// predicted beat following at once, and on which the LV sites are searched.
package pace

import (
	"context"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
)

// The device's leads, in the order of the list.
const (
	rv = iota
	lv
	bundle
	numLeads
)

// device is what the user has set. A lead that is off keeps its place.
type device struct {
	leads  [numLeads]pacing.Lead
	on     [numLeads]bool
	ownOff bool
}

func (d device) setting() pacing.Setting {
	s := pacing.Setting{OwnOff: d.ownOff}
	for i, l := range d.leads {
		if d.on[i] {
			s.Leads = append(s.Leads, l)
		}
	}
	return s
}

func (d device) idle() bool { return !d.ownOff && !slices.Contains(d.on[:], true) }

// layer is what the bullseye shows.
type layer int

const (
	pacedLayer layer = iota
	baselineLayer
	benefitLayer
)

// Screen is the Pacing tab.
type Screen struct {
	focus     *focus.Focus
	predictor *pacing.Predictor
	device
	selected, preset int
	layer            layer
	wideECG          bool

	shown      prediction
	predicting bool
	found      *ranking // nil before a search
	searching  bool
	opened     bool  // the tab has set a device of its own accord
	offered    bool  // it has no search left to start of its own accord
	loadErr    error // why the run's saved search could not be read

	// maps is apart from the shared cache, which each move would otherwise flush.
	maps     mapview.Cache
	viewer   mapview.Viewer
	hearts   [2]chart.Heart // baseline and paced
	bullseye chart.Bullseye
	grip     mapview.Grip

	// Where things were last drawn, for the mouse.
	pictures                    [2]canvas.Rect
	disc, leadRows, rankingRows canvas.Rect
}

// prediction is a simulated device, and the message that brings it.
type prediction struct {
	screen *Screen
	member *twin.Member
	device
	baseline, paced *pacing.Beat // nil after an error
	// all sums up the baseline and the paced beat over the finished runs.
	all      [2]pacing.Figures
	runs     int
	nearScar [numLeads]bool
	err      error
}

// ranking is a finished search, and the message that brings it.
type ranking struct {
	screen *Screen
	*pacing.Result
	benefit twin.Map
	saved   bool
	// from is the device as it was when the search began, and unasked is set if the user did not start it.
	from    device
	unasked bool
	err     error
}

// New returns the screen.
func New(f *focus.Focus) *Screen {
	const leftLateral = 3 // the view that faces the LV lead
	return &Screen{
		focus: f, selected: lv, preset: -1, viewer: mapview.Viewer{View: leftLateral},
		device: device{leads: [numLeads]pacing.Lead{pacing.RVApex(), pacing.MidLateral(), pacing.LeftBundleArea()}},
	}
}

// Title implements screen.Screen.
func (p *Screen) Title() string { return "Pacing" }

// ready reports whether there is a twin to pace, and takes up a saved search the first time that there is.
func (p *Screen) ready(s *view.State) bool {
	if p.focus.Member(s) == nil {
		return false
	}
	if p.predictor == nil {
		p.predictor = pacing.New(s.Model)
		var saved *pacing.Result
		if saved, p.loadErr = pacing.FromParts(s.Parts); saved != nil {
			p.found, p.layer = &ranking{Result: saved, benefit: p.predictor.Benefit(saved), saved: true}, benefitLayer
		}
	}
	return true
}

// Refresh implements screen.Refresher. The tab opens on an answer: it paces both ventricles
// at once, and looks for the best LV site when all the runs have finished.
func (p *Screen) Refresh(s *view.State) tea.Cmd {
	if !p.ready(s) {
		return nil
	}
	if !p.opened && p.found != nil {
		p.goTo(0)
	} else if !p.opened && p.idle() {
		p.nextPreset()
	}
	p.opened = true
	var search tea.Cmd
	if !p.offered && p.found == nil && p.loadErr == nil && len(s.Members()) == len(s.Runs) {
		search = p.search(s, true)
	}
	return tea.Batch(p.predict(s), search)
}

// predict brings the beat up to date. Only one prediction runs at a time, and
// the changes made meanwhile are predicted together after it.
func (p *Screen) predict(s *view.State) tea.Cmd {
	members := s.Members()
	next := prediction{screen: p, member: p.focus.Member(s), runs: len(members), device: p.device}
	same := next.member == p.shown.member && next.runs == p.shown.runs
	if p.predicting || next.member == nil || p.idle() || same && next.device == p.shown.device {
		return nil
	}
	if same {
		next.baseline, next.all[0] = p.shown.baseline, p.shown.all[0]
	}
	p.predicting = true
	predictor := p.predictor
	return func() tea.Msg {
		if next.baseline == nil {
			next.baseline, next.all[0], next.err = predictor.Simulate(members, next.member, pacing.Setting{})
		}
		if next.err == nil {
			next.paced, next.all[1], next.err = predictor.Simulate(members, next.member, next.setting())
		}
		for i, l := range next.leads {
			next.nearScar[i] = next.on[i] && predictor.NearScar(l)
		}
		return next
	}
}

// beats returns the last prediction, unless nothing is paced or it is of another run.
func (p *Screen) beats(s *view.State) prediction {
	if m := p.focus.Member(s); p.idle() || m != p.shown.member {
		return prediction{member: m}
	}
	return p.shown
}

// search pairs the LV lead with the RV lead where it now lies, unless the LV lead is pacing alone.
func (p *Screen) search(s *view.State, unasked bool) tea.Cmd {
	options := pacing.Options{OwnOff: p.ownOff}
	if p.on[rv] || !p.on[lv] {
		options.RV = new(p.leads[rv])
	}
	p.searching, p.offered = true, true
	predictor, members, r := p.predictor, s.Members(), &ranking{screen: p, from: p.device, unasked: unasked}
	return func() tea.Msg {
		if r.Result, r.err = predictor.Search(context.Background(), members, options); r.err == nil {
			r.benefit = predictor.Benefit(r.Result)
		}
		return r
	}
}

// Receive implements screen.Receiver.
func (p *Screen) Receive(msg tea.Msg, s *view.State) tea.Cmd {
	switch msg := msg.(type) {
	case prediction:
		if msg.screen == p {
			p.shown, p.predicting = msg, false
		}
	case *ranking:
		if msg.screen != p {
			break
		}
		if p.searching = false; msg.err != nil {
			return refuse("Cannot search: " + msg.err.Error())
		}
		if p.found, p.loadErr = msg, nil; !msg.unasked {
			p.layer = benefitLayer
		}
		// A search that nobody asked for leaves alone the leads that the user has moved meanwhile.
		if !msg.unasked || p.device == msg.from {
			p.goTo(0)
		}
	}
	// Any message may have changed the run in focus.
	return p.predict(s)
}

func refuse(text string) tea.Cmd { return screen.Send(screen.Notice{Text: text, Failed: true}) }

// goTo sets the device to one of the ranked sites.
func (p *Screen) goTo(rank int) {
	site := p.found.Sites[rank]
	p.leads[lv], p.on, p.ownOff, p.selected = site.LV, [numLeads]bool{rv: site.RV != nil, lv: true}, p.found.OwnOff, lv
	if site.RV != nil {
		p.leads[rv] = *site.RV
	}
}

// rank returns the ranked site that the LV lead is on, or −1.
func (p *Screen) rank() int {
	return slices.IndexFunc(p.found.Sites, func(site pacing.Site) bool {
		return p.on[lv] && site.LV.AB == p.leads[lv].AB && site.LV.RT == p.leads[lv].RT
	})
}

func (p *Screen) save() tea.Cmd {
	part, err := p.found.Part()
	if err != nil {
		return refuse("Cannot save the search: " + err.Error())
	}
	p.found.saved = true
	return screen.Send(screen.SavePart{Name: pacing.PartName, Data: part})
}
