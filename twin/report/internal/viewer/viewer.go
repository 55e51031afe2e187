// Package viewer is the report's interactive heart: a script that draws it, and
// the data that the script reads.
//
// The script has its own rasteriser and needs only a 2-D canvas, so it works
// where WebGL is missing or blocked. The data has a bounded size however fine
// the mesh is: the boundary is thinned to a shell, and the inside of the wall,
// which only a cut shows, is sampled on a grid.
package viewer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// Map is a quantity that the viewer can paint on the heart.
type Map struct {
	Name string `json:"name"`
	// About is one sentence on what the map shows.
	About string `json:"about"`
	// Unit follows a value. A map of regions has none, and names them in Bands, from the lowest value.
	Unit  string   `json:"unit"`
	Bands []string `json:"bands,omitempty"`
	// Wave is set on the maps whose times the wave follows.
	Wave Wave `json:"wave,omitempty"`

	Paint render.Paint `json:"-"`
	Nodes []float32    `json:"-"`
}

// Wave names a change that passes over the heart.
type Wave string

// The two waves of a beat.
const (
	Activation Wave = "activation"
	Recovery   Wave = "recovery"
)

// Data is what the script reads, as JSON. It holds no text of the user's.
// Places are in mm on the body's axes, from the middle of the heart.
//
// The shell's points, followed by the grid's, are the samples. Segments and each map have a value for every sample.
type Data struct {
	RadiusMM float64   `json:"radiusMm"`
	Shell    shellData `json:"shell"`
	Grid     gridData  `json:"grid"`
	// Segments holds indices into SegmentNames.
	Segments     packed    `json:"segments"`
	SegmentNames []string  `json:"segmentNames"`
	Maps         []mapData `json:"maps"`
	Views        []view    `json:"views"`
	Sections     []section `json:"sections"`
	// Origins are the candidates for where the beat starts, the likeliest first.
	Origins []vector    `json:"origins"`
	Anatomy anatomyData `json:"anatomy"`
	ECG     ecgData     `json:"ecg"`
	// MappingColours may stand in for those of the activation.
	MappingColours []string `json:"mappingColours"`
}

type mapData struct {
	Map
	// Colours are evenly spaced from Min to Max. Contour is the spacing of the lines, or 0.
	Colours []string `json:"colours"`
	Min     float64  `json:"min"`
	Max     float64  `json:"max"`
	Contour float64  `json:"contour"`
	Values  levels   `json:"values"`
}

// view is a camera: the picture's directions in the body.
type view struct {
	Name   string `json:"name"`
	Right  vector `json:"right"`
	Up     vector `json:"up"`
	Toward vector `json:"toward"`
}

// section removes all that lies more than OffsetMM along Normal.
type section struct {
	view
	Normal   vector  `json:"normal"`
	OffsetMM float64 `json:"offsetMm"`
}

// New describes a run's heart with the given maps, of which the first is shown first.
func New(run *record.Run, maps []Map) *Data {
	h := run.Heart
	surface := render.NewSurface(h)
	places := make([]r3.Vec, len(h.Nodes))
	for node, p := range h.Nodes {
		places[node] = surface.Place(p)
	}
	shell := newShell(h, places)
	grid := newGrid(h.Tets, places, shell.radiusMM)
	samples := slices.Concat(shell.samples(), grid.samples)

	d := &Data{RadiusMM: shell.radiusMM, Shell: shell.data(), Grid: grid.data(), Origins: []vector{}, ECG: newECG(run)}
	d.Anatomy, d.MappingColours = newAnatomy(surface), hexes(render.Mapping)
	d.Segments = pack(len(samples), 1, func(i int) int { return int(h.Segment[samples[i].nearest()]) })
	d.SegmentNames = []string{""}
	for s := mesh.Segment(1); s <= mesh.NumSegments; s++ {
		d.SegmentNames = append(d.SegmentNames, s.String())
	}
	for _, m := range maps {
		d.Maps = append(d.Maps, newMapData(m, samples))
	}
	for _, v := range surface.Views() {
		d.Views = append(d.Views, newView(v))
	}
	for _, s := range surface.Sections() {
		d.Sections = append(d.Sections, section{newView(s.View), newVector(s.Plane.Normal), rounded(s.Plane.OffsetMM)})
	}
	for _, origin := range run.Result.Activation.Origins {
		d.Origins = append(d.Origins, newVector(surface.Place(origin.PositionMm)))
	}
	return d
}

func newMapData(m Map, samples []sample) mapData {
	values := make([]float32, len(samples))
	for i, s := range samples {
		values[i] = s.of(m.Nodes)
	}
	return mapData{m, hexes(m.Paint.Map), m.Paint.Min, m.Paint.Max, m.Paint.Contour, newLevels(values)}
}

func hexes(colours render.Colormap) (list []string) {
	for _, c := range colours {
		list = append(list, c.String())
	}
	return list
}

func newView(v render.View) view {
	x, y, z := v.Camera.See(r3.Vec{X: 1}), v.Camera.See(r3.Vec{Y: 1}), v.Camera.See(r3.Vec{Z: 1})
	return view{
		Name:   v.Name,
		Right:  newVector(r3.Vec{X: x.X, Y: y.X, Z: z.X}),
		Up:     newVector(r3.Vec{X: x.Y, Y: y.Y, Z: z.Y}),
		Toward: newVector(r3.Vec{X: x.Z, Y: y.Z, Z: z.Z}),
	}
}

type vector [3]float64

func newVector(v r3.Vec) vector { return vector{rounded(v.X), rounded(v.Y), rounded(v.Z)} }

// rounded keeps four decimals. JSON has no NaN, so one becomes 0.
func rounded(v float64) float64 {
	if v = math.Round(v*1e4) / 1e4; finite(v) {
		return v
	}
	return 0
}

func finite(v float64) bool { return v-v == 0 }
