package meshio

import (
	"errors"
	"fmt"

	"github.com/cardiotwin/cardiotwin/internal/meshname"
)

func unknownFormat(extension string) error {
	if name := meshname.OtherFormat(extension); name != "" {
		return fmt.Errorf("the %s format is not read; save the mesh as one .vtu file, with ParaView or with meshio convert", name)
	}
	return errors.New("not a known mesh format; give VTU, VTP, legacy VTK, openCARP, Gmsh, TetGen, Abaqus, OBJ, STL or PLY")
}

// IsMesh reports whether a file is a mesh, or a part of one, by its name or its
// first bytes. Read may yet refuse it.
func IsMesh(path string) bool {
	if meshname.HasExtension(path) && isRegular(path) {
		return true
	}
	if _, parts, err := partsOf(path); parts != nil || err != nil {
		return true
	}
	recognised := errors.New("recognised") // stops the loading
	_, err := load(path, func(head []byte, size int64) error {
		if _, err := sniff(head, size, ""); err != nil {
			return err
		}
		return recognised
	})
	return err == recognised
}
