package eikonal_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/simd"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

type fixture struct {
	solver *eikonal.Solver
	chart  *mesh.Chart
	table  *eikonal.Table
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newFixture(spacingMm float64, opts eikonal.TableOptions) fixture {
	shape := sampledata.DefaultShape()
	shape.SpacingMm = spacingMm
	h := must(sampledata.NewHeart(shape))
	f := fixture{solver: must(eikonal.NewSolver(h, eikonal.Speeds{Fibre: 0.65, Sheet: 0.35, Normal: 0.45, Endo: 1})), chart: mesh.NewChart(h)}
	f.table = must(eikonal.NewTable(context.Background(), f.solver, f.chart, opts))
	return f
}

const coarseMm = 3.7

var coarse = sync.OnceValue(func() fixture { return newFixture(coarseMm, eikonal.TableOptions{}) })

func randomStarts(seed uint64, n int) (starts []eikonal.Start) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range n {
		starts = append(starts, eikonal.Start{
			Coord:   mesh.Coord{Ventricle: mesh.Ventricle(i % 2), AB: rng.Float64(), RT: 3*rng.Float64() - 1, TM: float64(i%3) / 2 * rng.Float64()},
			OnsetMs: 30*rng.Float64() - 5,
		})
	}
	return starts
}

func (f fixture) lookUp(starts []eikonal.Start, slowness float64) []float32 {
	return f.table.NewFront().Solve(starts, slowness, make([]float32, len(f.table.Nodes())))
}

func (f fixture) sources(starts []eikonal.Start) (sources []eikonal.Source) {
	for _, s := range starts {
		sources = append(sources, eikonal.Source{Point: f.chart.Position(s.Coord), OnsetMs: s.OnsetMs, RadiusMm: eikonal.JunctionRadiusMm})
	}
	return sources
}

// rmsError compares the table with the marching solver.
func (f fixture) rmsError(starts []eikonal.Start) float64 {
	exact, times := must(f.solver.Solve(f.sources(starts), 1.2)), f.lookUp(starts, 1.2)
	var sum float64
	for slot, node := range f.table.Nodes() {
		sum += math.Pow(float64(times[slot]-exact[node]), 2)
	}
	return math.Sqrt(sum / float64(len(times)))
}

func TestTheTableFollowsTheSolver(t *testing.T) {
	for _, n := range []int{1, 10, 50} {
		if rms := coarse().rmsError(randomStarts(1, n)); rms > 3 {
			t.Errorf("%d junctions: off by %.2f ms RMS", n, rms)
		}
	}
}

func TestAFineMeshIsSampled(t *testing.T) {
	testenv.Slow(t)
	f := newFixture(2.2, eikonal.TableOptions{})
	if slots, nodes := len(f.table.Nodes()), len(f.table.Slots()); slots > 4096 || slots < 3000 || nodes < 15000 {
		t.Errorf("%d slots for %d nodes", slots, nodes)
	}
	if rms := f.rmsError(randomStarts(1, 20)); rms > 2.5 {
		t.Errorf("off by %.2f ms RMS", rms)
	}
}

func TestSkippingBlocksLosesNoWinner(t *testing.T) {
	starts := randomStarts(2, 40)
	want := slices.Repeat([]float32{math.MaxFloat32}, len(coarse().table.Nodes()))
	for i := range starts {
		for slot, time := range coarse().lookUp(starts[i:i+1], 1) {
			want[slot] = min(want[slot], time)
		}
	}
	for slot, got := range coarse().lookUp(starts, 1) {
		if math.Abs(float64(got-want[slot])) > 0.01 {
			t.Fatalf("slot %d: %g ms, want %g", slot, got, want[slot])
		}
	}
}

func TestVectorAndPortableKernelsAgree(t *testing.T) {
	if !simd.Available {
		t.Skip("this processor has no vector kernels")
	}
	defer func(was bool) { simd.Enabled = was }(simd.Enabled)
	for seed := range uint64(30) {
		starts := randomStarts(seed, 1+2*int(seed))
		starts[len(starts)/2].OnsetMs += 100 * float64(seed%9) // up to saturation
		var times [2][]float32
		var gradients [2][]eikonal.StartGradient
		for i := range 2 {
			simd.Enabled = i == 0
			front := coarse().table.NewFront()
			times[i] = front.Solve(starts, 0.9, slices.Repeat([]float32{0.3}, len(coarse().table.Nodes())))
			gradients[i] = make([]eikonal.StartGradient, len(starts))
			front.Gradient(times[i], gradients[i])
		}
		if !slices.Equal(times[0], times[1]) || !slices.Equal(gradients[0], gradients[1]) {
			t.Fatalf("seed %d: the kernels differ", seed)
		}
	}
}

func TestVectorAndPortableMarchesAgree(t *testing.T) {
	if !simd.Available {
		t.Skip("this processor has no vector kernels")
	}
	defer func(was bool) { simd.Enabled = was }(simd.Enabled)
	sources := coarse().sources(randomStarts(4, 7))
	simd.Enabled = false
	want := must(coarse().solver.Solve(sources, 1))
	simd.Enabled = true
	for n, got := range must(coarse().solver.Solve(sources, 1)) {
		if !(math.Abs(float64(got-want[n])) < 1e-4) {
			t.Fatalf("node %d: %g ms, want %g", n, got, want[n])
		}
	}
}

