package cohort

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/voxels"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/twin"
)

// settingsKey stands for all that results depend on, apart from files.
func (j *Job) settingsKey() (string, error) {
	text, err := json.Marshal(struct {
		Settings twin.Settings
		Read     ecgio.Options
		Beat     ecg.Choice
	}{j.Settings, j.Read, j.Beat})
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%x", sum[:8]), err
}

// fingerprint stands for the content of a record's files, and its overrides. Paths
// and dates play no part, so a cohort may be moved or copied between two sessions.
func fingerprint(r Record, heartPrint string) string {
	text := heartPrint + r.overrides.String()
	files, err := ecgio.Files(r.Input)
	if err != nil {
		return digest(text+r.Input, nil) // no file, as for a sample patient
	}
	return digest(text, files)
}

// meshParts end the files of a mesh that is stored as several: openCARP's and TetGen's.
var meshParts = []string{".pts", ".elem", ".lon", ".node", ".ele"}

func (h Heart) fingerprint() string {
	files := voxels.DataFiles(h.Mesh)
	for _, path := range h.files() {
		files = append(files, path)
		if _, err := os.Stat(path); path == "" || path == NoTorso || err == nil && !hasExtension(path, meshParts...) {
			continue
		}
		stem := path
		if hasExtension(path, meshParts...) {
			stem = strings.TrimSuffix(path, filepath.Ext(path))
		}
		for _, extension := range meshParts {
			files = append(files, stem+extension)
		}
	}
	// The list above stays as it is, since finished cohorts hold its digest.
	for _, path := range h.files() {
		for _, part := range meshio.Files(path) {
			if !slices.Contains(files, part) {
				files = append(files, part)
			}
		}
	}
	return digest(fmt.Sprintf("%q %q %t", h.Units, h.Scar, h.Torso == NoTorso)+h.reading(), files)
}

func digest(text string, paths []string) string {
	sum := sha256.New()
	io.WriteString(sum, text)
	for _, path := range paths {
		size, err := copyFile(sum, path)
		fmt.Fprintln(sum, size, path == "", err == nil)
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// copyFile opens only regular files: a pipe could block for ever.
func copyFile(w io.Writer, path string) (int64, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return 0, os.ErrInvalid
	}
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	return io.Copy(w, file)
}
