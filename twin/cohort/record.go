// Package cohort calibrates many ECGs unattended. [Find] lists the recordings of
// folders and manifests, [Job.Run] works through them into one folder, and
// [Open] reads the summary that it leaves there.
//
// Each record's outcome is a file of its own, which appears whole or not at
// all. So a job may be killed and run again, and shards may share the folder,
// with no lock between them.
package cohort

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/internal/heartinput"
	"github.com/cardiotwin/cardiotwin/internal/safetext"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

// Record is one ECG of a cohort, with the heart to fit it on.
type Record struct {
	// Input is the path of the recording's main file.
	Input string
	// Name is what its run is called. No two records of a cohort have the same one.
	Name  string
	Heart Heart

	// overrides are a manifest's values for this record, in place of those in Job.Read and Job.Beat.
	overrides ecginput.Overrides
	// stem is Name, before it was told apart from its namesakes.
	stem string
	// fault is why the record is known to fail.
	fault error
}

// Heart names a heart as the command line does. Mesh may be "built-in" or
// "ellipsoid"; otherwise it is a path, as are the others up to Torso.
type Heart struct {
	Mesh, Electrodes, Fibres, Surfaces, LVEndo, RVEndo string
	// Torso may also be NoTorso.
	Torso       string
	Units, Scar string
	// Labels and Frame say how to read a Mesh that is a label map.
	Labels, Frame string
	// Keep, Spacing and Mirror change the shape that Mesh gives.
	Keep, Spacing, Mirror string
	// Person shapes the built-in heart, and is empty beside any other.
	Person Person
}

// Person is what is known of a patient, as the flags of these names take it.
type Person struct{ Sex, Height, Weight, LVDiameter, LVWall string }

// NoTorso stands for an unbounded conductor.
const NoTorso = "none"

// reading spells out how a mesh or a label map is read, or which of the program's own
// hearts is meant. It is empty by default, so that names and fingerprints stay as they were without it.
func (h Heart) reading() (text string) {
	if h.Labels+h.Frame != "" {
		text = fmt.Sprintf(" %q %q", h.Labels, h.Frame)
	}
	if h.Keep+h.Spacing+h.Mirror != "" {
		text += fmt.Sprintf(" %q %q %q", h.Keep, h.Spacing, h.Mirror)
	}
	if h.Person != (Person{}) {
		text += fmt.Sprintf(" %q", h.Person)
	}
	if h.Mesh == sampledata.EllipsoidName {
		text += " " + h.Mesh
	}
	return text
}

func (h Heart) files() []string {
	if !heartinput.IsFile(h.Mesh) {
		h.Mesh = ""
	}
	return []string{h.Mesh, h.Electrodes, h.Fibres, h.Surfaces, h.LVEndo, h.RVEndo, h.Torso}
}

// samplePrefix starts an input that is no file but a simulated patient, for Job.Open to make.
const samplePrefix = "sample:"

// defaultName is what the run of an input is called, unless it has a namesake.
func defaultName(input string) string {
	if name, ok := strings.CutPrefix(input, samplePrefix); ok {
		return "simulated-" + strings.ToLower(name)
	}
	return fsinfo.Stem(input)
}

// stemOf leaves room in a file's name for what tells namesakes apart.
func stemOf(name string) string {
	const maxBytes = 120
	name = safetext.FileName(name)
	return cmp.Or(safetext.FileName(strings.ToValidUTF8(name[:min(len(name), maxBytes)], "")), "run")
}

// nameAll gives namesakes a suffix that comes from as little of the end of their
// paths as tells them apart, so that it is the same wherever the folders are
// mounted. It is a hash, since folders often name a patient and runs must not.
func nameAll(records []Record) {
	const maxDepth = 32
	for depth, same := 2, namesakes(records); depth <= maxDepth && len(same) > 0; depth, same = depth+1, namesakes(records) {
		for _, r := range same {
			tails := []string{r.Heart.Units, r.Heart.Scar}
			if reading := r.Heart.reading(); reading != "" {
				tails = append(tails, reading)
			}
			if given := r.overrides.String(); given != "" {
				tails = append(tails, given)
			}
			for _, path := range append(r.Heart.files(), r.Input) {
				tails = append(tails, tail(path, depth))
			}
			sum := sha256.Sum256(fmt.Appendf(nil, "%q", tails))
			r.Name = fmt.Sprintf("%s-%x", r.stem, sum[:4])
		}
	}
	for same := namesakes(records); len(same) > 0; same = namesakes(records) {
		for i, r := range same {
			r.Name = fmt.Sprintf("%s-%d", r.Name, i+1)
		}
	}
}

// namesakes ignores case, as the file systems of macOS and Windows do.
func namesakes(records []Record) (same []*Record) {
	counts := make(map[string]int, len(records))
	for _, r := range records {
		counts[strings.ToLower(r.Name)]++
	}
	for i, r := range records {
		if counts[strings.ToLower(r.Name)] > 1 {
			same = append(same, &records[i])
		}
	}
	return same
}

// tail returns the last n elements of a path, with forward slashes.
func tail(path string, n int) string {
	if path == "" || path == NoTorso {
		return path
	}
	elements := strings.Split(filepath.ToSlash(absolute(path)), "/")
	return strings.Join(elements[max(len(elements)-n, 0):], "/")
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// groupByHeart brings together the indices of records that share a heart, and
// otherwise keeps their order.
func groupByHeart(records []Record, indices []int) {
	rank := make(map[Heart]int)
	for _, i := range indices {
		if _, seen := rank[records[i].Heart]; !seen {
			rank[records[i].Heart] = len(rank)
		}
	}
	slices.SortStableFunc(indices, func(a, b int) int { return cmp.Compare(rank[records[a].Heart], rank[records[b].Heart]) })
}
