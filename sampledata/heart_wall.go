package sampledata

import (
	"math"
	"sort"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	wallRings   = 40
	wallSectors = 72
	// freeSectors lie on the free wall, which takes two thirds of rt.
	freeSectors = wallSectors * 2 / 3
)

// ventricleWall is one ventricle's endocardium, as a stack of level rings from
// the apex to the base. It gives the muscle round it its apicobasal (ab) and
// rotational (rt) coordinates, each in proportion to distance along the surface.
type ventricleWall struct {
	z     [wallRings + 1]float64
	point [wallRings + 1][wallSectors]r3.Vec // evenly spaced in rt
	ab    [wallRings + 1][wallSectors]float64
}

// newVentricleWall stacks the outlines of a cavity. At each height, outline returns
// its free wall from the posterior RV insertion to the anterior, and the septum back.
func newVentricleWall(apex r3.Vec, base float64, outline func(z float64) (free, septum []r3.Vec)) *ventricleWall {
	w := new(ventricleWall)
	w.z[0] = apex.Z
	for j := range wallSectors {
		w.point[0][j] = apex
	}
	for i := 1; i <= wallRings; i++ {
		// The wall is nearly level at the apex, so rings are closer there.
		w.z[i] = apex.Z + (base-apex.Z)*(1-math.Cos(math.Pi/2*float64(i)/wallRings))
		free, septum := outline(w.z[i])
		spreadAlong(w.point[i][:freeSectors], free)
		spreadAlong(w.point[i][freeSectors:], septum)
		for j, p := range w.point[i] {
			w.ab[i][j] = w.ab[i-1][j] + r3.Norm(r3.Sub(p, w.point[i-1][j]))
		}
	}
	for i := range w.ab {
		for j := range wallSectors {
			w.ab[i][j] /= w.ab[wallRings][j]
		}
	}
	return w
}

// spreadAlong spaces points evenly from the start of a path to one step before its end.
func spreadAlong(points, path []r3.Vec) {
	along := make([]float64, len(path))
	for i := 1; i < len(path); i++ {
		along[i] = along[i-1] + r3.Norm(r3.Sub(path[i], path[i-1]))
	}
	for j := range points {
		i, t := bracket(along, along[len(along)-1]*float64(j)/float64(len(points)))
		points[j] = lattice.Lerp(path[i], path[i+1], t)
	}
}

// bracket places x a fraction t of the way from sorted[i] to sorted[i+1].
func bracket(sorted []float64, x float64) (i int, t float64) {
	i = min(max(sort.SearchFloat64s(sorted, x)-1, 0), len(sorted)-2)
	return i, min(max((x-sorted[i])/max(sorted[i+1]-sorted[i], 1e-12), 0), 1)
}

// nearest returns the coordinates of the point of the wall that is nearest to p,
// and its distance. That is infinite if it is over reachMm.
func (w *ventricleWall) nearest(p r3.Vec, reachMm float64) (ab, rt, distanceMm float64) {
	i, j, ok := w.nearestSample(p, reachMm)
	if !ok {
		return 0, 0, math.Inf(1)
	}
	// Gauss-Newton steps move from the sample to between the samples.
	ring, sector := max(float64(i), 0.5), float64(j)
	for range 3 {
		const h = 0.25
		q, _ := w.at(ring, sector)
		lower, _ := w.at(ring-h, sector)
		upper, _ := w.at(ring+h, sector)
		before, _ := w.at(ring, sector-h)
		after, _ := w.at(ring, sector+h)
		u, v, d := r3.Sub(upper, lower), r3.Sub(after, before), r3.Sub(p, q)
		// The damping stops overshoot where the surface curves away from p.
		damping := 1e-9 + 0.01*r3.Norm2(d)*h*h
		uu, uv, vv, du, dv := r3.Norm2(u)+damping, r3.Dot(u, v), r3.Norm2(v)+damping, r3.Dot(d, u), r3.Dot(d, v)
		scale := 2 * h / (uu*vv - uv*uv)
		ring = min(max(ring+min(max(scale*(du*vv-dv*uv), -0.5), 0.5), 0), wallRings)
		sector += min(max(scale*(dv*uu-du*uv), -0.5), 0.5)
	}
	q, ab := w.at(ring, sector)
	if p.Z > 0 {
		// Above its widest level the wall leans in. Going straight across it
		// instead gives the whole base an ab of 1.
		i, t := bracket(w.z[:], p.Z)
		_, ab = w.at(float64(i)+t, sector)
	}
	return min(ab, 1), math.Mod(sector/wallSectors+1, 1), r3.Norm(r3.Sub(p, q))
}

