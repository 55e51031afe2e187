package learn

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/lab"
	"github.com/cardiotwin/cardiotwin/tui/internal/terrain"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

type headcount struct {
	terrain.Kind
	n int
}

func census(t *theme.Theme, r *lab.Run, frame int) (counts []headcount) {
	kinds := terrain.Kinds(t, r.Method)
	for i, kind := range kinds {
		if slices.Index(kinds, kind) < i {
			continue
		}
		count := headcount{Kind: kind}
		for _, p := range r.Frames[frame].Particles {
			if kinds[p.State] == kind {
				count.n++
			}
		}
		counts = append(counts, count)
	}
	return counts
}

// drawStates shows the method's own mechanism: its states, any Markov chain, and its gauges.
func (p *page) drawStates(c canvas.Canvas) {
	t, run, now := c.Theme, p.runs[0], p.now()
	c = chart.Panel(c, "Inside "+run.Method.Title, canvas.S(fmt.Sprintf("%d points", len(now.Particles)), t.Muted)).Inset(1, 0)
	const matrixWidth, matrixHeight = 26, 9
	if now.Transition != nil && c.W >= 2*matrixWidth {
		var matrix canvas.Canvas
		c, matrix = c.SplitX(c.W - matrixWidth)
		drawMatrix(matrix, run, now)
		c, _ = c.SplitX(c.W - 2)
	} else if now.Transition != nil && c.H < matrixHeight+4 {
		drawMatrix(c, run, now)
		return
	}
	counts := census(t, run, p.frame)
	for y, count := range counts {
		name, rest := c.Row(y).SplitX(17)
		bar, number := rest.SplitX(rest.W - 4)
		name.Spans(0, 0, count.Key(), canvas.S(" "+count.Name, t.Text))
		chart.Bar(bar, float64(count.n)/float64(len(now.Particles)), count.Style)
		number.Right(0, canvas.S(strconv.Itoa(count.n), t.Strong))
	}
	_, c = c.SplitY(len(counts) + 1)
	if now.Transition != nil && c.H >= matrixHeight {
		drawMatrix(c, run, now)
		_, c = c.SplitY(matrixHeight + 1)
	}
	_, c = c.SplitY(p.drawGauges(c) + 1)
	if summary := spell(t, run.Method.Summary); len(c.Wrap(summary)) <= c.H {
		c.Paragraph(0, summary, t.Muted)
	}
}

// drawMatrix shows the chance of going from the state of a row to that of a column.
func drawMatrix(c canvas.Canvas, run *lab.Run, now *lab.Frame) {
	const margin = 4
	t, kinds := c.Theme, terrain.Kinds(c.Theme, run.Method)
	width := min(max((c.W-margin)/len(kinds), 3), 5)
	c.Text(0, 0, "Chance of the next state, %", t.Muted)
	for from, row := range now.Transition {
		label := []canvas.Span{kinds[from].Key(), canvas.S(strconv.Itoa(from), t.Muted)}
		c.Spans(margin+from*width+(width-1)/2, 1, label...)
		c.Spans(0, 2+from, append(label, canvas.S("→", t.Muted))...)
		for to, chance := range row {
			style := chart.ChanceStyle(t, chance, len(row))
			cell := c.Sub(canvas.Rect{X: margin + to*width, Y: 2 + from, W: width, H: 1})
			cell.Fill(' ', style)
			cell.Text((width-1)/2, 0, fmt.Sprintf("%2.0f", min(100*chance, 99)), style)
		}
	}
}

func gauges(f *lab.Frame) []optimizer.Gauge {
	return append(slices.Clone(f.Gauges), optimizer.Gauge{Name: "diversity", Value: f.Diversity})
}

// drawGauges gives each gauge its history so far, on the scale of the whole run. It returns the rows used.
func (p *page) drawGauges(c canvas.Canvas) int {
	t, frames, now := c.Theme, p.runs[0].Frames, gauges(p.now())
	history, tops := make([][]optimizer.Gauge, len(frames)), make([]float64, len(now))
	for i := range frames {
		history[i] = gauges(&frames[i])
		for g := range tops {
			if v := history[i][g].Value; v > tops[g] && !math.IsInf(v, 1) {
				tops[g] = v
			}
		}
	}
	pitch := 1
	if c.H >= 2*len(now)+4 {
		pitch = 2
	}
	for g, gauge := range now {
		name, rest := c.Row(g * pitch).SplitX(14)
		spark, number := rest.SplitX(rest.W - 8)
		name.Text(0, 0, gauge.Name, t.Muted)
		number.Right(0, canvas.S(brief(gauge.Value), t.Text))
		var values []float64
		for x := 0; x < spark.W && x*len(frames)/spark.W <= p.frame; x++ {
			values = append(values, history[x*len(frames)/spark.W][g].Value)
		}
		// The headroom keeps one row clear of the next.
		chart.Sparkline(spark, values, tops[g]/0.75, t.Accent)
	}
	return (len(now)-1)*pitch + 1
}

// drawStep explains the selected particle's last step.
func (p *page) drawStep(c canvas.Canvas) {
	t, run, particle := c.Theme, p.runs[0], p.particle()
	kind := terrain.Kinds(t, run.Method)[particle.State]
	c = chart.Panel(c, fmt.Sprintf("%s particle %d", run.Method.Title, particle.ID+1), kind.Key(), canvas.S(" "+kind.Name, t.Text)).Inset(1, 0)
	rules, outcome := run.Explain(p.frame, particle)
	y := 0
	for _, rule := range rules {
		y = c.Paragraph(y, spell(t, rule.Sentence), t.Text)
		_, indented := c.SplitX(2)
		for _, line := range equationLines(indented, spell(t, rule.Equation)) {
			y = indented.Paragraph(y, line, t.Accent)
		}
	}
	if y+len(c.Wrap(outcome)) < c.H {
		y++
	}
	c.Paragraph(y, outcome, t.Muted)
}

// equationLines breaks a line of equations between them, if it is too long.
func equationLines(c canvas.Canvas, text string) []string {
	if text == "" {
		return nil
	}
	if len(c.Wrap(text)) == 1 {
		return []string{text}
	}
	return strings.SplitAfter(text, ",  ")
}
