// Package prepare turns a mesh of the ventricles into a [mesh.Heart]. It finds
// the surfaces, computes ventricular coordinates, fibres and segments, and
// places the heart in the body. What the files already hold is checked against
// the shape and used, whatever its convention.
//
// A heart keeps the node order and the frame of its file, in mm.
package prepare

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// Files names what a heart is made from. Only Heart is needed; the others share
// its frame and unit.
type Files struct {
	// Heart is a volume mesh, a surface of the muscle, a label map, or a file from [WriteVTU].
	Heart string
	// Patches are further parts of the surface in Heart. Gaps between them are closed.
	Patches    []string
	Electrodes string
	Fibres     string
	// Surfaces has a label for each of the base, the epicardium and the endocardia.
	Surfaces       string
	LVEndo, RVEndo string

	Unit  meshio.Unit // inferred if empty
	Scars []Scar

	// Keep lists the region tags of the cells that are the ventricles, in a mesh
	// that has more. Empty means all.
	Keep []int
	// SpacingMm is the distance between new nodes, or 0 to have it chosen.
	SpacingMm float64
	// Mirror undoes a mirror image, by changing the sign of x in every file.
	Mirror bool

	// Labels says how to read a label map. If it is nil, they are told from their shapes.
	Labels *Labels
	// Frame picks one of a cine's, from 0. If it is nil, the end of diastole is taken.
	Frame *int
}

// Options say how to work. They do not change the result, and the zero value serves.
type Options struct {
	// CacheDir keeps what is slow to compute between processes. Empty means none.
	CacheDir string
	// Progress is called with the task in hand, and the share of all tasks that is done.
	Progress func(task string, fraction float64)
}

func (o Options) report(task string, fraction float64) {
	if o.Progress != nil {
		o.Progress(task, fraction)
	}
}

// Result is a heart, with an account of how it was made.
type Result struct {
	Heart *mesh.Heart
	// Unit is the one that the files were read in.
	Unit     meshio.Unit
	Notes    []Note
	Warnings []Warning

	// mirrored is set if x has the opposite sign to that in the files, as it must then in a torso's.
	mirrored bool
	// ofPose are those of Warnings that are about the electrodes or the heart's tilt.
	ofPose []Warning
}

// Note says where a part of the heart came from, such as its "Fibres".
type Note struct {
	Topic string `json:"topic"`
	Text  string `json:"text"`
}

// Warning is something that the user should check.
type Warning struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// The codes of warnings.
const (
	WarnAssumed    = "assumed"
	WarnIslands    = "mesh-islands"
	WarnSides      = "ventricles-uncertain"
	WarnFibres     = "fibres-doubtful"
	WarnElectrodes = "electrodes-doubtful"
	WarnHole       = "mesh-hole"
	WarnAtria      = "beyond-ventricles"
	WarnMirror     = "mirror-image"
	WarnLabelMap   = "label-map-misfit"
)

// loader holds a heart in the making.
type loader struct {
	Result
	files Files
	opts  Options
	file  *meshio.File
	// cells holds the cell of the file that each tetrahedron came from.
	cells []int32
	// shell is the surface that the mesh was made from, if it was.
	shell *meshio.File
	// labels are the caller's own for the nodes, or nil.
	labels []mesh.Surface
	// scanner is set if the mesh was made from a label map.
	scanner *scanner
	// anyShape is set for tissue that need be no heart.
	anyShape bool
	// hole is the widest opening in the shell, if it had a large one.
	hole  opening
	extra fields
	// kept are the warnings that a prepared heart came with.
	kept     []keptWarning
	boundary *boundary
}

// result is a copy, so that it does not keep the loader and its files in memory.
func (l *loader) result() *Result {
	l.repeatWarnings()
	return new(l.Result)
}

func (l *loader) notef(topic, format string, args ...any) {
	l.Notes = append(l.Notes, Note{topic, fmt.Sprintf(format, args...)})
}

func (l *loader) warnf(code, format string, args ...any) {
	l.Warnings = append(l.Warnings, Warning{code, fmt.Sprintf(format, args...)})
}

