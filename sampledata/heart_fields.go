package sampledata

import (
	"math"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/mesh"
	"gonum.org/v1/gonum/spatial/r3"
)

// describe gives each node its surface, coordinates, segment, fibre and sheet.
func (a *anatomy) describe(h *mesh.Heart, onWall []bool) {
	count := len(h.Nodes)
	h.Surface, h.Coords, h.Segment = make([]mesh.Surface, count), make([]mesh.Coord, count), make([]mesh.Segment, count)
	h.Fibre, h.Sheet = make([]r3.Vec, count), make([]r3.Vec, count)
	lv, rv := a.lvWall(), a.rvWall()
	for n, p := range h.Nodes {
		if onWall[n] {
			h.Surface[n] = a.wallAt(p)
		} else if p.Z == a.BaseMm {
			h.Surface[n] = mesh.Base
		}
		h.Coords[n] = a.coordAt(p, h.Surface[n], lv, rv)
		h.Segment[n] = mesh.SegmentOf(h.Coords[n])
		h.Fibre[n], h.Sheet[n] = a.fibreAt(p)
	}
}

func (a *anatomy) wallAt(p r3.Vec) mesh.Surface {
	lv, rv, epi := a.lvEndo.distance(p), a.rvCavity(p), -a.epicardium(p)
	switch min(lv, rv, epi) {
	case lv:
		return mesh.LVEndo
	case rv:
		return mesh.RVEndo
	}
	return mesh.Epi
}

// coordAt gives a point to the ventricle whose cavity is nearer.
func (a *anatomy) coordAt(p r3.Vec, surface mesh.Surface, lv, rv *ventricleWall) mesh.Coord {
	const sampleGapMm = 4
	toLV, toEpi := max(a.lvEndo.distance(p), 0), max(-a.epicardium(p), 0)
	// From any farther, the RV changes neither the ventricle nor tm.
	ab, rt, toRV := rv.nearest(p, min(toLV+2*toEpi, 2*a.LVWallMm+a.ApexWallMm)+sampleGapMm)
	c := mesh.Coord{Ventricle: mesh.RV, AB: ab, RT: rt}
	if surface != mesh.RVEndo && toLV <= toRV {
		c.Ventricle = mesh.LV
		c.AB, c.RT, _ = lv.nearest(p, math.Inf(1))
	}
	switch surface {
	case mesh.Epi:
		c.TM = 1
	case mesh.Interior, mesh.Base:
		toEndo, toMidSeptum := min(toLV, toRV), math.Abs(toLV-toRV)/2
		c.TM = toEndo / (toEndo + min(toEpi, toMidSeptum))
	}
	return c
}

// fibreAt turns the fibre evenly across the wall. The septum is part of the LV's
// shell, so its RV side has the epicardial angle.
func (a *anatomy) fibreAt(p r3.Vec) (fibre, sheet r3.Vec) {
	endo, epi := &a.lvEndo, &a.lvEpi
	if beyondLV := a.lvEpi.distance(p); beyondLV > 1 && beyondLV > -a.rvEndo.distance(p) {
		endo, epi = &a.rvEndo, &a.rvEpi
	}
	depth := min(max(endo.distance(p)/(endo.distance(p)-epi.distance(p)), 0), 1)
	sheet = r3.Unit(lattice.Lerp(endo.normal(p), epi.normal(p), depth))
	round := r3.Vec{X: 1} // at the very apex, where no direction is round the axis
	if sheet.X != 0 || sheet.Y != 0 {
		round = r3.Unit(r3.Cross(r3.Vec{Z: 1}, sheet))
	}
	sin, cos := math.Sincos((a.EndoFibreDeg + depth*(a.EpiFibreDeg-a.EndoFibreDeg)) * math.Pi / 180)
	return r3.Add(r3.Scale(cos, round), r3.Scale(sin, r3.Cross(sheet, round))), sheet
}
