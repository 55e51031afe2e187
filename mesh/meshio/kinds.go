package meshio

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// extensions are those of the files that Read takes for a whole mesh.
var extensions = []string{
	".vtu", ".vtp", ".vtk", ".msh", ".obj", ".stl", ".ply", ".inp", ".node", ".ele", ".face",
	".pts", ".elem", ".lon", ".bpts", ".belem", ".blon", ".surf",
}

// otherFormats names the mesh formats that Read does not take, by their extensions.
var otherFormats = map[string]string{
	".mesh": "Medit", ".meshb": "Medit", ".xdmf": "XDMF", ".xmf": "XDMF", ".exo": "Exodus", ".ex2": "Exodus", ".med": "MED",
	".cgns": "CGNS", ".off": "OFF", ".nas": "Nastran", ".bdf": "Nastran", ".vol": "Netgen", ".case": "EnSight", ".vtkhdf": "VTKHDF",
	".k": "LS-DYNA", ".feb": "FEBio", ".unv": "I-DEAS", ".3mf": "3MF", ".glb": "glTF", ".gltf": "glTF",
	".pvtu": "partitioned VTK", ".pvd": "ParaView collection", ".vtm": "VTK multiblock",
}

func unknownFormat(extension string) error {
	if name, ok := otherFormats[extension]; ok {
		return fmt.Errorf("the %s format is not read; save the mesh as one .vtu file, with ParaView or with meshio convert", name)
	}
	return errors.New("not a known mesh format; give VTU, VTP, legacy VTK, openCARP, Gmsh, TetGen, Abaqus, OBJ, STL or PLY")
}

// HasMeshName reports whether a path has the extension of a mesh format, even one that Read does not take.
func HasMeshName(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	// BioSemi's recordings share .bdf with Nastran.
	return slices.Contains(extensions, extension) || otherFormats[extension] != "" && extension != ".bdf"
}

// IsMesh reports whether a file is a mesh, or a part of one, by its name or its
// first bytes. Read may yet refuse it.
func IsMesh(path string) bool {
	if HasMeshName(path) && isRegular(path) {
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
