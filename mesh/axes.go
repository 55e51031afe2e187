package mesh

import "gonum.org/v1/gonum/spatial/r3"

// Axes are a heart's own directions, as orthogonal unit vectors.
type Axes struct {
	// ToBase runs along the LV from its apex, and ToRV across it.
	ToBase, ToRV, ToAnterior r3.Vec
}

// UsualAxes returns how an ordinary heart lies in the body frame: the apex points
// left, forward and down, and the RV is in front and to the right.
func UsualAxes() Axes {
	toBase := r3.Unit(r3.Vec{X: -0.62, Y: 0.55, Z: 0.55})
	anterior := r3.Unit(r3.Cross(toBase, r3.Vec{X: -0.72, Y: -0.68, Z: -0.1}))
	return Axes{ToBase: toBase, ToRV: r3.Cross(anterior, toBase), ToAnterior: anterior}
}
