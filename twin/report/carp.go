package report

import (
	"io"
	"slices"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// carpFiles describes the heart and the reported run to openCARP.
func carpFiles(name string, run *record.Run) ([]meshio.Output, error) {
	member, chart := run.Reported(), mesh.NewChart(run.Heart)
	var junctions []meshio.Junction
	for _, j := range member.Parameters.Junctions {
		junctions = append(junctions, meshio.Junction{Position: chart.Position(j.Coord), OnsetMs: j.OnsetMs})
	}
	files, err := meshio.CARPFiles(name, run.Heart, mapArray("", member.Activation).Values, junctions)
	if err != nil || member.Recovery == nil {
		return files, err
	}
	// Recovery is on the activation's clock, which the junctions set. A duration has no clock.
	recovery, err := carpTimes(name, ".rep.dat", run.Heart, member.Recovery.Times, junctions)
	if err != nil {
		return nil, err
	}
	durations, err := carpTimes(name, ".apd.dat", run.Heart, member.Durations(), nil)
	return append(files, recovery, durations), err
}

// carpTimes returns a file that holds a map in the form of the activation's.
func carpTimes(name, suffix string, h *mesh.Heart, times twin.Map, junctions []meshio.Junction) (meshio.Output, error) {
	files, err := meshio.CARPFiles(name, h, mapArray("", times).Values, junctions)
	if err != nil {
		return meshio.Output{}, err
	}
	file := files[slices.IndexFunc(files, func(f meshio.Output) bool { return f.Name == name+".act.dat" })]
	file.Name = name + suffix
	return file, nil
}

// carpFile returns the writer of one file of the set.
func carpFile(suffix string) func(io.Writer, *record.Run) error {
	return func(w io.Writer, run *record.Run) error {
		const name = "twin"
		files, err := carpFiles(name, run)
		if err != nil {
			return err
		}
		return files[slices.IndexFunc(files, func(f meshio.Output) bool { return f.Name == name+suffix })].Write(w)
	}
}
