package prepare_test

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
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

	checkSums(t, h, map[string]float64{
		"nodes": -34763.9, "tetrahedra": 192732461, "conduction": 35960.25,
		"ab": 6650.557873365721, "rt": 5087.639699912326, "tm": 5930.758144487827, "tv": 4959,
		"fibre": -326.0444398934187, "sheet": -857.9040783775554, "surface": 18539, "segment": 126741,
		"electrodes": 1041, "skin nodes": -1063, "skin triangles": 149700,
	})
}

// The file is a very coarse simulated heart with what version 1 has gained since: its
// box, its tilt in the scanner and the slices of its label map. It too is never made again.
func TestVersion1WithAScanOpensWhole(t *testing.T) {
	const path = "testdata/version1-scan.vtu"
	result := load(t, prepare.Files{Heart: path})
	h := result.Heart
	if len(h.Nodes) != 642 || h.Scan == nil || h.Body.Turn != (r3.Vec{}) || len(result.Warnings) > 0 {
		t.Fatalf("%d nodes, scan %t, turned by %v, warnings %v", len(h.Nodes), h.Scan != nil, h.Body.Turn, result.Warnings)
	}
	checkSums(t, h, map[string]float64{
		"nodes": 4869.25, "tetrahedra": 11182899,
		"ab": 1579.0579571407557, "rt": 1127.5965289397202, "tm": 1827.7490144702033, "tv": 887,
		"fibre": -109.31421251973256, "sheet": 21.654708916182813, "surface": 5065, "segment": 28873,
		"scan volumes": 3128.989597935476, "scan planes": 5544.259531011874, "scan pixels": 183585,
	})

	// New surfaces have the anatomy computed again, which must lose neither the scan nor the tilt.
	relabelled := load(t, prepare.Files{Heart: path, Surfaces: path}).Heart
	if again := load(t, prepare.Files{Heart: writeText(t, "again.vtu", written(t, relabelled))}).Heart; !reflect.DeepEqual(again.Scan, h.Scan) || again.Body != h.Body {
		t.Errorf("with new surfaces it lies at %v, and has a scan: %t", again.Body, again.Scan != nil)
	}
}

// checkSums compares a heart's arrays with the sums that Python's meshio gave for its
// file, in which value i has the weight 1 + i mod 7, so that the order counts too.
func checkSums(t *testing.T, h *mesh.Heart, sums map[string]float64) {
	t.Helper()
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
	for _, tet := range h.Tets {
		add("tetrahedra", float64(tet[0]), float64(tet[1]), float64(tet[2]), float64(tet[3]))
	}
	for _, c := range h.Conduction {
		add("conduction", float64(c))
	}
	for _, triangle := range h.Torso.Triangles {
		add("skin triangles", float64(triangle[0]), float64(triangle[1]), float64(triangle[2]))
	}
	if scan := h.Scan; scan != nil {
		for _, v := range []mesh.Volumes{scan.Voxels, scan.Covered, scan.Whole} {
			add("scan volumes", v.LVCavityML, v.RVCavityML, v.LVMassG)
		}
		for _, s := range scan.Slices {
			for _, v := range []r3.Vec{s.Corner, s.Right, s.Down} {
				add("scan planes", v.X, v.Y, v.Z)
			}
			add("scan planes", float64(s.Width), float64(s.Height()), map[bool]float64{true: 1}[s.LongAxis])
			for _, tissue := range s.Pixels {
				add("scan pixels", float64(tissue))
			}
		}
	}

	for name, want := range sums {
		var got float64
		for i, x := range arrays[name] {
			got += x * float64(1+i%7)
		}
		if !(math.Abs(got-want) < 1e-6) {
			t.Errorf("%s: the sum is %v, want %v", name, got, want)
		}
	}
}
