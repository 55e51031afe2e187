package labelmap

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// surfaceAt labels a point of the muscle's surface. An endocardium ends just beyond its valves.
func (m *solid) surfaceAt(q r3.Vec) mesh.Surface {
	const beyondValveMm = 2
	v := lvEndo
	if m.lumens[rvEndo].at(q) < m.lumens[lvEndo].at(q) {
		v = rvEndo
	}
	if m.lumens[v].at(q) > -m.epicardium.at(q) || m.cavities[v].at(q) > beyondValveMm && m.nearValve(q, 2*v, 2*v+1) {
		return mesh.Epi
	}
	return [2]mesh.Surface{mesh.LVEndo, mesh.RVEndo}[v]
}

// nearValve reports whether a point is on or near the rim of any of some valves.
func (m *solid) nearValve(q r3.Vec, valves ...int) bool {
	return slices.ContainsFunc(valves, func(i int) bool { return channel(&m.valves[i], q, 8, 16) < 5 })
}

// patches numbers the groups of nodes that some faces join, from 1, and returns their sizes.
func (m *meshed) patches(joins func(a, b int32, face [3]int32) bool) (patch []int32, sizes []int) {
	links := make([][]int32, len(m.Nodes))
	for _, face := range m.faces {
		for k, a := range face {
			if b := face[(k+1)%3]; joins(a, b, face) {
				links[a], links[b] = append(links[a], b), append(links[b], a)
			}
		}
	}
	return pieces(len(links), func(n int) bool { return links[n] != nil }, func(n int, visit func(int)) {
		for _, other := range links[n] {
			visit(int(other))
		}
	})
}

// absorbIslands gives each small patch of one surface, as a crease near a valve can leave, the label round it.
func (m *meshed) absorbIslands() {
	const mostNodes = 40
	patch, sizes := m.patches(func(a, b int32, _ [3]int32) bool { return m.surface[a] == m.surface[b] })
	settled := make([]bool, len(patch))
	for n, p := range patch {
		settled[n] = sizes[p] > mostNodes
	}
	for changed := true; changed; {
		changed = false
		for _, face := range m.faces {
			for k, n := range face {
				if from := face[(k+1)%3]; !settled[n] && settled[from] {
					m.surface[n], settled[n], changed = m.surface[from], true, true
				}
			}
		}
	}
}

// holeFlaws is how many pinches a hole is as bad as.
const holeFlaws = 10

// flaws counts the edges at which the surface is pinched, and holeFlaws for each opening too many or too few.
func (m *meshed) flaws() (count int) {
	facesOnEdge := map[[2]int32]int{}
	for _, face := range m.faces {
		for k, n := range face {
			edge := [2]int32{min(n, face[(k+1)%3]), max(n, face[(k+1)%3])}
			if facesOnEdge[edge]++; facesOnEdge[edge] == 3 {
				count++
			}
		}
	}
	for _, endocardium := range [2]mesh.Surface{mesh.LVEndo, mesh.RVEndo} {
		_, rims := m.patches(func(_, _ int32, face [3]int32) bool {
			a, b, c := m.surface[face[0]] == endocardium, m.surface[face[1]] == endocardium, m.surface[face[2]] == endocardium
			return a != b || a != c
		})
		extra := len(rims) - 1 - numValves/2
		count += holeFlaws * max(extra, -extra)
	}
	return count
}
