package compare

import (
	"fmt"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// row is a line of a table: a label, the two runs' values, and B less A.
type row [4]string

func signed(v float64, digits int) string {
	text := fmt.Sprintf("%+.*f", digits, v)
	if strings.Trim(text, "+-0.") == "" {
		return "0"
	}
	return text
}

// figures lists the results, and then the settings that differ.
func figures(a, b *record.Run) (rows []row) {
	figure := func(label string, digits int, of func(*twin.Result) float64) {
		x, y := of(a.Result), of(b.Result)
		rows = append(rows, row{label, fmt.Sprintf("%.*f", digits, x), fmt.Sprintf("%.*f", digits, y), signed(y-x, digits)})
	}
	if x, y := likeliest(a.Result), likeliest(b.Result); x != "" || y != "" {
		rows = append(rows, row{"pattern", x, y})
	}
	figure("RMSE, mV", 3, func(r *twin.Result) float64 { return r.Fit.RMSEMV })
	figure("mean r", 3, func(r *twin.Result) float64 { return r.Fit.Correlation })
	figure("activation, ms", 1, func(r *twin.Result) float64 { return r.Activation.TotalMs })
	figure("LV − RV, ms", 1, func(r *twin.Result) float64 { return r.Activation.LVMinusRVMs })
	figure("median σ, ms", 1, func(r *twin.Result) float64 { return r.Activation.SigmaMs.Median })
	others := inputs(b)
	for i, in := range inputs(a) {
		if other := others[i][1]; in[1] != other {
			rows = append(rows, row{in[0], in[1], other})
		}
	}
	return rows
}

// likeliest names the pattern that best explains a result, if it has one.
func likeliest(r *twin.Result) string {
	if len(r.Activation.Patterns) == 0 {
		return ""
	}
	first := r.Activation.Patterns[0]
	return pattern.Label(first.Name) + ", " + pattern.Percent(first.Probability)
}

func inputs(r *record.Run) [][2]string {
	s, v := r.Settings, r.Settings.Speeds
	return [][2]string{
		{"ECG", r.Input}, {"QRS, ms", fmt.Sprint(r.Target.QRSMs)}, {"heart", r.Heart.Name}, {"runs", fmt.Sprint(len(r.Result.Members))},
		{"preset", string(s.Preset)}, {"optimizer", s.Optimizer}, {"loss", string(s.Loss)}, {"junctions", fmt.Sprint(s.Junctions)},
		{"iterations", fmt.Sprint(s.Iterations)}, {"speeds, m/s", fmt.Sprint(v.Fibre, v.Sheet, v.Normal, v.Endo)},
		{"left out", strings.Trim(fmt.Sprint(s.LeaveOut), "[]")}, {"seed", fmt.Sprint(s.Seed)}, {"program", r.Program},
	}
}

// segments lists the mean times, each with half its 90% band.
func segments(a, b *twin.Result) (rows []row) {
	cell := func(s twin.SegmentTime) string { return fmt.Sprintf("%.1f ± %4.1f", s.MeanMs, verdict.HalfBand(s)) }
	for i, x := range a.Activation.Segments {
		y := b.Activation.Segments[i]
		rows = append(rows, row{x.Name, cell(x), cell(y), signed(y.MeanMs-x.MeanMs, 1)})
	}
	return rows
}

// drawTable draws as many rows as fit, from the first one asked for, and says how many more there are.
func drawTable(c canvas.Canvas, rows []row, first int, moreFormat string) {
	t := c.Theme
	const change = 9
	label, value := 16, 12
	for _, r := range rows {
		label, value = max(label, c.Measure(canvas.Span{Text: r[0]})), max(value, c.Measure(canvas.Span{Text: r[1]})+3, c.Measure(canvas.Span{Text: r[2]})+3)
	}
	label = min(label, c.W*3/8)
	value = min(value, (c.W-label-change)/2)
	c = c.Centred(label+2*value+change, c.H)
	edges := [5]int{0, label, label + value, c.W - change, c.W}
	rows = rows[first:]
	for y, r := range append([]row{{"", letters[0], letters[1], "B − A"}}, rows...) {
		if left := len(rows) - y + 1; y == c.H-1 && left > 1 {
			c.Text(0, y, fmt.Sprintf(moreFormat, left), t.Muted)
			return
		}
		for i, text := range r {
			cell := c.Sub(canvas.Rect{X: edges[i], Y: y, W: edges[i+1] - edges[i], H: 1})
			switch {
			case i == 0:
				cell.Text(0, 0, text, t.Muted)
			case y == 0:
				cell.Right(0, canvas.S(text, t.Strong))
			default:
				_, cell = cell.SplitX(1)
				cell.Right(0, canvas.S(text, t.Text))
			}
		}
	}
}
