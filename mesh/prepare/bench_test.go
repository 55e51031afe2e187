package prepare_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

// BenchmarkScaling runs on one heart at two resolutions, about tenfold apart.
func BenchmarkScaling(b *testing.B) {
	for _, spacingMm := range []float64{2.3, 1} {
		b.Run(fmt.Sprintf("%gmm", spacingMm), func(b *testing.B) {
			h := shaped(func(s *sampledata.Shape) {
				s.LVRadiusMm, s.LVLengthMm, s.LVWallMm, s.ApexWallMm, s.RVWallMm, s.SpacingMm = 34, 74, 13, 10, 6, spacingMm
			})
			measure := func(name string, work func()) {
				b.Run(name, func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						work()
					}
					b.ReportMetric(float64(len(h.Nodes)), "nodes")
				})
			}
			measure("prepare", func() { fromMesh(b, &h.Mesh) })
			measure("table", func() {
				solver := must(eikonal.NewSolver(h, twin.DefaultSettings().Speeds))
				must(eikonal.NewTable(b.Context(), solver, mesh.NewChart(h), eikonal.TableOptions{}))
			})
		})
	}
}

func BenchmarkPatches(b *testing.B) {
	for _, pattern := range []string{"four-valves/*.vtk", "patches/*.ply"} {
		b.Run(filepath.Dir(pattern), func(b *testing.B) {
			paths := must(filepath.Glob(filepath.Join(testenv.Shared(b, "anatomy"), pattern)))
			b.ReportAllocs()
			for b.Loop() {
				b.ReportMetric(float64(len(load(b, prepare.Files{Heart: paths[0], Patches: paths[1:]}).Heart.Nodes)), "nodes")
			}
		})
	}
}
