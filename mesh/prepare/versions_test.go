package prepare_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// The file is a small simulated heart with electrodes, scar and skin, as format
// version 1 saved it. It is never made again: whatever changes, it must open whole.
func TestVersion1OpensWhole(t *testing.T) {
	result := load(t, prepare.Files{Heart: "testdata/version1.vtu"})
	h := result.Heart
	if err := h.Validate(); err != nil || len(result.Warnings) > 0 {
		t.Errorf("error %v, warnings %v", err, result.Warnings)
	}
	if len(h.Nodes) != 2653 || len(h.Tets) != 9537 || !h.ElectrodesMeasured || !h.Torso.HasSkin() {
		t.Fatalf("%d nodes, %d tetrahedra, measured electrodes %t, skin %t", len(h.Nodes), len(h.Tets), h.ElectrodesMeasured, h.Torso.HasSkin())
	}

	arrays := map[string][]float64{}
	add := func(name string, values ...float64) { arrays[name] = append(arrays[name], values...) }
	for name, vectors := range map[string][]r3.Vec{
		"nodes": h.Nodes, "fibre": h.Fibre, "sheet": h.Sheet, "electrodes": h.Electrodes[:], "skin nodes": h.Torso.Nodes,
	} {
		for _, v := range vectors {
			add(name, v.X, v.Y, v.Z)
		}
	}
	for n, c := range h.Coords {
		add("ab", c.AB)
		add("rt", c.RT)
		add("tm", c.TM)
		add("tv", float64(c.Ventricle))
		add("surface", float64(h.Surface[n]))
		add("segment", float64(h.Segment[n]))
	}
	for i, tet := range h.Tets {
		add("tetrahedra", float64(tet[0]), float64(tet[1]), float64(tet[2]), float64(tet[3]))
		add("conduction", float64(h.Conduction[i]))
	}
	for _, triangle := range h.Torso.Triangles {
		add("skin triangles", float64(triangle[0]), float64(triangle[1]), float64(triangle[2]))
	}

	// Python's meshio gave these sums, in which value i has the weight 1 + i mod 7,
	// so that the order counts too.
	for name, want := range map[string]float64{
		"nodes": -34763.9, "tetrahedra": 192732461, "conduction": 35960.25,
		"ab": 6650.557873365721, "rt": 5087.639699912326, "tm": 5930.758144487827, "tv": 4959,
		"fibre": -326.0444398934187, "sheet": -857.9040783775554, "surface": 18539, "segment": 126741,
		"electrodes": 1041, "skin nodes": -1063, "skin triangles": 149700,
	} {
		var got float64
		for i, x := range arrays[name] {
			got += x * float64(1+i%7)
		}
		if !(math.Abs(got-want) < 1e-6) {
			t.Errorf("%s: the sum is %v, want %v", name, got, want)
		}
	}
}
