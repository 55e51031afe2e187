package mapview

import (
	"fmt"
	"math"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/origin"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
)

// Viewer is a camera and a knife, worked by keys and the mouse. The zero value
// shows the whole heart from the first of its views.
type Viewer struct {
	// View indexes render.Surface.Views.
	View int
	// Opening is Whole, Shells, or Cut plus an index of render.Surface.Sections.
	Opening int
	// Bare leaves out the landmarks. Set it before the first Scene.
	Bare bool

	aimed   bool // camera holds, in place of the view's
	camera  render.Camera
	name    string
	depthMM float64
	part    *render.Surface // for this opening and depth

	dragging bool
	dragX    int
	dragY    int
}

// The ways to open the heart.
const (
	Whole = iota
	Shells
	Cut
)

const (
	keyDeg, cellDeg = 15, 3
	depthStepMM     = 4
	maxDepthMM      = 40
	// steadyZoom holds the heart's size as it turns. It is over 1 because the farthest points are seldom on the outline.
	steadyZoom = 1.08
)

// Scene returns what the viewer sees of a map.
func (v *Viewer) Scene(s *render.Surface, values []float32) render.Scene {
	if v.part == nil {
		switch v.part = s; {
		case v.Opening == Shells:
			v.part = s.Cavities()
		case v.Opening >= Cut:
			plane := s.Sections()[v.Opening-Cut].Plane
			plane.OffsetMM -= v.depthMM
			v.part = s.Cut(plane)
		}
		if !v.Bare {
			v.part = v.part.Marked()
		}
	}
	return render.Scene{Surface: v.part, Camera: v.lens(s), Values: values}
}

func (v *Viewer) lens(s *render.Surface) render.Camera {
	if v.aimed {
		return v.camera
	}
	return s.Views()[v.View].Camera
}

// ThroughMM is the depth of tissue that a junction should show through.
func (v *Viewer) ThroughMM() float64 {
	if v.Opening == Whole {
		return render.WallMM
	}
	return 7
}

// Name says what is seen, and from where.
func (v *Viewer) Name(s *render.Surface) string {
	words := []string{v.name}
	if !v.aimed {
		words[0] = s.Views()[v.View].Name
	}
	switch {
	case v.Opening == Shells:
		words = append(words, "endocardium")
	case v.Opening >= Cut:
		words = append(words, s.Sections()[v.Opening-Cut].Name)
		if v.depthMM != 0 {
			words = append(words, fmt.Sprintf("%+.0f mm", v.depthMM))
		}
	}
	return strings.TrimPrefix(strings.Join(words, ", "), ", ")
}

// ViewKey steps through the standard views.
func (v *Viewer) ViewKey(s *render.Surface) screen.Key {
	key := screen.Pair("V v", "view", "previous or next standard view: anterior, RAO, LAO, lateral, posterior, apical…", func(by int) {
		n := len(s.Views())
		v.View, v.aimed = (v.View+n+by)%n, false
	})
	return forwardFirst(key)
}

// forwardFirst swaps the names of a pair, so that the footer leads with the usual one.
func forwardFirst(pair screen.Key) screen.Key {
	do := pair.Do
	pair.Names, pair.Do = []string{pair.Names[1], pair.Names[0]}, func(i int) tea.Cmd { return do(1 - i) }
	pair.Help = strings.Replace(pair.Help, "previous or next", "next or previous", 1)
	return pair
}

// Keys turn and open the heart.
func (v *Viewer) Keys(s *render.Surface) []screen.Key {
	return append([]screen.Key{
		{Names: strings.Fields("left right up down h l k j"), Hint: "turn", Help: "turn the heart; or drag it, and zoom with the wheel",
			Do: func(i int) tea.Cmd {
				by := [4][2]float64{{-1, 0}, {1, 0}, {0, 1}, {0, -1}}[i%4]
				v.turn(s, keyDeg*by[0], keyDeg*by[1])
				return nil
			}},
		v.ViewKey(s),
	}, v.OpeningKeys(s)...)
}

// OpeningKeys open the heart, and move a cut.
func (v *Viewer) OpeningKeys(s *render.Surface) []screen.Key {
	keys := []screen.Key{
		forwardFirst(screen.Pair("O o", "open", "previous or next way to open the heart: its endocardium, then five cuts", func(by int) { v.open(s, by) })),
	}
	if v.Opening >= Cut {
		keys = append(keys, screen.Pair("( )", "depth", "cut less or more away", func(by int) {
			v.depthMM, v.part = min(max(v.depthMM+float64(by)*depthStepMM, -maxDepthMM), maxDepthMM), nil
		}))
	}
	return keys
}

func (v *Viewer) open(s *render.Surface, by int) {
	sections := s.Sections()
	n := Cut + len(sections)
	wasCut := v.Opening >= Cut
	v.Opening, v.depthMM, v.part = (v.Opening+n+by)%n, 0, nil
	if v.Opening >= Cut {
		v.camera, v.name, v.aimed = sections[v.Opening-Cut].Camera, "", true
	} else if wasCut {
		v.aimed = false
	}
}

// Face turns the heart, and opens it if it must, to show a place in the frame of its nodes.
func (v *Viewer) Face(s *render.Surface, place r3.Vec) {
	// The whole heart is the easiest to read, and so is kept unless it shows much less.
	const wholeBonus = 1.5
	whole, shells, cut := s.Sights(place)
	switch {
	case wholeBonus*whole.Shown >= max(shells.Shown, cut.Shown):
		*v = Viewer{View: whole.Index}
	case shells.Shown >= cut.Shown:
		*v = Viewer{View: shells.Index, Opening: Shells}
	default:
		*v = Viewer{Opening: Cut + cut.Index, depthMM: cut.DepthMM, aimed: true, camera: cut.Scene.Camera}
	}
}

func (v *Viewer) turn(s *render.Surface, rightDeg, upDeg float64) {
	v.camera, v.aimed = v.lens(s).Turned(rightDeg, upDeg), true
	v.name = v.camera.Angles()
	if v.camera.Zoom == 0 {
		v.camera.Zoom = steadyZoom
	}
}

// Click turns the heart by a drag, and zooms by the wheel, if they begin over it.
func (v *Viewer) Click(msg tea.MouseMsg, s *render.Surface, over bool) {
	switch {
	case over && screen.Wheel(msg) != 0:
		factor := math.Pow(1.15, -float64(screen.Wheel(msg)))
		v.turn(s, 0, 0)
		v.camera.Zoom = min(max(v.camera.Zoom*factor, 0.6), 4)
	case msg.Action == tea.MouseActionMotion && v.dragging:
		v.turn(s, cellDeg*float64(msg.X-v.dragX), 2*cellDeg*float64(v.dragY-msg.Y))
	default:
		v.dragging = over && screen.IsClick(msg)
	}
	v.dragX, v.dragY = msg.X, msg.Y
}

// MarkJunctions marks the sites that have started a wave by the moment that a paint shows.
func (v *Viewer) MarkJunctions(c canvas.Canvas, h *chart.Heart, sites []origin.Site, paint render.Paint) {
	for _, site := range sites {
		if site.Starts && !(paint.Wave && site.OnsetMs > paint.WaveMs) {
			h.Mark(c, site.Point, v.ThroughMM(), chart.Label{Text: chart.Junction(c.Theme)})
		}
	}
}