func TestTheCacheIsUsedAndRebuiltWhenDamaged(t *testing.T) {
	testenv.Slow(t)
	var built bool
	opts := eikonal.TableOptions{CacheDir: t.TempDir(), Workers: 1, Progress: func(float64) { built = true }}
	want := coarse().lookUp(randomStarts(3, 9), 1)
	for i, wantBuilt := range []bool{true, false, true} {
		if i == 2 {
			files, _ := filepath.Glob(filepath.Join(opts.CacheDir, "*"))
			for _, file := range files {
				os.Truncate(file, 1000)
			}
		}
		built = false
		if got := newFixture(coarseMm, opts).lookUp(randomStarts(3, 9), 1); built != wantBuilt || !slices.Equal(got, want) {
			t.Errorf("pass %d: built %v, same times %v", i, built, slices.Equal(got, want))
		}
	}
}

func TestATableServesAnyElectrodesButOnlyItsOwnMuscle(t *testing.T) {
	var built bool
	opts := eikonal.TableOptions{CacheDir: t.TempDir(), Progress: func(float64) { built = true }}
	h := &mesh.Heart{Mesh: *mesh.Box(r3.Vec{X: 4, Y: 4, Z: 4}, 2)}
	for i, c := range []struct {
		change    func()
		wantBuilt bool
	}{
		{func() {}, true},
		{func() { h.Electrodes, h.ElectrodesMeasured = mesh.StandardElectrodes(), true }, false},
		{func() { h.Body.Shift.X, h.Torso.Unbounded = 10, true }, false},
		{func() { h.Conduction = slices.Repeat([]float32{0.5}, len(h.Tets)) }, true},
	} {
		c.change()
		built = false
		must(eikonal.NewTable(t.Context(), must(eikonal.NewSolver(h, eikonal.Speeds{Fibre: 1, Sheet: 1, Normal: 1})), coarse().chart, opts))
		if built != c.wantBuilt {
			t.Errorf("after change %d the table was built: %v", i, built)
		}
	}
}

func TestAVX512GivesTheBitsOfAVX2(t *testing.T) {
	if !simd.Enabled || !simd.AVX512 {
		return // only one form runs here, which the tests above cover
	}
	defer func() { simd.AVX512 = true }()
	for seed := range uint64(4) {
		starts := randomStarts(seed, 1+15*int(seed))
		var times [2][]float32
		var gradients [2][]eikonal.StartGradient
		for i := range 2 {
			simd.AVX512 = i == 0
			front := coarse().table.NewFront()
			times[i] = front.Solve(starts, 1, make([]float32, len(coarse().table.Nodes())))
			gradients[i] = make([]eikonal.StartGradient, len(starts))
			front.Gradient(times[i], gradients[i])
			times[i] = append(times[i], must(coarse().solver.Solve(coarse().sources(starts), 1))...)
		}
		if !slices.Equal(times[0], times[1]) || !slices.Equal(gradients[0], gradients[1]) {
			t.Fatalf("seed %d: the kernels differ", seed)
		}
	}
}

// Solvers of one heart share their memory, which must never hold another's speeds.
func TestConcurrentSolversKeepTheirOwnSpeeds(t *testing.T) {
	h := &mesh.Heart{Mesh: *mesh.Box(r3.Vec{X: 30, Y: 6, Z: 6}, 1)}
	first := must(eikonal.NewSolver(h, eikonal.Speeds{Fibre: 1, Sheet: 1, Normal: 1}))
	far := slices.Index(h.Nodes, r3.Vec{X: 30})
	testenv.Together(4, func(i int) bool {
		for round := range 6 {
			speed := []float64{1, 0.25, 0.001}[(i+round)%3] // the slowest outlasts the queue's buckets at every step
			solver := must(first.WithSpeeds(eikonal.Speeds{Fibre: speed, Sheet: speed, Normal: speed}))
			if got := must(solver.Solve([]eikonal.Source{{}}, 1))[far]; math.Abs(float64(got)*speed/30-1) > 1e-5 {
				t.Errorf("30 mm at %g m/s take %g ms", speed, got)
			}
		}
		return true
	})
}

func TestConcurrentBuildCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	dir := t.TempDir()
	_, err := eikonal.NewTable(ctx, coarse().solver, coarse().chart, eikonal.TableOptions{CacheDir: dir, Progress: func(float64) { cancel() }})
	if files, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(files) > 0 {
		t.Errorf("got %v, and %d cached files", err, len(files))
	}
}

// The table is built by several workers, and then read by several fronts.
func TestConcurrentCallersShareASolverAndATable(t *testing.T) {
	f := coarse()
	solve := func(i int) []float32 {
		starts := randomStarts(uint64(i), 5)
		return append(must(f.solver.Solve(f.sources(starts), 1)), f.lookUp(starts, 1)...)
	}
	for i, got := range testenv.Together(4, solve) {
		if !slices.Equal(got, solve(i)) {
			t.Errorf("caller %d gets other times than it does alone", i)
		}
	}
}

func BenchmarkTableBuild(b *testing.B) {
	for b.Loop() {
		newFixture(sampledata.DefaultShape().SpacingMm, eikonal.TableOptions{Workers: 1})
	}
}
