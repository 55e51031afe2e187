// Package review is the page on which the user checks the beat before it is fitted.
package review

import (
	"cmp"
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// longMoveMs is how far a shifted arrow moves an edge of the QRS.
const longMoveMs = 5

// edge is one of the times that the user can move.
type edge int

const (
	qrsOnset edge = iota
	qrsOffset
	tEnd
	numEdges
)

var edgeNames = [numEdges]string{"onset", "offset", "T end"}

// Page reviews a case. A saved run's case has no recording, so only its leads and its type can be changed.
type Page struct {
	// Actions are further keys, from whoever opened the page.
	Actions []screen.Key

	given, edited view.Case
	accept        func(c view.Case, changed bool) tea.Msg

	lead   ecg.Lead // the one in the strip
	zoomed bool     // all the leads lie over each other
	moving edge     // by the arrows

	// As last drawn, for the mouse.
	plots chart.LeadPlots
	strip chart.Plot
	whole chart.Plot
}

// New returns the review of a case, which needs no heart. Enter sends what accept makes of the edited case.
func New(c view.Case, accept func(c view.Case, changed bool) tea.Msg) *Page {
	return &Page{given: c, edited: c, accept: accept, lead: ecg.II}
}

// Title implements screen.Screen.
func (p *Page) Title() string { return "Review · " + p.given.Name }

// Keys implements screen.Screen.
func (p *Page) Keys(*view.State) []screen.Key {
	keys := []screen.Key{screen.Bind("enter", "fit", "accept the beat, and fit it", p.finish)}
	if a := p.edited.Analysis; a != nil {
		next := (p.moving + 1) % numEdges
		keys = append(keys,
			p.mover("left right h l", edgeNames[p.moving], "move the "+edgeNames[p.moving]+" by 1 ms", 1),
			p.mover("shift+left shift+right H L", "", "move it by 5 ms; or drag it with the mouse", longMoveMs),
			screen.Act("tab", edgeNames[next], "move the "+edgeNames[next]+" instead", func() { p.moving = next }))
		if n := len(a.Morphologies); n > 1 {
			keys = append(keys, screen.Act("m", "shape", "take the next shape of beat; or click on a beat", func() { p.pick(p.shape()%n + 1) }))
		}
	}
	keys = append(keys,
		screen.Pair("up down k j", "lead", "select the previous or next lead", func(by int) { p.lead = (p.lead + ecg.NumLeads + ecg.Lead(by)) % ecg.NumLeads }),
		screen.Bind("x space", "omit", "leave the selected lead out of the fit, or take it back", p.toggleLead),
		screen.Act("t", "type", "say that the beat is focal or conducted, or let the fit weigh both", p.nextBeatType),
		screen.Act("z", "zoom", "lay the leads over each other, large, or set them apart", func() { p.zoomed = !p.zoomed }),
		screen.Act("u", "", "undo all the changes", func() { p.edited = p.given }))
	return append(keys, p.Actions...)
}

func (p *Page) mover(names, hint, help string, ms float64) screen.Key {
	return screen.Moves(names, hint, help, func(by int) tea.Cmd { return p.moveTo(p.edges()[p.moving] + ms*float64(by)) })
}

func (p *Page) finish() tea.Cmd {
	c, was := p.edited, p.given
	changed := beatType(c) != beatType(was) || c.Target.QTMs != was.Target.QTMs || !slices.Equal(c.Settings.LeaveOut, was.Settings.LeaveOut) || !slices.Equal(c.Target.Leads[p.firstUsable()], was.Target.Leads[p.firstUsable()])
	if next := p.accept(c, changed); next != nil {
		return screen.Send(next)
	}
	return screen.Send(screen.Close{Page: p})
}

func beatType(c view.Case) twin.BeatType { return cmp.Or(c.Settings.BeatType, twin.BeatAuto) }

// nextBeatType writes auto as the zero value, as the command line does.
func (p *Page) nextBeatType() {
	next := map[twin.BeatType]twin.BeatType{twin.BeatAuto: twin.BeatFocal, twin.BeatFocal: twin.BeatConducted}
	p.edited.Settings.BeatType = next[beatType(p.edited)]
}

func (p *Page) firstUsable() int { return max(slices.Index(p.given.Target.Unusable[:], false), 0) }

// shape is the number of the chosen morphology, from 1.
func (p *Page) shape() int { return cmp.Or(p.edited.Beat.Morphology, 1) }

func (p *Page) morphology() *ecg.Morphology { return &p.edited.Analysis.Morphologies[p.shape()-1] }

// window returns the QRS in the time of the median beat, which for a saved run starts at the onset.
func (p *Page) window() (onsetMs, offsetMs float64) {
	if p.edited.Analysis == nil {
		return 0, p.edited.Target.QRSMs
	}
	m, beat := p.morphology(), p.edited.Beat
	return math.Round(cmp.Or(beat.OnsetMs, m.OnsetMs)), math.Round(cmp.Or(beat.OffsetMs, m.OffsetMs))
}

// edges returns each edge's time in the median beat. A T end that was not found
// starts from a usual QT, so that the user can bring it to its place.
func (p *Page) edges() [numEdges]float64 {
	const usualSTTMs = 280
	onset, offset := p.window()
	t := p.edited.Target
	return [...]float64{onset, offset, onset + cmp.Or(t.QTMs, min(t.QRSMs+usualSTTMs, float64(t.Whole.Len()-1-2*ecg.MarginMs)))}
}

func (p *Page) moveTo(ms float64) tea.Cmd {
	beat := p.edited.Beat
	fields := [numEdges]*float64{&beat.OnsetMs, &beat.OffsetMs, &beat.TEndMs}
	*fields[p.moving] = max(math.Round(ms), 1) // zero would mean the detected edge
	return p.choose(beat)
}

func (p *Page) pick(shape int) { p.choose(ecg.Choice{Morphology: shape}) }

// choose keeps the last beat if the new one cannot be fitted, and says why.
func (p *Page) choose(beat ecg.Choice) tea.Cmd {
	target, err := p.edited.Analysis.Target(beat)
	if err != nil {
		return refuse(err.Error())
	}
	p.edited.Beat, p.edited.Target = beat, target
	return nil
}

func refuse(why string) tea.Cmd { return screen.Send(screen.Notice{Text: why, Failed: true}) }

func (p *Page) fitted() (n int) {
	for lead := range ecg.NumLeads {
		if p.edited.Fitted(lead) {
			n++
		}
	}
	return n
}

func (p *Page) toggleLead() tea.Cmd {
	out := slices.Clone(p.edited.Settings.LeaveOut)
	switch i := slices.Index(out, p.lead); {
	case i >= 0:
		out = slices.Delete(out, i, i+1)
	case p.edited.Target.Unusable[p.lead]:
		return refuse("Lead " + p.lead.String() + " is flat, missing or noisy, so no fit uses it")
	case p.fitted() == 1:
		return refuse("That is the last lead; take another back first")
	default:
		out = append(out, p.lead)
		slices.Sort(out)
	}
	p.edited.Settings.LeaveOut = append([]ecg.Lead(nil), out...)
	return nil
}

// Click selects a lead or a beat's shape, and drags the nearest edge.
func (p *Page) Click(msg tea.MouseMsg, _ *view.State) tea.Cmd {
	if msg.Button != tea.MouseButtonLeft || msg.Action == tea.MouseActionRelease {
		return nil
	}
	a, pressed := p.edited.Analysis, msg.Action == tea.MouseActionPress
	if ms := p.strip.XAt(msg.X); pressed && a != nil && p.strip.Bounds().Contains(msg.X, msg.Y) {
		nearest := slices.MinFunc(a.Beats, func(b, c ecg.Beat) int { return cmp.Compare(math.Abs(b.TimeMs-ms), math.Abs(c.TimeMs-ms)) })
		if nearest.Morphology > 0 && nearest.Morphology != p.shape() {
			p.pick(nearest.Morphology)
		}
	}
	if a != nil && p.whole.Bounds().Contains(msg.X, msg.Y) {
		if p.moving = tEnd; !pressed {
			return p.moveTo(p.whole.XAt(msg.X))
		}
	}
	switch lead, ms, on := p.plots.At(msg.X, msg.Y); {
	case on && pressed:
		if p.lead = lead; a != nil {
			switch at := p.edges(); {
			case p.moving == tEnd && ms > (at[qrsOffset]+at[tEnd])/2:
			case ms > (at[qrsOnset]+at[qrsOffset])/2:
				p.moving = qrsOffset
			default:
				p.moving = qrsOnset
			}
		}
	case on && a != nil && lead == p.lead:
		return p.moveTo(ms)
	}
	return nil
}
