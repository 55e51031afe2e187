// Package testrun makes up a saved run for tests, without calibrating. Its
// arrays have the right shapes and mean nothing.
package testrun

import (
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// Size says how much a run holds.
type Size struct{ Nodes, Samples, Runs, Steps, Junctions int }

// Tiny is for tests, and Default is as large as a default calibration of a wide QRS.
var (
	Tiny    = Size{Nodes: 6, Samples: 24, Runs: 2, Steps: 4, Junctions: 2}
	Default = Size{Nodes: 9000, Samples: 220, Runs: 10, Steps: 100, Junctions: 48}
)

type maker struct {
	Size
	*rand.Rand
}

// New returns the same run for the same size.
func New(size Size) *record.Run {
	m := maker{size, rand.New(rand.NewPCG(1, 2))}
	run := &record.Run{
		Name: "case", Input: "case.hea", Hashes: map[string]string{"ecg": "00ff"}, Program: "v0.0.1",
		Heart:    m.heart(),
		Target:   &ecg.Target{Leads: m.signal(), QRSMs: float64(size.Samples - 2*ecg.MarginMs), BeatsUsed: 9, BeatsFound: 11},
		Settings: twin.DefaultSettings(),
		History:  []twin.Event{{Progress: &twin.Progress{Task: "table", Fraction: 0.5}}},
		Result:   &twin.Result{Mean: m.times(), Sigma: m.times(), Low: m.times(), High: m.times()},
	}
	run.Settings.Runs, run.Settings.Junctions = size.Runs, size.Junctions
	for i := range size.Runs {
		for index := range size.Steps {
			run.History = append(run.History, twin.Event{Seconds: float64(i), Step: m.step(i, index)})
		}
		member := &twin.Member{
			Run: i, Seed: uint64(i + 1), Activation: m.times(), Simulated: m.signal(),
			Parameters: twin.Parameters{Junctions: m.junctions(), Speeds: run.Settings.Speeds, Slowness: 1},
			Fit:        twin.Fit{RMSEMV: m.Float64(), Correlation: m.Float64(), Seconds: 0.25},
		}
		run.Result.Members = append(run.Result.Members, member)
		run.History = append(run.History, twin.Event{Seconds: float64(i + 1), Member: member})
	}
	run.History[len(run.History)-1].Ensemble = run.Result
	run.Result.Reported = size.Runs - 1
	run.Result.Fit = run.Reported().Fit
	for i := range mesh.NumSegments {
		run.Result.Activation.Segments = append(run.Result.Activation.Segments, twin.SegmentTime{Name: fmt.Sprint("segment ", i+1), MeanMs: m.Float64()})
	}
	return run
}

func (m maker) heart() *mesh.Heart {
	h := &mesh.Heart{Name: "made up", ElectrodesMeasured: true, Body: mesh.Rigid{Turn: m.vector(), Shift: m.vector()}}
	h.Torso.Unbounded = true
	volumes := mesh.Volumes{LVCavityML: 140, RVCavityML: 150, LVMassG: 100}
	h.Scan = &mesh.Scan{Voxels: volumes, Covered: volumes, Whole: volumes, Slices: []mesh.Slice{
		{Right: r3.Vec{X: 1}, Down: r3.Vec{Y: 1}, Width: 2, Pixels: []mesh.Tissue{mesh.NoTissue, mesh.LVBlood, mesh.LVMuscle, mesh.RVBlood}},
	}}
	for i := range m.Nodes {
		h.Nodes = append(h.Nodes, r3.Scale(80, m.vector()))
		h.Coords = append(h.Coords, m.coord())
		h.Surface = append(h.Surface, mesh.Surface(i%5))
		h.Segment = append(h.Segment, mesh.Segment(1+i%17))
		h.Fibre = append(h.Fibre, r3.Unit(m.vector()))
		h.Sheet = append(h.Sheet, r3.Unit(m.vector()))
		for j := range 4 {
			node := func(step int) int32 { return int32((i + step) % m.Nodes) }
			h.Tets = append(h.Tets, [4]int32{node(0), node(1), node(2), node(3 + j%3)})
			h.Conduction = append(h.Conduction, 1)
		}
	}
	for i := range h.Electrodes {
		h.Electrodes[i] = m.vector()
	}
	return h
}

func (m maker) step(run, index int) *twin.Step {
	s := &twin.Step{Run: run, Stage: twin.StageRefine, Index: index, Fraction: float64(index) / float64(m.Steps), Evaluations: 40 * index, RMSEMV: m.Float64()}
	if index < m.Steps*6/10 {
		s.Stage = twin.StageSearch
		s.Swarm = &twin.Swarm{StateNames: []string{"a", "a", "b", "c", "d", "e", "f"}, Diversity: m.Float64()}
		for id := range 30 {
			s.Swarm.IDs = append(s.Swarm.IDs, uint16(id))
			s.Swarm.States = append(s.Swarm.States, uint8(m.IntN(7)))
		}
		for range 7 {
			s.Swarm.Transition = append(s.Swarm.Transition, m.values(7))
		}
	}
	if index%3 == 0 {
		s.Preview = &twin.Preview{Junctions: m.junctions(), Simulated: m.signal()}
	}
	return s
}

func (m maker) vector() r3.Vec { return r3.Vec{X: m.Float64(), Y: m.Float64(), Z: m.Float64()} }

func (m maker) coord() mesh.Coord {
	return mesh.Coord{Ventricle: mesh.Ventricle(m.IntN(2)), AB: m.Float64(), RT: m.Float64(), TM: m.Float64()}
}

func (m maker) junctions() (junctions []twin.Junction) {
	for i := range m.Junctions {
		junctions = append(junctions, twin.Junction{Coord: m.coord(), OnsetMs: 40 * m.Float64(), Pinned: i == 1})
	}
	return junctions
}

func (m maker) values(n int) (values []float64) {
	for range n {
		values = append(values, m.Float64())
	}
	return values
}

func (m maker) signal() (s ecg.Signal) {
	for lead := range s {
		for _, x := range m.values(m.Samples) {
			s[lead] = append(s[lead], 3*x-2)
		}
	}
	return s
}

func (m maker) times() (times twin.Map) {
	for range m.Nodes {
		times = append(times, 100*m.Float32())
	}
	return times
}
