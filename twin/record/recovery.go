package record

import (
	"archive/zip"
	"errors"
	"fmt"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// A run has these entries only if a T wave was fitted.
const (
	recoveryName       = "result/recovery.f32"
	wholeBeatsName     = "result/whole.f64"
	repolarisationName = "result/repolarisation.f32"
)

// recoveries lists those of the members that have one.
func recoveries(result *twin.Result) (list []*twin.Recovery) {
	for _, m := range result.Members {
		if m != nil && m.Recovery != nil {
			list = append(list, m.Recovery)
		}
	}
	return list
}

func repolarisationMaps(p *twin.Repolarisation) []*twin.Map {
	return []*twin.Map{&p.Mean, &p.Sigma, &p.Low, &p.High, &p.APD}
}

func writeRecovery(w *writer, result *twin.Result) {
	var maps [][]float32
	var traces [][]float64
	for _, r := range recoveries(result) {
		maps, traces = append(maps, r.Times), append(traces, r.Simulated[:]...)
	}
	if maps != nil {
		w.add(recoveryName, zip.Store, f32.encode(maps...))
		w.add(wholeBeatsName, zip.Store, f64.encode(traces...))
	}
	if p := result.Repolarisation; p != nil {
		w.add(repolarisationName, zip.Store, f32.encode(p.Mean, p.Sigma, p.Low, p.High, p.APD))
	}
}

func readRecovery(r *reader, result *twin.Result, nodes int, target *ecg.Target) {
	if list, whole := recoveries(result), target.WholeBeat(); list != nil {
		maps, traces := f32.stream(r, recoveryName), f64.stream(r, wholeBeatsName)
		for _, recovery := range list {
			recovery.Times = maps.take(1, nodes)
			for lead := range recovery.Simulated {
				recovery.Simulated[lead] = traces.take(1, whole.Len())
			}
		}
		maps.end()
		traces.end()
	}
	if p := result.Repolarisation; p != nil {
		ensemble := f32.stream(r, repolarisationName)
		for _, m := range repolarisationMaps(p) {
			*m = ensemble.take(1, nodes)
		}
		ensemble.end()
	}
}

func (r *Run) checkRecovery() error {
	list, nodes, whole := recoveries(r.Result), len(r.Heart.Nodes), r.Target.WholeBeat()
	for i, recovery := range list {
		if r.Target.QTMs == 0 || !soundMap(recovery.Times, nodes) || !soundSignal(&recovery.Simulated, whole.Len()) {
			return fmt.Errorf("recovery %d does not suit the heart or the target", i+1)
		}
		if p := recovery.Potential; !soundTWaveFit(recovery.TWaveFit) || !sound(recovery.SpreadMs[:]...) || !sound(p.Tilt[:]...) ||
			!sound(recovery.Coupling, p.Sag, p.SagMs, p.FallMs, p.TailMs) {
			return fmt.Errorf("recovery %d has an impossible figure", i+1)
		}
	}
	p := r.Result.Repolarisation
	if p == nil {
		return nil
	}
	if len(list) != len(r.Result.Members) || slices.ContainsFunc(repolarisationMaps(p), func(m *twin.Map) bool { return !soundMap(*m, nodes) }) {
		return errors.New("the ensemble's recovery does not suit its runs or the heart")
	}
	if len(p.Segments) != mesh.NumSegments || !soundTWaveFit(p.TWaveFit) || !soundFigures(p.DispersionMs) ||
		!soundActivation(twin.Activation{TotalMs: p.MeanAPDMs, SigmaMs: p.BandWidthMs, Segments: p.Segments}) {
		return errors.New("the ensemble's recovery has an impossible figure")
	}
	return nil
}

func soundTWaveFit(f twin.TWaveFit) bool {
	return soundFigures(f.RMSEMV, f.Correlation) && soundFigures(f.LeadCorrelation[:]...)
}
