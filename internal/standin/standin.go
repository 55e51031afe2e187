// Package standin tells the hearts that the program makes, which only stand in for
// a patient's, from a patient's own. It goes by the name, since that is all that
// the first release's saved runs keep. No heart from a file takes one of these names.
package standin

import "path/filepath"

// The names of the stand-ins.
const (
	// BuiltIn is the default heart, of any person and in any shape.
	BuiltIn = "built-in"
	// Ellipsoid is the first release's heart.
	Ellipsoid = "ellipsoid"
	// Simulated is an ellipsoid of any size. The first release called its own heart so.
	Simulated = "simulated"
)

// Is reports whether a heart's name is that of a stand-in.
func Is(name string) bool { return name == BuiltIn || name == Ellipsoid || name == Simulated }

// NameOfFile returns the name for a heart from a file: the file's stem, or its whole name if the stem is a stand-in's.
func NameOfFile(path, stem string) string {
	if !Is(stem) {
		return stem
	}
	if name := filepath.Base(path); name != stem {
		return name
	}
	return stem + " (file)"
}
