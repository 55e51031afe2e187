package prepare

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// findArray returns the first array that has one of the names, in any case.
func findArray(f *meshio.File, components int, names ...string) (meshio.Array, bool) {
	for _, name := range names {
		for _, a := range f.Arrays {
			if strings.EqualFold(a.Name, name) && max(a.Components, 1) == components {
				return a, true
			}
		}
	}
	return meshio.Array{}, false
}

// givenLabels returns the labels that the files hold, or nil if there are none.
func (l *loader) givenLabels() ([]mesh.Surface, error) {
	if l.labels != nil {
		if l.scanner == nil {
			l.notef("Surfaces", "as given")
		}
		return l.labels, nil
	}
	labels, source, err := l.namedLabels()
	if err != nil {
		return nil, err
	}
	if labels == nil {
		// Labels that nobody asked for may mean something else, so they are only tried.
		own := l.file
		if l.shell != nil {
			own = l.shell
		}
		labels, source, _ = l.sortLabels(own)
	}
	switch {
	case labels == nil:
		l.notef("Surfaces", "found from the shape")
	case slices.Contains(labels, mesh.Epi):
		l.notef("Surfaces", "from %s", source)
	default:
		l.notef("Surfaces", "endocardium from %s, the rest from the shape", source)
	}
	return labels, nil
}

// namedLabels returns the labels of the files that are named for the purpose, or
// else those of the point array endo. It also says where they came from.
func (l *loader) namedLabels() (labels []mesh.Surface, source string, err error) {
	var sources []string
	if path := l.files.Surfaces; path != "" {
		f, err := l.read(path)
		if err != nil {
			return nil, "", err
		}
		if labels, _, err = l.sortLabels(f); err != nil {
			return nil, "", fmt.Errorf("%s: %w", path, err)
		}
		sources = append(sources, filepath.Base(path))
	}
	for v, path := range [...]string{l.files.LVEndo, l.files.RVEndo} {
		if path == "" {
			continue
		}
		if labels == nil {
			labels = make([]mesh.Surface, len(l.Heart.Nodes))
		}
		if err := l.labelEndocardium(labels, path, endocardia[v]); err != nil {
			return nil, "", err
		}
		sources = append(sources, filepath.Base(path))
	}
	if labels != nil {
		return labels, strings.Join(sources, " and "), nil
	}
	labels, err = l.endoArray()
	return labels, "the array endo", l.blame(err)
}

func (l *loader) labelEndocardium(labels []mesh.Surface, path string, surface mesh.Surface) error {
	nodes, err := l.nodesOf(path)
	if err != nil {
		return err
	}
	taken := 0
	for _, n := range nodes {
		if labels[n] == mesh.LVEndo+mesh.RVEndo-surface {
			taken++
		}
		labels[n] = surface
	}
	if 4*taken > len(nodes) {
		return fmt.Errorf("%s: it covers the other ventricle's endocardium; give one file for each ventricle", path)
	}
	return nil
}

// nodesOf returns the boundary nodes that a file covers.
func (l *loader) nodesOf(path string) ([]int32, error) {
	f, err := l.read(path)
	if err != nil {
		return nil, err
	}
	if f.NodeList != nil {
		return l.listedNodes(path, f.NodeList)
	}
	values, err := l.transfer(f, meshio.Array{Values: make([]float64, len(f.Points))})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return l.boundary.where(func(n int32) bool { return !math.IsNaN(values[n]) }), nil
}

// listedNodes takes the numbers from 0 or from 1, whichever puts them on the boundary.
func (l *loader) listedNodes(path string, list []int32) ([]int32, error) {
	var best []int32
	for first := range int32(2) {
		var nodes []int32
		for _, n := range list {
			if n -= first; n >= 0 && int(n) < len(l.Heart.Nodes) && l.boundary.has(n) {
				nodes = append(nodes, n)
			}
		}
		if l.boundary.joined(nodes) > l.boundary.joined(best) {
			best = nodes
		}
	}
	if len(best) == 0 || len(best) < len(list)*95/100 || l.shell != nil {
		return nil, fmt.Errorf("%s: its nodes are not on the surface of this volume mesh; give a list that was made for it", path)
	}
	return best, nil
}

// joined counts the faces whose nodes are all in a list.
func (s *boundary) joined(nodes []int32) (faces int) {
	in := make([]bool, len(s.points))
	for _, n := range nodes {
		in[n] = true
	}
	for _, face := range s.faces {
		if in[face[0]] && in[face[1]] && in[face[2]] {
			faces++
		}
	}
	return faces
}

func (l *loader) endoArray() ([]mesh.Surface, error) {
	array, ok := l.file.PointArray("endo")
	if !ok {
		return nil, nil
	}
	labels := make([]mesh.Surface, len(l.Heart.Nodes))
	for n, value := range array.Values {
		if array.Components > 1 || value != 0 && value != 1 && value != 2 {
			return nil, fmt.Errorf("the array endo is %g at node %d; give one value for each node: 0, 1 for the LV or 2 for the RV", value, n)
		}
		if l.boundary.has(int32(n)) {
			labels[n] = [...]mesh.Surface{mesh.Interior, mesh.LVEndo, mesh.RVEndo}[int(value)]
		}
	}
	if slices.Max(labels) == mesh.Interior {
		return nil, nil
	}
	return labels, nil
}
