package prepare

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

const (
	skyDirections = 96
	depthPixels   = 128
	// Light that grazes a surface is left out: its own pixel would shade it.
	grazingCos = 0.3
	// A node is lit if nothing lies more than this many pixels in front of it.
	shadowPixels = 2.5
)

// castShadows returns the share of the sky that each boundary node sees: about 1 on
// the epicardium and the base, a half at the rim of a cavity, and less inside.
func (s *boundary) castShadows() []float64 {
	centre, radius := s.centre(s.nodes), 0.0
	for _, n := range s.nodes {
		radius = max(radius, geom.Distance(s.points[n], centre))
	}
	scale := (depthPixels/2 - 1) / radius
	lit, all := make([]float64, len(s.points)), make([]float64, len(s.points))
	seen := make([]r3.Vec, len(s.points))
	var depth depthMap
	for i := range skyDirections {
		toSky := onSphere(i, skyDirections)
		x := across(r3.Vec{Z: 1}, toSky)
		y := r3.Cross(toSky, x)
		for _, n := range s.nodes {
			p := r3.Scale(scale, r3.Sub(s.points[n], centre))
			seen[n] = r3.Vec{X: r3.Dot(p, x) + depthPixels/2, Y: r3.Dot(p, y) + depthPixels/2, Z: r3.Dot(p, toSky) + depthPixels}
		}
		depth = depthMap{}
		for _, face := range s.faces {
			depth.draw(&seen[face[0]], &seen[face[1]], &seen[face[2]])
		}
		for _, n := range s.nodes {
			if cos := r3.Dot(s.normal[n], toSky); cos > grazingCos {
				all[n] += cos
				if p := seen[n]; depth[int(p.Y+0.5)][int(p.X+0.5)] < p.Z+shadowPixels {
					lit[n] += cos
				}
			}
		}
	}
	for _, n := range s.nodes {
		if all[n] > 0 {
			lit[n] /= all[n]
		}
	}
	return lit
}

// onSphere returns the i-th of n evenly spread directions.
func onSphere(i, n int) r3.Vec {
	z := 1 - (2*float64(i)+1)/float64(n)
	sin, cos := math.Sincos(2 * math.Pi * math.Phi * float64(i))
	r := math.Sqrt(1 - z*z)
	return r3.Vec{X: r * cos, Y: r * sin, Z: z}
}

// depthMap holds the height of the topmost surface at each pixel, or 0.
type depthMap [depthPixels + 1][depthPixels + 1]float64

// draw adds a triangle, if it faces up.
func (d *depthMap) draw(a, b, c *r3.Vec) {
	area := (b.X-a.X)*(c.Y-a.Y) - (b.Y-a.Y)*(c.X-a.X)
	if !(area > 0) {
		return
	}
	left, right := span(a.X, b.X, c.X)
	low, high := span(a.Y, b.Y, c.Y)
	for j := low; j <= high; j++ {
		for i := left; i <= right; i++ {
			x, y := float64(i)-a.X, float64(j)-a.Y
			u, v := x*(c.Y-a.Y)-y*(c.X-a.X), y*(b.X-a.X)-x*(b.Y-a.Y)
			if u >= 0 && v >= 0 && u+v <= area {
				d[j][i] = max(d[j][i], a.Z+(u*(b.Z-a.Z)+v*(c.Z-a.Z))/area)
			}
		}
	}
}

// span returns the first and last pixel between three positive coordinates.
func span(a, b, c float64) (first, last int) {
	return min(int(a), int(b), int(c)) + 1, max(int(a), int(b), int(c))
}

func (s *boundary) meanOpenness(p patch) (mean float64) {
	open := s.openness()
	for _, n := range p.nodes {
		mean += open[n] * s.area[n] / p.area
	}
	return mean
}
