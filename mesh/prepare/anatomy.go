package prepare

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/cache"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// methodVersion is part of every cache key. Raise it when results change.
const methodVersion = 5

// anatomy is what can be computed from a mesh's shape and labels alone.
type anatomy struct {
	surface      []mesh.Surface
	coords       []mesh.Coord
	fibre, sheet []r3.Vec
	lvEvidence   float64
}

// anatomyOf takes the anatomy from the cache, or computes it and puts it there.
func anatomyOf(ctx context.Context, m *mesh.Mesh, s *boundary, given []mesh.Surface, opts Options) (*anatomy, error) {
	if opts.CacheDir == "" {
		return computeAnatomy(ctx, m, s, given, opts)
	}
	key := (&mesh.Heart{Mesh: *m, Surface: given}).Hash()
	entry := cache.At(opts.CacheDir, "anatomy", fmt.Sprintf("%d %x", methodVersion, key))
	if values := make([]float64, valuesPerNode*len(m.Nodes)+1); cache.Load(entry, values) {
		return unpackAnatomy(values), nil
	}
	a, err := computeAnatomy(ctx, m, s, given, opts)
	if err == nil {
		cache.Store(entry, a.pack())
	}
	return a, err
}

func computeAnatomy(ctx context.Context, m *mesh.Mesh, s *boundary, given []mesh.Surface, opts Options) (*anatomy, error) {
	opts.report("finding the surfaces", 0.15)
	labels, evidence, err := findSurfaces(s, given)
	if err != nil {
		return nil, err
	}
	solves := 0
	solved := func() {
		opts.report("computing coordinates and fibres", 0.3+0.6*float64(solves)/laplaceSolves)
		solves++
	}
	solved()
	v := solver{mesh: m, boundary: s, labels: labels, laplace: newLaplacian(m), solved: solved}
	if err := v.acrossWalls(ctx); err != nil {
		return nil, err
	}
	if err := v.alongWalls(ctx); err != nil {
		return nil, err
	}
	a := &anatomy{surface: labels, coords: v.coords, lvEvidence: evidence}
	a.fibre, a.sheet = v.fibres()
	return a, nil
}

const valuesPerNode = 11

func (a *anatomy) pack() []float64 {
	values := make([]float64, 0, valuesPerNode*len(a.coords)+1)
	for n, c := range a.coords {
		f, s := a.fibre[n], a.sheet[n]
		values = append(values, float64(a.surface[n]), float64(c.Ventricle), c.AB, c.RT, c.TM, f.X, f.Y, f.Z, s.X, s.Y, s.Z)
	}
	return append(values, a.lvEvidence)
}

func unpackAnatomy(values []float64) *anatomy {
	count := len(values) / valuesPerNode
	a := &anatomy{
		surface: make([]mesh.Surface, count), coords: make([]mesh.Coord, count),
		fibre: make([]r3.Vec, count), sheet: make([]r3.Vec, count), lvEvidence: values[len(values)-1],
	}
	for n := range count {
		v := values[valuesPerNode*n:]
		a.surface[n], a.coords[n] = mesh.Surface(v[0]), mesh.Coord{Ventricle: mesh.Ventricle(v[1]), AB: v[2], RT: v[3], TM: v[4]}
		a.fibre[n], a.sheet[n] = r3.Vec{X: v[5], Y: v[6], Z: v[7]}, r3.Vec{X: v[8], Y: v[9], Z: v[10]}
	}
	return a
}