func (w *ventricleWall) nearestSample(p r3.Vec, reachMm float64) (ring, sector int, ok bool) {
	best := reachMm * reachMm
	level, _ := bracket(w.z[:], p.Z)
	for _, way := range [2][2]int{{level, -1}, {level + 1, 1}} {
		for i := way[0]; i >= 0 && i <= wallRings && (w.z[i]-p.Z)*(w.z[i]-p.Z) < best; i += way[1] {
			for j := range w.point[i] {
				if d := r3.Norm2(r3.Sub(p, w.point[i][j])); d < best {
					best, ring, sector, ok = d, i, j, true
				}
			}
		}
	}
	return ring, sector, ok
}

// at interpolates the position and ab at fractional indices.
func (w *ventricleWall) at(ring, sector float64) (r3.Vec, float64) {
	i, left := min(max(int(ring), 0), wallRings-1), math.Floor(sector)
	s, t := ring-float64(i), sector-left
	j := (int(left) + wallSectors) % wallSectors
	k := (j + 1) % wallSectors
	p := lattice.Lerp(lattice.Lerp(w.point[i][j], w.point[i][k], t), lattice.Lerp(w.point[i+1][j], w.point[i+1][k], t), s)
	return p, (1-s)*((1-t)*w.ab[i][j]+t*w.ab[i][k]) + s*((1-t)*w.ab[i+1][j]+t*w.ab[i+1][k])
}

// outlineSteps is the number of straight pieces in each part of an outline.
const outlineSteps = 32

func cylindrical(radius, angle, z float64) r3.Vec {
	sin, cos := math.Sincos(angle)
	return r3.Vec{X: radius * cos, Y: radius * sin, Z: z}
}

func (a *anatomy) lvWall() *ventricleWall {
	insertion := a.insertionAngle(-0.2 * a.lvEpi.z)
	return newVentricleWall(r3.Vec{Z: -a.lvEndo.z}, a.BaseMm, func(z float64) (free, septum []r3.Vec) {
		radius := a.lvEndo.y * math.Sqrt(1-z*z/(a.lvEndo.z*a.lvEndo.z))
		for i := range outlineSteps + 1 {
			t := float64(i) / outlineSteps
			free = append(free, cylindrical(radius, -insertion-t*2*(math.Pi-insertion), z))
			septum = append(septum, cylindrical(radius, insertion*(1-2*t), z))
		}
		return free, septum
	})
}

// rvWall traces the crescent along rays from the LV's axis, each of which enters
// it through the septum and leaves through the free wall.
func (a *anatomy) rvWall() *ventricleWall {
	apexZ := lattice.Crossing(0, -a.lvEpi.z, func(z float64) float64 { return a.rvCavity(a.deepestInRV(0, z)) })
	return newVentricleWall(a.deepestInRV(0, apexZ), a.BaseMm, func(z float64) (free, septum []r3.Vec) {
		free, septum = make([]r3.Vec, outlineSteps+1), make([]r3.Vec, outlineSteps+1)
		insertion := a.insertionAngle(z)
		for i := range outlineSteps/2 + 1 {
			angle := insertion * math.Cos(math.Pi*float64(i)/outlineSteps)
			inside := a.deepestInRV(angle, z)
			wallToward := func(end r3.Vec) (anterior, posterior r3.Vec) {
				p := lattice.Lerp(inside, end, lattice.Crossing(0, 1, func(t float64) float64 { return a.rvCavity(lattice.Lerp(inside, end, t)) }))
				return p, r3.Vec{X: p.X, Y: -p.Y, Z: z}
			}
			free[outlineSteps-i], free[i] = wallToward(cylindrical(a.bounds().Max.X, angle, z))
			septum[i], septum[outlineSteps-i] = wallToward(r3.Vec{Z: z})
		}
		return free, septum
	})
}

// insertionAngle returns how far round the LV the RV cavity reaches at a height, in radians.
func (a *anatomy) insertionAngle(z float64) float64 {
	return lattice.Crossing(0, math.Pi, func(angle float64) float64 { return a.rvCavity(a.deepestInRV(angle, z)) })
}

// deepestInRV returns the point of a level ray that is farthest inside the RV
// cavity, or nearest to it.
func (a *anatomy) deepestInRV(angle, z float64) r3.Vec {
	from, to := r3.Vec{Z: z}, cylindrical(a.bounds().Max.X, angle, z)
	return lattice.Lerp(from, to, lattice.Crossing(0, 1, func(t float64) float64 {
		return a.rvCavity(lattice.Lerp(from, to, t+1e-4)) - a.rvCavity(lattice.Lerp(from, to, t))
	}))
}
