package prepare

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/standin"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// readMesh sets the heart's nodes and tetrahedra.
func (l *loader) readMesh(ctx context.Context) (err error) {
	if u := l.files.Unit; u != meshio.InferUnit && u.Mm() == 0 {
		return fmt.Errorf("unknown unit %.20q; use um, mm, cm or m", u)
	}
	l.opts.report("reading the mesh", 0)
	if l.file, err = l.read(l.files.Heart); err != nil {
		return err
	}
	if err := l.takeFields(); err != nil {
		return l.blame(err)
	}
	l.kept, l.ofPose = fields(l.file.Fields).warnings(), slices.Clone(l.Warnings)
	if err := l.keepRegions(); err != nil {
		return l.blame(err)
	}
	if len(l.files.Patches) > 0 {
		if err := l.addPatches(); err != nil {
			return err
		}
	}
	var m *mesh.Mesh
	if isSurface(l.file) {
		l.opts.report("filling the surface with tetrahedra", 0.05)
		if m, err = l.fillSurface(); err == nil {
			l.shell, l.file = l.file, fileOf(m)
		}
	} else {
		m, err = l.takeVolume()
	}
	if err != nil {
		return l.blame(err)
	}
	if l.files.Unit == meshio.InferUnit && l.Unit != meshio.Millimetre {
		l.warnf(WarnAssumed, "by its size the mesh is in %s; give --mesh-units if it is not", l.Unit)
	}
	l.Heart = &mesh.Heart{Name: standin.NameOfFile(l.files.Heart, stem(l.files.Heart)), Mesh: *m}
	if _, l.cells, err = l.file.TetrahedraAndCells(); err != nil {
		return l.blame(err)
	}
	return ctx.Err()
}

// takeVolume returns the file's own tetrahedra, in mm.
func (l *loader) takeVolume() (m *mesh.Mesh, err error) {
	if l.files.Unit == meshio.InferUnit && l.extra.has(fieldVersion) {
		l.files.Unit = meshio.Millimetre
	}
	if m, l.Unit, err = l.file.Mesh(l.files.Unit); err != nil {
		if _, _, inMm := l.file.Mesh(meshio.Millimetre); inMm == nil { // so only the unit is at fault
			err = fmt.Errorf("%w (--mesh-units)", err)
		}
		return nil, err
	}
	if l.files.SpacingMm != 0 {
		return nil, errors.New("it is a volume mesh, which keeps its own nodes; leave out --spacing, or give its surface")
	}
	return m, nil
}

func fileOf(m *mesh.Mesh) *meshio.File {
	f := &meshio.File{Points: m.Nodes, CellTypes: filled(len(m.Tets), meshio.Tetrahedron), Offsets: []int32{0}}
	for _, tet := range m.Tets {
		f.Connectivity = append(f.Connectivity, tet[:]...)
		f.Offsets = append(f.Offsets, int32(len(f.Connectivity)))
	}
	return f
}

func (l *loader) checkSize() error {
	size := l.Heart.Bounds().Size()
	return l.checkWidth(max(size.X, size.Y, size.Z))
}

// checkWidth catches a stated unit that is wrong. It leaves room for the hearts
// of infants and of large animals, whose unit cannot be inferred.
func (l *loader) checkWidth(mm float64) error {
	const smallestMm, largestMm = 20, 400
	if mm < smallestMm || mm > largestMm {
		return fmt.Errorf("read in %s the heart is %.4g mm wide, not %d to %d; check --mesh-units", l.Unit, mm, smallestMm, largestMm)
	}
	return nil
}

var errPieces = errors.New("the mesh is in separate pieces")

// dropIslands keeps the largest connected piece. The others' nodes stay, unused.
func (l *loader) dropIslands() error {
	const mostLoose = 0.1
	h := l.Heart
	g := newGroups(len(h.Nodes))
	for _, tet := range h.Tets {
		for _, n := range tet[1:] {
			g.join(tet[0], n)
		}
	}
	volumes, total := make([]float64, len(h.Nodes)), 0.0
	for _, tet := range h.Tets {
		v := volumeOf(h.Nodes, tet)
		volumes[g.root(tet[0])] += v
		total += v
	}
	main := int32(slices.Index(volumes, slices.Max(volumes)))
	if share := volumes[main] / total; share < 1-mostLoose {
		advice := "merge the nodes where they touch (in ParaView: Clean to Grid), or remove what is not the ventricles"
		if l.shell != nil {
			advice = "give one surface round the muscle of both ventricles"
		}
		return fmt.Errorf("%w, of which the largest has %.0f%% of the volume; %s", errPieces, 100*share, advice)
	}
	loose := func(tet [4]int32) bool { return g.root(tet[0]) != main }
	if !slices.ContainsFunc(h.Tets, loose) {
		return nil
	}
	var tets [][4]int32
	var cells []int32
	for t, tet := range h.Tets {
		if !loose(tet) {
			tets, cells = append(tets, tet), append(cells, l.cells[t])
		}
	}
	l.warnf(WarnIslands, "loose islands are left out: %d of the tetrahedra, %.2g mL", len(h.Tets)-len(tets), (total-volumes[main])/1000)
	h.Tets, l.cells = tets, cells
	return nil
}

func volumeOf(nodes []r3.Vec, tet [4]int32) float64 {
	o := nodes[tet[0]]
	return math.Abs(r3.Dot(r3.Sub(nodes[tet[1]], o), r3.Cross(r3.Sub(nodes[tet[2]], o), r3.Sub(nodes[tet[3]], o)))) / 6
}

func usedNodes(m *mesh.Mesh) []int32 {
	used := make([]bool, len(m.Nodes))
	for _, tet := range m.Tets {
		for _, n := range tet {
			used[n] = true
		}
	}
	nodes := make([]int32, 0, len(used))
	for n, is := range used {
		if is {
			nodes = append(nodes, int32(n))
		}
	}
	return nodes
}
