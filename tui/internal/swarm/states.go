package swarm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/twin"
)

// kind is what a particle is doing. Several states may be of one kind.
type kind struct {
	name  string
	style theme.Style
	glyph rune // where there is no colour
}

type kinds []kind

// meanings explain FCPO's states.
var meanings = map[string]string{
	"neutral":     "takes a plain particle-swarm step",
	"restoration": "is pulled back toward its own best",
	"zoomies":     "jumps from a good point, away from a worse",
	"purr":        "searches finely round its own best",
}

// kindsOf lists a swarm's kinds. An optimizer without states has one.
func kindsOf(t *theme.Theme, s *twin.Swarm) kinds {
	var list kinds
	for _, name := range s.StateNames {
		if slices.ContainsFunc(list, func(k kind) bool { return k.name == name }) {
			continue
		}
		k := kind{name, chart.StateStyle(t, name, len(list)), '?'}
		if name == "neutral" {
			k.glyph = '·'
		} else if i := strings.IndexFunc(name, list.freeLetter); i >= 0 {
			k.glyph = unicode.ToUpper(rune(name[i]))
		}
		list = append(list, k)
	}
	if list == nil {
		return kinds{{"alive", t.Accent, '·'}}
	}
	return list
}

// freeLetter reports whether a letter of a name can stand for a new kind.
func (list kinds) freeLetter(r rune) bool {
	return r > ' ' && r <= '~' && !slices.ContainsFunc(list, func(k kind) bool { return k.glyph == unicode.ToUpper(r) })
}

// of returns the index of a state's kind.
func (list kinds) of(s *twin.Swarm, state int) int {
	if state >= len(s.StateNames) {
		return 0
	}
	return max(slices.IndexFunc(list, func(k kind) bool { return k.name == s.StateNames[state] }), 0)
}

func (list kinds) count(s *twin.Swarm) []int {
	counts := make([]int, len(list))
	for _, state := range s.States {
		counts[list.of(s, int(state))]++
	}
	return counts
}

func (k kind) key(t *theme.Theme) canvas.Span {
	if t.Plain() {
		return canvas.S(string(k.glyph), t.Strong)
	}
	return canvas.S("■", k.style)
}

// lanes orders the particles by how long they live, so that a shrinking swarm makes a wedge.
func lanes(h search) map[uint16]int {
	lane := map[uint16]int{}
	for _, step := range slices.Backward(h.steps) {
		for _, id := range step.Swarm.IDs {
			if _, known := lane[id]; !known {
				lane[id] = len(lane)
			}
		}
	}
	return lane
}

// drawRaster has a lane for each particle and a column for each iteration. Where
// there are more of either than fit, it shows an even sample.
func (w *Screen) drawRaster(c canvas.Canvas, h search, list kinds, name string) {
	t := c.Theme
	inside := chart.Panel(c, "Particles by iteration", canvas.S(name, t.Muted))
	var legend []canvas.Span
	for _, k := range list {
		legend = append(legend, canvas.S(" ", t.Text), k.key(t), canvas.S(" "+k.name, t.Muted))
	}
	if len(h.now().StateNames) == 0 {
		legend = append(legend, canvas.S(" · no states or transitions in this method", t.Muted))
	}
	chart.Footnote(c, legend[1:]...)

	lane := lanes(h)
	inside = inside.Sub(canvas.Rect{W: inside.W - 1, H: inside.H})
	pointer, inside := inside.SplitY(1)
	p := chart.PictureAxes(inside, h.axis(), chart.Axis{Min: 0.5, Max: float64(len(lane)) + 0.5})
	w.raster = p
	column := make([]*kind, len(lane))
	for x := range p.W {
		i := (2*x + 1) * h.length / (2 * p.W)
		if i >= len(h.steps) || len(column) == 0 {
			break
		}
		clear(column)
		s := h.steps[i].Swarm
		for n, id := range s.IDs[:min(len(s.IDs), len(s.States))] {
			column[lane[id]] = &list[list.of(s, int(s.States[n]))]
		}
		for y := range p.H {
			half := func(k int) *kind { return column[(2*(p.H-1-y)+k)*len(column)/(2*p.H)] }
			drawCell(p.Canvas, x, y, half(1), half(0))
		}
	}
	x, _ := p.Cell(float64(h.at), 1)
	x += p.Bounds().X - pointer.Bounds().X
	pointer.Set(x, 0, '▼', t.Good)
	if label := strconv.Itoa(h.at); x > len(label) {
		pointer.Text(x-1-len(label), 0, label, t.Good)
	}
}

