package ecg

import (
	"fmt"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg/internal/leadorder"
)

// The checks here hold the names and the rate that a file gave against its signal.

const (
	// A heart beats within this range, per minute.
	minHeartRate, maxHeartRate = 20, 320
	// shortestLikelyQRSMs is below a newborn's.
	shortestLikelyQRSMs = 45
)

// limbSums spells each derived limb lead as a sum of I and II.
var limbSums = [V1]string{III: "II − I", AVR: "−(I + II)/2", AVL: "I − II/2", AVF: "II − I/2"}

// checkLimbLeads holds a QRS against Einthoven's relation and Goldberger's
// three. A lead must fail in the recording too: medians and the wander filter
// treat each lead on its own, and so bend the relations where noise is high.
func (a *Analysis) checkLimbLeads(qrs *Signal, r *Recording) {
	unusable := func(l Lead) bool { return a.Unusable[l] || a.Morphologies[0].Unusable[l] }
	if unusable(I) || unusable(II) {
		return
	}
	products, raw := leadorder.Of(qrs[:V1]), leadorder.OfChanges(r.Leads[:V1])
	worst, misfit := III, 0.0
	for l := III; l <= AVF; l++ {
		m := products.Misfit(int(l), limbWeights[l], int(I), int(II))
		if !unusable(l) && m > misfit && raw.Misfit(int(l), limbWeights[l], int(I), int(II)) > leadorder.MaxMisfit/2 {
			worst, misfit = l, m
		}
	}
	if misfit <= leadorder.MaxMisfit {
		return
	}
	cause := "so the leads are scaled apart or misnamed; if the file's gains are wrong (as in LUDB) try --gain 1000, else check --leads"
	var misnamed []string
	for l, named := range products.FindLimbs() {
		if named != l {
			misnamed = append(misnamed, fmt.Sprintf("%v is really %v", Lead(named), Lead(l)))
		}
	}
	if len(misnamed) > 0 {
		cause = "and the limb leads agree if " + strings.Join(misnamed, " and ") + "; name them with --leads"
	}
	a.warn(WarnLimbLeads, "%v differs from %s by %.0f%%, %s", worst, limbSums[worst], 100*misfit, cause)
}

// checkTimeScale warns of beats that no heart gives, as a wrong sample rate makes them.
func (a *Analysis) checkTimeScale() {
	var intervalsMs []float64
	for i := 1; i < len(a.Beats); i++ {
		intervalsMs = append(intervalsMs, a.Beats[i].TimeMs-a.Beats[i-1].TimeMs)
	}
	if len(intervalsMs) >= 2 {
		if perMinute := 60000 / median(intervalsMs); perMinute < minHeartRate || perMinute > maxHeartRate {
			a.warn(WarnDoubtfulQRS, "a heart rate of %.0f a minute is hardly possible; check --rate", perMinute)
			return
		}
	}
	if m := &a.Morphologies[0]; m.QRSMs() < shortestLikelyQRSMs && !m.Paced && !m.byHand {
		a.warn(WarnDoubtfulQRS, "a QRS of %.0f ms is shorter than a human heart's; check --rate, and set the window with --qrs if it holds only a pacing spike", m.QRSMs())
	}
}
