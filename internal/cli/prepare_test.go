package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/atomicfile"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

func TestCalibrateOnOtherHearts(t *testing.T) {
	testenv.Slow(t)
	in := func(folder, name string) string { return testenv.Shared(t, "hearts", folder, name) }
	ox, crt := func(name string) string { return in("oxford", name) }, func(name string) string { return in("crtdemo", name) }
	bare, electrodes := strippedAndTurned(t, ox("heart.vtu"), ox("electrodes.csv"))
	for _, c := range []struct {
		name                string
		rmseMV, correlation float64
		args                []string
	}{
		{"oxford", 0.06, 0.97, []string{ox("ecg.csv"), "--heart", ox("heart.vtu"), "--electrodes", ox("electrodes.csv")}},
		// The FCPO paper's target, by its procedure alone: the best of ten runs. About half of all runs reach it.
		{"oxford by the paper", 0.1, 0.9, []string{
			ox("ecg.csv"), "--heart", ox("heart.vtu"), "--electrodes", ox("electrodes.csv"), "--preset", "paper", "--runs", "10",
		}},
		{"oxford stripped and turned", 0.08, 0.95, []string{ox("ecg.csv"), "--heart", bare, "--electrodes", electrodes}},
		{"crtdemo", 0.1, 0.95, []string{
			crt("ecg.csv"), "--heart", crt("heart.vtk"), "--electrodes", crt("electrodes.csv"),
			"--fibres", crt("fibres.vtk"), "--lv-endo", crt("lv-endo.obj"), "--rv-endo", crt("rv-endo.obj"),
		}},
		{"kit-surface", 0.1, 0.9, []string{ox("ecg.csv"), "--heart", in("kit-surface", "heart.vtp")}},
	} {
		t.Run(c.name, func(t *testing.T) {
			cmd := exec.Command("cardiotwin", append([]string{"--json", "--runs", "2", "--out", t.TempDir()}, c.args...)...)
			var stderr strings.Builder
			cmd.Env, cmd.Stderr = append(os.Environ(), cacheEnv...), &stderr
			out, err := cmd.Output()
			var got struct {
				Fit struct {
					RMSEMV      float64 `json:"rmse_mv"`
					Correlation float64 `json:"correlation"`
				}
			}
			if err != nil || json.Unmarshal(out, &got) != nil {
				t.Fatalf("%v: %s", err, &stderr)
			}
			t.Logf("RMSE %.3f mV, correlation %.3f", got.Fit.RMSEMV, got.Fit.Correlation)
			if !(got.Fit.RMSEMV <= c.rmseMV && got.Fit.Correlation >= c.correlation) {
				t.Errorf("want at most %g mV and at least %g", c.rmseMV, c.correlation)
			}
		})
	}
}

// strippedAndTurned writes a mesh in cm without its arrays, in mm and in another
// frame, and its electrodes with it.
func strippedAndTurned(t *testing.T, heartPath, electrodesPath string) (heart, electrodes string) {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	pose := mesh.Rigid{Turn: r3.Vec{X: 1.7, Y: -0.9, Z: 1.2}, Shift: r3.Vec{X: 300, Z: -50}}
	file, err := meshio.Read(heartPath)
	check(err)
	m, _, err := file.Mesh(meshio.Centimetre)
	check(err)
	for n, p := range m.Nodes {
		m.Nodes[n] = pose.Apply(p)
	}
	given, err := meshio.ReadElectrodes(electrodesPath)
	check(err)
	text := "name,x,y,z\n"
	for e, p := range given.Positions {
		p = pose.Apply(r3.Scale(10, p))
		text += fmt.Sprintf("%v,%g,%g,%g\n", mesh.Electrode(e), p.X, p.Y, p.Z)
	}
	heart, electrodes = filepath.Join(t.TempDir(), "bare.vtu"), filepath.Join(t.TempDir(), "electrodes.csv")
	check(atomicfile.Write(heart, func(w io.Writer) error { return meshio.WriteVTU(w, m) }))
	check(os.WriteFile(electrodes, []byte(text), 0o666))
	return heart, electrodes
}
