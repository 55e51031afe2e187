package prepare

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/cache"
	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// largeHoleMm is the width from which a hole is more than a flaw of the mesh.
const largeHoleMm = 10

// isSurface reports whether a file has faces and no solid cells.
func isSurface(f *meshio.File) bool { return f.Dimension() == 2 }

// addPatches makes one surface of the heart's file and the other patches. Its one
// array numbers the files from 1, which may tell the endocardia from the epicardium.
func (l *loader) addPatches() error {
	whole := &meshio.File{Format: l.file.Format, Offsets: []int32{0}}
	numbers := meshio.Array{Name: patchArray, Components: 1, OnCells: true, Integer: true}
	for i, path := range append([]string{l.files.Heart}, l.files.Patches...) {
		f, err := l.file, error(nil)
		if i > 0 {
			if f, err = l.read(path); err != nil {
				return err
			}
		}
		if !isSurface(f) {
			return fmt.Errorf("%s: the file is not a surface, and only patches of a surface are joined; give a volume mesh alone, and its endocardia with --lv-endo and --rv-endo", path)
		}
		first := int32(len(whole.Points))
		whole.Points = append(whole.Points, f.Points...)
		for _, t := range f.Triangles() {
			whole.Connectivity = append(whole.Connectivity, first+t[0], first+t[1], first+t[2])
			whole.CellTypes, whole.Offsets = append(whole.CellTypes, meshio.Triangle), append(whole.Offsets, int32(len(whole.Connectivity)))
			numbers.Values = append(numbers.Values, float64(i+1))
		}
	}
	whole.Arrays = []meshio.Array{numbers}
	l.file = whole
	return nil
}

const patchArray = "patch"

// fillSurface mends the surface that was read and fills it with tetrahedra, in mm.
func (l *loader) fillSurface() (*mesh.Mesh, error) {
	triangles := l.file.Triangles()
	size, err := sizeOf(l.file.Points, triangles)
	if err != nil {
		return nil, err
	}
	if l.Unit = l.files.Unit; l.Unit == meshio.InferUnit {
		if l.Unit, err = meshio.UnitOfHeart(size); err != nil {
			return nil, fmt.Errorf("%w (--mesh-units)", err)
		}
	}
	widthMm := l.Unit.Mm() * max(size.X, size.Y, size.Z)
	if err := l.checkWidth(widthMm); err != nil && !l.anyShape {
		return nil, err
	}
	points := make([]r3.Vec, len(l.file.Points))
	for n, p := range l.file.Points {
		points[n] = r3.Scale(l.Unit.Mm(), p)
	}
	mended, err := mend(points, triangles, widthMm)
	if err != nil {
		return nil, err
	}
	l.reportMending(mended)
	filling, err := fillCached(points, mended.triangles, l.files.SpacingMm, l.opts.CacheDir)
	if crossing, ok := errors.AsType[*mesh.CrossingError](err); ok {
		return nil, fmt.Errorf("the surface crosses itself near %s, as when an endocardium pokes far through the epicardium or two closed bodies overlap; "+
			"repair it there, or give the label map that it was made from", l.position(crossing.At))
	} else if err != nil {
		if strings.HasSuffix(err.Error(), " spacing") {
			err = fmt.Errorf("%w (--spacing MM)", err)
		}
		return nil, fmt.Errorf("the surface cannot be filled with tetrahedra: %w", err)
	}
	l.reportFilling(filling)
	return filling.Mesh, nil
}

// sizeOf returns the size of the box round some triangles.
func sizeOf(points []r3.Vec, triangles [][3]int32) (r3.Vec, error) {
	if len(triangles) == 0 {
		return r3.Vec{}, errors.New("every face of the surface is collapsed; export it again")
	}
	box := r3.Box{Min: points[triangles[0][0]], Max: points[triangles[0][0]]}
	for _, t := range triangles {
		for _, n := range t {
			p := points[n]
			if !(geom.Length(p) < math.Inf(1)) {
				return r3.Vec{}, fmt.Errorf("point %d is at (%g, %g, %g), which is not a finite position", n, p.X, p.Y, p.Z)
			}
			box = geom.Including(box, p)
		}
	}
	return box.Size(), nil
}

