package prepare

import (
	"bytes"
	"fmt"
	"io"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

const (
	arraySurface    = "surface"
	arrayConduction = "conduction"
)

// WriteVTU writes a prepared heart as one file, with its electrodes, scar and
// torso. [Load] reads that back as the same heart, and computes nothing again.
// [Result.WriteVTU] also keeps what was assumed.
func WriteVTU(w io.Writer, h *mesh.Heart) error { return (&Result{Heart: h}).WriteVTU(w) }

// WriteVTU writes the heart as the function [WriteVTU] does, with its warnings, which [Load] gives again.
func (r *Result) WriteVTU(w io.Writer) error {
	h := r.Heart
	if err := h.Validate(); err != nil {
		return err
	}
	surface := meshio.Array{Name: arraySurface, Integer: true}
	for _, s := range h.Surface {
		surface.Values = append(surface.Values, float64(s))
	}
	arrays := append(meshio.HeartArrays(h), surface)
	if h.Conduction != nil {
		conduction := meshio.Array{Name: arrayConduction, OnCells: true}
		for _, c := range h.Conduction {
			conduction.Values = append(conduction.Values, float64(c))
		}
		arrays = append(arrays, conduction)
	}
	var vtu bytes.Buffer
	if err := meshio.WriteVTU(&vtu, &h.Mesh, arrays...); err != nil {
		return err
	}
	_, err := io.Copy(w, append(fieldsOf(h), r.warningFields()...).insertInto(vtu.Bytes()))
	return err
}

func fieldsOf(h *mesh.Heart) fields {
	f := fields{{Name: fieldVersion, Values: []float64{formatVersion}}}
	box := h.Bounds()
	f = append(f, meshio.VectorArray(fieldBox, []r3.Vec{box.Min, box.Max}))
	f = append(f, scannerFields(h)...)
	if h.ElectrodesMeasured {
		f = append(f, meshio.VectorArray(fieldElectrodes, h.Electrodes[:]))
	}
	if h.Torso.Unbounded {
		f = append(f, meshio.Array{Name: fieldUnbounded, Values: []float64{1}})
	}
	if h.Torso.HasSkin() {
		faces := meshio.Array{Name: fieldSkinFaces, Components: 3}
		for _, t := range h.Torso.Triangles {
			faces.Values = append(faces.Values, float64(t[0]), float64(t[1]), float64(t[2]))
		}
		f = append(f, meshio.VectorArray(fieldSkinNodes, h.Torso.Nodes), faces)
	}
	return f
}

// takePrepared reads what WriteVTU wrote, but for the fields and the scar.
func (l *loader) takePrepared() error {
	h := l.Heart
	var arrays [7]meshio.Array
	for i, name := range [...]string{"ab", "rt", "tm", "tv", arraySurface, "fibre", "sheet"} {
		var ok bool
		if arrays[i], ok = l.file.PointArray(name); !ok || max(arrays[i].Components, 1) != 1+i/5*2 {
			return fmt.Errorf("this prepared heart has lost its point array %s; prepare it again from the original mesh", name)
		}
	}
	ab, rt, tm, tv, surface := arrays[0].Values, arrays[1].Values, arrays[2].Values, arrays[3].Values, arrays[4].Values
	h.Fibre, h.Sheet = arrays[5].Vectors(), arrays[6].Vectors()
	h.Coords, h.Surface = make([]mesh.Coord, len(h.Nodes)), make([]mesh.Surface, len(h.Nodes))
	for n := range h.Nodes {
		if tv[n] != 0 && tv[n] != 1 || !(surface[n] >= 0 && surface[n] <= float64(mesh.Base)) {
			return fmt.Errorf("node %d has tv %g and surface %g; prepare the heart again from the original mesh", n, tv[n], surface[n])
		}
		h.Coords[n], h.Surface[n] = mesh.Coord{Ventricle: mesh.Ventricle(tv[n]), AB: ab[n], RT: rt[n], TM: tm[n]}, mesh.Surface(surface[n])
	}
	l.notef("Anatomy", "as prepared before")
	return nil
}

// torso is empty unless the fields hold one.
func (f fields) torso() mesh.Torso {
	t := mesh.Torso{Unbounded: f.has(fieldUnbounded), Nodes: f.vectors(fieldSkinNodes)}
	for _, v := range f.vectors(fieldSkinFaces) {
		if !(geom.Length(v) < 1<<30) {
			v = r3.Vec{X: -1} // which validation refuses
		}
		t.Triangles = append(t.Triangles, [3]int32{int32(v.X), int32(v.Y), int32(v.Z)})
	}
	return t
}
