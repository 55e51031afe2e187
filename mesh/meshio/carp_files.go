package meshio

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// carpExtensions are those of a mesh's points, elements and fibres, as text and as binary.
var carpExtensions = [2][3]string{{".pts", ".elem", ".lon"}, {".bpts", ".belem", ".blon"}}

// carpParts returns the files to read for a path, or none if it is not of an
// openCARP mesh. These files have no signature, so they alone go by their names.
func carpParts(path string) ([]part, error) {
	extension := strings.ToLower(filepath.Ext(path))
	name := path[:len(path)-len(extension)]
	if !isRegular(path) {
		if name = strings.TrimSuffix(path, "."); carpSibling(name, 0, 0) == "" {
			return nil, nil
		}
		return carpMesh(name, 0)
	}
	for form, extensions := range carpExtensions {
		if slices.Contains(extensions[:], extension) {
			return carpMesh(name, form)
		}
	}
	switch owner := carpOwner(name); {
	case extension == ".pts_t":
		return []part{{path, (*File).carpPoints}}, nil
	case extension == ".vtx":
		return []part{{path, (*File).carpNodeList}}, nil
	case extension == ".surf" && owner == "":
		return nil, fmt.Errorf("a .surf file needs its mesh's points; name it MESH.surf or MESH.NAME.surf, beside MESH.pts")
	case extension == ".surf":
		return []part{{carpSibling(owner, 0, 0), (*File).carpPoints}, {path, (*File).carpElements}}, nil
	case extension == ".dat" && owner != "":
		array := strings.TrimPrefix(name, owner+".")
		parts, err := carpMesh(owner, 0)
		return append(parts, part{path, func(f *File, data []byte) error { return f.carpValues(filepath.Base(array), data) }}), err
	}
	return nil, nil
}

func carpMesh(name string, form int) (parts []part, err error) {
	for role, decode := range []func(*File, []byte) error{(*File).carpPoints, (*File).carpElements, (*File).carpFibres} {
		if path := carpSibling(name, form, role); path != "" {
			parts = append(parts, part{path, decode})
		} else if role < 2 {
			return nil, fmt.Errorf("%s is missing; an openCARP mesh needs its .pts and .elem files in one folder", filepath.Base(name)+carpExtensions[form][role])
		}
	}
	return parts, nil
}

// carpSibling returns the file with a role, in the given form if it is there in both.
func carpSibling(name string, form, role int) string {
	return cmp.Or(sibling(name, carpExtensions[form][role]), sibling(name, carpExtensions[1-form][role]))
}

// carpOwner returns the mesh that a name such as heart.lv.endo belongs to, or "".
func carpOwner(name string) string {
	for carpSibling(name, 0, 0) == "" {
		if filepath.Ext(name) == "" {
			return ""
		}
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}
