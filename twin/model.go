package twin

import (
	"os"
	"path/filepath"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// Model is a heart in a body, ready to be simulated and fitted. It builds what
// it needs on first use and keeps it. It is safe for concurrent use.
type Model struct {
	core *core.Model
	// family is nil unless the heart's shape is unknown, and shape is the heart's in it.
	family *family
	shape  Shape
}

// ModelOptions set up a Model. The zero value works.
type ModelOptions struct {
	// CacheDir keeps travel-time tables and lead fields between processes. Empty means none.
	CacheDir string
	// Conductor is the body round the heart. Nil means the torso that the heart names.
	Conductor leadfield.Conductor
	// Family is set if the heart only stands in for the patient's, so that Model.For may choose its shape.
	Family Family
}

// DefaultCacheDir returns the user's cache folder for this program, or "" if there is none.
func DefaultCacheDir() string {
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "cardiotwin")
}

// NewModel returns at once.
func NewModel(h *mesh.Heart, opts ModelOptions) *Model {
	if opts.Conductor == nil {
		opts.Conductor = leadfield.Torso{}
	}
	m := &Model{core: core.NewModel(h, opts.Conductor, opts.CacheDir)}
	if opts.Family != nil {
		m.family = &family{options: opts, usual: m}
	}
	return m
}

// Heart returns the model's heart.
func (m *Model) Heart() *mesh.Heart { return m.core.Heart }
