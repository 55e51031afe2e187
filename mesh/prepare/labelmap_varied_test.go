package prepare_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/internal/simscan"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/internal/testscan"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

func TestHeartsOfEveryShapeAreRebuilt(t *testing.T) {
	testenv.Slow(t)
	random := rand.New(rand.NewPCG(testenv.Seed(), 5))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	protocols := []simscan.Protocol{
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
		protocol, rvWall := protocols[i%len(protocols)], []int16{0, simscan.RVWall, simscan.Muscle}[i/len(protocols)]
		protocol.Seed = random.Uint64()
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			truth := familyHeart(shape)
			path := testscan.Write(t, simscan.Cut(truth, protocol).Renumbered(1, 2, 3, rvWall))
			r := load(t, prepare.Files{Heart: path})
			checkSound(t, r)
			lv, rv := gapMm(r.Heart, truth, mesh.LVEndo), gapMm(r.Heart, truth, mesh.RVEndo)
			muscle := r.Heart.Volume() / truth.Volume()
			t.Logf("%.0f: gaps %.1f and %.1f mm, muscle × %.2f, %.0f %s", shape, lv, rv, muscle, r.Heart.Scan.Covered, noteOn(r, "Slices"))
			// The mean of the shifts cannot be known, and a missing base and RV wall are only guessed.
			if max(lv, rv) > 2.2+0.5*protocol.ShiftMm || math.Abs(muscle-1) > 0.25 || r.Heart.Body.Turn != (r3.Vec{}) {
				t.Errorf("the heart is not the true one; it is turned by %v", r.Heart.Body.Turn)
			}
		})
	}
}

// A segmentation may be wrong in any way. It must give a valid heart or an error that names the file.
func TestMangledLabelMaps(t *testing.T) {
	testenv.Slow(t)
	random, made := rand.New(rand.NewPCG(testenv.Seed(), 6)), 0
	const cases = 12
	for range cases {
		m := walledStack().Renumbered(1, 2, 3, int16(random.IntN(5)))
		for range 1 + random.IntN(6) {
			centre, mm, label := m.Centre(random.IntN(len(m.Labels))), 5+30*random.Float64(), int16(random.IntN(6))
			centre = r3.Scale(0.6, centre)
			m = m.Relabelled(func(n int, old int16) int16 {
				if r3.Norm2(r3.Sub(m.Centre(n), centre)) < mm*mm || random.IntN(2000) == 0 {
					return label
				}
				return old
			})
		}
		files := prepare.Files{Heart: testscan.Write(t, m)}
		if random.IntN(2) == 0 {
			files.Labels = &prepare.Labels{LV: []int{1}, Muscle: []int{2}, RV: []int{3}}
		}
		r, err := prepare.Load(t.Context(), files, prepare.Options{})
		if err == nil {
			made, err = made+1, r.Heart.Validate()
			t.Log(noteOn(r, "Labels"), hasWarning(r, prepare.WarnLabelMap))
		} else if t.Log(err); strings.HasPrefix(err.Error(), files.Heart) {
			continue
		}
		if err != nil {
			t.Error(err)
		}
	}
	if made < cases/4 {
		t.Errorf("only %d of %d maps gave a heart", made, cases)
	}
}

func TestAxesThatAreNotThePatientsAreNotTrusted(t *testing.T) {
	testenv.Slow(t)
	turned := func(scale r3.Vec) string {
		m := *stack()
		for _, v := range []*r3.Vec{&m.Origin, &m.Step[0], &m.Step[1], &m.Step[2]} {
			*v = r3.Vec{X: scale.X * v.X, Y: scale.Y * v.Y, Z: scale.Z * v.Z}
		}
		return testscan.Write(t, &m)
	}
	// RAS taken for LPS is a half turn, and no mirror image.
	r := load(t, prepare.Files{Heart: turned(r3.Vec{X: -1, Y: -1, Z: 1})})
	if turn := r3.Norm(r.Heart.Body.Turn); turn < 2.8 || !warnsOf(r, "usual tilt") || hasWarning(r, prepare.WarnMirror) {
		t.Errorf("the heart is turned by %.2f rad, with warnings %v", turn, r.Warnings)
	}
	mirrored := prepare.Files{Heart: turned(r3.Vec{X: -1, Y: 1, Z: 1})}
	if r := load(t, mirrored); !warnsOf(r, "give --mirror") {
		t.Errorf("a mirror image has the warnings %v", r.Warnings)
	}
	mirrored.Mirror = true
	if load(t, mirrored).Heart.Hash() != load(t, prepare.Files{Heart: testscan.Write(t, stack())}).Heart.Hash() {
		t.Error("mirrored back, it is another heart")
	}
}

func TestASkippedSliceIsBridged(t *testing.T) {
	testenv.Slow(t)
	m := stack().Relabelled(func(n int, old int16) int16 {
		if stack().Index(n)[2] == 6 {
			return 0
		}
		return old
	})
	r := load(t, prepare.Files{Heart: testscan.Write(t, m)})
	checkSound(t, r)
	if mm := gapMm(r.Heart, scannedHeart(), mesh.LVEndo); mm > 2.2 || !warnsOf(r, "1 slice without labels") {
		t.Errorf("the LV is %.1f mm from the true one, with warnings %v", mm, r.Warnings)
	}
}

func TestElectrodesLeaveTheScannersTilt(t *testing.T) {
	testenv.Slow(t)
	// Arm electrodes that lie far back would tip the whole body, if they were all that told its axes.
	electrodes := mesh.StandardElectrodes()
	electrodes[mesh.RA].Y += 70
	electrodes[mesh.LA].Y += 70
	files := prepare.Files{Heart: testscan.Write(t, stack()), Electrodes: writeElectrodes(t, electrodes, same)}
	if h := load(t, files).Heart; !h.ElectrodesMeasured || h.Body.Turn != (r3.Vec{}) {
		t.Errorf("the heart is turned by %v", h.Body.Turn)
	}
}
