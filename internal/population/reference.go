package population

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/cache"
	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// spacingMm is that of the family's mesh.
const spacingMm = 3

// meshVersion changes with anything that meshes or labels the same shape otherwise.
const meshVersion = 1

// family is the reference heart in its own frame, with what moves its nodes.
type family struct {
	*mesh.Heart
	warp heartshape.Warp
}

var (
	referenceOnce sync.Once
	theReference  family
)

func reference() family {
	LoadReference("")
	return theReference
}

// LoadReference makes the heart that all the family is warped from, through a cache folder.
// It is made once in a process, and without the cache if it is needed before this is called.
func LoadReference(cacheDir string) {
	referenceOnce.Do(func() { theReference = newReference(cacheDir) })
}

// newReference gets its coordinates and fibres as a patient's own mesh does, so that they mean the same in both.
func newReference(cacheDir string) family {
	m, labels := referenceMesh(cacheDir)
	prepared, err := prepare.FromLabelledMesh(context.Background(), m, labels, prepare.Options{CacheDir: cacheDir})
	if err != nil {
		panic("population: the reference heart: " + err.Error())
	}
	return family{prepared.Heart, heartshape.NewWarp(m.Nodes)}
}

// referenceMesh is heartshape.Reference through the cache.
func referenceMesh(cacheDir string) (*mesh.Mesh, []mesh.Surface) {
	key := fmt.Sprint(meshVersion, runtime.GOARCH, spacingMm, shapeChecksum())
	headEntry, meshEntry := cache.At(cacheDir, "reference-head", key), cache.At(cacheDir, "reference", key)
	if head := make([]int32, 2); cache.Load(headEntry, head) {
		// Each node has its place and its label, and each tetrahedron its corners.
		if values := make([]float64, 4*(head[0]+head[1])); cache.Load(meshEntry, values) {
			m, labels := new(mesh.Mesh), []mesh.Surface(nil)
			for v := range slices.Chunk(values[:4*head[0]], 4) {
				m.Nodes, labels = append(m.Nodes, r3.Vec{X: v[0], Y: v[1], Z: v[2]}), append(labels, mesh.Surface(v[3]))
			}
			for v := range slices.Chunk(values[4*head[0]:], 4) {
				m.Tets = append(m.Tets, [4]int32{int32(v[0]), int32(v[1]), int32(v[2]), int32(v[3])})
			}
			return m, labels
		}
	}
	m, labels := heartshape.Reference(spacingMm)
	var values []float64
	for n, p := range m.Nodes {
		values = append(values, p.X, p.Y, p.Z, float64(labels[n]))
	}
	for _, t := range m.Tets {
		values = append(values, float64(t[0]), float64(t[1]), float64(t[2]), float64(t[3]))
	}
	cache.Store(meshEntry, values)
	cache.Store(headEntry, []int32{int32(len(m.Nodes)), int32(len(m.Tets))})
	return m, labels
}

// shapeChecksum changes with the reference heart's shape, so that no cache outlives an edit of that.
func shapeChecksum() (sum float64) {
	const stepMm = 9
	for x := -36.0; x < 80; x += stepMm {
		for y := -45.0; y < 64; y += stepMm {
			for z := -5.0; z < 110; z += stepMm {
				sum += heartshape.Muscle(r3.Vec{X: x, Y: y, Z: z})
			}
		}
	}
	return sum
}

// InFamily reports whether a heart came from an Anatomy in this process.
func InFamily(h *mesh.Heart) bool { return len(h.Tets) > 0 && &h.Tets[0] == &reference().Tets[0] }
