package record

import (
	"archive/zip"

	"github.com/cardiotwin/cardiotwin/twin"
)

// writeMaps writes the arrays that a result's JSON leaves out.
func writeMaps(w *writer, result *twin.Result) {
	var maps [][]float32
	var traces [][]float64
	for _, member := range result.Members {
		maps = append(maps, member.Activation)
		traces = append(traces, member.Simulated[:]...)
	}
	w.add("result/activation.f32", zip.Store, f32.encode(maps...))
	w.add("result/simulated.f64", zip.Store, f64.encode(traces...))
	w.add("result/ensemble.f32", zip.Store, f32.encode(result.Mean, result.Sigma, result.Low, result.High))
	writeRecovery(w, result)
}

func readResult(r *reader, nodes, samples int) *twin.Result {
	result := new(twin.Result)
	r.json("result.json", result)
	maps := f32.stream(r, "result/activation.f32")
	traces := f64.stream(r, "result/simulated.f64")
	for _, member := range result.Members {
		if member == nil {
			r.fail("result.json has an empty member")
			break
		}
		member.Activation = maps.take(1, nodes)
		for lead := range member.Simulated {
			member.Simulated[lead] = traces.take(1, samples)
		}
	}
	maps.end()
	traces.end()

	ensemble := f32.stream(r, "result/ensemble.f32")
	for _, m := range []*twin.Map{&result.Mean, &result.Sigma, &result.Low, &result.High} {
		*m = ensemble.take(1, nodes)
	}
	ensemble.end()
	return result
}
