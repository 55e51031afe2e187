package validation

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/internal/simscan"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/internal/testscan"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/twin"
)

// rebuilt returns a heart as it comes back from a usual short-axis MRI: shifted 10 mm slices that
// stop below the mitral valve. It keeps its electrodes, and its RV wall only if that is given a label.
func rebuilt(t *testing.T, h *mesh.Heart, seed uint64, rvWall int16) *mesh.Heart {
	image := simscan.Cut(h, simscan.Protocol{PixelMm: 1.8, SliceMm: 10, ShiftMm: 2, BelowMitralMm: 3, Seed: seed})
	files := prepare.Files{Heart: testscan.Write(t, image.Renumbered(1, 2, 3, rvWall))}
	text := "name,x,y,z\n"
	for e, p := range h.Electrodes {
		p = h.Body.Apply(p)
		text += fmt.Sprintf("%v,%g,%g,%g\n", mesh.Electrode(e), p.X, p.Y, p.Z)
	}
	files.Electrodes = filepath.Join(filepath.Dir(files.Heart), "electrodes.csv")
	if err := os.WriteFile(files.Electrodes, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	result, err := prepare.Load(t.Context(), files, prepare.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result.Heart
}

// TestARebuiltHeartKeepsTheTrueOnesGain measures what a label map adds to a fit: see docs/validation.md.
func TestARebuiltHeartKeepsTheTrueOnesGain(t *testing.T) {
	testenv.Slow(t)
	study := Study{Variant: Variant{Settings: twin.DefaultSettings()}, CacheDir: t.TempDir()}
	study.Settings.Runs = 2
	generic, err := study.genericModel()
	if err != nil {
		t.Fatal(err)
	}
	const patients = 3
	suite := Simulated("", TuningBodies, TuningBodies+8, "")
	var builtIn, own, again float64
	for number := suite.FirstBody; number < suite.EndBody; number++ {
		rng := rand.New(rand.NewPCG(uint64(number), suite.stream))
		body, draw := suite.body(number, rng)
		measured := asMeasured(body)
		models := map[*float64]*twin.Model{
			&builtIn: generic, &own: study.model(measured),
			&again: study.model(rebuilt(t, measured, uint64(number), 0)),
		}
		for range patients {
			p := draw()
			activation, err := p.Activation()
			if err != nil {
				t.Fatal(err)
			}
			recording, err := p.Record(population.DrawRhythm(rng), population.StripMs)
			if err != nil {
				t.Fatal(err)
			}
			target, err := targetOf(recording, p.Pattern == pattern.Focal)
			if err != nil {
				t.Fatal(err)
			}
			for meanMs, model := range models {
				fitted, result, err := study.calibrate(t.Context(), model, "", target)
				if err != nil {
					t.Fatal(err)
				}
				*meanMs += Compare(result, Transfer(p.Heart, activation, fitted.Heart())).RMSEMs / float64(patients*(suite.EndBody-suite.FirstBody))
			}
		}
		t.Logf("%d %.2f %.2f %.2f", number, builtIn, own, again)
	}
	kept := (builtIn - again) / (builtIn - own)
	t.Logf("map RMSE: built-in %.1f ms, true mesh %.1f, rebuilt %.1f (%.0f%% of the gain)", builtIn, own, again, 100*kept)
	if !(own < builtIn && kept >= 2.0/3) {
		t.Error("the rebuilt heart keeps under two thirds of the gain")
	}
}
