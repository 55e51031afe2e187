package meshio

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// A smaller stimulus than this may be drained by the tissue round it, and start no
// wave. The volume counts only whole elements, so on a coarse mesh it sets the size.
const (
	stimulusRadiusMm  = 3
	stimulusVolumeMm3 = 50
)

// stimulus is a junction as openCARP is told of it.
type stimulus struct {
	Junction
	nodes []int32
	// starts is false for a junction that an earlier wave has passed, or that lies in scar.
	starts bool
}

func (c carpWriter) newStimuli(junctions []Junction) []stimulus {
	if len(junctions) == 0 {
		return nil
	}
	locator := mesh.NewLocator(&c.Mesh)
	around := make([][]int32, len(c.Nodes)) // the elements that conduct
	for t, tet := range c.Tets {
		for _, n := range tet {
			if c.Conduction == nil || c.Conduction[t] > 0 {
				around[n] = append(around[n], int32(t))
			}
		}
	}
	stimuli := make([]stimulus, len(junctions))
	for i, j := range junctions {
		place := locator.Locate(j.Position)
		nodes := c.tissueRound(place, around)
		stimuli[i] = stimulus{j, nodes, len(nodes) > 0 && c.startsWave(place, j.OnsetMs)}
	}
	return stimuli
}

// startsWave reports whether a place is still at rest at an onset. With no map, all are.
func (c carpWriter) startsWave(place mesh.Place, onsetMs float64) bool {
	const roundingMs = 0.01
	if c.activationMs == nil {
		return true
	}
	var sum, weight float64
	for k, n := range c.Tets[place.Tet] {
		if w := max(place.Weights[k], 1e-9); finite(c.activationMs[n]) {
			sum, weight = sum+w*c.activationMs[n], weight+w
		}
	}
	return weight > 0 && sum/weight > onsetMs-roundingMs
}

// tissueRound grows a ball of conducting tissue from a place, nearest node first.
// It follows the elements, so it does not jump a cavity or a scar.
func (c carpWriter) tissueRound(place mesh.Place, around [][]int32) (nodes []int32) {
	mm := func(n int32) float64 { return r3.Norm(r3.Sub(c.Nodes[n], place.Point)) }
	var front []int32
	reached, corners := map[int32]bool{}, map[int32]int{}
	reach := func(tet int32) {
		for _, n := range c.Tets[tet] {
			if !reached[n] && around[n] != nil {
				reached[n], front = true, append(front, n)
			}
		}
	}
	var volume float64
	for reach(place.Tet); len(front) > 0; {
		n := slices.MinFunc(front, func(a, b int32) int { return cmp.Compare(mm(a), mm(b)) })
		if mm(n) > stimulusRadiusMm && volume >= stimulusVolumeMm3 {
			break
		}
		nodes, front = append(nodes, n), slices.DeleteFunc(front, func(other int32) bool { return other == n })
		for _, t := range around[n] {
			reach(t)
			if corners[t]++; corners[t] == 4 {
				volume += math.Abs(lattice.CornersOf(c.Nodes, c.Tets[t]).Volume())
			}
		}
	}
	slices.Sort(nodes)
	return nodes
}

func (s stimulus) writeNodes(w io.Writer) {
	fmt.Fprintf(w, "%d\nintra\n", len(s.nodes))
	for _, n := range s.nodes {
		fmt.Fprintln(w, n)
	}
}

// parameters gives each junction a stimulus of its own, since a .vtx file's
// second column can scale a stimulus but not delay it.
func (c carpWriter) parameters(w io.Writer) {
	fmt.Fprintf(w, "# One transmembrane stimulus for each junction that starts a wave. Times are in ms, and %.4f ms later than the twin's.\n", c.delayMs)
	fmt.Fprintln(w, "# Add an ionic model, conductivities and tend. For research, not for clinical use.")
	var starting []int
	for i, s := range c.stimuli {
		if s.starts {
			starting = append(starting, i)
		} else {
			fmt.Fprintf(w, "# Junction %d is not stimulated: an earlier wave has passed it, or it lies in scar.\n", i)
		}
	}
	fmt.Fprintf(w, "meshname = %s\nnum_stim = %d\n", c.name, len(starting))
	for k, i := range starting {
		fmt.Fprintf(w, `
stim[%[1]d].elec.vtx_file = %[2]s
stim[%[1]d].crct.type = 0
stim[%[1]d].pulse.strength = 100
stim[%[1]d].ptcl.start = %.4[3]f
stim[%[1]d].ptcl.duration = 2
stim[%[1]d].ptcl.npls = 1
`, k, c.name+junctionSuffix(i), c.stimuli[i].OnsetMs+c.delayMs)
	}
}
