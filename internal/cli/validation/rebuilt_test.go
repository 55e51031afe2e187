package validation

import (
	"bytes"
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
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/twin"
)

// loadBeside prepares a heart's file with the electrodes of a simulated heart, as a user would.
func loadBeside(t *testing.T, path string, h *mesh.Heart) *mesh.Heart {
	text := "name,x,y,z\n"
	for e, p := range h.Electrodes {
		text += fmt.Sprintf("%v,%g,%g,%g\n", mesh.Electrode(e), p.X, p.Y, p.Z)
	}
	files := prepare.Files{Heart: path, Electrodes: writeTemp(t, "electrodes.csv", []byte(text))}
	return must(prepare.Load(t.Context(), files, prepare.Options{})).Heart
}

func writeTemp(t *testing.T, name string, content []byte) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// fromMesh returns a simulated heart as it comes back from a file of its nodes and tetrahedra alone.
func fromMesh(t *testing.T, h *mesh.Heart) *mesh.Heart {
	var file bytes.Buffer
	if err := meshio.WriteVTU(&file, &mesh.Mesh{Nodes: h.Nodes, Tets: h.Tets}); err != nil {
		t.Fatal(err)
	}
	return loadBeside(t, writeTemp(t, "heart.vtu", file.Bytes()), h)
}

// fromMRI returns it as it comes back from a usual short-axis stack: shifted
// 10 mm slices that stop below the mitral valve, with no label for the RV's wall.
func fromMRI(t *testing.T, h *mesh.Heart, seed uint64) *mesh.Heart {
	protocol := simscan.UsualMRI
	protocol.Seed = seed
	image := simscan.Cut(h, protocol)
	return loadBeside(t, testscan.Write(t, image.Renumbered(1, 2, 3, 0)), h)
}

// inPlace reads a map at the nodes of another heart that lies in the same frame.
func inPlace(from *mesh.Heart, times twin.Map, to *mesh.Heart) twin.Map {
	return sample(from, times, to.Nodes)
}

// TestARebuiltHeartComesNearTheTrueOne measures what a label map adds to a fit: see docs/validation.md.
func TestARebuiltHeartComesNearTheTrueOne(t *testing.T) {
	testenv.Slow(t)
	study := Study{Variant: Variant{Settings: twin.DefaultSettings()}, CacheDir: t.TempDir()}
	study.Settings.Runs = 2
	generic := must(study.genericModel())
	const patients = 3
	suite := Simulated("", TuningBodies, TuningBodies+8, "")
	var builtIn, own, rebuilt []float64
	for number := suite.FirstBody; number < suite.EndBody; number++ {
		rng := rand.New(rand.NewPCG(uint64(number), suite.stream))
		body, draw := suite.body(number, rng)
		measured := asMeasured(body)
		meshed, scanned := study.model(fromMesh(t, measured)), study.model(fromMRI(t, measured, uint64(number)))
		for range patients {
			p := draw()
			activation := must(p.Activation())
			target := must(targetOf(must(p.Record(population.DrawRhythm(rng), population.StripMs)), p.Pattern == pattern.Focal))
			errorMs := func(model *twin.Model, carry func(*mesh.Heart, twin.Map, *mesh.Heart) twin.Map) float64 {
				fitted, result, err := study.calibrate(t.Context(), model, "", target)
				if err != nil {
					t.Fatal(err)
				}
				return Compare(result, carry(p.Heart, activation, fitted.Heart())).RMSEMs
			}
			builtIn = append(builtIn, errorMs(generic, Transfer))
			own, rebuilt = append(own, errorMs(meshed, inPlace)), append(rebuilt, errorMs(scanned, inPlace))
		}
	}
	t.Logf("mean map RMSE: built-in heart %.2f ms, true mesh %.2f, rebuilt %.2f, which is %.0f%% of the gain",
		mean(builtIn), mean(own), mean(rebuilt), 100*(mean(builtIn)-mean(rebuilt))/(mean(builtIn)-mean(own)))
	if !(mean(own) < mean(builtIn) && mean(rebuilt) < 1.25*mean(own)) {
		t.Error("the true mesh should beat the built-in heart, and the rebuilt one come within a quarter of it")
	}
}
