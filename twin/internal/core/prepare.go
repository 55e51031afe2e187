package core

import (
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/fault"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
)

// Prepared is a model with all that its runs share at one set of nominal speeds.
type Prepared struct {
	*Model
	speeds eikonal.Speeds
	solver *eikonal.Solver
	table  *eikonal.Table
	field  leadfield.Field
	coarse *coarseCopy // nil unless the mesh is large
	// weighers has those of the runs that have been released.
	weighers sync.Pool
}

// Prepare builds or loads the lead field and the travel-time table, side by side.
// Progress hears of one of them at a time.
func (m *Model) Prepare(ctx context.Context, speeds eikonal.Speeds, workers int, progress func(task string, fraction float64)) (*Prepared, error) {
	p := &Prepared{Model: m, speeds: speeds}
	p.weighers.New = func() any { return newWeigher(m, p.field) }
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	var solvingField atomic.Bool
	solvingField.Store(true)
	group.Go(fault.Guard(func() (err error) {
		defer solvingField.Store(false)
		p.field, err = m.LeadField(ctx, workers, func(fraction float64) { progress("Solving the lead field", fraction) })
		return err
	}))
	group.Go(fault.Guard(func() (err error) {
		if p.solver, err = m.Solver(speeds); err != nil {
			return err
		}
		p.table, err = m.Table(ctx, speeds, workers, func(fraction float64) {
			if !solvingField.Load() {
				progress("Building the travel-time table", fraction)
			}
		})
		return err
	}))
	group.Go(fault.Guard(func() error {
		m.Chart()
		m.Tissue()
		return nil
	}))
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if len(m.Heart.Nodes) > MostFineNodes {
		// The first run to need the regions or the basis would keep all the others waiting.
		parallel.Do(func() { p.coarse = newCoarseCopy(p) }, func() { m.regions() }, func() { m.durationBasis() })
		p.coarse.durations = m.durationBasis().at(p.coarse.nodes)
	}
	return p, nil
}
