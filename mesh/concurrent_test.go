package mesh_test

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

func TestConcurrentCallersShareAChartAndALocator(t *testing.T) {
	h := sampledata.Heart()
	chart, locator := mesh.NewChart(h), mesh.NewLocator(&h.Mesh)
	locate := func(i int) [2]mesh.Place {
		inside := chart.Position(mesh.Coord{AB: 0.5, RT: 0.2 * float64(i), TM: 0.5})
		return [2]mesh.Place{locator.Locate(inside), locator.Locate(r3.Scale(5, inside))}
	}
	for i, got := range testenv.Together(4, locate) {
		if want := locate(i); got != want {
			t.Errorf("caller %d finds %v, and alone %v", i, got, want)
		}
	}
}
