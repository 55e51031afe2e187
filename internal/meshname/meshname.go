// Package meshname has the names that mesh files, and our own fields in them, go by.
package meshname

import (
	"path/filepath"
	"slices"
	"strings"
)

// FieldPrefix starts the names of the fields that this program writes.
const FieldPrefix = "cardiotwin_"

// extensions are those of the files that meshio.Read takes for a whole mesh.
var extensions = []string{
	".vtu", ".vtp", ".vtk", ".msh", ".obj", ".stl", ".ply", ".inp", ".node", ".ele", ".face",
	".pts", ".elem", ".lon", ".bpts", ".belem", ".blon", ".surf",
}

// otherFormats names the mesh formats that it does not take, by their extensions.
var otherFormats = map[string]string{
	".mesh": "Medit", ".meshb": "Medit", ".xdmf": "XDMF", ".xmf": "XDMF", ".exo": "Exodus", ".ex2": "Exodus", ".med": "MED",
	".cgns": "CGNS", ".off": "OFF", ".nas": "Nastran", ".bdf": "Nastran", ".vol": "Netgen", ".case": "EnSight", ".vtkhdf": "VTKHDF",
	".k": "LS-DYNA", ".feb": "FEBio", ".unv": "I-DEAS", ".3mf": "3MF", ".glb": "glTF", ".gltf": "glTF",
	".pvtu": "partitioned VTK", ".pvd": "ParaView collection", ".vtm": "VTK multiblock",
}

// OtherFormat names the format that an extension in lower case stands for, if it is one that is not read.
func OtherFormat(extension string) string { return otherFormats[extension] }

// HasExtension reports whether a path ends as a mesh's does, even in a format that is not read.
func HasExtension(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	// BioSemi's recordings share .bdf with Nastran.
	return slices.Contains(extensions, extension) || otherFormats[extension] != "" && extension != ".bdf"
}
