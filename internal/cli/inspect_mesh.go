package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

type meshFacts struct {
	Input      string        `json:"input"`
	Kind       string        `json:"kind"`
	Format     string        `json:"format"`
	Nodes      int           `json:"nodes"`
	Tetrahedra int           `json:"tetrahedra"`
	VolumeML   float64       `json:"volume_ml"`
	Units      meshio.Unit   `json:"units,omitempty"`
	SizeMm     [3]float64    `json:"size_mm"`
	Content    string        `json:"content"` // volume, surface, lines, points or node list
	Triangles  int           `json:"triangles"`
	Cells      []cellCount   `json:"cells"`
	Arrays     []string      `json:"arrays"`
	Tags       []tagCount    `json:"tags"`
	Prepared   bool          `json:"prepared"` // written by cardiotwin prepare
	Warnings   []ecg.Warning `json:"warnings"`
}

type cellCount struct {
	Type  string `json:"type"`
	Count int    `json:"count"`
}

type tagCount struct {
	Tag       int    `json:"tag"`
	Name      string `json:"name,omitempty"`
	Dimension int    `json:"dimension"`
	Cells     int    `json:"cells"`
}

func (in *inspection) showMesh(path string, file *meshio.File) error {
	f := meshFacts{
		Input: path, Kind: "mesh", Format: strings.ToLower(file.Format), Nodes: len(file.Points), Triangles: len(file.Triangles()),
		Cells: countCells(file), Arrays: []string{}, Tags: countTags(file), Warnings: []ecg.Warning{},
	}
	for _, array := range file.Arrays {
		f.Arrays = append(f.Arrays, array.Name)
	}
	if file.NodeList != nil {
		f.Content, f.Nodes = "node list", len(file.NodeList)
	} else if err := f.measure(file, meshio.Unit(in.heart.units)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	var kept []prepare.Warning
	kept, f.Prepared = prepare.Prepared(file)
	f.Warnings = append(f.Warnings, heartWarnings(kept)...)
	if in.asJSON {
		return in.printJSON(f)
	}
	s := newSheet(path)
	f.describe(file, s.row)
	s.warnings(f.Warnings)
	return in.print(s)
}

// measure finds the content, its size and, unless one is given, its unit.
func (f *meshFacts) measure(file *meshio.File, unit meshio.Unit) error {
	var size r3.Vec
	var volume float64
	switch m, _, err := file.Mesh(meshio.Millimetre); {
	case err == nil:
		f.Content, f.Tetrahedra, size, volume = "volume", len(m.Tets), m.Bounds().Size(), m.Volume()
	case !errors.Is(err, meshio.ErrNoVolume):
		return err
	default:
		f.Content = [4]string{"points", "lines", "surface", "points"}[file.Dimension()]
		if size, err = extentOf(file.Points); err != nil {
			return err
		}
	}
	if f.Units = unit; unit == meshio.InferUnit {
		f.inferUnit(size)
	}
	mm := f.Units.Mm()
	f.SizeMm, f.VolumeML = [3]float64{size.X * mm, size.Y * mm, size.Z * mm}, volume*mm*mm*mm/1000
	return nil
}

// inferUnit falls back on the likelier of mm and µm, so that any mesh can be described.
func (f *meshFacts) inferUnit(size r3.Vec) {
	var err error
	if f.Units, err = meshio.UnitOfHeart(size); err != nil {
		if f.Units = meshio.Millimetre; f.Format == "opencarp" || max(size.X, size.Y, size.Z) >= 1000 {
			f.Units = meshio.Micrometre
		}
		f.Warnings = append(f.Warnings, ecg.Warnf(ecg.WarnAssumed,
			"not the size of a human heart, so %s is a guess; give --mesh-units if it is wrong", f.Units))
	} else if f.Units != meshio.Millimetre {
		f.Warnings = append(f.Warnings, ecg.Warnf(ecg.WarnAssumed, "by its size the mesh is in %s; give --mesh-units if it is not", f.Units))
	}
}

func extentOf(points []r3.Vec) (r3.Vec, error) {
	var lo, hi r3.Vec
	for n, p := range points {
		if !(r3.Norm2(p) <= math.MaxFloat64) {
			return r3.Vec{}, fmt.Errorf("node %d is at (%g, %g, %g), which is not a finite position", n, p.X, p.Y, p.Z)
		}
		if n == 0 {
			lo, hi = p, p
		}
		lo = r3.Vec{X: min(lo.X, p.X), Y: min(lo.Y, p.Y), Z: min(lo.Z, p.Z)}
		hi = r3.Vec{X: max(hi.X, p.X), Y: max(hi.Y, p.Y), Z: max(hi.Z, p.Z)}
	}
	return r3.Sub(hi, lo), nil
}

func (f *meshFacts) describe(file *meshio.File, row func(label, format string, args ...any)) {
	size := fmt.Sprintf("%s x %s x %s mm", roughly(f.SizeMm[0], 0), roughly(f.SizeMm[1], 0), roughly(f.SizeMm[2], 0))
	switch f.Content {
	case "node list":
		row("Nodes", "%s list of %d nodes of another mesh", file.Format, f.Nodes)
		return
	case "volume":
		row("Mesh", "%s in %s, %d nodes, %d tetrahedra", file.Format, f.Units, f.Nodes, f.Tetrahedra)
		size += ", " + roughly(f.VolumeML, 1) + " mL"
	case "surface":
		row("Surface", "%s in %s, %d nodes, %d triangles, no tetrahedra", file.Format, f.Units, f.Nodes, f.Triangles)
	case "lines":
		row("Lines", "%s in %s, %d nodes, no tetrahedra", file.Format, f.Units, f.Nodes)
	default:
		row("Points", "%s in %s, %d points, no tetrahedra", file.Format, f.Units, f.Nodes)
	}
	row("Size", "%s", size)
	if f.Prepared {
		row("Prepared", "yes: it has its coordinates and fibres, and is ready for --heart")
	}
	list := func(label string, items []string) {
		const most = 24
		if len(items) > most {
			items = append(items[:most:most], fmt.Sprintf("and %d more", len(items)-most))
		}
		if len(items) > 0 {
			row(label, "%s", strings.Join(items, ", "))
		}
	}
	var cells, tags []string
	for _, c := range f.Cells {
		cells = append(cells, fmt.Sprintf("%s (%d)", c.Type, c.Count))
	}
	for _, t := range f.Tags {
		tags = append(tags, fmt.Sprintf("%s (%d)", strings.TrimSpace(fmt.Sprint(t.Tag, " ", t.Name)), t.Cells))
	}
	if len(cells) != 1 || file.CellTypes[0] != meshio.Tetrahedron && file.CellTypes[0] != meshio.Triangle {
		list("Cells", cells)
	}
	list("Arrays", f.Arrays)
	list("Tags", tags)
}

// roughly keeps the digits of a small quantity, which fixed decimals would show as 0.
func roughly(x float64, decimals int) string {
	if x < 10 {
		return fmt.Sprintf("%.2g", x)
	}
	return fmt.Sprintf("%.*f", decimals, x)
}

// countCells puts the commonest type first.
func countCells(file *meshio.File) []cellCount {
	var byType [256]int
	for _, kind := range file.CellTypes {
		byType[kind]++
	}
	counts := []cellCount{}
	for kind, n := range byType {
		if n > 0 {
			counts = append(counts, cellCount{meshio.CellType(kind).String(), n})
		}
	}
	slices.SortStableFunc(counts, func(a, b cellCount) int { return b.Count - a.Count })
	return counts
}

// countTags puts the regions first, then the surfaces.
func countTags(file *meshio.File) []tagCount {
	counts := []tagCount{}
	tags, ok := file.CellArray(meshio.TagArray)
	if !ok || !tags.Integer || tags.Components != 1 {
		tags, _ = file.Regions() // what --keep chooses from
	}
	cells, names := map[[2]int]int{}, map[[2]int]string{}
	for i, tag := range tags.Values {
		if !math.IsNaN(tag) {
			cells[[2]int{file.CellTypes[i].Dimension(), int(tag)}]++
		}
	}
	for _, t := range file.TagNames {
		names[[2]int{t.Dimension, t.Tag}] = t.Name
	}
	for key, n := range cells {
		counts = append(counts, tagCount{Tag: key[1], Name: names[key], Dimension: key[0], Cells: n})
	}
	slices.SortFunc(counts, func(a, b tagCount) int { return cmp.Or(b.Dimension-a.Dimension, cmp.Compare(a.Tag, b.Tag)) })
	return counts
}
