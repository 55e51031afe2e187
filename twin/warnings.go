package twin

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// The codes of a fit's warnings.
const (
	WarnPoorFit         = "poor-fit"
	WarnAtBound         = "parameter-at-bound"
	WarnUnfamiliar      = "unfamiliar-ecg"
	WarnUnfamiliarHeart = "unfamiliar-heart"
)

// A fit is poor beyond either of these.
const (
	maxRelativeError = 0.25
	minCorrelation   = 0.9
)

func warnings(m *Member) (list []ecg.Warning) {
	if m.Expectation != nil && m.Expectation.Unfamiliar {
		list = append(list, ecg.Warnf(WarnUnfamiliar,
			"this QRS is unlike any that the prior learned from, so the band is wider and the patterns mean little; check the leads' order and the QRS window"))
	}
	if m.Expectation != nil && m.Expectation.UnfamiliarHeart {
		list = append(list, ecg.Warnf(WarnUnfamiliarHeart,
			"this heart's size is unlike any that the prior learned from, so the fit does without the learned map; check the mesh's unit"))
	}
	if f := m.Fit; f.RelativeError > maxRelativeError || f.Correlation < minCorrelation {
		list = append(list, ecg.Warnf(WarnPoorFit,
			"the twin misses %.0f%% of the signal, with a mean correlation of %.2f, so do not trust its map; check the QRS window and the leads",
			100*f.RelativeError, f.Correlation))
	}
	if names := atBounds(m); len(names) > 0 {
		list = append(list, ecg.Warnf(WarnAtBound,
			"the fit stopped at the limit of %s, so this heart may be unlike the model's", strings.Join(names, " and ")))
	}
	return list
}

// atBounds names the parameters that lie at the end of their range.
func atBounds(m *Member) (names []string) {
	p, maxTurnRad := &m.Parameters, core.MaxTurnRad
	if m.Expectation != nil && !m.Expectation.UnfamiliarHeart {
		maxTurnRad = core.MaxLearnedTurnRad
	}
	near := func(x, low, high float64) bool { return math.Min(x-low, high-x) < 0.005*(high-low) }
	anyNear := func(v r3.Vec, limit float64) bool {
		return near(v.X, -limit, limit) || near(v.Y, -limit, limit) || near(v.Z, -limit, limit)
	}
	if near(p.Slowness, core.MinSlowness, core.MaxSlowness) {
		names = append(names, fmt.Sprintf("the conduction speed (%.2f m/s along the fibres)", p.Speeds.Fibre))
	}
	if anyNear(p.Pose.Turn, maxTurnRad) {
		names = append(names, "the heart's rotation")
	}
	if anyNear(p.Pose.Shift, core.MaxShiftMm) {
		names = append(names, "the heart's position")
	}
	return names
}
