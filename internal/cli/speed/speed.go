// Package speed times the stages of a calibration in one process, so that
// their ratios hold even on a noisy machine.
package speed

import (
	"bytes"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/simd"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Report holds the times. Those of AVX2 and NEON are zero on a processor without them.
type Report struct {
	Nodes int `json:"nodes"`
	Slots int `json:"table_nodes"`
	Cores int `json:"cores"`

	MarchMs         float64 `json:"march_ms"`
	MarchPortableMs float64 `json:"march_portable_ms"`
	TableBuildS     float64 `json:"table_build_s"` // on all cores

	LossMarchingUs float64 `json:"loss_marching_us"`
	LossPortableUs float64 `json:"loss_portable_us"`
	LossAVX2Us     float64 `json:"loss_avx2_us"`
	LossNEONUs     float64 `json:"loss_neon_us"`
	GradientUs     float64 `json:"gradient_us"` // with the loss

	CalibrationOneCoreS  float64 `json:"calibration_one_core_s"`
	CalibrationAllCoresS float64 `json:"calibration_all_cores_s"`

	// TableGBPerS is the rate at which one core takes in the rows of randomly
	// chosen sites, and MemoryGBPerS that at which it scans main memory.
	TableGBPerS  float64 `json:"table_gb_per_s"`
	MemoryGBPerS float64 `json:"memory_gb_per_s"`
}

// bench is a measurement in progress. After its first error it does nothing.
type bench struct {
	Report
	ctx context.Context
	err error
	rng *rand.Rand
}

// Measure times a job on a model. It switches the kernels, so nothing else may
// be calibrating meanwhile. Started is told of each stage.
func Measure(ctx context.Context, m *twin.Model, job twin.Job, started func(stage string)) (*Report, error) {
	b := &bench{ctx: ctx, rng: rand.New(rand.NewPCG(1, 1))}
	b.Nodes, b.Cores = len(m.Heart().Nodes), runtime.GOMAXPROCS(0)
	for _, stage := range []struct {
		name string
		run  func(*twin.Model, twin.Job)
	}{{"the solver and the table", b.solver}, {"the loss", b.loss}, {"whole calibrations", b.calibrations}, {"the memory", b.memory}} {
		started(stage.name)
		if stage.run(m, job); b.err != nil {
			return nil, b.err
		}
	}
	return &b.Report, nil
}

// seconds returns the mean time of a call in the quickest of some rounds, since noise only adds.
func (b *bench) seconds(rounds, calls int, f func(call int) error) float64 {
	best := math.Inf(1)
	for round := 0; round < rounds && b.err == nil; round++ {
		began := time.Now()
		for call := 0; call < calls && b.err == nil; call++ {
			b.err = f(call)
		}
		if best = min(best, time.Since(began).Seconds()/float64(calls)); b.err == nil {
			b.err = b.ctx.Err()
		}
	}
	return best
}

func portably(f func()) {
	defer func(was bool) { simd.Enabled = was }(simd.Enabled)
	simd.Enabled = false
	f()
}

func (b *bench) randomCoord() mesh.Coord {
	return mesh.Coord{Ventricle: mesh.Ventricle(b.rng.IntN(2)), AB: b.rng.Float64(), RT: b.rng.Float64(), TM: b.rng.Float64()}
}

func (b *bench) solver(m *twin.Model, job twin.Job) {
	var solver *eikonal.Solver
	if solver, b.err = eikonal.NewSolver(m.Heart(), job.Settings.Speeds); b.err != nil {
		return
	}
	sources := m.Sources([]twin.Junction{{Coord: b.randomCoord()}, {Coord: b.randomCoord(), OnsetMs: 5}, {Coord: b.randomCoord(), OnsetMs: 12}})
	march := func(int) error {
		_, err := solver.Solve(sources, 1)
		return err
	}
	b.MarchMs = 1e3 * b.seconds(9, 1, march)
	portably(func() { b.MarchPortableMs = 1e3 * b.seconds(5, 1, march) })

	var table *eikonal.Table
	b.TableBuildS = b.seconds(1, 1, func(int) (err error) {
		table, err = eikonal.NewTable(b.ctx, solver, mesh.NewChart(m.Heart()), eikonal.TableOptions{})
		return err
	})
	if b.err != nil {
		return
	}
	// A lone start skips no block, so it reads four whole rows of two bytes a slot.
	b.Slots = len(table.Nodes())
	front, none, starts := table.NewFront(), make([]float32, b.Slots), make([]eikonal.Start, 4096)
	for i := range starts {
		starts[i].Coord = b.randomCoord()
	}
	b.TableGBPerS = 8e-9 * float64(b.Slots) / b.seconds(9, len(starts), func(i int) error {
		front.Solve(starts[i:i+1], 1, none)
		return nil
	})
}

func (b *bench) loss(m *twin.Model, job twin.Job) {
	var objective *twin.Objective
	if objective, b.err = m.Objective(b.ctx, job); b.err != nil {
		return
	}
	// The candidates differ, as in a search, so that the caches hold no more than they would there.
	lower, upper, start := objective.Bounds()
	points := make([][]float64, 32)
	for k := range points {
		for i, x := range start {
			points[k] = append(points[k], min(max(x+0.05*(upper[i]-lower[i])*(b.rng.Float64()-0.5), lower[i]), upper[i]))
		}
	}
	byTable := func(i int) error {
		objective.Value(points[i])
		return nil
	}
	b.LossMarchingUs = 1e6 * b.seconds(15, 1, func(i int) error {
		_, err := objective.MarchingRMSEMV(points[i])
		return err
	})
	portably(func() { b.LossPortableUs = 1e6 * b.seconds(30, len(points), byTable) })
	if simd.Enabled {
		vectorUs := &b.LossAVX2Us
		if simd.NEON {
			vectorUs = &b.LossNEONUs
		}
		*vectorUs = 1e6 * b.seconds(200, len(points), byTable)
	}
	b.GradientUs = 1e6 * b.seconds(50, len(points), func(i int) error {
		objective.Gradient(points[i], start)
		return nil
	})
}

func (b *bench) calibrations(m *twin.Model, job twin.Job) {
	calibrate := func(int) error {
		_, err := m.Calibrate(b.ctx, job)
		return err
	}
	job.Workers = 1
	b.CalibrationOneCoreS = b.seconds(2, 1, calibrate)
	job.Workers = 0
	b.CalibrationAllCoresS = b.seconds(2, 1, calibrate)
}

func (b *bench) memory(*twin.Model, twin.Job) {
	// It is larger than any processor's cache, and written first so that its pages are real.
	block := bytes.Repeat([]byte{1}, 512<<20)
	b.MemoryGBPerS = 1e-9 * float64(len(block)) / b.seconds(5, 1, func(int) error {
		runtime.KeepAlive(bytes.IndexByte(block, 0))
		return nil
	})
}
