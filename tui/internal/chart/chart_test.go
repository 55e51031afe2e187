package chart

import (
	"math"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

var colours = theme.New(theme.Options{})

func TestLines(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, test := range []struct {
		values []float64
		want   string
	}{
		{[]float64{0, 1, 2, 3, 3, 3}, "⡠⠊⠉"},
		{[]float64{0, 0, nan, inf, 3, 3}, "⣀ ⠉"},
		{[]float64{1e300, 1e300, 1e300}, "   "},
		{[]float64{-1e9, 3e9, nan, nan, nan, 0}, "⡇ ⢀"},
	} {
		c := canvas.New(3, 1, colours)
		Plot{c, Axis{Max: 5}, Axis{Max: 3}}.Series(Pen{}, 0, test.values)
		if got := c.String(); got != test.want {
			t.Errorf("%v: %q, want %q", test.values, got, test.want)
		}
	}
}

func TestPathLiftsThePenAndKeepsItsRhythm(t *testing.T) {
	// The dotted line runs leftwards, against the order in which ntcharts lists dots.
	for pen, want := range map[Pen]string{{}: "⣀⣀⠉", {Gap: 1}: "⢀⢀⠁"} {
		c := canvas.New(3, 1, colours)
		Plot{c, Axis{Max: 5}, Axis{Max: 3}}.Path(pen, [][2]float64{{3, 0}, {0, 0}, Break, {4, 3}, {5, 3}})
		if got := c.String(); got != want {
			t.Errorf("%+v: %q, want %q", pen, got, want)
		}
	}
}

func TestTracesThatAgreeAreTwoLines(t *testing.T) {
	target := new(ecg.Target)
	target.Leads[ecg.I] = make([]float64, 9)
	for look, rows := range map[theme.Options][]string{
		{}: {"⣀⣀⣀⣀", "⣀⣀⣀⣀"}, {Depth: theme.NoColour}: {"⣀⣀⣀⣀", "⣀⣀⣀⣀"}, {Depth: theme.NoColour, ASCII: true}: {"____", "____"},
	} {
		th := theme.New(look)
		c, want := canvas.New(4, 2, th), canvas.New(4, 2, th)
		Compare(th, target, &target.Leads).DrawLead(Plot{c, Axis{Min: -ecg.MarginMs, Max: 8 - ecg.MarginMs}, Axis{Max: 1}}, ecg.I)
		want.Text(0, 0, rows[0], th.Measured)
		want.Text(0, 1, rows[1], th.Twin)
		if c.String() != want.String() {
			t.Errorf("%+v: %q, want %q", look, c.String(), want.String())
		}
	}
}

func wantPicture(t *testing.T, c canvas.Canvas, rows ...string) {
	t.Helper()
	if got, want := ansi.Strip(c.String()), strings.Join(rows, "\n"); got != want {
		t.Errorf("drew\n%s\nwant\n%s", got, want)
	}
}

func TestAxesLabelRoundValuesWhereTheyAreDrawn(t *testing.T) {
	c := canvas.New(24, 8, colours)
	p := Axes(c, Axis{Max: 4}, Axis{Min: 0.01, Max: 1, Log: true})
	for _, point := range [][2]float64{{0, 1}, {2, 0.1}, {4, 0.01}} {
		p.Path(Pen{}, [][2]float64{point})
	}
	wantPicture(t, c,
		"   1┤⠁                  ",
		"    │                   ",
		" 0.1┤         ⢀         ",
		"    │                   ",
		"    │                   ",
		"0.01┤                  ⢀",
		"    └┬────────┬────────┬",
		"     0        2        4")
}

func TestHistogramAndSparkline(t *testing.T) {
	values := []float64{4, 3, 1e-9, 0, math.NaN(), -1, math.Inf(1)}
	c := canvas.New(8, 2, colours)
	Sparkline(c, values, 4, colours.Text)
	wantPicture(t, c, "█▄    █ ", "██▁   █ ")

	var bins []Bin
	for _, v := range values {
		bins = append(bins, Bin{Value: v})
	}
	c = canvas.New(15, 2, colours)
	Histogram(c, bins, 2, 4)
	wantPicture(t, c, "██▄▄        ██ ", "████▁▁      ██ ")
}

// ntcharts panics or hangs on some small charts, and knows no NaN.
func TestChartsOfAnySizeStayInTheirBoxes(t *testing.T) {
	values := []float64{1, math.NaN(), 0.5, math.Inf(-1), 1e300, -1e300, 0}
	axes := []Axis{{Max: 6}, {}, {Min: 1, Max: -1}, {Max: math.NaN()}, {Max: math.Inf(1)}, {Max: 1, Log: true}, {Min: -1e-7, Max: 3e-7}}
	for w := range 10 {
		for h := range 10 {
			all, box := canvas.New(w+2, h+2, colours), canvas.Rect{X: 1, Y: 1, W: w, H: h}
			c := all.Sub(box)
			for _, a := range axes {
				for _, p := range []Plot{Axes(c, a, a), PictureAxes(c, a, a), Ordinate(c, 3, a, a)} {
					p.Series(Pen{}, 0, values)
				}
				Sparkline(c, values, a.Max, colours.Text)
				Histogram(c, []Bin{{Value: 1}, {Value: math.NaN()}, {Value: 2}}, w/2, a.Max)
			}
			c.Fill(' ', colours.Text)
			if stray := strings.TrimSpace(ansi.Strip(all.String())); stray != "" {
				t.Errorf("%d×%d: %q is outside", w, h, stray)
			}
		}
	}
}

func TestTicks(t *testing.T) {
	for _, test := range []struct {
		axis Axis
		n    int
		want string
	}{
		{Axis{Min: -0.05, Max: 0.35}, 5, "0 0.1 0.2 0.3"},
		{Axis{Min: -10, Max: 234}, 3, "0 100 200"},
		{Axis{Min: 0.04, Max: 0.6, Log: true}, 5, "0.05 0.1 0.2 0.5"},
		{Axis{Min: 0.008, Max: 2, Log: true}, 3, "0.01 0.1 1"},
		{Axis{Min: 1, Max: 1}, 5, ""},
		{Axis{Max: math.Inf(1)}, 5, ""},
		{Axis{Max: 1, Log: true}, 5, ""},
	} {
		var labels []string
		for _, v := range test.axis.Ticks(test.n) {
			labels = append(labels, Number(v))
		}
		if got := strings.Join(labels, " "); got != test.want {
			t.Errorf("%+v: %q, want %q", test.axis, got, test.want)
		}
	}
}

func TestProgress(t *testing.T) {
	for fraction, want := range map[float64]string{-1: "────", 0.375: "━╸──", 7: "━━━━"} {
		c := canvas.New(4, 1, colours)
		if Progress(c, fraction, colours.Text); ansi.Strip(c.String()) != want {
			t.Errorf("%v: %q, want %q", fraction, ansi.Strip(c.String()), want)
		}
	}
}

func TestLeadsAreInClinicalOrderOnOneScale(t *testing.T) {
	var signal ecg.Signal
	for lead := range signal {
		signal[lead] = []float64{0, 0.2 * float64(lead), -0.3 * float64(lead%3), 0}
	}
	for _, size := range [][2]int{{76, 12}, {105, 29}} {
		plots, markMV := Leads{Frame: []*ecg.Signal{&signal}}.Draw(canvas.New(size[0], size[1], colours))
		perDot := func(p Plot) float64 { return p.Y.length() / float64(p.H*canvas.DotsY-1) }
		for lead, p := range plots {
			if math.Abs(perDot(p)/perDot(plots[0])-1) > 1e-9 || p.W != plots[0].W || markMV != 1 {
				t.Errorf("%v: %v has another scale", size, ecg.Lead(lead))
			}
			if p.Y.Max < signal[lead][1] || p.Y.Min > signal[lead][2] {
				t.Errorf("%v: %v is cut off", size, ecg.Lead(lead))
			}
		}
		i, ii, avr, v4 := plots[ecg.I].Bounds(), plots[ecg.II].Bounds(), plots[ecg.AVR].Bounds(), plots[ecg.V4].Bounds()
		if ii.X != i.X || ii.Y <= i.Y || avr.Y != i.Y || v4.Y != i.Y || avr.X <= i.X || v4.X <= avr.X {
			t.Errorf("%v: I at %v, II at %v, aVR at %v, V4 at %v", size, i, ii, avr, v4)
		}
	}
}

func TestTracesDifferWithoutColour(t *testing.T) {
	for _, ascii := range []bool{false, true} {
		plain := theme.New(theme.Options{Depth: theme.NoColour, ASCII: ascii})
		draw := func(pen Pen) string {
			c := canvas.New(6, 1, plain)
			Plot{c, Axis{Max: 1}, Axis{Max: 1}}.Level(pen, 0.6)
			return c.String()
		}
		if line := draw(MeasuredPen(plain)); line == draw(TwinPen(plain)) {
			t.Errorf("both traces are %q", line)
		}
	}
}
