// Package voxels reads label maps: NIfTI-1 and -2, NRRD and MetaImage.
//
// Only the geometry and the labels are read. Whatever else a header holds, such
// as a patient's name or a date, is never kept.
package voxels

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
)

// Image is a label map, or a series of them on one grid.
type Image struct {
	Format string
	Grid
	// Oriented is false if the header does not say how the voxels lie in the patient.
	Oriented bool
	// Frames holds one map, or the phases of a cine.
	Frames []Frame
	// Doubts are what had to be assumed about a header that contradicts itself.
	Doubts []string
}

// Grid places voxels in the patient's frame, in mm: +x left, +y posterior, +z up.
type Grid struct {
	Size [3]int
	// Origin is the centre of the first voxel, and Step leads to the next along each axis.
	Origin r3.Vec
	Step   [3]r3.Vec
}

// At returns the position of a voxel's centre.
func (g *Grid) At(i, j, k float64) r3.Vec {
	return r3.Add(r3.Add(g.Origin, r3.Scale(i, g.Step[0])), r3.Add(r3.Scale(j, g.Step[1]), r3.Scale(k, g.Step[2])))
}

// Len returns the number of voxels.
func (g *Grid) Len() int { return g.Size[0] * g.Size[1] * g.Size[2] }

// Index splits a voxel's number into its place along each axis. The first varies fastest.
func (g *Grid) Index(n int) [3]int {
	return [3]int{n % g.Size[0], n / g.Size[0] % g.Size[1], n / (g.Size[0] * g.Size[1])}
}

// Centre returns the position of the voxel with a number.
func (g *Grid) Centre(n int) r3.Vec {
	at := g.Index(n)
	return g.At(float64(at[0]), float64(at[1]), float64(at[2]))
}

// Strides lead from a voxel's number to the next one's along each axis.
func (g *Grid) Strides() [3]int { return [3]int{1, g.Size[0], g.Size[0] * g.Size[1]} }

// SpacingMm returns the length of each step.
func (g *Grid) SpacingMm() [3]float64 {
	return [3]float64{r3.Norm(g.Step[0]), r3.Norm(g.Step[1]), r3.Norm(g.Step[2])}
}

// VoxelMm3 returns the volume of a voxel.
func (g *Grid) VoxelMm3() float64 { return math.Abs(g.determinant()) }

func (g *Grid) determinant() float64 { return r3.Dot(g.Step[0], r3.Cross(g.Step[1], g.Step[2])) }

// check refuses axes that span no volume.
func (g *Grid) check() error {
	s := g.SpacingMm()
	if !(min(s[0], s[1], s[2]) > 1e-6 && max(s[0], s[1], s[2]) < 1e6) {
		return fmt.Errorf("the header gives voxels of %.3g × %.3g × %.3g mm; export the label map again with its spacing", s[0], s[1], s[2])
	}
	if !(g.VoxelMm3() > 0.3*s[0]*s[1]*s[2]) || !(r3.Norm(g.Origin) < 1e6) {
		return errors.New("the header's axes or origin describe no real scan; export the label map again")
	}
	return nil
}

// scale multiplies each of the patient's coordinates, to change their unit or direction.
func (g *Grid) scale(x, y, z float64) {
	for _, v := range []*r3.Vec{&g.Origin, &g.Step[0], &g.Step[1], &g.Step[2]} {
		*v = r3.Vec{X: x * v.X, Y: y * v.Y, Z: z * v.Z}
	}
}

// Mirror reflects the grid from left to right.
func (g *Grid) Mirror() { g.scale(-1, 1, 1) }

// Frame is the labelled voxels of one map, in order. All others are 0, the background.
type Frame []Run

// Run is a stretch of voxels with one label.
type Run struct{ Start, Len, Label int32 }

// Counts returns how many voxels each label has.
func (f Frame) Counts() map[int]int {
	counts := map[int]int{}
	for _, r := range f {
		counts[int(r.Label)] += int(r.Len)
	}
	return counts
}

// extensions are those of label maps, each before any that it ends with.
var extensions = []string{".nii.gz", ".nii", ".seg.nrrd", ".nrrd", ".seg.nhdr", ".nhdr", ".mha", ".mhd", ".hdr.gz", ".hdr"}

