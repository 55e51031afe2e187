package mesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// TetFrame returns the fibre and sheet directions of a tetrahedron, as
// orthogonal unit vectors. Each is the principal eigenvector of the sum of the
// four nodal v vᵀ, a mean that ignores their signs; the sheet is then made
// orthogonal to the fibre. Without sheets, it is any such direction.
func (h *Heart) TetFrame(tet int) (fibre, sheet r3.Vec) {
	fibre = meanAxis(h.Fibre, h.Tets[tet])
	if h.Sheet != nil {
		sheet = meanAxis(h.Sheet, h.Tets[tet])
	}
	sheet = r3.Sub(sheet, r3.Scale(r3.Dot(sheet, fibre), fibre))
	if r3.Norm2(sheet) < 1e-10 {
		return fibre, perpendicular(fibre)
	}
	return fibre, unit(sheet)
}

func meanAxis(field []r3.Vec, nodes [4]int32) r3.Vec {
	var x, y, z r3.Vec // rows of the sum
	for _, n := range nodes {
		v := field[n]
		x, y, z = r3.Add(x, r3.Scale(v.X, v)), r3.Add(y, r3.Scale(v.Y, v)), r3.Add(z, r3.Scale(v.Z, v))
	}
	// The largest eigenvalue in closed form, from the trigonometric solution
	// of the characteristic cubic of the traceless part.
	mean := (x.X + y.Y + z.Z) / 3
	x.X, y.Y, z.Z = x.X-mean, y.Y-mean, z.Z-mean
	p := math.Sqrt((r3.Norm2(x) + r3.Norm2(y) + r3.Norm2(z)) / 6)
	largest := 2 * p * cosOfThird(clamp(r3.Dot(x, r3.Cross(y, z))/(2*p*p*p), -1, 1))
	x.X, y.Y, z.Z = x.X-largest, y.Y-largest, z.Z-largest

	// The eigenvector is orthogonal to all rows of the shifted matrix.
	if axis := longest(r3.Cross(x, y), r3.Cross(y, z), r3.Cross(z, x)); r3.Norm2(axis) > 1e-14*p*p*p*p {
		return unit(axis)
	}
	// Two eigenvalues tie, so any direction in their plane is as good.
	return perpendicular(longest(x, y, z))
}

// cosOfThird returns cos(θ/3) given cos θ, for θ up to π.
func cosOfThird(cos float64) float64 {
	if !(cos > 0.9) {
		return math.Cos(math.Acos(cos) / 3)
	}
	// Where the four directions nearly agree, as most do, its series and one of Newton's steps on 4c³ − 3c = cos θ are quicker.
	d := 1 - cos
	c := 1 - d*(1.0/9+d*(4.0/243+d*(28.0/6561+d*80.0/59049)))
	return c - (c*(4*c*c-3)-cos)/(12*c*c-3)
}

func longest(a, b, c r3.Vec) r3.Vec {
	if r3.Norm2(b) > r3.Norm2(a) {
		a = b
	}
	if r3.Norm2(c) > r3.Norm2(a) {
		return c
	}
	return a
}

// perpendicular returns some unit vector at a right angle to v.
func perpendicular(v r3.Vec) r3.Vec {
	w := longest(r3.Vec{X: -v.Y, Y: v.X}, r3.Vec{Y: -v.Z, Z: v.Y}, r3.Vec{X: v.Z, Z: -v.X})
	if r3.Norm2(w) == 0 {
		return r3.Vec{X: 1}
	}
	return unit(w)
}

// unit is r3.Unit without its slow guard against overflow.
func unit(v r3.Vec) r3.Vec { return r3.Scale(1/geom.Length(v), v) }
