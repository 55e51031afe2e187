package record

import (
	"archive/zip"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/atomicfile"
	"github.com/cardiotwin/cardiotwin/internal/safetext"
	"github.com/cardiotwin/cardiotwin/internal/version"
)

const (
	formatName   = "cardiotwin-run"
	manifestName = "manifest.json"
	partsFolder  = "parts/"
)

// manifest says what the file is. Its first two fields stay in every version.
type manifest struct {
	Format  string `json:"format"`
	Version int    `json:"format_version"`
	// ID is equal for two runs that differ only in their names and timings.
	ID      string            `json:"id"`
	Name    string            `json:"name"`
	Input   string            `json:"input"`
	Hashes  map[string]string `json:"sha256"`
	Program string            `json:"program"`
	// Entries lists all the others. No CRC covers a name in a zip, so that an
	// optional entry could otherwise vanish unnoticed.
	Entries []string `json:"entries"`
}

// Save writes the run into dir, which it creates if need be, and returns the
// file's path. The file appears whole or not at all. If NAME.twin holds a
// different run, Save takes NAME-2.twin, and so on.
func Save(dir string, run *Run) (string, error) {
	path, err := save(dir, run)
	if err != nil {
		return "", fmt.Errorf("cannot save the run in %s: %w", dir, err)
	}
	return path, nil
}

func save(dir string, run *Run) (string, error) {
	var file pieces
	head, err := encode(&file, run)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	stem := filepath.Join(dir, cmp.Or(safetext.FileName(head.Name), "run"))
	for n, path := 2, stem+Extension; ; n, path = n+1, fmt.Sprintf("%s-%d%s", stem, n, Extension) {
		if _, err := os.Lstat(path); err != nil {
			// Another process may take the name first.
			if err := atomicfile.WriteNew(path, file.writeTo); !errors.Is(err, fs.ErrExist) {
				return path, err
			}
		}
		if savedID(path) == head.ID {
			return path, atomicfile.Write(path, file.writeTo)
		}
	}
}

// pieces keeps what is written to it. Unlike one buffer, it never copies that again as it grows.
type pieces [][]byte

func (p *pieces) Write(data []byte) (int, error) {
	*p = append(*p, bytes.Clone(data))
	return len(data), nil
}

func (p *pieces) writeTo(w io.Writer) error {
	for _, piece := range *p {
		if _, err := w.Write(piece); err != nil {
			return err
		}
	}
	return nil
}

// Write writes the run to w, for a caller that chooses the file itself.
func Write(w io.Writer, run *Run) error {
	_, err := encode(w, run)
	return err
}

func encode(out io.Writer, run *Run) (manifest, error) {
	if err := run.check(); err != nil {
		return manifest{}, err
	}
	w, digest := newWriter(out), sha256.New()
	w.digest = digest
	w.json("settings.json", run.Settings)
	w.json("target.json", run.Target)
	writeHeart(w, run.Heart)
	writeMaps(w, run.Result)
	for _, name := range slices.Sorted(maps.Keys(run.Parts)) {
		if !validPart(name) {
			return manifest{}, fmt.Errorf("%q cannot name a part", name)
		}
		w.add(partsFolder+name, zip.Deflate, run.Parts[name])
	}
	for _, member := range run.Result.Members {
		fmt.Fprintln(digest, member.Run, member.Seed, member.Parameters.Junctions)
	}

	w.digest = nil // what follows holds names and timings
	if len(run.HeartWarnings) > 0 {
		w.json(heartWarningsName, run.HeartWarnings)
	}
	w.json("result.json", run.Result)
	writeHistory(w, run)
	input := baseName(run.Input)
	head := manifest{
		Format: formatName, Version: FormatVersion, ID: hex.EncodeToString(digest.Sum(nil)),
		Name:  cmp.Or(baseName(run.Name), strings.TrimSuffix(input, filepath.Ext(input))),
		Input: input, Hashes: run.Hashes, Program: cmp.Or(run.Program, version.String()), Entries: w.names,
	}
	w.json(manifestName, head)
	return head, w.close()
}

func validPart(name string) bool {
	return fs.ValidPath(name) && name != "." && !strings.Contains(name, `\`)
}

// baseName drops the folders of any system's path: they often name a patient.
func baseName(path string) string { return path[strings.LastIndexAny(path, `/\`)+1:] }
