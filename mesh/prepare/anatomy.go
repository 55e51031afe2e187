package prepare

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/cache"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// methodVersion is part of every cache key. Raise it when results change.
const methodVersion = 6

// surfaces is what the shape of a mesh says of its boundary.
type surfaces struct {
	labels     []mesh.Surface
	lvEvidence float64
	surplus    surplus
}

// surfacesOf takes the surfaces from the cache, or finds them and puts them there.
func surfacesOf(m *mesh.Mesh, s *boundary, given []mesh.Surface, withSurplus bool, cacheDir string) (found surfaces, err error) {
	entry := entryFor(cacheDir, "surfaces", m, given, fmt.Sprint(withSurplus))
	more := &found.surplus
	numbers := []*float64{&found.lvEvidence, &more.beyond, &more.farBeyond, &more.leftBeyond, &more.leftTail, &more.rightTail, &more.waist, &more.lengthMm}
	values := make([]float64, len(numbers)+len(m.Nodes))
	if cache.Load(entry, values) {
		for i, number := range numbers {
			*number = values[i]
		}
		for _, label := range values[len(numbers):] {
			found.labels = append(found.labels, mesh.Surface(label))
		}
		return found, nil
	}
	if found.labels, found.lvEvidence, err = findSurfaces(s, given); err != nil {
		return found, err
	}
	if withSurplus {
		found.surplus = findSurplus(s, found.labels)
	}
	for i, number := range numbers {
		values[i] = *number
	}
	for n, label := range found.labels {
		values[len(numbers)+n] = float64(label)
	}
	cache.Store(entry, values)
	return found, nil
}

// entryFor hashes the mesh only if there is a cache.
func entryFor(cacheDir, kind string, m *mesh.Mesh, labels []mesh.Surface, rest string) cache.Entry {
	if cacheDir == "" {
		return cache.Entry{}
	}
	return cache.At(cacheDir, kind, fmt.Sprintf("%d %x %s", methodVersion, (&mesh.Heart{Mesh: *m, Surface: labels}).Hash(), rest))
}

// anatomy is what can be computed from a mesh's shape, its labels and its rims alone.
type anatomy struct {
	coords       []mesh.Coord
	fibre, sheet []r3.Vec
}

// anatomyOf takes the anatomy from the cache, or computes it and puts it there.
func anatomyOf(ctx context.Context, m *mesh.Mesh, s *boundary, labels []mesh.Surface, rims []int32, opts Options) (*anatomy, error) {
	entry := entryFor(opts.CacheDir, "anatomy", m, labels, fmt.Sprint(rims))
	if values := make([]float64, valuesPerNode*len(m.Nodes)); cache.Load(entry, values) {
		return unpackAnatomy(values), nil
	}
	a, err := computeAnatomy(ctx, m, s, labels, rims, opts)
	if err == nil && opts.CacheDir != "" {
		cache.Store(entry, a.pack())
	}
	return a, err
}

func computeAnatomy(ctx context.Context, m *mesh.Mesh, s *boundary, labels []mesh.Surface, rims []int32, opts Options) (*anatomy, error) {
	solves := 0
	solved := func() {
		opts.report("computing coordinates and fibres", 0.3+0.6*float64(solves)/laplaceSolves)
		solves++
	}
	solved()
	v := solver{mesh: m, boundary: s, labels: labels, rims: rims, laplace: newLaplacian(m), solved: solved}
	if err := v.acrossWalls(ctx); err != nil {
		return nil, err
	}
	if err := v.alongWalls(ctx); err != nil {
		return nil, err
	}
	a := &anatomy{coords: v.coords}
	a.fibre, a.sheet = v.fibres()
	return a, nil
}

const valuesPerNode = 10

func (a *anatomy) pack() []float64 {
	values := make([]float64, 0, valuesPerNode*len(a.coords))
	for n, c := range a.coords {
		f, s := a.fibre[n], a.sheet[n]
		values = append(values, float64(c.Ventricle), c.AB, c.RT, c.TM, f.X, f.Y, f.Z, s.X, s.Y, s.Z)
	}
	return values
}

func unpackAnatomy(values []float64) *anatomy {
	count := len(values) / valuesPerNode
	a := &anatomy{coords: make([]mesh.Coord, count), fibre: make([]r3.Vec, count), sheet: make([]r3.Vec, count)}
	for n := range count {
		v := values[valuesPerNode*n:]
		a.coords[n] = mesh.Coord{Ventricle: mesh.Ventricle(v[0]), AB: v[1], RT: v[2], TM: v[3]}
		a.fibre[n], a.sheet[n] = r3.Vec{X: v[4], Y: v[5], Z: v[6]}, r3.Vec{X: v[7], Y: v[8], Z: v[9]}
	}
	return a
}
