package render

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Camera looks at the heart from far away. The zero value is the anterior view,
// with the patient's head up.
type Camera struct {
	// AzimuthDeg moves the viewer toward the patient's left: 45 is the left
	// anterior oblique view. ElevationDeg moves the viewer toward the head.
	// RollDeg then tilts the viewer's own head to the left.
	AzimuthDeg, ElevationDeg, RollDeg float64
	// Zoom 1 just fits the heart from any side, so that it keeps its size as it
	// turns. Zero fills the picture with this one view.
	Zoom float64
}

const degree = math.Pi / 180

// lookFrom returns the camera that lies along toward, with up at the top of its picture.
func lookFrom(toward, up r3.Vec) Camera {
	c := Camera{
		AzimuthDeg:   math.Atan2(toward.X, -toward.Y) / degree,
		ElevationDeg: math.Atan2(toward.Z, math.Hypot(toward.X, toward.Y)) / degree,
	}
	level := c.basis()
	c.RollDeg = math.Atan2(-r3.Dot(up, level.right), r3.Dot(up, level.up)) / degree
	return c
}

// Turned returns the camera after the near side of the heart is dragged to the
// right and upward in the picture.
func (c Camera) Turned(rightDeg, upDeg float64) Camera {
	b := c.basis()
	b.toward, b.right = spin(b.toward, b.right, -rightDeg)
	b.toward, b.up = spin(b.toward, b.up, -upDeg)
	turned := lookFrom(b.toward, b.up)
	turned.Zoom = c.Zoom
	return turned
}

// See returns a direction of the body frame with x to the right, y up and z toward the viewer.
func (c Camera) See(direction r3.Vec) r3.Vec { return c.basis().see(direction) }

// spin turns two perpendicular vectors in their plane, from a toward b.
func spin(a, b r3.Vec, deg float64) (r3.Vec, r3.Vec) {
	sin, cos := math.Sincos(deg * degree)
	return r3.Add(r3.Scale(cos, a), r3.Scale(sin, b)), r3.Sub(r3.Scale(cos, b), r3.Scale(sin, a))
}

// basis holds the picture's directions in the body frame.
type basis struct{ right, up, toward r3.Vec }

func (c Camera) basis() basis {
	sinA, cosA := math.Sincos(c.AzimuthDeg * degree)
	sinE, cosE := math.Sincos(c.ElevationDeg * degree)
	right := r3.Vec{X: cosA, Y: sinA}
	toward := r3.Vec{X: sinA * cosE, Y: -cosA * cosE, Z: sinE}
	right, up := spin(right, r3.Cross(toward, right), c.RollDeg)
	return basis{right, up, toward}
}

func (b basis) see(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(v, b.right), Y: r3.Dot(v, b.up), Z: r3.Dot(v, b.toward)}
}

// unsee is the inverse of see.
func (b basis) unsee(v r3.Vec) r3.Vec {
	return r3.Add(r3.Add(r3.Scale(v.X, b.right), r3.Scale(v.Y, b.up)), r3.Scale(v.Z, b.toward))
}

// Angles names the camera's direction as a C-arm would, such as "RAO 30, cranial 15".
func (c Camera) Angles() string {
	text := "AP"
	switch azimuth := math.Round(math.Remainder(c.AzimuthDeg, 360)); {
	case math.Abs(azimuth) == 180:
		text = "PA"
	case azimuth > 90:
		text = fmt.Sprintf("LPO %.0f", 180-azimuth)
	case azimuth < -90:
		text = fmt.Sprintf("RPO %.0f", 180+azimuth)
	case azimuth > 0:
		text = fmt.Sprintf("LAO %.0f", azimuth)
	case azimuth < 0:
		text = fmt.Sprintf("RAO %.0f", -azimuth)
	}
	if elevation := math.Round(c.ElevationDeg); elevation > 0 {
		text += fmt.Sprintf(", cranial %.0f", elevation)
	} else if elevation < 0 {
		text += fmt.Sprintf(", caudal %.0f", -elevation)
	}
	return text
}
