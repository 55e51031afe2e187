package labelmap

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// spline is a smooth function over a box, with one or three components: a quadratic B-spline on a cubic lattice.
type spline struct {
	origin r3.Vec
	stepMm float64
	size   [3]int
	// coefficients holds all of one component, then all of the next.
	coefficients []float64
	stiffness
}

// stiffness weighs the integrals over the box of a spline's squared Laplacian, gradient and value
// against its squared misfit over a surface. A bending of L³ smooths away what is shorter than about 2πL.
type stiffness struct{ bending, stretching, fading float64 }

func newSpline(box r3.Box, stepMm float64, components int, s stiffness) *spline {
	cells := r3.Scale(1/stepMm, box.Size())
	size := [3]int{int(cells.X) + 3, int(cells.Y) + 3, int(cells.Z) + 3}
	return &spline{box.Min, stepMm, size, make([]float64, components*size[0]*size[1]*size[2]), s}
}

func (s *spline) knots() int { return s.size[0] * s.size[1] * s.size[2] }

// stencil is the 27 knots that bear on a point: the first of them, and their weights along each axis.
type stencil struct {
	first   int
	weights [3][3]float64
}

func (s *spline) stencilAt(p r3.Vec) (st stencil) {
	u, stride := r3.Scale(1/s.stepMm, r3.Sub(p, s.origin)), 1
	for a, x := range [3]float64{u.X, u.Y, u.Z} {
		x = geom.Clamp(x, 0, float64(s.size[a])-2.000001)
		t := x - float64(int(x))
		st.first, st.weights[a] = st.first+int(x)*stride, [3]float64{(1 - t) * (1 - t) / 2, 0.5 + t*(1-t), t * t / 2}
		stride *= s.size[a]
	}
	return st
}

// gather returns the weighted sum of one component's values.
func (s *spline) gather(st *stencil, values []float64) (sum float64) {
	x := &st.weights[0]
	for k, z := range &st.weights[2] {
		for j, y := range &st.weights[1] {
			row := values[st.first+s.size[0]*(j+s.size[1]*k):][:3]
			sum += z * y * (x[0]*row[0] + x[1]*row[1] + x[2]*row[2])
		}
	}
	return sum
}

// scatter is the transpose of gather.
func (s *spline) scatter(st *stencil, values []float64, amount float64) {
	x := &st.weights[0]
	for k, z := range &st.weights[2] {
		for j, y := range &st.weights[1] {
			row, w := values[st.first+s.size[0]*(j+s.size[1]*k):][:3], amount*z*y
			row[0], row[1], row[2] = row[0]+w*x[0], row[1]+w*x[1], row[2]+w*x[2]
		}
	}
}

func (s *spline) scalar(p r3.Vec) float64 {
	st := s.stencilAt(p)
	return s.gather(&st, s.coefficients)
}

func (s *spline) vector(p r3.Vec) r3.Vec {
	st, c, n := s.stencilAt(p), s.coefficients, s.knots()
	return r3.Vec{X: s.gather(&st, c), Y: s.gather(&st, c[n:]), Z: s.gather(&st, c[2*n:])}
}

// demand asks that the spline at a point, along a direction, fall by miss.
// For one component the direction is {X: 1}.
type demand struct {
	at, direction r3.Vec
	miss, areaMm2 float64
}

// meet changes the spline to lessen the sum of the demands' squared misses and its own
// energy, by some steps of conjugate gradients with a diagonal preconditioner.
func (s *spline) meet(demands []demand, steps int) {
	n, count := s.knots(), len(s.coefficients)
	components := count / n
	stencils, directions := make([]stencil, len(demands)), make([][3]float64, len(demands))
	residual, diagonal, scratch := make([]float64, count), make([]float64, count), make([]float64, n)
	s.resist(residual, s.coefficients, scratch)
	floats.Scale(-1, residual)
	h := s.stepMm
	floats.AddConst(42*s.bending/h+6*s.stretching*h+s.fading*h*h*h, diagonal)
	for i, d := range demands {
		stencils[i], directions[i] = s.stencilAt(d.at), [3]float64{d.direction.X, d.direction.Y, d.direction.Z}
		for c, x := range directions[i][:components] {
			s.scatter(&stencils[i], residual[c*n:], -d.areaMm2*d.miss*x)
			s.scatter(&stencils[i], diagonal[c*n:], d.areaMm2*x*x/4) // a quarter stands for the squaring of the weights
		}
	}
	search, scaled, product := make([]float64, count), make([]float64, count), make([]float64, count)
	previous := 1.0
	for range steps {
		current := floats.Dot(residual, floats.DivTo(scaled, residual, diagonal))
		if current < 1e-9 {
			return
		}
		floats.AddScaledTo(search, scaled, current/previous, search)
		s.resist(product, search, scratch)
		for i := range demands {
			var change float64
			for c, x := range directions[i][:components] {
				change += x * s.gather(&stencils[i], search[c*n:])
			}
			for c, x := range directions[i][:components] {
				s.scatter(&stencils[i], product[c*n:], demands[i].areaMm2*change*x)
			}
		}
		step := current / floats.Dot(search, product)
		floats.AddScaled(s.coefficients, step, search)
		floats.AddScaled(residual, -step, product)
		previous = current
	}
}

// resist sets force to the gradient of half the energy of some coefficients.
func (s *spline) resist(force, coefficients, scratch []float64) {
	n, h := s.knots(), s.stepMm
	for at := 0; at < len(force); at += n {
		f, c := force[at:at+n], coefficients[at:at+n]
		s.laplacian(scratch, c)
		s.laplacian(f, scratch)
		for i := range f {
			f[i] = s.bending/h*f[i] + s.stretching*h*scratch[i] + s.fading*h*h*h*c[i]
		}
	}
}

// laplacian sets each of out to the sum of how far its knot exceeds its neighbours.
func (s *spline) laplacian(out, in []float64) {
	clear(out)
	stride := 1
	for _, size := range s.size {
		for block := 0; block < len(in); block += stride * size {
			for i := block; i < block+stride*(size-1); i++ {
				d := in[i] - in[i+stride]
				out[i] += d
				out[i+stride] -= d
			}
		}
		stride *= size
	}
}
