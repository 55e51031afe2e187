package report_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func TestOpenCARP(t *testing.T) {
	run := testrun.New(testrun.Tiny)
	run.Heart = sampledata.Heart()
	member := run.Reported()
	member.Activation = make(twin.Map, len(run.Heart.Nodes))
	for n := range member.Activation {
		member.Activation[n] = 35
	}
	copy(member.Activation, twin.Map{12.5, float32(math.Inf(1)), -1, 0})
	member.Parameters.Junctions = []twin.Junction{{Coord: mesh.Segment(11).Centre(), OnsetMs: -2}, {Coord: mesh.Segment(19).Centre(), OnsetMs: 30}}

	// Every time is 2 ms later, so that the first stimulus is at 0 and −1 can only mean "not reached".
	_, times := exported(t, run, "times.dat")
	if !strings.HasPrefix(times, "14.5000\n-1\n1.0000\n2.0000\n") || strings.Count(times, "\n") != len(run.Heart.Nodes) {
		t.Errorf("got %.60q", times)
	}
	path, _ := exported(t, run, "case.pts")
	read := func(suffix string) string {
		data, err := os.ReadFile(strings.TrimSuffix(path, ".pts") + suffix)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	if read(".act.dat") != times || !strings.Contains(read(".par"), "stim[1].ptcl.start = 32.0000") || !strings.Contains(read(".par"), "meshname = case\n") {
		t.Errorf("the set disagrees with the run:\n%s", read(".par"))
	}
	for i, want := range []mesh.Segment{11, 19} {
		for _, field := range strings.Fields(read(fmt.Sprintf(".junction%d.vtx", i)))[2:] {
			if node, err := strconv.Atoi(field); err != nil || run.Heart.Segment[node] != want {
				t.Errorf("junction %d stimulates node %s, outside the %v segment", i, field, want)
			}
		}
	}

	dir := t.TempDir()
	err := report.Export(filepath.Join(dir, "a b.pts"), run)
	if left, _ := os.ReadDir(dir); err == nil || !strings.Contains(err.Error(), "a b.pts: openCARP cannot use") || len(left) > 0 {
		t.Errorf("got %v, and %d files", err, len(left))
	}
}
