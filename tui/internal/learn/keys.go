package learn

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/tui/internal/lab"
	"github.com/cardiotwin/cardiotwin/tui/internal/lesson"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

func (p *page) Keys(*view.State) []screen.Key {
	next := screen.Bind("enter", "next", "read on", func() tea.Cmd { return p.turn(1) })
	back := screen.Bind("backspace", "", "read back", func() tea.Cmd { return p.turn(-1) })
	ground := screen.Moves("G g", "ground", "previous or next landscape", p.nextGround)
	if p.runs == nil {
		return []screen.Key{next, back, ground}
	}
	keys := []screen.Key{screen.Bind("space", "play", "play or pause", p.play), next}
	if p.clock != nil {
		keys[0] = screen.Act("space", "pause", "play or pause", p.Stop)
	}
	if p.text().Change != (lesson.Change{}) {
		keys = append(keys, screen.Bind("t", "try", "make the change that the lesson suggests", p.try))
	}
	if p.compact {
		keys = append(keys, p.panelKey())
	}
	return append(keys,
		screen.Pair("N n", "step", "one step back or on", func(by int) { p.seek(p.frame + by) }),
		screen.Pair("P p", "particle", "previous or next particle; or click on one", p.nextParticle),
		screen.Pair("up down k j", "choose", "choose a parameter", func(by int) { p.knob = cycle(p.knob, by, len(p.knobs())); p.show(knobsPanel) }),
		screen.Moves("left right h l", "change", "change it, and run again on the same seed", p.turnKnob),
		screen.Moves("M m", "method", "previous or next method", p.nextMethod),
		screen.Moves("R r", "rival", "previous or next rival, or none", p.nextRival),
		ground,
		screen.Moves("S s", "seed", "previous or next seed", p.nextSeed),
		screen.Pair("Z z", "zoom", "zoom out or in, on the best point", func(by int) { p.zoom = cycle(p.zoom, by, len(zooms)) }),
		screen.Bind("a", "25 seeds", "repeat on 25 seeds, and count the successes", p.count),
		screen.Bind("x", "", "swap with the rival, to explain and tune that", p.swap),
		screen.Pair("home end", "", "go to the start or the end", func(by int) { p.seek(by * p.last()) }),
		screen.Pair("{ }", "", "play slower or faster", func(by int) { p.speed = min(max(p.speed+by, 0), len(stepsPerSecond)-1) }),
		screen.Act("T", "", "short trails, long ones or none", func() { p.tip = cycle(p.tip, 1, len(tails)) }),
		screen.Bind("u", "", "undo every change to this page", p.Start),
		back,
	)
}

// panelKey is in the footer only beside a rival's map, since the other panels name it themselves.
func (p *page) panelKey() screen.Key {
	key := screen.Pair("tab shift+tab", "", "next or previous side panel", func(by int) { p.panel = cycle(p.panel, -by, len(p.panels())) })
	if p.side() == rivalPanel {
		key.Hint = "panel"
	}
	return key
}

// turn goes through the parts of the text where they show one at a time, then the pages, and then back to the menu.
func (p *page) turn(by int) tea.Cmd {
	switch part, number := p.part+by, p.number+by; {
	case p.compact && part >= 0 && part < len(partNames):
		p.part = part
	case number >= len(p.lesson.Pages):
		p.menu.move(1)
		return screen.Send(screen.Close{Page: p})
	case number >= 0:
		p.number = number
		return p.Start()
	}
	return nil
}

// try plays the lesson's experiment from the start, on the present seed.
func (p *page) try() tea.Cmd {
	if p.compact && p.part == 0 { // a small screen has not shown the suggestion yet
		p.part++
		return nil
	}
	text := p.text()
	s := setup{text.Land, p.seed, text.Hero, text.Rival}
	if text.Change.Land != "" {
		s.land = text.Change.Land
	}
	p.frame, p.part = 0, len(partNames)-1
	cmd := p.change(s)
	if p.pointAt(text.Change.Knob); cmd == nil && p.runs != nil && text.Change.Knob != "" {
		cmd = p.tune(p.hero.With(text.Change.Knob, text.Change.Value))
	}
	if cmd != nil || p.runs == nil {
		return cmd
	}
	return p.play()
}

func (p *page) nextParticle(by int) {
	var ids []int
	for _, particle := range p.now().Particles {
		ids = append(ids, particle.ID)
	}
	slices.Sort(ids)
	p.selected = ids[cycle(slices.Index(ids, p.particle().ID), by, len(ids))]
	p.show(stepPanel)
}

// value returns a knob's setting, and for a population left to the method, what that chose.
func (p *page) value(knob optimizer.Parameter) float64 {
	if knob.Name == lab.Population && p.hero.Population == 0 {
		return float64(len(p.runs[0].Frames[0].Particles))
	}
	return p.hero.Value(knob)
}

func (p *page) turnKnob(by int) tea.Cmd {
	p.show(knobsPanel)
	knob := p.knobs()[p.knob]
	return p.tune(p.hero.With(knob.Name, lab.Turn(knob, p.value(knob), by)))
}

func after(names []string, name string, by int) string {
	return names[cycle(max(slices.Index(names, name), 0), by, len(names))]
}

func (p *page) nextGround(by int) tea.Cmd {
	s := p.setup
	s.land = after(lab.Names(), s.land, by)
	return p.change(s)
}

func (p *page) nextSeed(by int) tea.Cmd {
	s := p.setup
	s.seed = uint64(max(int(s.seed)+by, 1))
	return p.change(s)
}

// entrant gives a method the settings that the page has for it, if any.
func (p *page) entrant(method string) lab.Entrant {
	for _, e := range []lab.Entrant{p.text().Hero, p.text().Rival} {
		if e.Method == method {
			return e
		}
	}
	return lab.Entrant{Method: method}
}

func (p *page) nextMethod(by int) tea.Cmd {
	s := p.setup
	s.hero, p.knob = p.entrant(after(optimizer.Names(), s.hero.Method, by)), 0
	return p.change(s)
}

func (p *page) nextRival(by int) tea.Cmd {
	s := p.setup
	s.rival, p.panel = p.entrant(after(append(optimizer.Names(), ""), s.rival.Method, by)), 0
	return p.change(s)
}

func (p *page) swap() tea.Cmd {
	s := p.setup
	if s.rival.Method == "" {
		return screen.Send(screen.Notice{Text: "There is no rival; r picks one."})
	}
	s.hero, s.rival, p.knob = s.rival, s.hero, 0
	return p.change(s)
}

func (p *page) Click(msg tea.MouseMsg, _ *view.State) tea.Cmd {
	if p.runs != nil && screen.IsClick(msg) {
		if id, on := p.maps[0].Nearest(p.now(), msg.X, msg.Y); on {
			p.selected = id
			p.show(stepPanel)
		}
	}
	return nil
}