// CutExtension returns a file's name without a label map's extension, and whether it had one.
func CutExtension(name string) (stem string, found bool) {
	for _, e := range extensions {
		if at := len(name) - len(e); at >= 0 && strings.EqualFold(name[at:], e) {
			return name[:at], true
		}
	}
	return name, false
}

// HasExtension reports whether a path ends as a label map's does, such as in .nii.gz.
func HasExtension(path string) bool {
	_, found := CutExtension(path)
	return found
}

// sniffBytes is how much of a file tells its format.
const sniffBytes = 544

var errNotImage = errors.New("not a NIfTI, NRRD or MetaImage file; export the label map as one of those")

// format returns the reader of the header that starts with head, or nil.
func format(head []byte) func(*source) (*header, error) {
	switch {
	case niftiOrder(head) != nil:
		return readNIfTI
	case bytes.HasPrefix(bytes.TrimPrefix(head, []byte("\ufeff")), []byte("NRRD000")): // an editor may have added a byte order mark
		return readNRRD
	case metaImageStart.Match(head):
		return readMetaImage
	}
	return nil
}

// source is the file that holds a header.
type source struct {
	*bufio.Reader
	name string
	// most is the most bytes that can be read from it.
	most int64
	// folder opens the files beside it, and no others.
	folder func() (fs.FS, error)
}

// newSource undoes the compression of a whole file, as in .nii.gz.
func newSource(r io.Reader, name string, size int64) *source {
	s := &source{Reader: bufio.NewReader(r), name: name, most: size}
	if head, _ := s.Peek(2); bytes.Equal(head, gzipMagic) {
		if z, err := gzip.NewReader(s.Reader); err == nil {
			s.Reader, s.most = bufio.NewReader(z), size*maxDeflateRatio
		}
	}
	return s
}

var gzipMagic = []byte{0x1f, 0x8b}

// open opens only regular files: a pipe could block for ever.
func open(path string) (*os.File, int64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, 0, fsinfo.Cause(err)
	} else if !info.Mode().IsRegular() {
		return nil, 0, errors.New("not a regular file; give the path of a label map")
	}
	file, err := os.Open(path)
	return file, info.Size(), fsinfo.Cause(err)
}

// Is reports whether a file starts as a label map does.
func Is(path string) bool {
	file, size, err := open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, _ := newSource(file, "", size).Peek(sniffBytes)
	return format(head) != nil
}

// DataFiles returns the paths of the files that a detached header names within its folder.
func DataFiles(path string) (paths []string) {
	file, size, err := open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	h, err := newSource(file, filepath.Base(path), size).readHeader()
	if err != nil {
		return nil
	}
	root, err := os.OpenRoot(filepath.Dir(path))
	if err != nil {
		return nil
	}
	defer root.Close()
	for _, name := range h.files {
		if name, _, err := findData(root.FS(), name); err == nil {
			paths = append(paths, filepath.Join(filepath.Dir(path), name))
		}
	}
	return paths
}

// Read reads a label map, whose format it tells from the content.
func Read(ctx context.Context, path string) (*Image, error) {
	file, size, err := open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	root, rootErr := os.OpenRoot(filepath.Dir(path))
	if rootErr == nil {
		defer root.Close()
	}
	s := newSource(file, filepath.Base(path), size)
	s.folder = func() (fs.FS, error) {
		if rootErr != nil {
			return nil, rootErr
		}
		return root.FS(), nil
	}
	return s.read(ctx)
}

func (s *source) readHeader() (*header, error) {
	head, _ := s.Peek(sniffBytes)
	if read := format(head); read != nil {
		return read(s)
	}
	return nil, errNotImage
}

func (s *source) read(ctx context.Context) (*Image, error) {
	h, err := s.readHeader()
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(h.checkSize(), h.check()); err != nil {
		return nil, err
	}
	if h.Frames, err = h.readFrames(ctx, s); err != nil {
		return nil, err
	}
	if h.areLayers() {
		h.Frames = []Frame{h.flatten()}
	}
	return &h.Image, nil
}
