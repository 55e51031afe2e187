package prepare

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/meshname"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// fields are what a prepared heart holds that belongs to no node or cell. They
// are written as text in the FieldData of its VTU file.
type fields []meshio.Array

const (
	fieldPrefix     = meshname.FieldPrefix
	fieldVersion    = fieldPrefix + "version"
	fieldElectrodes = fieldPrefix + "electrodes"
	fieldBox        = fieldPrefix + "box" // to tell whether the nodes have been moved
	fieldUnbounded  = fieldPrefix + "unbounded"
	fieldSkinNodes  = fieldPrefix + "skin_nodes"
	fieldSkinFaces  = fieldPrefix + "skin_triangles"

	// formatVersion stays as it is while fields are only added, since a reader passes over those that it does not know.
	formatVersion = 1
)

func (f fields) values(name string) []float64 {
	for _, a := range f {
		if a.Name == name && len(a.Values) > 0 {
			return a.Values
		}
	}
	return nil
}

func (f fields) has(name string) bool { return f.values(name) != nil }

func (f fields) vectors(name string) []r3.Vec {
	if !f.has(name) {
		return nil
	}
	return meshio.Array{Components: 3, Values: f.values(name)}.Vectors()
}

// insertInto returns a VTU file with the fields before its first piece.
func (f fields) insertInto(vtu []byte) io.Reader {
	text := []byte("<FieldData>\n")
	for _, a := range f {
		components := max(a.Components, 1)
		text = fmt.Appendf(text, `<DataArray type="Float64" Name="%s" NumberOfComponents="%d" NumberOfTuples="%d" format="ascii">`,
			a.Name, components, len(a.Values)/components)
		for i, v := range a.Values {
			separator := byte(' ')
			if i%components == 0 {
				separator = '\n'
			}
			text = strconv.AppendFloat(append(text, separator), v, 'g', -1, 64)
		}
		text = append(text, "\n</DataArray>\n"...)
	}
	text = append(text, "</FieldData>\n"...)
	at := bytes.Index(vtu, []byte("<Piece"))
	return io.MultiReader(bytes.NewReader(vtu[:at]), bytes.NewReader(text), bytes.NewReader(vtu[at:]))
}

// takeFields keeps the fields of a prepared heart, and says what has become of
// them if another program has saved it since. Some drop all fields, and none moves
// their points with the mesh's.
func (l *loader) takeFields() error {
	saved, needsElectrodes := fields(l.file.Fields), l.files.Electrodes == ""
	switch version := saved.values(fieldVersion); {
	case version == nil:
		if l.looksPrepared() && needsElectrodes {
			l.warnf(WarnElectrodes, "another program has saved this prepared heart without its field data, so any electrodes, torso and scanner's tilt that it had are lost; "+
				"give them again with --electrodes and --torso, in the unit of this file")
		}
	case version[0] != formatVersion:
		return fmt.Errorf("it was prepared in format %g, and this program reads format %d; update the program", version[0], formatVersion)
	case l.liesIn(saved.vectors(fieldBox)):
		l.extra = saved
	case saved.has(fieldElectrodes) && needsElectrodes || saved.has(fieldSkinNodes):
		l.warnf(WarnElectrodes, "this heart was moved, scaled or cut after it was prepared, so its electrodes and torso no longer fit it and are left out; "+
			"give them in its new frame and unit with --electrodes and --torso")
	case saved.has(fieldUpright) && needsElectrodes:
		l.warnf(WarnAssumed, "this heart was moved, scaled or cut after it was prepared, so its tilt in the scanner is lost, and it is given the usual one")
	}
	return nil
}

// liesIn reports whether the box round the file's cells has the corners that were saved, if any were.
func (l *loader) liesIn(corners []r3.Vec) bool {
	const toleranceMm = 0.1
	if len(corners) != 2 {
		return true
	}
	box := boxOf(l.file.Points, l.file.Connectivity)
	if l.files.Mirror {
		box.Min.X, box.Max.X = -box.Max.X, -box.Min.X
	}
	return geom.Distance(corners[0], box.Min) < toleranceMm && geom.Distance(corners[1], box.Max) < toleranceMm
}

// looksPrepared reports whether the file has the arrays that only WriteVTU writes together.
func (l *loader) looksPrepared() bool {
	return !slices.ContainsFunc([]string{"ab", "rt", "tm", "tv", "endo", "segment", arraySurface}, func(name string) bool {
		_, ok := l.file.PointArray(name)
		return !ok
	})
}

// isPrepared reports whether the file's anatomy can be taken as it is.
func (l *loader) isPrepared() bool {
	f := l.files
	return l.extra.has(fieldVersion) && l.shell == nil && f.Surfaces+f.LVEndo+f.RVEndo == "" && !f.Mirror && f.Keep == nil
}
