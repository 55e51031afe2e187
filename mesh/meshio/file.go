// Package meshio reads and writes mesh files. Every format is read into a File,
// which keeps what the file says; File.Mesh then makes tetrahedra in mm of it.
// The format is told from the content.
package meshio

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// File is the content of a mesh file, in its own units and order.
type File struct {
	Format string // such as "VTU"
	Points []r3.Vec

	// Cell i has the type CellTypes[i] and the points
	// Connectivity[Offsets[i]:Offsets[i+1]], numbered from 0.
	CellTypes    []CellType
	Offsets      []int32
	Connectivity []int32

	Arrays []Array
	// Fields are the arrays of a VTK file that belong to no point or cell.
	Fields []Array

	// TagNames has the names of the values of the cell array TagArray, if the file gives them.
	TagNames []TagName
	// NodeList is all that an openCARP .vtx file holds: nodes of another mesh, numbered from 0.
	NodeList []int32
}

// TagArray is the name of the cell array that holds openCARP's region tags,
// Gmsh's physical tags, TetGen's regions, Abaqus's element sets, or the solids of an STL file.
const TagArray = "tag"

// TagName is the name of a tag among the cells of one dimension.
type TagName struct {
	Dimension, Tag int
	Name           string
}

func tagArray() Array { return Array{Name: TagArray, Components: 1, OnCells: true, Integer: true} }

// Array is a named field on the points or the cells.
type Array struct {
	Name       string
	Components int       // values per point or cell; 0 means 1
	Values     []float64 // the components of each point or cell are adjacent
	OnCells    bool
	Integer    bool // stored as whole numbers, such as labels
}

// VectorArray returns a point array with three components.
func VectorArray(name string, vectors []r3.Vec) Array {
	values := make([]float64, 0, 3*len(vectors))
	for _, v := range vectors {
		values = append(values, v.X, v.Y, v.Z)
	}
	return Array{Name: name, Components: 3, Values: values}
}

// Vectors returns a copy of the values as vectors, or nil unless the array has
// three components.
func (a Array) Vectors() []r3.Vec {
	if a.Components != 3 {
		return nil
	}
	vectors := make([]r3.Vec, len(a.Values)/3)
	for i := range vectors {
		vectors[i] = r3.Vec{X: a.Values[3*i], Y: a.Values[3*i+1], Z: a.Values[3*i+2]}
	}
	return vectors
}

// PointArray returns the array on the points that has the given name.
func (f *File) PointArray(name string) (Array, bool) { return f.array(name, false) }

// CellArray returns the array on the cells that has the given name.
func (f *File) CellArray(name string) (Array, bool) { return f.array(name, true) }

func (f *File) array(name string, onCells bool) (Array, bool) {
	for _, a := range f.Arrays {
		if a.Name == name && a.OnCells == onCells {
			return a, true
		}
	}
	return Array{}, false
}

// Cell returns the points of cell i.
func (f *File) Cell(i int) []int32 { return f.Connectivity[f.Offsets[i]:f.Offsets[i+1]] }

// checkCells makes sure that every cell can be looked up.
func (f *File) checkCells() error {
	if len(f.CellTypes) > 0 && len(f.Offsets) != len(f.CellTypes)+1 {
		return errors.New("the cells and their offsets differ in number")
	}
	for i, kind := range f.CellTypes {
		if f.Offsets[i] < 0 || f.Offsets[i] > f.Offsets[i+1] || int(f.Offsets[i+1]) > len(f.Connectivity) {
			return fmt.Errorf("the offset of cell %d is out of order or past the end", i)
		}
		if s, n := shapes[kind], len(f.Cell(i)); n < s.corners || s.points > 0 && n != s.points {
			return fmt.Errorf("cell %d is a %v with %d points", i, kind, n)
		}
		for _, n := range f.Cell(i) {
			if n < 0 || int(n) >= len(f.Points) {
				return fmt.Errorf("cell %d uses point %d, but the %d points are numbered from 0", i, n, len(f.Points))
			}
		}
	}
	return nil
}

// checkSize is for formats that do not state their counts before their data.
func (f *File) checkSize() error {
	if len(f.Points) > maxPoints || len(f.CellTypes) > maxCells || len(f.Connectivity) > maxValues {
		return errTooLarge
	}
	if len(f.Arrays)+len(f.Fields) > maxArrays {
		return fmt.Errorf("the file is over the limit of %d arrays; save it with fewer", maxArrays)
	}
	return nil
}

// checkArrays makes sure that every array has a value for each point or cell.
func (f *File) checkArrays() error {
	for _, a := range f.Arrays {
		count, things := len(f.Points), "points"
		if a.OnCells {
			count, things = len(f.CellTypes), "cells"
		}
		if got := len(a.Values) / a.Components; got != count {
			return fmt.Errorf("array %.40q is for %d %s, but the mesh has %d; export the file again", a.Name, got, things, count)
		}
	}
	return nil
}

func (f *File) setTypes(types []int32) error {
	for i, t := range types {
		if t < 0 || t > 255 {
			return fmt.Errorf("cell %d has the unknown type %d", i, t)
		}
		f.CellTypes[i] = CellType(t)
	}
	return nil
}

func isInt32(v float64) bool {
	return v >= math.MinInt32 && v <= math.MaxInt32 && v == math.Trunc(v)
}
