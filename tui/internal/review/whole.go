package review

import (
	"fmt"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
)

// afterQRS returns the part of a target's whole beat that follows the QRS.
func afterQRS(t *ecg.Target) *ecg.Signal {
	var s ecg.Signal
	for lead, mv := range t.Whole {
		s[lead] = mv[t.Leads.Len()-1:]
	}
	return &s
}

// framed returns what must fit in the leads' boxes. The QRS may overflow them while the T end is moved.
func (p *Page) framed(beat *ecg.Signal) *ecg.Signal {
	if p.moving == tEnd {
		return afterQRS(p.edited.Target)
	}
	return beat
}

// drawWhole lays all the leads of the whole beat over each other, on the scale of the T wave.
func (p *Page) drawWhole(c canvas.Canvas) {
	t, target := c.Theme, p.edited.Target
	if target.QTMs == 0 {
		chart.Panel(c, "T wave").Inset(1, 0).Paragraph(0, "None: "+target.NoTWave+".", t.Warn)
		return
	}
	pens, _ := p.edgePens(t)
	at, leads := p.edges(), p.order(allLeadsWidth)
	from := at[qrsOnset] - ecg.MarginMs
	inside := chart.Panel(c, "T wave", canvas.S(fmt.Sprintf("QT %.0f ms", target.QTMs), t.Muted)).Inset(1, 0)
	p.whole = chart.Plot{Canvas: inside, X: chart.Axis{Min: at[qrsOffset], Max: from + float64(target.Whole.Len()-1)}, Y: p.voltages(afterQRS(target), leads)}
	for _, lead := range leads {
		if p.edited.Fitted(lead) {
			p.whole.Series(chart.Pen{Style: t.Past, Glyph: '.'}, from, target.Whole[lead])
		}
	}
	p.whole.Series(p.pen(t, p.lead), from, target.Whole[p.lead])
	p.whole.Cursor(chart.Pen{Style: t.Twin, Gap: pens[tEnd].Gap, Glyph: '|'}, at[tEnd])
}
