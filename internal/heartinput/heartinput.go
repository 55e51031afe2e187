// Package heartinput loads a heart as a user names it: a file, or one that the program carries.
package heartinput

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

// IsFile reports whether a heart's name is a path. No name at all stands for the built-in heart.
func IsFile(name string) bool {
	return name != "" && name != sampledata.BuiltInName && name != sampledata.EllipsoidName
}

// IsBuiltIn reports whether a name stands for the built-in heart.
func IsBuiltIn(name string) bool { return name == "" || name == sampledata.BuiltInName }

// Load prepares the heart that the files name. The person matters only to the built-in one.
func Load(ctx context.Context, files prepare.Files, person sampledata.Person, opts prepare.Options) (*prepare.Result, error) {
	name := files.Heart
	if IsFile(name) {
		return prepare.Load(ctx, files, opts)
	}
	if len(files.Patches) == 0 {
		files.Patches = nil
	}
	if files.Heart = ""; !reflect.ValueOf(files).IsZero() {
		return nil, errors.New("a heart that the program carries takes only a torso; name a mesh, or clear the other fields")
	}
	if name == sampledata.EllipsoidName {
		return &prepare.Result{Heart: sampledata.Heart(), Unit: meshio.Millimetre}, nil
	}
	population.LoadReference(opts.CacheDir)
	h, err := person.Heart()
	if err != nil {
		return nil, err
	}
	return &prepare.Result{Heart: h, Unit: meshio.Millimetre}, nil
}

// Model returns that of a heart. If it is the person's built-in one, then a
// calibration may choose its shape, unless a skin of the user's has to hold it.
func Model(h *mesh.Heart, person sampledata.Person, cacheDir string) *twin.Model {
	opts := twin.ModelOptions{CacheDir: cacheDir}
	if h.Name == sampledata.BuiltInName && population.InFamily(h) && !h.Torso.HasSkin() {
		opts.Family = person
	}
	return twin.NewModel(h, opts)
}

// ParseTags reads region tags with commas between them, for prepare.Files.Keep.
func ParseTags(list string) (tags []int, err error) {
	for word := range strings.SplitSeq(list, ",") {
		tag, err := strconv.Atoi(strings.TrimSpace(word))
		if err != nil {
			return nil, errors.New("give whole numbers with commas between them, as in 30,31")
		}
		tags = append(tags, tag)
	}
	return tags, nil
}

// ParseFrame reads the number of a cine's frame, for prepare.Files.Frame. No text gives nil, the end of diastole.
func ParseFrame(text string) (*int, error) {
	if text == "" {
		return nil, nil
	}
	frame, err := strconv.Atoi(text)
	if err != nil || frame < 0 {
		return nil, errors.New("give a whole number, from 0 for the first")
	}
	return &frame, nil
}

// Hash returns a heart's as a saved run keeps it.
func Hash(h *mesh.Heart) string { return fmt.Sprintf("%x", h.Hash()) }

// Shaped returns the model to fit a beat on, as Model.For does, with its heart's Hash. It is given that of m's.
func Shaped(m *twin.Model, hash string, target *ecg.Target, s twin.Settings) (*twin.Model, string) {
	if shaped := m.For(target, s); shaped != m {
		return shaped, Hash(shaped.Heart())
	}
	return m, hash
}