// Load reads and prepares a heart. An error names the file at fault.
func Load(ctx context.Context, files Files, opts Options) (*Result, error) {
	l := &loader{files: files, opts: opts}
	if err := l.readHeart(ctx); err != nil {
		return nil, err
	}
	if err := l.complete(ctx); err != nil {
		return nil, err
	}
	return l.result(), nil
}

// LoadTissue reads only what a wave needs, from a mesh of any shape: its scars
// and, if the files hold them, its Fibre, Sheet and endocardial Surface. Nothing
// is computed, and the heart's other fields stay empty.
func LoadTissue(ctx context.Context, files Files, opts Options) (*Result, error) {
	l := &loader{files: files, opts: opts, anyShape: true}
	if err := l.readHeart(ctx); err != nil {
		return nil, err
	}
	l.boundary = newBoundary(&l.Heart.Mesh)
	var err error
	if l.labels != nil {
		l.Heart.Surface = l.labels
	} else if l.Heart.Surface, _, err = l.namedLabels(); err != nil {
		return nil, err
	}
	for _, step := range []func() error{l.takeFibresAsGiven, l.applyScars} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return l.result(), nil
}

// FromMesh prepares a bare mesh in mm, among the standard electrodes.
func FromMesh(ctx context.Context, m *mesh.Mesh, opts Options) (*Result, error) {
	return FromLabelledMesh(ctx, m, nil, opts)
}

// FromLabelledMesh is FromMesh for a mesh whose surfaces are known, with a label
// for each node. Boundary nodes that are left Interior are labelled from the shape.
func FromLabelledMesh(ctx context.Context, m *mesh.Mesh, labels []mesh.Surface, opts Options) (*Result, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if labels != nil && (len(labels) != len(m.Nodes) || slices.Max(labels) > mesh.Base) {
		return nil, fmt.Errorf("the mesh's %d nodes need one known surface label each", len(m.Nodes))
	}
	l := &loader{opts: opts, labels: labels, file: new(meshio.File), cells: make([]int32, len(m.Tets))}
	l.Heart, l.Unit = &mesh.Heart{Mesh: *m}, meshio.Millimetre
	if err := l.complete(ctx); err != nil {
		return nil, err
	}
	return l.result(), nil
}

// readHeart sets the heart's nodes and tetrahedra, from a label map or a mesh.
func (l *loader) readHeart(ctx context.Context) error {
	if l.mirrored = l.files.Mirror; l.mirrored {
		l.notef("Mirrored", "x has the opposite sign to that in the files")
	}
	if IsLabelMap(l.files.Heart) {
		return l.blame(l.readLabelMap(ctx))
	}
	if err := l.readMesh(ctx); err != nil {
		return err
	}
	if l.files.Labels != nil || l.files.Frame != nil {
		return l.blame(errors.New("it is a mesh, not a label map; leave out --labels and --frame"))
	}
	return nil
}

func (l *loader) complete(ctx context.Context) error {
	if err := l.dropIslands(); err != nil {
		return l.blame(l.adviseOnRegions(ctx, err))
	}
	l.boundary = newBoundary(&l.Heart.Mesh)
	if err := l.describe(ctx); err != nil {
		return err
	}
	if err := l.checkSize(); err != nil {
		return l.blame(err)
	}
	before := len(l.Warnings)
	for _, step := range []func() error{l.applyScars, l.place, ctx.Err} {
		if err := step(); err != nil {
			return err
		}
	}
	l.ofPose = append(l.ofPose, l.Warnings[before:]...)
	if l.Heart.Torso = l.extra.torso(); l.files.Mirror {
		mirror(l.Heart.Torso.Nodes)
	} else if l.scanner == nil {
		l.Heart.Scan = l.extra.scan()
	}
	l.opts.report("checking the heart", 1)
	return l.blame(l.Heart.Validate())
}

