package record_test

import (
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

func TestTorsoIsSaved(t *testing.T) {
	skin := mesh.Torso{
		Nodes:     []r3.Vec{{X: -5, Y: -5, Z: -5}, {X: 400, Y: -5, Z: -5}, {X: -5, Y: 400, Z: -5}, {X: -5, Y: -5, Z: 400}},
		Triangles: [][3]int32{{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}},
	}
	run := testrun.New(testrun.Tiny)
	for _, torso := range []mesh.Torso{{}, {Unbounded: true}, skin} {
		run.Heart.Torso = torso
		if diff := cmp.Diff(torso, reopened(t, run).Heart.Torso); diff != "" {
			t.Error(diff)
		}
	}
	skin.Triangles[3][2] = 4
	if err := record.Write(io.Discard, run); err == nil || !strings.Contains(err.Error(), "skin") {
		t.Errorf("a skin that names a missing node: %v", err)
	}
}