func (l *loader) reportMending(m *mender) {
	var done []string
	if len(l.files.Patches) > 0 {
		done = append(done, fmt.Sprintf("%d files joined", 1+len(l.files.Patches)))
	}
	if m.innerWalls > 0 {
		done = append(done, "inner walls or lids left out")
	}
	gap := widest(m.closed)
	if len(m.closed) > 0 {
		done = append(done, fmt.Sprintf("gaps up to %.1f mm wide closed", gap.widthMm))
	}
	if done != nil {
		l.notef("Mended", "%s", strings.Join(done, ", "))
	}
	if gap.widthMm >= largeHoleMm {
		l.hole = gap
		l.warnf(WarnHole, "the surface had an opening %.0f mm wide at %s, which is closed with a flat lid; check the heart there, or give the missing patch too",
			gap.widthMm, l.position(gap.at))
	}
}

func (l *loader) reportFilling(f *mesh.Filling) {
	text := fmt.Sprintf("filled from the surface, with new nodes %.2g mm apart", f.SpacingMm)
	if f.WallMm > 0 {
		text += fmt.Sprintf("; thin places made %.2g mm thick (+%.1f%%)", f.WallMm, 100*f.AddedShare)
	}
	l.notef("Volume", "%s", text)
	if f.AddedShare > 0.05 {
		l.warnf(WarnAssumed, "walls thinner than %.2g mm are made that thick, which adds %.0f%% to the muscle; --spacing %.2g keeps closer to them",
			f.WallMm, 100*f.AddedShare, 0.7*f.SpacingMm)
	}
	if f.CrossingMm > 40 && l.hole.widthMm == 0 { // a wide lid often grazes the walls
		l.warnf(WarnAssumed, "the surface passes through itself near %s, and a thin wall is assumed there", l.position(f.CrossingAt))
	}
}

// position spells out a point in mm as the user's own files have it.
func (l *loader) position(p r3.Vec) string {
	if p = r3.Scale(1/l.Unit.Mm(), p); l.files.Mirror {
		p.X = -p.X
	}
	decimals := max(0, int(math.Round(math.Log10(l.Unit.Mm())))+1) // to 0.1 mm
	return fmt.Sprintf("(%.[1]*[2]f, %.[1]*[3]f, %.[1]*[4]f) %s", decimals, p.X, p.Y, p.Z, l.Unit)
}

// fillCached is mesh.FillWalls, through the cache.
func fillCached(points []r3.Vec, triangles [][3]int32, spacingMm float64, cacheDir string) (*mesh.Filling, error) {
	outline := mesh.Heart{Mesh: mesh.Mesh{Nodes: points}}
	for _, t := range triangles {
		outline.Tets = append(outline.Tets, [4]int32{t[0], t[1], t[2]})
	}
	key := fmt.Sprintf("%d %x %v", methodVersion, outline.Hash(), spacingMm)
	headEntry, meshEntry := cache.At(cacheDir, "fill-head", key), cache.At(cacheDir, "fill", key)
	if head := make([]float64, 9); cache.Load(headEntry, head) {
		nodes, tets := int(head[0]), int(head[1])
		if values := make([]float64, 3*nodes+4*tets); cache.Load(meshEntry, values) {
			m := &mesh.Mesh{Nodes: meshio.Array{Components: 3, Values: values[:3*nodes]}.Vectors()}
			for t := range slices.Chunk(values[3*nodes:], 4) {
				m.Tets = append(m.Tets, [4]int32{int32(t[0]), int32(t[1]), int32(t[2]), int32(t[3])})
			}
			return &mesh.Filling{
				Mesh: m, SpacingMm: head[2], WallMm: head[3], AddedShare: head[4],
				CrossingMm: head[5], CrossingAt: r3.Vec{X: head[6], Y: head[7], Z: head[8]},
			}, nil
		}
	}
	f, err := mesh.FillWalls(points, triangles, spacingMm)
	if err != nil {
		return nil, err
	}
	values := meshio.VectorArray("", f.Mesh.Nodes).Values
	for _, t := range f.Mesh.Tets {
		values = append(values, float64(t[0]), float64(t[1]), float64(t[2]), float64(t[3]))
	}
	cache.Store(meshEntry, values)
	cache.Store(headEntry, []float64{
		float64(len(f.Mesh.Nodes)), float64(len(f.Mesh.Tets)), f.SpacingMm, f.WallMm, f.AddedShare,
		f.CrossingMm, f.CrossingAt.X, f.CrossingAt.Y, f.CrossingAt.Z,
	})
	return f, nil
}
