package pace

import (
	"fmt"
	"strings"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// hints writes keys and their words, given in pairs, on a panel's lower border.
func hints(c canvas.Canvas, pairs ...string) {
	var spans []canvas.Span
	for i, text := range pairs {
		if i < len(pairs)-1 {
			text += [2]string{" ", "  "}[i%2]
		}
		spans = append(spans, canvas.S(text, [2]theme.Style{c.Theme.Accent, c.Theme.Muted}[i%2]))
	}
	chart.Footnote(c, spans...)
}

// drawDevice has a row for each lead, and one for the patient's own conduction.
func (p *Screen) drawDevice(c canvas.Canvas, b prediction) {
	t := c.Theme
	inside := chart.Panel(c, "Leads", canvas.S("ms after own QRS onset", t.Muted)).Inset(1, 0)
	hints(c, "c", "choose", "enter", "on/off", "o", "own")
	p.leadRows = inside.Bounds()
	row := func(y int, on bool, name, place, delay string) {
		style := t.Text
		if !on {
			style, delay = t.Muted, "off"
		}
		if y == p.selected {
			style = t.Selected
			inside.Row(y).Fill(' ', style)
		}
		inside.Text(0, y, fmt.Sprintf("%-9s%s", name, place), style)
		inside.Right(y, canvas.S(" "+delay, style))
	}
	for i, l := range p.leads {
		delay := signed(l.DelayMs)
		if b.nearScar[i] {
			delay = "scar! " + delay
		}
		row(i, p.on[i], marks[i]+" "+[numLeads]string{"RV", "LV", "bundle"}[i], strings.TrimPrefix(l.Place(), "RV "), delay)
	}
	row(numLeads, !p.ownOff, "  own", "conduction", "on")
}

// drawEffect sets the paced beat's figures beside the baseline's.
func (p *Screen) drawEffect(c canvas.Canvas, b prediction) {
	t := c.Theme
	inside := chart.Panel(c, fmt.Sprintf("Effect on run %d", b.member.Run+1)).Inset(1, 0)
	hints(c, "f", "search", "m", "map", ", .", "delay")
	switch {
	case b.err != nil:
		inside.Paragraph(0, "No prediction: "+b.err.Error()+".", t.Bad)
		return
	case b.paced == nil && p.predicting:
		chart.Placeholder(inside, "predicting…") // the first beat of a saved run may have to solve the lead field
		return
	case b.paced == nil && !p.idle():
		chart.Placeholder(inside, "move a lead to predict this run")
		return
	case b.paced == nil:
		chart.Placeholder(inside, "Nothing is paced. Press p to pace both ventricles, or f to find the best LV site.")
		return
	}
	if b.runs > 1 && inside.H >= 8 {
		_, rest := inside.SplitY(6)
		rest.Paragraph(0, fmt.Sprintf("Over all %d runs the total goes from %.0f to %.0f ms (σ %.1f).", b.runs, b.all[0].TotalMs, b.all[1].TotalMs, b.all[1].TotalSigmaMs), t.Muted)
	}
	drawFigures(inside, b)
}

func drawFigures(inside canvas.Canvas, b prediction) {
	const columnW = 8
	t := inside.Theme
	second, _ := inside.SplitX(inside.W - columnW)
	first, _ := second.SplitX(second.W - columnW + 1)
	if inside.W < 34 {
		first, second = second, inside
	} else {
		inside.Right(0, canvas.S("change", t.Muted))
	}
	first.Right(0, canvas.S("baseline", t.Muted))
	second.Right(0, canvas.S("paced", t.Muted))
	for y, row := range []struct {
		name          string
		before, after float64
		signed        bool
	}{
		{"total, ms", b.baseline.TotalMs, b.paced.TotalMs, false},
		{"LV − RV, ms", b.baseline.LVMinusRVMs, b.paced.LVMinusRVMs, true},
		{"QRS, ms", b.baseline.QRSMs, b.paced.QRSMs, false},
		{"QRS area, µVs", b.baseline.QRSAreaUVs, b.paced.QRSAreaUVs, false},
	} {
		change := canvas.S(signed(row.after-row.before), t.Text)
		format := signed
		if !row.signed {
			format, change = chart.Whole, percentChange(t, row.before, row.after)
		}
		inside.Text(0, y+1, row.name, t.Muted)
		first.Right(y+1, canvas.S(format(row.before), t.Text))
		if second.Right(y+1, canvas.S(format(row.after), t.Strong)); second.W < inside.W {
			inside.Right(y+1, change)
		}
	}
}

func signed(v float64) string {
	if v >= 0.5 {
		return "+" + chart.Whole(v)
	}
	return chart.Whole(v)
}

func percentChange(t *theme.Theme, before, after float64) canvas.Span {
	if !(before > 0) {
		return canvas.Span{}
	}
	percent, style := 100*(after-before)/before, t.Text
	if percent <= -0.5 {
		style = t.Good
	} else if percent >= 0.5 {
		style = t.Warn
	}
	return canvas.S(signed(percent)+"%", style)
}

// firstRanked scrolls a list of some rows to keep the LV lead's site in sight.
func (p *Screen) firstRanked(rows int) int { return max(p.rank()+1-rows, 0) }

func (p *Screen) drawRanking(c canvas.Canvas, s *view.State) {
	t := c.Theme
	if p.searching || p.found == nil {
		text := "Press f to try the LV lead all over the free wall, at every delay, on every run."
		if p.searching {
			text = "searching…"
		} else if p.loadErr != nil {
			text = "The search saved with this run is damaged. Press f to repeat it."
		}
		chart.Placeholder(chart.Panel(c, "LV sites").Inset(1, 0), text)
		return
	}
	r := p.found
	inside := chart.Panel(c, "LV sites", p.scope(t, s)).Inset(1, 0)
	if r.saved {
		hints(c, "g", "next site")
	} else {
		hints(c, "g", "next site", "s", "save with the run")
	}
	p.drawSites(inside)
}

// drawAnswer heads the tab with what pacing would do, and returns what is left of it.
func (p *Screen) drawAnswer(c canvas.Canvas, s *view.State, b prediction) canvas.Canvas {
	// Room for a usual verdict is kept from the start, so that the panels hold still when it comes.
	const usualLength = 190
	text, words := c.Inset(1, 0), "Press f to find the best LV site."
	switch {
	case p.searching:
		words = "Trying the LV lead all over the free wall…"
	case p.found != nil:
		if words = p.found.Verdict(); len(p.found.Avoided) > 0 {
			words += " Scar rules out " + focus.Plural(len(p.found.Avoided), "segment") + "."
		}
	}
	if p.found == nil && b.paced != nil {
		words = fmt.Sprintf("These leads take activation from %.0f to %.0f ms. %s", b.baseline.TotalMs, b.paced.TotalMs, words)
	}
	y := 0
	if s.Target.Ectopic {
		y = text.Paragraph(0, "This beat is ectopic: judge resynchronisation on the conducted one.", c.Theme.Warn)
	}
	_, rest := c.SplitY(max(text.Paragraph(y, words, c.Theme.Strong), y+usualLength/max(text.W, 1)+1))
	return rest
}

// drawSites has a row for each ranked site.
func (p *Screen) drawSites(inside canvas.Canvas) {
	t, r := inside.Theme, p.found
	if r.Tied > 1 {
		inside.Text(0, 0, "= cannot be told apart", t.Muted)
	}
	inside.Right(0, canvas.S(" total, ms", t.Muted))
	_, rows := inside.SplitY(1)
	p.rankingRows = rows.Bounds()
	p.rankingRows.H = min(rows.H, len(r.Sites))
	top, current := p.firstRanked(rows.H), p.rank()
	for y, site := range r.Sites[top:min(top+rows.H, len(r.Sites))] {
		rank, style := fmt.Sprint(top+y+1), t.Text
		if r.Tied > 1 && top+y < r.Tied {
			rank = "=" + rank
		}
		if top+y == current {
			style = t.Selected
			rows.Row(y).Fill(' ', style)
		}
		rows.Text(0, y, fmt.Sprintf("%2s %s", rank, site.Name), style)
		figures := fmt.Sprintf(" %4.0f", site.TotalMs)
		if rows.W >= 36 {
			figures = fmt.Sprintf(" %4s%%%s", signed(-site.ShorteningPercent), figures)
		}
		rows.Right(y, canvas.S(figures, style))
	}
}

// scope says what was searched, and warns if runs have finished since.
func (p *Screen) scope(t *theme.Theme, s *view.State) canvas.Span {
	r := p.found
	if n := len(s.Members()); n > r.Runs {
		return canvas.S(fmt.Sprintf("only %d of %d runs", r.Runs, n), t.Warn)
	}
	text := "LV alone"
	if r.Sites[0].RV != nil {
		text = "with RV"
	}
	if r.OwnOff {
		text += ", own off"
	}
	return canvas.S(text+", "+focus.Plural(r.Runs, "run"), t.Muted)
}
