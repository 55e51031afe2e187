package eikonal

import (
	"slices"
	"sync"

	"github.com/cardiotwin/cardiotwin/internal/parallel"
)

// cell is a tetrahedron as the march sees it. It fills one cache line.
type cell struct {
	nodes [4]int32
	// Squared travel times along the edges. Corner i meets corner i^k,
	// for k from 1 to 3, at index 2(k−1) if either is corner 0, and else at the next.
	squared [6]float64
}

// cellStore lends out a domain's cells at any speeds. Solves at the same speeds
// share one set. A set that none is using is written over, since a fine mesh's cells take tens of megabytes.
type cellStore struct {
	mu   sync.Mutex
	sets []*cellSet
}

type cellSet struct {
	cells  []cell
	speeds Speeds
	users  int
	timed  *sync.Once // sets the cells to the speeds
}

// borrowCells returns the cells at some speeds, which must be given back by returnCells.
func (d *domain) borrowCells(v Speeds) *cellSet {
	store := &d.cellStore
	store.mu.Lock()
	i := slices.IndexFunc(store.sets, func(s *cellSet) bool { return s.speeds == v })
	if i < 0 {
		if i = slices.IndexFunc(store.sets, func(s *cellSet) bool { return s.users == 0 }); i < 0 {
			i, store.sets = len(store.sets), append(store.sets, new(cellSet))
		}
		store.sets[i].speeds, store.sets[i].timed = v, new(sync.Once)
	}
	set := store.sets[i]
	set.users++
	store.mu.Unlock()
	set.timed.Do(func() { set.cells = d.timeCells(set.cells, v) })
	return set
}

func (d *domain) returnCells(set *cellSet) {
	d.cellStore.mu.Lock()
	defer d.cellStore.mu.Unlock()
	set.users--
}

// timeCells returns the cells at some speeds, in the memory of earlier ones unless those are nil.
func (d *domain) timeCells(cells []cell, v Speeds) []cell {
	if cells == nil {
		cells = make([]cell, len(d.edges))
	}
	kf, ks, kn := 1/(v.Fibre*v.Fibre), 1/(v.Sheet*v.Sheet), 1/(v.Normal*v.Normal)
	squared := func(f, s, n float64) float64 { return kf*f*f + ks*s*s + kn*n*n }
	parallel.Ranges(len(cells), func(from, to int) {
		for t := from; t < to; t++ {
			c, e := &cells[t], &d.edges[t]
			f0, s0, n0 := float64(e[0][0]), float64(e[0][1]), float64(e[0][2])
			f1, s1, n1 := float64(e[1][0]), float64(e[1][1]), float64(e[1][2])
			f2, s2, n2 := float64(e[2][0]), float64(e[2][1]), float64(e[2][2])
			c.nodes = d.heart.Tets[t]
			c.squared[0], c.squared[1] = squared(f0, s0, n0), squared(f1-f2, s1-s2, n1-n2)
			c.squared[2], c.squared[3] = squared(f1, s1, n1), squared(f0-f2, s0-s2, n0-n2)
			c.squared[4], c.squared[5] = squared(f2, s2, n2), squared(f0-f1, s0-s1, n0-n1)
		}
	})
	return cells
}
