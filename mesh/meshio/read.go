package meshio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/meshname"
	"github.com/cardiotwin/cardiotwin/internal/textfile"
)

// Input past these limits is refused before memory is allocated for it.
const (
	maxFileBytes = 1 << 30
	maxPoints    = 5_000_000
	maxCells     = 30_000_000
	// maxValues bounds the numbers in all the arrays of a file together.
	maxValues = 250_000_000
	maxArrays = 10_000
)

var errTooLarge = fmt.Errorf("the mesh is over the limit of %d points or %d cells; coarsen it", maxPoints, maxCells)

// sniffBytes is how much of a file tells its format.
const sniffBytes = 4096

// format is one kind of mesh file.
type format struct {
	name    string
	matches func(head []byte) bool
	decode  func(data []byte) (*File, error)
}

var (
	binarySTL = format{name: "STL", decode: decodeBinarySTL}
	obj       = format{"OBJ", objStart.Match, decodeOBJ}
	abaqus    = format{"Abaqus", abaqusStart.Match, decodeAbaqus}
	formats   = []format{
		{"VTK", regexp.MustCompile(`(?i)^\s*#\s*vtk DataFile`).Match, decodeVTK},
		{"Gmsh", regexp.MustCompile(`^\s*\$(MeshFormat|Comments)`).Match, decodeGmsh},
		{"PLY", regexp.MustCompile(`^\s*ply\s`).Match, decodePLY},
		{"VTP", regexp.MustCompile(`<VTKFile[^>]*["']PolyData`).Match, decodeVTU},
		{"VTU", regexp.MustCompile(`<VTKFile`).Match, decodeVTU},
		{"STL", stlTextStart.Match, decodeTextSTL},
		abaqus,
		obj,
	}
)

// Read reads a mesh file, whose format it tells from the content: VTU, VTP,
// legacy VTK, Gmsh, Abaqus, OBJ, STL or PLY. For openCARP and TetGen, give any of the
// mesh's files or their common name; openCARP's fibres and sheets become the cell arrays fibre and sheet.
func Read(path string) (*File, error) {
	f, err := read(path)
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func read(path string) (*File, error) {
	name, parts, err := partsOf(path)
	if err != nil {
		return nil, err
	} else if parts != nil {
		return readParts(path, name, parts)
	}
	var kind format
	data, err := load(path, func(head []byte, size int64) (err error) {
		kind, err = sniff(head, size, strings.ToLower(filepath.Ext(path)))
		return err
	})
	if err == nil && kind.matches != nil { // a binary STL file may start with any bytes
		data, err = plainText(data)
	}
	if err == nil && kind.name == abaqus.name {
		data, _, err = withIncludes(data, filepath.Dir(path))
	}
	if err != nil {
		return nil, err
	}
	return kind.read(data)
}

// load reads a whole file, unless accept, if given, objects to its first bytes.
func load(path string, accept func(head []byte, size int64) error) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("not a regular file; give the path of a mesh file")
	case info.Size() == 0:
		return nil, errors.New("the file is empty")
	case info.Size() > maxFileBytes:
		return nil, fmt.Errorf("the file is over the limit of %d MiB; compress or coarsen the mesh", maxFileBytes>>20)
	}
	in, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	head := make([]byte, min(info.Size(), sniffBytes))
	if _, err = io.ReadFull(in, head); err == nil && accept != nil {
		err = accept(head, info.Size())
	}
	if err != nil {
		return nil, err
	}
	data := make([]byte, info.Size())
	_, err = io.ReadFull(in, data[copy(data, head):])
	return data, err
}

// isUTF16 looks for a byte-order mark, or ASCII with a zero beside each character.
func isUTF16(data []byte) bool {
	if len(data) < 8 {
		return false
	}
	text := func(i int) bool {
		return data[i] != 0 && data[i+2] != 0 && data[i+4] != 0 && data[1-i]|data[3-i]|data[5-i] == 0
	}
	return text(0) || text(1) || data[0] == 0xff && data[1] == 0xfe || data[0] == 0xfe && data[1] == 0xff
}

// plainText undoes what an editor may do to a text file, and leaves binary data alone.
func plainText(data []byte) ([]byte, error) {
	if !isUTF16(data) {
		return bytes.TrimPrefix(data, []byte("\ufeff")), nil
	}
	text, err := textfile.Decode(data)
	return []byte(text), err
}

// sniff turns to the extension only for the formats that have no signature.
func sniff(head []byte, size int64, extension string) (format, error) {
	if isBinarySTL(head, size) {
		return binarySTL, nil
	}
	text, _ := plainText(head)
	for _, kind := range formats {
		if kind.matches(text) {
			return kind, nil
		}
	}
	switch isText := bytes.IndexByte(text, 0) < 0; {
	case extension == ".stl" && !isText:
		return binarySTL, nil
	case extension == ".obj" && isText:
		return obj, nil
	case extension == ".inp" && isText && bytes.HasPrefix(bytes.TrimSpace(text), []byte("*")):
		return abaqus, nil
	case meshname.OtherFormat(extension) != "": // which may be an archive itself
	case bytes.HasPrefix(head, []byte{0x1f, 0x8b}), bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return format{}, errors.New("the file is a compressed archive; unpack it first")
	case bytes.HasPrefix(text, []byte("version https://git-lfs")):
		return format{}, errors.New("the file is a Git LFS pointer; fetch the mesh with git lfs pull")
	}
	return format{}, unknownFormat(extension)
}

func (kind format) read(data []byte) (*File, error) {
	f, err := kind.decode(data)
	if err != nil {
		return nil, err
	}
	if len(f.Points) == 0 {
		return nil, errors.New("the file has no points; export the mesh again")
	}
	f.Format = kind.name
	if err := cmp.Or(f.checkSize(), f.checkCells(), f.checkArrays()); err != nil {
		return nil, err
	}
	return f, nil
}
