package core

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Model is a heart in a body. It builds its solver, table and lead field on
// first use and keeps them. It is safe for concurrent use.
type Model struct {
	Heart  *mesh.Heart
	Chart  func() *mesh.Chart
	Tissue func() *leadfield.Tissue

	durationBasis func() *durationBasis

	centre     func() r3.Vec
	regions    func() [][NumRegions]float32 // of each node
	conductor  leadfield.Conductor
	cacheDir   string
	unitSolver func() (*eikonal.Solver, error) // at 1 m/s; others share its geometry
	field      memo[struct{}, leadfield.Field]
	table      memo[eikonal.Speeds, *eikonal.Table]
}

// NewModel returns at once. An empty cacheDir means no cache.
func NewModel(h *mesh.Heart, conductor leadfield.Conductor, cacheDir string) *Model {
	return &Model{
		Heart: h, conductor: conductor, cacheDir: cacheDir,
		Chart:  sync.OnceValue(func() *mesh.Chart { return mesh.NewChart(h) }),
		centre: sync.OnceValue(h.Centre),
		regions: sync.OnceValue(func() [][NumRegions]float32 {
			shares := make([][NumRegions]float32, len(h.Nodes))
			for n, c := range h.Coords {
				shares[n] = regionsAt(c)
			}
			return shares
		}),
		Tissue: sync.OnceValue(func() *leadfield.Tissue { return leadfield.NewTissue(h) }),

		durationBasis: sync.OnceValue(func() *durationBasis { return newDurationBasis(h) }),
		unitSolver: sync.OnceValues(func() (*eikonal.Solver, error) {
			return eikonal.NewSolver(h, eikonal.Speeds{Fibre: 1, Sheet: 1, Normal: 1})
		}),
	}
}

// Solver returns the marching solver at the given speeds.
func (m *Model) Solver(speeds eikonal.Speeds) (*eikonal.Solver, error) {
	s, err := m.unitSolver()
	if err != nil {
		return nil, err
	}
	return s.WithSpeeds(speeds)
}

// LeadField returns the heart's lead field. Progress may be nil.
func (m *Model) LeadField(ctx context.Context, workers int, progress func(fraction float64)) (leadfield.Field, error) {
	return m.field.get(struct{}{}, func() (leadfield.Field, error) {
		return m.conductor.Prepare(ctx, m.Heart, leadfield.Options{CacheDir: m.cacheDir, Workers: workers, Progress: progress})
	})
}

// Table returns the travel-time table at the given speeds. Progress may be nil.
func (m *Model) Table(ctx context.Context, speeds eikonal.Speeds, workers int, progress func(fraction float64)) (*eikonal.Table, error) {
	return m.table.get(speeds, func() (*eikonal.Table, error) {
		s, err := m.Solver(speeds)
		if err != nil {
			return nil, err
		}
		return eikonal.NewTable(ctx, s, m.Chart(), eikonal.TableOptions{CacheDir: m.cacheDir, Workers: workers, Progress: progress})
	})
}

// memo keeps the value for the latest key. A failure is not kept, since it may
// only mean that one caller gave up.
type memo[K comparable, V any] struct {
	mu    sync.Mutex
	full  bool
	key   K
	value V
}

func (m *memo[K, V]) get(key K, build func() (V, error)) (V, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.full && m.key == key {
		return m.value, nil
	}
	value, err := build()
	if err == nil {
		m.full, m.key, m.value = true, key, value
	}
	return value, err
}
