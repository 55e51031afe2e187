package ecg_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// FuzzAnalyze crops, retimes, clips and punctures a strip, and sets windows on it
// at random. Whatever is not refused must give targets that can be saved.
func FuzzAnalyze(f *testing.F) {
	for seed := range uint64(30) {
		f.Add(seed)
	}
	whole := strip("NVTTNB")
	f.Fuzz(func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 1))
		ms := 22 * math.Pow(whole.DurationMs()/23, rng.Float64())
		fromMs := rng.Float64() * (whole.DurationMs() - ms)
		part := crop(whole, fromMs, fromMs+ms)
		part.RateHz = []float64{500, 500, 500, 50, 257, 977, 8000}[rng.IntN(7)]
		ms = part.DurationMs()
		gapMs, gapLeads, rail, noise := ms*rng.Float64(), rng.IntN(1<<12)|-rng.IntN(2), 4*rng.Float64(), math.Pow(rng.Float64(), 8)
		gapEndMs, fill := gapMs+ms*math.Pow(rng.Float64(), 4), []float64{math.NaN(), 0}[rng.IntN(2)]
		r := restore(t, part, func(l ecg.Lead, ms, mv float64) float64 {
			if gapLeads>>l&1 == 1 && ms > gapMs && ms < gapEndMs {
				return fill
			}
			return min(mv+noise*rng.NormFloat64(), rail)
		})
		var c ecg.Choice
		if onset := ms * rng.Float64(); rng.IntN(2) == 0 {
			c.InFile = ecg.QRSWindow{OnsetMs: onset, OffsetMs: onset + min(ms-onset, 400)*rng.Float64()}
		}
		a, err := ecg.AnalyzeFor(r, c)
		if err != nil {
			return
		}
		choices := []ecg.Choice{c}
		for i := range a.Morphologies {
			choices = append(choices, ecg.Choice{Morphology: i + 1})
		}
		for _, c := range choices {
			got := target(t, a, c)
			if _, err := json.Marshal(got); err != nil { // JSON has no NaN
				t.Error(err)
			}
			// A saved run asks this of the lengths.
			n, whole := got.Leads.Len(), got.Whole.Len()
			if whole < n || got.QTMs != 0 && (got.QTMs < got.QRSMs+2*ecg.MarginMs || got.QTMs > float64(whole-1-ecg.MarginMs)) {
				t.Errorf("a QRS of %g ms in %d samples, and a QT of %g ms in %d", got.QRSMs, n, got.QTMs, whole)
			}
			for l := range ecg.NumLeads {
				if len(got.Leads[l]) != n || len(got.Whole[l]) != whole {
					t.Errorf("lead %v has %d and %d samples, and lead I %d and %d", l, len(got.Leads[l]), len(got.Whole[l]), n, whole)
				}
			}
		}
	})
}
