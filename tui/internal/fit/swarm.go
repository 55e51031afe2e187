package fit

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// drawSwarm shows how many particles were in each state through the search, and how many are now.
func drawSwarm(c canvas.Canvas, s *view.State, run *view.Run) {
	t := c.Theme
	inside := chart.Panel(c, "Swarm", canvas.S(strings.ToUpper(s.Settings.Optimizer), t.Muted)).Inset(1, 0)
	if run.Swarm == nil {
		chart.Placeholder(inside, "no search yet")
		return
	}
	var history []*twin.Swarm
	for _, step := range run.Steps {
		if step.Swarm != nil {
			history = append(history, step.Swarm)
		}
	}
	length := len(history)
	if run.Member == nil && run.Last().Stage == twin.StageSearch {
		length = max(length, s.Settings.Iterations)
	}
	rows := swarmRows(t, run.Swarm)
	height := max(inside.H/len(rows), 1)
	for i, row := range rows {
		row.draw(inside.Sub(canvas.Rect{Y: i * height, W: inside.W, H: height}), history, length)
	}
	chart.Footnote(c, canvas.S(fmt.Sprintf("%d particles", len(run.Swarm.States)), t.Muted))
}

// swarmRow is one quantity of a swarm.
type swarmRow struct {
	name  string
	now   string
	style theme.Style
	value func(*twin.Swarm) float64
}

// swarmRows has a row for each name of a state, and one for the diversity.
func swarmRows(t *theme.Theme, now *twin.Swarm) []swarmRow {
	var rows []swarmRow
	for i, name := range now.StateNames {
		if slices.Index(now.StateNames, name) == i {
			value := func(s *twin.Swarm) float64 { return float64(count(s, name)) }
			rows = append(rows, swarmRow{name, strconv.Itoa(count(now, name)), chart.StateStyle(t, name, len(rows)), value})
		}
	}
	diversity := strings.TrimPrefix(fmt.Sprintf("%.2f", now.Diversity), "0")
	return append(rows, swarmRow{"diversity", diversity, t.Accent, func(s *twin.Swarm) float64 { return s.Diversity }})
}

func count(s *twin.Swarm, name string) (n int) {
	for _, state := range s.States {
		if int(state) < len(s.StateNames) && s.StateNames[state] == name {
			n++
		}
	}
	return n
}

// draw plots the row's history, on its own scale, across a search of the given length.
func (r swarmRow) draw(c canvas.Canvas, history []*twin.Swarm, length int) {
	labels, rest := c.SplitX(min(12, c.W/2+1))
	plot, number := rest.SplitX(rest.W - 4)
	name := r.name
	if labels.Measure(canvas.Span{Text: name}) >= labels.W {
		name = fmt.Sprintf("%.6s.", name)
	}
	labels.Text(0, c.H-1, name, c.Theme.Text)
	number.Right(c.H-1, canvas.S(r.now, c.Theme.Strong))

	means, most := make([]float64, plot.W), 0.0
	for x := range means {
		from := x * length / plot.W
		to := min(max((x+1)*length/plot.W, from+1), len(history))
		for i := from; i < to; i++ {
			means[x] += r.value(history[i]) / float64(to-from)
		}
		most = max(most, means[x])
	}
	// The headroom keeps one row clear of the next.
	chart.Sparkline(plot, means, most/0.8, r.style)
}
