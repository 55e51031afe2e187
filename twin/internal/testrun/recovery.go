package testrun

import (
	"math/rand/v2"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// WithTWave is New for a run that fitted the whole beat.
func WithTWave(size Size) *record.Run {
	run := New(size)
	m := maker{size, rand.New(rand.NewPCG(3, 4))}
	continued := func(qrs ecg.Signal, samples int) ecg.Signal {
		for lead, mv := range qrs {
			qrs[lead] = slices.Concat(mv, m.values(samples-len(mv)))
		}
		return qrs
	}
	t := run.Target
	t.QTMs, t.Whole = t.QRSMs+280, continued(t.Leads, size.Samples+450)
	whole := t.WholeBeat()
	for _, member := range run.Result.Members {
		member.Recovery = &twin.Recovery{
			TWaveFit: twin.TWaveFit{RMSEMV: m.Float64(), Correlation: m.Float64()}, Coupling: -0.4,
			Potential: twin.ActionPotential{Sag: 0.1, SagMs: 240, FallMs: 30, TailMs: 13},
			Times:     m.times(), Simulated: continued(member.Simulated, whole.Len()),
		}
		for node := range member.Recovery.Times {
			member.Recovery.Times[node] += 250
		}
	}
	run.Result.Repolarisation = twin.Summarize(run.Heart, t, run.Result.Members).Repolarisation
	return run
}
