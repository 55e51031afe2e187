package twin_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/simd"
)

func BenchmarkLoss(b *testing.B) {
	objective := must(model().Objective(context.Background(), job(1)))
	_, byX, x := objective.Bounds()
	defer func(was bool) { simd.Enabled = was }(simd.Enabled)
	for _, c := range []struct {
		name   string
		vector bool
		run    func()
	}{
		{"marching", true, func() { objective.MarchingRMSEMV(x) }},
		{"table/portable", false, func() { objective.Value(x) }},
		{"table/vector", true, func() { objective.Value(x) }},
		{"gradient/portable", false, func() { objective.Gradient(x, byX) }},
		{"gradient/vector", true, func() { objective.Gradient(x, byX) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			simd.Enabled = c.vector && simd.Available
			b.ReportAllocs()
			for b.Loop() {
				c.run()
			}
		})
	}
}

func BenchmarkCalibrate(b *testing.B) {
	must(model().Objective(context.Background(), job(1))) // builds the table
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
			j := job(10)
			j.Workers = workers
			for b.Loop() {
				must(model().Calibrate(context.Background(), j))
			}
		})
	}
}
