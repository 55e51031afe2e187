package figure

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/typeset"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

const (
	// targetMV is the RMSE that the paper takes as a good fit.
	targetMV = 0.1
	// floorMV keeps a perfect fit on the logarithmic axis.
	floorMV = 1e-3
)

var stages = []struct {
	twin.Stage
	name   string
	colour render.RGB
}{{twin.StageSearch, "search", render.Hex(0xd97706)}, {twin.StageRefine, "refinement", blue}}

// Convergence plots the RMSE of each finished run, step by step, and ends each curve with
// the RMSE on the full mesh. Without a history there are only those ends.
func Convergence(run *record.Run, widthMM, heightMM float64) Panel {
	steps := finishedSteps(run)
	c := newChart()
	var ends plotter.XYs
	for _, m := range run.Result.Members {
		x := m.Run + 1
		if own := steps[m.Run]; len(own) > 0 {
			x = own[len(own)-1].Index
		}
		if finite(m.Fit.RMSEMV) {
			ends = append(ends, plotter.XY{X: float64(x), Y: max(m.Fit.RMSEMV, floorMV)})
		}
		if m != run.Reported() {
			c.addRun(steps[m.Run], false)
		}
	}
	c.addRun(steps[run.Reported().Run], true)
	dots := &plotter.Scatter{XYs: ends, GlyphStyle: draw.GlyphStyle{Color: ink, Radius: length(0.5), Shape: draw.CircleGlyph{}}}
	c.Add(dots)
	c.Legend.Add("result", dots)
	if c.X.Label.Text = "step"; len(steps) == 0 {
		c.X.Label.Text, c.X.Max = "run (no history was saved)", max(c.X.Max, 1)+1
	}
	c.finish()
	return newPanel(widthMM, heightMM, func(p pen) {
		c.Draw(draw.Canvas{Canvas: p.canvas, Rectangle: p.rectangle(0, 0, widthMM-1, heightMM)})
	})
}

func finishedSteps(run *record.Run) map[int][]*twin.Step {
	all, finished := map[int][]*twin.Step{}, map[int][]*twin.Step{}
	for _, event := range run.History {
		if s := event.Step; s != nil && finite(s.RMSEMV) {
			all[s.Run] = append(all[s.Run], s)
		}
	}
	for _, m := range run.Result.Members {
		if steps := all[m.Run]; steps != nil {
			finished[m.Run] = steps
		}
	}
	return finished
}

type chart struct{ *plot.Plot }

func newChart() chart {
	c := chart{plot.New()}
	c.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&c.X, &c.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = note.font(), muted
		axis.Tick.Label.Font, axis.Tick.Label.Color = note.font(), muted
		axis.Color, axis.Tick.Color, axis.Tick.Length, axis.Padding = muted, muted, length(1), 0
	}
	c.Legend.TextStyle.Font, c.Legend.TextStyle.Color = note.font(), muted
	c.Legend.Top, c.Legend.ThumbnailWidth, c.Legend.Padding, c.Legend.YPosition = true, length(4), length(0.8), draw.PosCenter
	c.Y.Label.Text, c.Y.Label.Padding = "RMSE, mV", length(1)
	c.Y.Scale, c.Y.Tick.Marker, c.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decadeTicks), plot.TickerFunc(wholeTicks)
	return c
}

func lineStyle(colour color.Color, widthMM float64) draw.LineStyle {
	return draw.LineStyle{Color: colour, Width: length(widthMM)}
}

func (c chart) addRun(steps []*twin.Step, reported bool) {
	var last plotter.XYs
	for _, stage := range stages {
		curve := &plotter.Line{XYs: last, LineStyle: lineStyle(stage.colour.Mix(white, 0.55), 0.2)}
		for _, s := range steps {
			if s.Stage == stage.Stage {
				curve.XYs = append(curve.XYs, plotter.XY{X: float64(s.Index), Y: max(s.RMSEMV, floorMV)})
			}
		}
		if len(curve.XYs) == len(last) {
			continue
		}
		last = plotter.XYs{curve.XYs[len(curve.XYs)-1]}
		if c.Add(curve); reported {
			curve.LineStyle = lineStyle(stage.colour, 0.4)
			c.Legend.Add(stage.name, curve)
		}
	}
}

// finish draws the target across the curves, and leaves room over them for the legend.
func (c chart) finish() {
	c.X.Min, c.X.Max = 0, max(c.X.Max, 1)
	target := &plotter.Line{XYs: plotter.XYs{{Y: targetMV}, {X: c.X.Max, Y: targetMV}}, LineStyle: lineStyle(muted, 0.2)}
	target.Dashes = append(target.Dashes, length(1), length(0.7))
	c.Add(target)
	c.Legend.Add("0.1 mV target", target)
	c.Y.Min, c.Y.Max = c.Y.Min/1.3, c.Y.Max*math.Sqrt(1.3*c.Y.Max/c.Y.Min)
	c.Y.Max = max(c.Y.Max, 2.2*targetMV) // so that there are two ticks at least
}

// decadeTicks marks 1, 2 and 5 in each decade.
func decadeTicks(low, high float64) (ticks []plot.Tick) {
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power++ {
		for _, m := range []float64{1, 2, 5} {
			if v := m * math.Pow(10, power); v >= low && v <= high {
				ticks = append(ticks, plot.Tick{Value: v, Label: typeset.Number(v, max(0, -int(power)))})
			}
		}
	}
	return ticks
}

func wholeTicks(low, high float64) (ticks []plot.Tick) {
	step := max(1, int(render.Isochrones(render.Scale{Min: low, Max: high}, 7)))
	for v := 0; v <= int(high); v += step {
		ticks = append(ticks, plot.Tick{Value: float64(v), Label: strconv.Itoa(v)})
	}
	return ticks
}
