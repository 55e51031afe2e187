package prepare_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/internal/testscan"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

func TestHeartsOfEveryShapeAreRebuilt(t *testing.T) {
	testenv.Slow(t)
	random := rand.New(rand.NewPCG(testenv.Seed(), 5))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	protocols := []testscan.Protocol{
		{PixelMm: 1.8, SliceMm: 10, ShiftMm: 2.5, BelowMitralMm: 3},
		{PixelMm: 1.4, SliceMm: 8, ShiftMm: 1.5, BelowMitralMm: -99},
		{PixelMm: 2, SliceMm: 10, ShiftMm: 2, BelowMitralMm: 22},
		{PixelMm: 1.5, SliceMm: 1.5, Axial: true},
		{PixelMm: 1.5, SliceMm: 6, Axial: true},
		{PixelMm: 1.5, SliceMm: 2, BelowMitralMm: 10},
		{PixelMm: 1.5, SliceMm: 15, ShiftMm: 1, BelowMitralMm: 3},
	}
	for i := range 3 * len(protocols) {
		d, wall := between(36, 75), between(5.5, 15)
		shape := heartshape.Shape{LVDiameterMm: d, LVLengthMm: d * between(1.4, 1.9), LVWallMm: wall, SeptumMm: wall * between(1, 1.4), RVWidthMm: d * between(0.5, 1), RVWallMm: between(3, 5)}
		protocol, rvWall := protocols[i%len(protocols)], []int16{0, testscan.RVWall, testscan.Muscle}[i/len(protocols)]
		protocol.Seed = random.Uint64()
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			truth := familyHeart(shape)
			path := testscan.Write(t, testscan.Cut(truth, protocol).Renumbered(1, 2, 3, rvWall))
			r := loadMap(t, prepare.Files{Heart: path})
			checkSound(t, r)
			lv, rv := gapMm(r.Heart, truth, mesh.LVEndo), gapMm(r.Heart, truth, mesh.RVEndo)
			muscle := r.Heart.Volume() / truth.Volume()
			t.Logf("%.0f: gaps %.1f and %.1f mm, muscle × %.2f, %.0f %s", shape, lv, rv, muscle, r.Heart.Scan.Covered, noteOn(r, "Slices"))
			// The mean of the shifts cannot be known, and a wall that is added has its own thickness.
			if max(lv, rv) > 2.2+0.5*protocol.ShiftMm || math.Abs(muscle-1) > 0.2 || r.Heart.Body.Turn != (r3.Vec{}) {
				t.Errorf("the heart is not the true one; it is turned by %v", r.Heart.Body.Turn)
			}
		})
	}
}
