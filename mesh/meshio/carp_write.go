package meshio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Junction is a place where activation starts.
type Junction struct {
	Position r3.Vec // mm
	OnsetMs  float64
}

// Output is one file of a set.
type Output struct {
	Name  string
	Write func(io.Writer) error
}

// The element tags that CARPFiles writes.
const (
	carpLVTag = 1 + iota
	carpRVTag
	carpSlowTag
	carpBlockTag
)

// carpName is what a parameter file can hold without quoting.
var carpName = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.+-]*$`)

// CARPFiles returns the files that describe a heart to openCARP, all for one folder:
//
//   - name.pts in µm, name.elem and name.lon. Elements are tagged 1 (LV), 2 (RV),
//     3 (slowed) or 4 (blocked).
//   - name.act.dat, if activationMs has a time for each node. It is -1 where the
//     time is not finite.
//   - name.junction0.vtx and so on, with enough nodes round each junction to capture.
//   - name.par, which stimulates each junction at its onset, unless it lies in
//     scar or activationMs has an earlier wave pass it.
//
// If an onset or a time is negative, all are delayed so that the earliest is 0.
func CARPFiles(name string, h *mesh.Heart, activationMs []float64, junctions []Junction) ([]Output, error) {
	if !carpName.MatchString(name) {
		return nil, fmt.Errorf("openCARP cannot use the name %.40q; use only letters, digits, dots, hyphens and underscores", name)
	}
	if err := h.Validate(); err != nil {
		return nil, err
	}
	if activationMs != nil && len(activationMs) != len(h.Nodes) {
		return nil, fmt.Errorf("there are %d activation times for %d nodes", len(activationMs), len(h.Nodes))
	}
	c := carpWriter{h, name, activationMs, nil, 0}
	for _, j := range junctions {
		if !finite(j.Position.X, j.Position.Y, j.Position.Z, j.OnsetMs) {
			return nil, errors.New("a junction's position or onset is not finite")
		}
		c.delayMs = max(c.delayMs, -j.OnsetMs)
	}
	for _, t := range activationMs {
		if finite(t) {
			c.delayMs = max(c.delayMs, -t)
		}
	}
	c.stimuli = c.newStimuli(junctions)
	return c.outputs(), nil
}

// carpWriter leaves errors to Flush, which returns the first.
type carpWriter struct {
	*mesh.Heart
	name         string
	activationMs []float64
	stimuli      []stimulus
	delayMs      float64
}

func (c carpWriter) outputs() (outputs []Output) {
	add := func(suffix string, write func(io.Writer)) {
		outputs = append(outputs, Output{c.name + suffix, func(w io.Writer) error {
			out := bufio.NewWriter(w)
			write(out)
			return out.Flush()
		}})
	}
	add(".pts", c.points)
	add(".elem", c.elements)
	add(".lon", c.fibres)
	if c.activationMs != nil {
		add(".act.dat", c.activation)
	}
	for i, s := range c.stimuli {
		add(junctionSuffix(i), s.writeNodes)
	}
	if len(c.stimuli) > 0 {
		add(".par", c.parameters)
	}
	return outputs
}

func junctionSuffix(i int) string { return fmt.Sprintf(".junction%d.vtx", i) }

func (c carpWriter) points(w io.Writer) {
	fmt.Fprintln(w, len(c.Nodes))
	for _, p := range c.Nodes {
		fmt.Fprintf(w, "%.3f %.3f %.3f\n", 1000*p.X, 1000*p.Y, 1000*p.Z)
	}
}

func (c carpWriter) elements(w io.Writer) {
	fmt.Fprintln(w, len(c.Tets))
	for i, t := range c.Tets {
		if lattice.CornersOf(c.Nodes, t).Volume() < 0 {
			t[2], t[3] = t[3], t[2]
		}
		fmt.Fprintf(w, "Tt %d %d %d %d %d\n", t[0], t[1], t[2], t[3], c.tag(i))
	}
}

func (c carpWriter) tag(tet int) int {
	right := 0
	for _, n := range c.Tets[tet] {
		if c.Coords[n].Ventricle == mesh.RV {
			right++
		}
	}
	switch {
	case c.Conduction != nil && c.Conduction[tet] == 0:
		return carpBlockTag
	case c.Conduction != nil && c.Conduction[tet] < 1:
		return carpSlowTag
	case right > 2:
		return carpRVTag
	}
	return carpLVTag
}

// fibres writes a fibre and a sheet at right angles for each element.
func (c carpWriter) fibres(w io.Writer) {
	fmt.Fprintln(w, 2)
	for _, t := range c.Tets {
		fibre := meanDirection(c.Fibre, t)
		across := r3.Cross(fibre, meanDirection(c.Sheet, t))
		if r3.Norm(across) < 1e-6 { // any direction across the fibre will do
			if across = r3.Cross(fibre, r3.Vec{X: 1}); math.Abs(fibre.X) > 0.9 {
				across = r3.Cross(fibre, r3.Vec{Y: 1})
			}
		}
		sheet := r3.Unit(r3.Cross(across, fibre))
		fmt.Fprintf(w, "%.6f %.6f %.6f %.6f %.6f %.6f\n", fibre.X, fibre.Y, fibre.Z, sheet.X, sheet.Y, sheet.Z)
	}
}

// meanDirection allows for a direction and its opposite being the same.
func meanDirection(atNodes []r3.Vec, tet [4]int32) r3.Vec {
	var sum r3.Vec
	for _, n := range tet {
		sum = r3.Add(sum, r3.Scale(math.Copysign(1, r3.Dot(sum, atNodes[n])), atNodes[n]))
	}
	return r3.Unit(sum)
}

func (c carpWriter) activation(w io.Writer) {
	for _, t := range c.activationMs {
		if finite(t) {
			fmt.Fprintf(w, "%.4f\n", t+c.delayMs)
		} else {
			fmt.Fprintln(w, -1)
		}
	}
}
