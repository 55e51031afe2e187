package ecg_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
)

func middle(x []float64) float64 {
	slices.Sort(x)
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

// markedQT returns the QT that LUDB's cardiologists marked, as medians over the beats of the
// commonest shape: in the median lead, and from the earliest onset to the latest end in any lead.
func markedQT(t *testing.T, header string, a *ecg.Analysis) (oneLeadMs, allLeadsMs float64) {
	const tMark = 27
	var onsets, ends = map[float64][]float64{}, map[float64][]float64{}
	for lead := range ecg.NumLeads {
		marks := annotations(t, header, lead)
		for i := 1; i+4 < len(marks); i++ {
			beat := slices.IndexFunc(a.Beats, func(b ecg.Beat) bool { return b.Morphology == 1 && math.Abs(b.TimeMs-marks[i].ms) < 100 })
			if marks[i].code == qrsMark && marks[i+3].code == tMark && beat >= 0 {
				at := a.Beats[beat].TimeMs
				onsets[at], ends[at] = append(onsets[at], marks[i-1].ms), append(ends[at], marks[i+4].ms)
			}
		}
	}
	var one, all []float64
	for at, on := range onsets {
		each := make([]float64, len(on))
		for i := range on {
			each[i] = ends[at][i] - on[i]
		}
		one, all = append(one, middle(each)), append(all, slices.Max(ends[at])-slices.Min(on))
	}
	return middle(one), middle(all)
}

func TestQTAgreesWithLUDBCardiologists(t *testing.T) {
	refs, inBand := references(t, "ludb/"), 0
	for _, r := range refs {
		a := analyze(t, r.Recording)
		low, high := markedQT(t, r.row["file"], a)
		beat := target(t, a, ecg.Choice{})
		if beat.QTMs >= low-15 && beat.QTMs <= high+15 {
			inBand++
		}
		t.Logf("%s: QT %g ms, marked %g to %g %s", r.row["file"], beat.QTMs, low, high, beat.NoTWave)
	}
	atLeast(t, "QT within 15 ms of the band", inBand, len(refs), 0.9)
}

func TestQTAgreesWithTheCarts(t *testing.T) {
	// Each is the QT that the cart wrote in its file.
	for file, wantMs := range map[string]float64{
		"ge-muse/example1.xml": 452, "ge-muse/example2.xml": 420, "ge-muse/example4.xml": 459, "hl7-aecg/Example_aECG.xml": 420,
		"philips-sierra/129DYPRG.XML": 476, "philips-sierra/3191723_ZZDEMOPTONLY_1-04_orig.xml": 352,
	} {
		qt := target(t, analyze(t, read(t, append([]string{"ecg"}, strings.Split(file, "/")...)...)), ecg.Choice{}).QTMs
		if t.Logf("%s: QT %g ms, the cart's %g", file, qt, wantMs); math.Abs(qt-wantMs) > 25 {
			t.Errorf("%s is over 25 ms from the cart", file)
		}
	}
}

// halfWave is one hump that lasts from one time to another.
func halfWave(ms, fromMs, toMs float64) float64 {
	return math.Pow(math.Sin(math.Pi*min(max((ms-fromMs)/(toMs-fromMs), 0), 1)), 2)
}

// withT repeats a QRS of about 80 ms that starts at 300 ms, and a wave whose time counts from that onset.
func withT(ms int, cycleMs float64, after func(ms float64) float64) *ecg.Recording {
	return simulate(ms, func(l ecg.Lead, ms float64) float64 {
		noise := 0.002 * math.Sin(ms*ms+float64(l))
		ms = math.Mod(ms-300+4*cycleMs, cycleMs)
		return noise + facing(l)*(halfWave(ms, 0, 50+float64(l))-0.5*halfWave(ms, 30, 80)+(1+0.1*float64(l%3))*after(ms))
	})
}

func TestEndOfTheTWave(t *testing.T) {
	plain := func(ms float64) float64 { return 0.25 * halfWave(ms, 180, 400) }
	for name, c := range map[string]struct {
		cycleMs, wantMs float64
		after           func(float64) float64
	}{
		"plain":      {1000, 400, plain},
		"U wave":     {1000, 400, func(ms float64) float64 { return plain(ms) + 0.08*halfWave(ms, 410, 600) }},
		"two-phased": {1000, 420, func(ms float64) float64 { return 0.1*halfWave(ms, 280, 420) - 0.2*halfWave(ms, 140, 330) }},
		"low":        {1000, 400, func(ms float64) float64 { return plain(ms) / 5 }},
		"long":       {1000, 560, func(ms float64) float64 { return 0.25 * halfWave(ms, 300, 560) }},
		"fast":       {420, 290, func(ms float64) float64 { return 0.25 * halfWave(ms, 120, 290) }},
	} {
		beat := target(t, analyze(t, withT(5000, c.cycleMs, c.after)), ecg.Choice{})
		if math.Abs(beat.QTMs-c.wantMs) > 20 {
			t.Errorf("%s: QT %g ms, want %g; %s", name, beat.QTMs, c.wantMs, beat.NoTWave)
		}
		if !slices.Equal(beat.Whole[ecg.V2][:beat.Leads.Len()], beat.Leads[ecg.V2]) {
			t.Errorf("%s: the whole beat does not begin with the QRS", name)
		}
	}
	for want, r := range map[string]*ecg.Recording{
		"flat":           withT(5000, 1000, func(float64) float64 { return 0 }),
		"recording ends": withT(620, 1000, plain),
	} {
		if beat := target(t, analyze(t, r), ecg.Choice{}); beat.QTMs != 0 || !strings.Contains(beat.NoTWave, want) {
			t.Errorf("QT %g ms and %q, want %q", beat.QTMs, beat.NoTWave, want)
		}
	}
}

func TestTEndByHand(t *testing.T) {
	a := analyze(t, withT(3000, 1000, func(float64) float64 { return 0 }))
	onset := a.Morphologies[0].OnsetMs
	if beat := target(t, a, ecg.Choice{TEndMs: onset + 380}); beat.QTMs != 380 || beat.NoTWave != "" {
		t.Errorf("QT %g ms, %q", beat.QTMs, beat.NoTWave)
	}
	for _, qt := range []float64{90, 900, math.NaN()} {
		if _, err := a.Target(ecg.Choice{TEndMs: onset + qt}); err == nil {
			t.Errorf("a QT of %g ms was taken", qt)
		}
	}
}
