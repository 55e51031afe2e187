package validation

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/twin"
)

// KnownHeart fits the crtdemo case in a folder, which another program simulated,
// on its own heart and electrodes.
func (s Study) KnownHeart(ctx context.Context, dir string) (*Truth, error) {
	in := func(name string) string { return filepath.Join(dir, name) }
	prepared, err := prepare.Load(ctx, prepare.Files{
		Heart: in("heart.vtk"), Electrodes: in("electrodes.csv"), Fibres: in("fibres.vtk"),
		LVEndo: in("lv-endo.obj"), RVEndo: in("rv-endo.obj"),
	}, prepare.Options{CacheDir: s.CacheDir})
	if err != nil {
		return nil, err
	}
	truth, err := readMap(in("true-activation.vtu"), len(prepared.Heart.Nodes))
	if err != nil {
		return nil, err
	}
	recording, err := ecgio.Read(in("ecg.csv"), ecgio.Options{})
	if err != nil {
		return nil, err
	}
	target, err := targetOf(recording, false)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in("ecg.csv"), err)
	}
	_, result, err := s.calibrate(ctx, s.model(prepared.Heart), filepath.Base(dir), target)
	if err != nil {
		return nil, err
	}
	return new(Compare(result, truth)), nil
}

func (f *figures) knownHeart(set string, t *Truth) {
	if t == nil {
		return
	}
	f.set = set
	f.add("map correlation", "%.3f", t.Correlation)
	f.add("map RMSE, ms", "%.1f", t.RMSEMs)
	f.percent("nodes in the 90% band", t.InBand)
	f.percent("nodes within 2 sigma", t.InTwoSigma)
	f.add("band width, median, ms", "%.0f", t.BandWidthMs)
}

func readMap(path string, nodes int) (twin.Map, error) {
	file, err := meshio.Read(path)
	if err != nil {
		return nil, err
	}
	array, _ := file.PointArray("activation")
	if len(array.Values) != nodes {
		return nil, fmt.Errorf("%s: it needs a point array called activation, with %d values", path, nodes)
	}
	times := make(twin.Map, nodes)
	for node, t := range array.Values {
		times[node] = float32(t)
	}
	return times, nil
}
