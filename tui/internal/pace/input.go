package pace

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
)

// delayStepMs is the step of one key.
const delayStepMs = 5

// presets are the usual ways to pace.
var presets = [][]pacing.Lead{
	{pacing.MidLateral(), pacing.RVApex()}, {pacing.RVApex()}, {pacing.RVSeptum()}, {pacing.MidLateral()}, {pacing.LeftBundleArea()}, {},
}

// homes says where each lead may go.
var homes = [numLeads]string{"The RV lead stays on the RV free wall and the septum", "The LV lead stays on the LV free wall", "The left-bundle lead stays on the septum"}

// Keys implements screen.Screen.
func (p *Screen) Keys(s *view.State) []screen.Key {
	if !p.ready(s) {
		return nil
	}
	keys := slices.Concat(p.deviceKeys(), p.searchKeys(s), []screen.Key{
		screen.Act("m", "map", "show the paced map, the baseline or the search's benefit on the bullseye", func() {
			if p.layer++; p.layer > benefitLayer || p.layer == benefitLayer && p.found == nil {
				p.layer = pacedLayer
			}
		}),
		screen.Act("z", "", "give the ECG the whole width, or not", func() { p.wideECG = !p.wideECG }),
		p.focus.RunKey(s),
	}, p.focus.BeatKeys(s))
	if p.pictures[1].W > 0 {
		keys = append(keys, p.viewer.ViewKey(s.Surface))
	}
	for i, key := range keys {
		keys[i].Do = func(name int) tea.Cmd { return tea.Batch(key.Do(name), p.predict(s)) }
	}
	return keys
}

func (p *Screen) deviceKeys() []screen.Key {
	return []screen.Key{
		screen.Act("p", "preset", "pace both ventricles, the RV apex, the RV septum, the LV, the left bundle, or nothing", p.nextPreset),
		{Names: strings.Fields("left right up down h l k j"), Hint: "move", Help: "move the selected lead; or drag it on the bullseye, or right-click the heart",
			Do: p.nudge},
		screen.Pair(", .", "delay", "fire it 5 ms earlier or later; or turn the wheel over the bullseye", p.delay),
		screen.Act("c", "", "choose the next lead; or click on it", func() { p.selected = (p.selected + 1) % numLeads }),
		screen.Act("enter", "", "switch it on or off", func() { p.on[p.selected] = !p.on[p.selected] }),
		screen.Act("o", "", "switch the patient's own conduction off or on", func() { p.ownOff = !p.ownOff }),
	}
}

func (p *Screen) searchKeys(s *view.State) (keys []screen.Key) {
	if !p.searching {
		keys = append(keys, screen.Bind("f", "search", "find the best LV site and delays, on every finished run", func() tea.Cmd { return p.search(s, false) }))
	}
	if p.found == nil {
		return keys
	}
	n := len(p.found.Sites)
	keys = append(keys, screen.Key{Names: []string{"g", "G"}, Help: "go to the next or previous ranked site; or click on it", Do: func(i int) tea.Cmd {
		if i == 0 {
			p.goTo((p.rank() + 1) % n)
		} else {
			p.goTo((max(p.rank(), 0) + n - 1) % n)
		}
		return nil
	}})
	if !p.found.saved {
		keys = append(keys, screen.Bind("s", "save", "keep the search in the run's file, for the report", p.save))
	}
	return keys
}

func (p *Screen) nextPreset() {
	p.preset = (p.preset + 1) % len(presets)
	p.on = [numLeads]bool{}
	for _, l := range slices.Backward(presets[p.preset]) {
		p.selected = slices.IndexFunc(p.leads[:], func(own pacing.Lead) bool { return own.Kind == l.Kind })
		p.leads[p.selected], p.on[p.selected] = l, true
	}
	p.ownOff = p.ownOff && len(presets[p.preset]) > 0
	p.layer = pacedLayer
}

func (p *Screen) delay(by int) {
	l := &p.leads[p.selected]
	l.DelayMs = min(max(l.DelayMs+float64(by)*delayStepMs, -pacing.MaxDelayMs), pacing.MaxDelayMs)
	p.on[p.selected] = true
}

// nudge moves the lead by an arrow, or says where it must stay.
func (p *Screen) nudge(arrow int) tea.Cmd {
	if mapview.Nudge(p.leads[p.selected].Coord(), arrow, p.moveTo) {
		return nil
	}
	return screen.Send(screen.Notice{Text: homes[p.selected]})
}

// moveTo puts the selected lead at a point of the bullseye, if it may go there.
func (p *Screen) moveTo(point r2.Vec) bool {
	to, on := render.BullseyeMove(p.leads[p.selected].Coord(), point)
	return on && p.place(to)
}

func (p *Screen) place(to mesh.Coord) bool {
	l := p.leads[p.selected]
	if l.AB, l.RT = to.AB, to.RT; to.Ventricle != l.Coord().Ventricle || l.Validate() != nil {
		return false
	}
	p.leads[p.selected], p.on[p.selected] = l, true
	return true
}
