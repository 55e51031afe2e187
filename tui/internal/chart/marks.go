package chart

import (
	"math"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// XAt returns the value of a linear x axis in a column of the terminal.
func (p Plot) XAt(column int) float64 {
	return p.X.Min + p.X.length()*(float64(column-p.Bounds().X)+0.5)/float64(p.W)
}

// Rule draws a vertical line of whole cells, which traces drawn later cover.
func (p Plot) Rule(x float64, style theme.Style) {
	column, _ := p.Cell(x, p.Y.Min)
	p.Sub(canvas.Rect{X: column, W: 1, H: p.H}).Fill('│', style)
}

// Band shades between two series that lie one unit of x apart, from x0. Lines drawn later cover it.
func (p Plot) Band(x0 float64, low, high []float64) {
	t := p.Theme
	across := p.W * canvas.DotsX
	uprights := make([][2]float64, 0, 3*across)
	for column := range across {
		x := p.X.Min + p.X.length()*float64(column)/float64(max(across-1, 1))
		i := int(math.Round(x - x0))
		if i < 0 || i >= len(low) {
			continue
		}
		_, top := p.Cell(x, high[i])
		_, bottom := p.Cell(x, low[i])
		if !t.Plain() && !t.ASCII {
			uprights = append(uprights, [2]float64{x, low[i]}, [2]float64{x, high[i]}, Break)
		} else if bottom-top >= 2 {
			// Dots would be taken for the measured trace.
			p.Sub(canvas.Rect{X: column / canvas.DotsX, Y: top, W: 1, H: bottom - top + 1}).Fill('░', t.Past)
		}
	}
	p.Path(Pen{Style: t.Past}, uprights)
}

// BandKey is a sample of Band, for a legend.
func BandKey(t *theme.Theme) canvas.Span {
	if t.Plain() || t.ASCII {
		return canvas.S("░░", t.Past)
	}
	return canvas.S("⣿⣿", t.Past)
}