// drawCell shows two lanes, or the lower alone where a cell cannot be halved.
func drawCell(c canvas.Canvas, x, y int, upper, lower *kind) {
	switch {
	case lower == nil && (upper == nil || c.Theme.Plain() || c.Theme.ASCII):
	case c.Theme.Plain():
		c.Set(x, y, lower.glyph, c.Theme.Text)
	case c.Theme.ASCII:
		c.Set(x, y, ' ', theme.Style{Bg: lower.style.Fg})
	case lower == nil:
		c.Set(x, y, '▀', upper.style)
	case upper == nil:
		c.Set(x, y, '▄', lower.style)
	default:
		c.Set(x, y, '▄', theme.Style{Fg: lower.style.Fg, Bg: upper.style.Fg})
	}
}

// drawKinds counts the particles of each kind at the cursor, and says what each kind does.
func drawKinds(c canvas.Canvas, h search, list kinds) {
	t := c.Theme
	inside := chart.Panel(c, fmt.Sprintf("States after iteration %d", h.at)).Inset(1, 0)
	for i, n := range list.count(h.now()) {
		k := list[i]
		name, rest := inside.Row(3 * i).SplitX(15)
		bar, number := rest.SplitX(rest.W - 4)
		name.Spans(0, 0, k.key(t), canvas.S(" "+k.name, t.Strong))
		chart.Bar(bar, float64(n)/float64(len(h.now().States)), k.style)
		number.Right(0, canvas.S(strconv.Itoa(n), t.Strong))
		inside.Text(2, 3*i+1, meanings[k.name], t.Muted)
	}
}

// drawMatrix shows the chance of going from the state of a row to that of a column.
func drawMatrix(c canvas.Canvas, h search, list kinds) {
	t, s := c.Theme, h.now()
	inside := chart.Panel(c, "Transitions, %", canvas.S(fmt.Sprintf("iteration %d", h.at), t.Muted)).Inset(1, 0)
	chart.Footnote(c, canvas.S("from the row to the column", t.Muted))
	if !slices.ContainsFunc(s.Transition, func(row []float64) bool { return !floats.EqualApprox(row, s.Transition[0], 1e-6) }) {
		chart.Footnote(c, canvas.S("from row to column; the rows adapt alike", t.Muted))
	}
	n := len(s.Transition)
	width, height := max((inside.W-4)/n, 3), max((inside.H-1)/n, 1)
	margin := inside.W - n*width
	inside = inside.Centred(inside.W, 1+n*height)
	for from, row := range s.Transition {
		k := list[list.of(s, from)]
		number := canvas.S(strconv.Itoa(from), t.Muted)
		label := []canvas.Span{k.key(t), canvas.S(" S", t.Muted), number}
		inside.Sub(canvas.Rect{X: margin + from*width, W: width, H: 1}).Centre(0, k.key(t), number)
		inside.Spans(0, 1+from*height+(height-1)/2, label...)
		for to, chance := range row {
			cell := inside.Sub(canvas.Rect{X: margin + to*width, Y: 1 + from*height, W: width, H: height})
			style := chart.ChanceStyle(t, chance, n)
			cell.Fill(' ', style)
			cell.Centre((height-1)/2, canvas.S(fmt.Sprintf("%2.0f", 100*chance), style))
		}
	}
}
