package record

import (
	"archive/zip"

	"github.com/cardiotwin/cardiotwin/mesh"
)

const (
	heartWarningsName = "heart/warnings.json"
	scanName          = "heart/scan.json"
)

// heartJSON is what a heart has beside its arrays.
type heartJSON struct {
	Name               string          `json:"name"`
	Electrodes         mesh.Electrodes `json:"electrodes_mm"`
	ElectrodesMeasured bool            `json:"electrodes_measured"`
	Body               mesh.Rigid      `json:"body"`
	Unbounded          bool            `json:"unbounded,omitempty"`
}

// writeHeart keeps every bit, so that a calibration can go on from a saved run
// and end as an undisturbed one would.
func writeHeart(w *writer, h *mesh.Heart) {
	w.json("heart.json", heartJSON{baseName(h.Name), h.Electrodes, h.ElectrodesMeasured, h.Body, h.Torso.Unbounded})
	w.add("heart/nodes.f64", zip.Store, vectors.encode(h.Nodes))
	w.add("heart/tets.i32", zip.Deflate, tets.encode(h.Tets))
	w.add("heart/coords.f64", zip.Store, coords.encode(h.Coords))
	w.add("heart/surface.u8", zip.Deflate, labels[mesh.Surface]().encode(h.Surface))
	w.add("heart/segment.u8", zip.Deflate, labels[mesh.Segment]().encode(h.Segment))
	w.add("heart/fibre.f64", zip.Store, vectors.encode(h.Fibre))
	w.add("heart/sheet.f64", zip.Store, vectors.encode(h.Sheet))
	if h.Conduction != nil {
		w.add("heart/conduction.f32", zip.Deflate, f32.encode(h.Conduction))
	}
	if h.Scan != nil {
		w.json(scanName, h.Scan)
	}
	if h.Torso.HasSkin() {
		w.add("heart/skin-nodes.f64", zip.Store, vectors.encode(h.Torso.Nodes))
		w.add("heart/skin-triangles.i32", zip.Deflate, triangles.encode(h.Torso.Triangles))
	}
}

func readHeart(r *reader) *mesh.Heart {
	var head heartJSON
	r.json("heart.json", &head)
	h := &mesh.Heart{
		Name: head.Name, Electrodes: head.Electrodes, ElectrodesMeasured: head.ElectrodesMeasured, Body: head.Body,
		Mesh:    mesh.Mesh{Nodes: vectors.read(r, "heart/nodes.f64"), Tets: tets.read(r, "heart/tets.i32")},
		Coords:  coords.read(r, "heart/coords.f64"),
		Surface: labels[mesh.Surface]().read(r, "heart/surface.u8"),
		Segment: labels[mesh.Segment]().read(r, "heart/segment.u8"),
		Fibre:   vectors.read(r, "heart/fibre.f64"),
		Sheet:   vectors.read(r, "heart/sheet.f64"),
	}
	if r.has("heart/conduction.f32") {
		h.Conduction = f32.read(r, "heart/conduction.f32")
	}
	if r.has(scanName) {
		r.json(scanName, &h.Scan)
	}
	h.Torso.Unbounded = head.Unbounded
	if r.has("heart/skin-nodes.f64") || r.has("heart/skin-triangles.i32") {
		h.Torso.Nodes, h.Torso.Triangles = vectors.read(r, "heart/skin-nodes.f64"), triangles.read(r, "heart/skin-triangles.i32")
	}
	return h
}
