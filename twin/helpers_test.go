package twin_test

import (
	"sync"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var model = sync.OnceValue(func() *twin.Model { return twin.NewModel(sampledata.Heart(), twin.ModelOptions{}) })

// simulatedTarget returns the beat of some junctions, and its map.
func simulatedTarget(junctions ...twin.Junction) (*ecg.Target, twin.Map) {
	activation := must(model().Activate(twin.DefaultSettings().Speeds.Scaled(1.15), model().Sources(junctions)))
	qrs := int(activation.TotalMs())
	leads := must(model().ECG(activation, twin.Parameters{Anisotropy: 3}, -ecg.MarginMs, qrs+1+2*ecg.MarginMs))
	return &ecg.Target{Leads: leads, QRSMs: float64(qrs)}, activation
}

// lateLeft is a beat in which the LV follows the RV by 40 ms.
var lateLeft = sync.OnceValues(func() (*ecg.Target, twin.Map) {
	var junctions []twin.Junction
	for i, rt := range []float64{0.8, 0.5, 0.1, 0.3} {
		junctions = append(junctions,
			twin.Junction{Coord: mesh.Coord{Ventricle: mesh.RV, AB: 0.45, RT: rt}, OnsetMs: 6 * float64(i)},
			twin.Junction{Coord: mesh.Coord{Ventricle: mesh.LV, AB: 0.5, RT: rt}, OnsetMs: 40 + 6*float64(i)})
	}
	return simulatedTarget(junctions...)
})

func job(runs int) twin.Job {
	target, _ := lateLeft()
	s := twin.DefaultSettings()
	s.Runs, s.Seed = runs, testenv.Seed()
	return twin.Job{Target: target, Settings: s}
}
