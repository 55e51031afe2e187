package report

import (
	"io"
	"math"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// WriteActivation writes a mesh as a VTU file, with one map as the point array "activation".
func WriteActivation(w io.Writer, m *mesh.Mesh, activation twin.Map) error {
	return meshio.WriteVTU(w, m, mapArray("activation", activation))
}

// writeVTU writes the reported run's map, the ensemble's, and the heart's own arrays.
func writeVTU(w io.Writer, run *record.Run) error {
	arrays := []meshio.Array{
		mapArray("activation", run.Reported().Activation),
		mapArray("activation_mean", run.Result.Mean),
		mapArray("activation_sigma", run.Result.Sigma),
		mapArray("activation_low", run.Result.Low),
		mapArray("activation_high", run.Result.High),
	}
	if chances := run.Result.OriginProbability(run.Heart); chances != nil {
		arrays = append(arrays, mapArray("origin_probability", chances))
	}
	if p := run.Result.Repolarisation; p != nil {
		arrays = append(arrays,
			mapArray("repolarisation", run.Reported().Recovery.Times), mapArray("apd", run.Reported().Durations()),
			mapArray("repolarisation_mean", p.Mean), mapArray("repolarisation_sigma", p.Sigma),
			mapArray("repolarisation_low", p.Low), mapArray("repolarisation_high", p.High), mapArray("apd_mean", p.APD))
	}
	return meshio.WriteVTU(w, &run.Heart.Mesh, append(arrays, meshio.HeartArrays(run.Heart)...)...)
}

// mapArray has NaN where no wave arrives: ParaView gives that a colour of its
// own, whereas an infinity would spoil the colour scale.
func mapArray(name string, times twin.Map) meshio.Array {
	values := make([]float64, len(times))
	for i, t := range times {
		if values[i] = float64(t); math.IsInf(values[i], 0) {
			values[i] = math.NaN()
		}
	}
	return meshio.Array{Name: name, Values: values}
}
