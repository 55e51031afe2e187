package eikonal

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/cardiotwin/cardiotwin/internal/cache"
	"github.com/cardiotwin/cardiotwin/internal/fault"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// tableVersion changes with anything that changes a table's content.
const tableVersion = 1

// A row is cut into blocks of slots that lie close together, so that a junction
// can skip those that it cannot win. The kernels test a group of blocks at once.
const (
	blockSlots  = 32
	groupBlocks = 16
)

// Table holds the travel time from each site of an (ab, rt, tm) lattice in each
// ventricle to a sample of the heart's nodes, one in each slot. Activation from
// many sources is the minimum over their single-source solutions, so a Front
// can read it from the table without solving. It is safe for concurrent use.
type Table struct {
	sampling
	tickMs float64
	// rows has, for each site, the time to each slot in ticks, then each
	// block's earliest time, then each block's latest.
	rows   []uint16
	rowLen int
}

// TableOptions change how a table is built, never what it holds.
type TableOptions struct {
	CacheDir string // empty for none
	Workers  int    // 0 for all cores
	// Progress is called, by one goroutine at a time, unless the table is in the cache.
	Progress func(fraction float64)
}

// NewTable builds the table of a solver's heart and speeds, or loads it from the cache.
func NewTable(ctx context.Context, s *Solver, chart *mesh.Chart, opts TableOptions) (*Table, error) {
	v := s.speeds
	muscle := *s.heart // without the body round it, on which no wave depends
	muscle.Electrodes, muscle.ElectrodesMeasured, muscle.Body, muscle.Torso = mesh.Electrodes{}, false, mesh.Rigid{}, mesh.Torso{}
	key := fmt.Sprint(tableVersion, runtime.GOARCH, muscle.Hash())
	slotsEntry := cache.At(opts.CacheDir, "slots", key)
	sample, hadSlots := loadSampling(slotsEntry, len(muscle.Nodes))
	if !hadSlots {
		sample = newSampling(chooseSlots(s.domain))
	}
	// Sixteen bits then reach 200 mm at the lowest speed.
	t := &Table{sampling: sample, tickMs: 200 / min(v.Fibre, v.Sheet, v.Normal) / math.MaxUint16}
	if t.used == 0 {
		return nil, errors.New("no part of the heart conducts")
	}
	t.rowLen = len(t.nodes) + 2*t.blocks()
	t.rows = make([]uint16, numSites*t.rowLen)
	entry := cache.At(opts.CacheDir, "table", fmt.Sprint(key, v))
	if !cache.Load(entry, t.rows) {
		if err := t.build(ctx, s, chart, opts); err != nil {
			return nil, err
		}
		cache.Store(entry, t.rows)
	}
	if !hadSlots {
		sample.store(slotsEntry)
	}
	return t, nil
}

// Nodes returns the node in each slot. The last few slots repeat a node.
// The caller must not change it.
func (t *Table) Nodes() []int32 { return t.nodes }

// Slots returns the slot that stands for each node, or −1 where the tissue
// does not conduct. The caller must not change it.
func (t *Table) Slots() []int32 { return t.slots }

func (t *Table) blocks() int { return len(t.nodes) / blockSlots }

func (t *Table) row(site int) []uint16 { return t.rows[site*t.rowLen:][:t.rowLen] }

func (t *Table) build(ctx context.Context, s *Solver, chart *mesh.Chart, opts TableOptions) error {
	var mu sync.Mutex
	var reported int
	report := func(site int) {
		mu.Lock()
		defer mu.Unlock()
		if opts.Progress != nil && site >= reported {
			reported = site
			opts.Progress(float64(site) / numSites)
		}
	}
	report(0)
	g := newGraph(s, t.sampling, t.tickMs)
	if opts.Workers <= 0 {
		opts.Workers = runtime.GOMAXPROCS(0)
	}
	var next atomic.Int32
	group, ctx := errgroup.WithContext(ctx)
	for range min(opts.Workers, runtime.NumCPU()) {
		group.Go(fault.Guard(func() error {
			var search pathSearch
			var f flood
			for site := int(next.Add(1)) - 1; site < numSites && ctx.Err() == nil; site = int(next.Add(1)) - 1 {
				t.fillRow(t.row(site), s, s.locator.Locate(chart.Position(siteCoord(site))), g, &search, &f)
				if site%(numSites/48) == 0 {
					report(site)
				}
			}
			return ctx.Err()
		}))
	}
	if err := group.Wait(); err != nil {
		return err
	}
	report(numSites)
	return nil
}

func (t *Table) fillRow(row []uint16, s *Solver, place mesh.Place, g graph, search *pathSearch, f *flood) {
	times, bounds := row[:len(t.nodes)], row[len(t.nodes):]
	for i := range times {
		times[i] = math.MaxUint16
	}
	s.igniteAt(place, JunctionRadiusMm, f, func(node int32, travelMs float64) {
		if slot := t.slots[node]; slot >= 0 && t.nodes[slot] == node {
			search.offer(times, uint16(slot), toTicks(travelMs/t.tickMs))
		}
	})
	search.run(g, times)
	for i := t.used; i < len(times); i++ {
		times[i] = times[t.used-1]
	}
	for b := range t.blocks() {
		block := times[b*blockSlots:][:blockSlots]
		bounds[b], bounds[t.blocks()+b] = slices.Min(block), slices.Max(block)
	}
}

// toTicks rounds, and saturates at both ends.
func toTicks(x float64) uint16 {
	if !(x < math.MaxUint16) {
		return math.MaxUint16
	}
	return uint16(max(0, x+0.5))
}
