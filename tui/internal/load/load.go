// Package load makes cases from ECGs and hearts. Whatever here reads or computes is slow, and belongs in a command.
package load

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"
	"sync/atomic"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/internal/heartinput"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// ECG returns the case of an input, with no heart and no settings yet.
func ECG(input string, options ecgio.Options, beat ecg.Choice) (view.Case, error) {
	recording, err := ecginput.Read(input, options)
	if err != nil {
		return view.Case{}, err
	}
	analysis, target, err := ecginput.Target(input, recording, beat)
	if err == nil && beat.InFile != (ecg.QRSWindow{}) {
		beat = ecg.Choice{Morphology: target.Morphology} // the analysis holds the window now
	} else if err == nil && beat.Ectopic {
		beat.Morphology = target.Morphology // the screens go by the number
	}
	return view.Case{
		Name: ecginput.Name(input), Input: input, Analysis: analysis, Beat: beat, Target: target,
		Hashes: map[string]string{"ecg": fmt.Sprintf("%x", recording.Hash())},
	}, err
}

// Heart is a heart that is ready for cases, which share its model and so its tables.
type Heart struct {
	Model   *twin.Model
	Surface *render.Surface
	// Notes and Warnings are from preparing it.
	Notes    []prepare.Note
	Warnings []ecg.Warning
	// Person is what was known of the patient, which shapes only the built-in heart.
	Person sampledata.Person
	hash   string
}

// Give returns a case on this heart.
func (h *Heart) Give(c view.Case) view.Case {
	hashes := map[string]string{}
	maps.Copy(hashes, c.Hashes)
	hashes["heart"] = h.hash
	c.Model, c.Surface, c.HeartWarnings, c.Hashes, c.Person = h.Model, h.Surface, h.Warnings, hashes, h.Person
	return c
}

// Shaped returns a case on its heart in the shape that its beat suggests.
func Shaped(c view.Case) view.Case {
	model, hash := heartinput.Shaped(c.Model, c.Hashes["heart"], c.Target, c.Settings)
	if model == c.Model {
		return c
	}
	shaped := Heart{Model: model, Surface: render.NewSurface(model.Heart()), Warnings: c.HeartWarnings, Person: c.Person, hash: hash}
	return shaped.Give(c)
}

// Source loads a heart.
type Source func(context.Context, prepare.Options) (*prepare.Result, error)

// Files is the Source of a heart's files, or of a heart that the program carries.
func Files(files prepare.Files, person sampledata.Person) Source {
	return func(ctx context.Context, options prepare.Options) (*prepare.Result, error) {
		return heartinput.Load(ctx, files, person, options)
	}
}

// InTorso returns the source of the same heart in a torso, which is as for prepare.Result.UseTorso.
func (s Source) InTorso(path string) Source {
	return func(ctx context.Context, options prepare.Options) (*prepare.Result, error) {
		result, err := s(ctx, options)
		if err != nil {
			return nil, err
		}
		return result, result.UseTorso(path)
	}
}

// Hearts holds the heart that new calibrations take. It is safe for concurrent use.
type Hearts struct {
	// First loads the heart that the session starts with.
	First    Source
	CacheDir string
	// Person shapes the built-in heart that the session starts with.
	Person sampledata.Person

	loading sync.Mutex
	current atomic.Pointer[Heart]
}

// Loaded returns the current heart at once, or nil if it is yet to come.
func (l *Hearts) Loaded() *Heart { return l.current.Load() }

// Patient returns what is known of the patient of the next fit.
func (l *Hearts) Patient() sampledata.Person {
	if h := l.Loaded(); h != nil {
		return h.Person
	}
	return l.Person
}

// TakesPerson reports whether what is known of a patient can shape a heart.
func TakesPerson(h *mesh.Heart) bool {
	return h.Name == sampledata.BuiltInName
}

// ForPerson returns the built-in heart of another person, in the same torso as an old one.
func (l *Hearts) ForPerson(old *mesh.Heart, person sampledata.Person) (*Heart, error) {
	if !TakesPerson(old) {
		return nil, errors.New("the patient's sex and sizes shape only the built-in heart; clear them, or pick that heart")
	}
	h, err := person.Heart()
	if err != nil {
		return nil, err
	}
	h.Torso = old.Torso
	if err := h.ValidateTorso(); err != nil {
		return nil, err
	}
	return &Heart{Model: heartinput.Model(h, person, l.CacheDir), Surface: render.NewSurface(h), Person: person, hash: heartinput.Hash(h)}, nil
}

// Use makes a heart the current one.
func (l *Hearts) Use(h *Heart) { l.current.Store(h) }

// Current returns the current heart, and loads the first if need be.
func (l *Hearts) Current(ctx context.Context, report func(twin.Progress)) (*Heart, error) {
	l.loading.Lock()
	defer l.loading.Unlock()
	if l.Loaded() == nil {
		first, err := l.Prepare(ctx, l.First, report)
		if err != nil {
			return nil, err
		}
		l.current.CompareAndSwap(nil, first)
	}
	return l.Loaded(), nil
}

// Prepare loads a heart, and leaves the current one as it is.
func (l *Hearts) Prepare(ctx context.Context, source Source, report func(twin.Progress)) (*Heart, error) {
	progress := func(task string, fraction float64) { report(twin.Progress{Task: task, Fraction: fraction}) }
	result, err := source(ctx, prepare.Options{CacheDir: l.CacheDir, Progress: progress})
	if err != nil {
		return nil, err
	}
	return l.New(result), nil
}

// New makes a heart ready. If it is the current one over again, it keeps the tables that are built.
func (l *Hearts) New(prepared *prepare.Result) *Heart {
	heart, hash := prepared.Heart, heartinput.Hash(prepared.Heart)
	h := &Heart{Notes: prepared.Notes, Person: l.Patient(), hash: hash}
	for _, w := range prepared.Warnings {
		h.Warnings = append(h.Warnings, ecg.Warning(w))
	}
	if old := l.Loaded(); old != nil && old.Model.Heart().Name == heart.Name && heartinput.Hash(old.Model.Heart()) == hash {
		h.Model, h.Surface = old.Model, old.Surface
	} else {
		h.Model, h.Surface = heartinput.Model(heart, h.Person, l.CacheDir), render.NewSurface(heart)
	}
	return h
}
