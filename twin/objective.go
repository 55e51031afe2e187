package twin

import (
	"context"
	"slices"

	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// Objective is the function that a job's first run minimises, for those who
// would study it or bring an optimizer of their own. Its value is on the scale
// of a negative log probability, with the heart in its usual pose.
//
// With one junction its five unknowns are ab (negative in the RV), rt, tm, the
// onset in ms and the logarithm of the slowness. With more, their number and
// meaning may change between releases. It is not safe for concurrent use.
type Objective struct {
	hypothesis *core.Hypothesis
	start      []float64
}

// Objective prepares the model for a job, as Calibrate would.
func (m *Model) Objective(ctx context.Context, job Job) (*Objective, error) {
	c, err := m.newCalibration(job)
	if err == nil {
		err = c.prepare(ctx)
	}
	if err != nil {
		return nil, err
	}
	h := core.NewRun(c.plan(0)).Hypothesis
	return &Objective{h, h.Values()}, nil
}

// Bounds returns the range of each unknown, and its value before any search.
func (o *Objective) Bounds() (lower, upper, start []float64) {
	for _, v := range o.hypothesis.Variables {
		lower, upper = append(lower, v.Low), append(upper, v.High)
	}
	return lower, upper, slices.Clone(o.start)
}

// Value evaluates x by the travel-time table. It allocates nothing.
func (o *Objective) Value(x []float64) float64 {
	o.hypothesis.SetValues(x)
	return o.hypothesis.Energy()
}

// Gradient is like Value, and also sets byX to the derivatives.
func (o *Objective) Gradient(x, byX []float64) float64 {
	o.hypothesis.SetValues(x)
	energy := o.hypothesis.Gradient()
	for i, v := range o.hypothesis.Variables {
		byX[i] = *v.ByX
	}
	return energy
}

// RMSEMV returns the table's estimate of the RMSE at the x of the last Value or Gradient.
func (o *Objective) RMSEMV() float64 { return o.hypothesis.Beats[0].RMSEMV() }

// MarchingRMSEMV returns the RMSE at x by the marching solver on the full mesh.
func (o *Objective) MarchingRMSEMV(x []float64) (float64, error) {
	o.hypothesis.SetValues(x)
	return o.hypothesis.MarchingRMSEMV(o.hypothesis.Beats[0])
}
