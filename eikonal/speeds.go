// Package eikonal computes when a wavefront reaches each node of a heart: exactly,
// by fast marching, and approximately but far faster, from a table of travel times.
// Lengths are in mm, times in ms and speeds in m/s, which is mm/ms.
package eikonal

import "fmt"

// Speeds are the conduction speeds of healthy tissue, in m/s.
type Speeds struct {
	Fibre  float64 `json:"fibre"`
	Sheet  float64 `json:"sheet"` // across the wall
	Normal float64 `json:"normal"`
	// Endo is the speed in any direction along the endocardial surface.
	// Zero means that there is no such layer.
	Endo float64 `json:"endo"`
}

// The range of speeds that Validate accepts, in m/s.
const (
	minSpeed = 0.05
	maxSpeed = 10
)

// Validate reports a speed that no heart has.
func (v Speeds) Validate() error {
	names := [...]string{"fibre", "sheet", "normal", "endocardial"}
	for i, speed := range [...]float64{v.Fibre, v.Sheet, v.Normal, v.Endo} {
		if noLayer := i == 3 && speed == 0; !noLayer && !(speed >= minSpeed && speed <= maxSpeed) {
			return fmt.Errorf("the %s speed is %g m/s; give one from %g to %d", names[i], speed, minSpeed, maxSpeed)
		}
	}
	return nil
}

// Scaled returns the speeds multiplied by a factor.
func (v Speeds) Scaled(factor float64) Speeds {
	return Speeds{v.Fibre * factor, v.Sheet * factor, v.Normal * factor, v.Endo * factor}
}

// relative returns the speeds over that along the fibres. They are rounded, so that all multiples of v give the same.
func (v Speeds) relative() Speeds {
	ratio := func(speed float64) float64 { return float64(float32(speed / v.Fibre)) }
	return Speeds{1, ratio(v.Sheet), ratio(v.Normal), ratio(v.Endo)}
}