// describe gives each node its surface, coordinates, segment, fibre and sheet.
func (l *loader) describe(ctx context.Context) error {
	h := l.Heart
	prepared := l.isPrepared()
	if prepared {
		if err := l.takePrepared(); err != nil {
			return l.blame(err)
		}
	} else if err := l.solve(ctx); err != nil {
		return err
	}
	if !prepared || l.files.Fibres != "" {
		if err := l.takeFibres(); err != nil {
			return err
		}
	}
	h.Segment = make([]mesh.Segment, len(h.Nodes))
	for _, n := range usedNodes(&h.Mesh) {
		h.Segment[n] = mesh.SegmentOf(h.Coords[n])
	}
	return l.blame(h.Validate())
}

func (l *loader) solve(ctx context.Context) error {
	h := l.Heart
	given, err := l.givenLabels()
	if err != nil {
		return err
	}
	found, rims, err := l.findBoundaries(given)
	if err != nil {
		return l.blame(l.adviseOnRegions(ctx, err))
	}
	a, err := anatomyOf(ctx, &h.Mesh, l.boundary, found.labels, rims, l.opts)
	if err != nil {
		return l.blame(l.adviseOnRegions(ctx, err))
	}
	h.Surface, h.Coords, h.Fibre, h.Sheet = found.labels, a.coords, a.fibre, a.sheet
	if found.lvEvidence < -clearEvidence {
		l.warnf(WarnSides, "the cavity labelled LV has the shape of an RV; check that the two are not swapped")
	} else if found.lvEvidence < clearEvidence && given == nil {
		l.warnf(WarnSides, "the two cavities are so alike that the LV is a guess; check it, or give --lv-endo")
	}
	if l.labels == nil {
		l.checkHandedness()
	}
	l.takeCoordinates()
	return nil
}

// findBoundaries labels the surfaces, and returns the nodes where the cavities open. It
// refuses a mesh that has more than the ventricles, unless the caller made the labels.
func (l *loader) findBoundaries(given []mesh.Surface) (found surfaces, rims []int32, err error) {
	l.opts.report("finding the surfaces", 0.15)
	trusted := l.labels != nil
	if found, err = surfacesOf(&l.Heart.Mesh, l.boundary, given, !trusted, l.opts.CacheDir); err != nil {
		return found, nil, err
	}
	switch {
	case trusted:
		if rims = openings(l.boundary, found.labels); len(sealed(found.labels, rims)) > 0 {
			l.warnf(WarnAssumed, "a cavity has no opening, so its blunt end is taken for the base")
		}
		return found, rims, nil
	case found.surplus.isCertain():
		return found, nil, errAtria
	case found.surplus.isLikely():
		l.warnf(WarnAtria, "walls reach well beyond what seems the base of the LV, and count as basal segments; if they are atria or vessels, cut them off or choose regions with --keep")
	}
	return found, l.settleBase(found.labels), nil
}

// blame puts the name of the heart's file before an error.
func (l *loader) blame(err error) error {
	if err == nil || l.files.Heart == "" || errors.Is(err, context.Canceled) {
		return err
	}
	name := l.files.Heart
	cause, _, _ := strings.Cut(err.Error(), ";") // without its advice
	if l.scanner != nil && isOfShape(err) {
		return fmt.Errorf("%s: its labels do not make two ventricles, for %s; see what cardiotwin inspect takes them for, and give --labels", name, cause)
	}
	if len(l.files.Patches) > 0 {
		name += fmt.Sprintf(" and %d more", len(l.files.Patches))
	}
	if l.hole.widthMm > 0 && isOfShape(err) {
		return fmt.Errorf("%s: the surface has an opening %.0f mm wide at %s, and with that closed %s; "+
			"give the epicardium and both endocardia together: cardiotwin prepare FILE FILE ... --to heart.vtu", name, l.hole.widthMm, l.position(l.hole.at), cause)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// isOfShape reports whether an error says that the muscle is not both ventricles.
func isOfShape(err error) bool {
	return slices.ContainsFunc([]error{errNoCavity, errOneCavity, errNoSeptum, errPieces}, func(e error) bool { return errors.Is(err, e) })
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
