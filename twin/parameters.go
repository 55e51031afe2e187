// Package twin fits a model of ventricular activation to a 12-lead ECG.
//
// A Model holds a heart. Model.Calibrate fits it to a beat several times over,
// reports its progress as a stream of Events, and returns the ensemble as a
// Result. All times are in ms from the onset of the measured QRS.
//
// The method follows Sánchez et al., "Frenetic Cat-inspired Particle
// Optimization" (arXiv:2604.15761), whose equation numbers the comments use.
package twin

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// Junction is a Purkinje–myocyte junction, or any other place where a wavefront starts.
type Junction struct {
	mesh.Coord
	OnsetMs float64 `json:"onset_ms"`
	// Pinned holds the place and the onset during a refit.
	Pinned bool `json:"pinned,omitempty"`
}

// Parameters are all that the forward model needs beside the heart.
type Parameters struct {
	Junctions []Junction `json:"junctions"`
	// Speeds are this twin's own: Settings.Speeds divided by Slowness.
	Speeds   eikonal.Speeds `json:"speeds_m_per_s"`
	Slowness float64        `json:"slowness"`
	// Pose moves the heart among the electrodes, in the body frame.
	Pose mesh.Rigid `json:"pose"`
	// Anisotropy is the intracellular conductivity along the fibres divided by
	// that across them. Zero stands for 1.
	Anisotropy float64 `json:"anisotropy"`
	// DroopPerMs is the part of its upstroke that the action potential's plateau loses each ms.
	DroopPerMs float64 `json:"droop_per_ms"`
	// UpstrokeMs is the standard deviation of the times at which the cells round one node fire. Zero stands for 2.
	UpstrokeMs float64 `json:"upstroke_ms,omitempty"`
	// Sources holds the logarithm of each region's strength as a source, in the order of docs/model.md.
	Sources [10]float64 `json:"sources,omitzero"`
}

func (p Parameters) validate() error {
	if len(p.Junctions) < 1 || len(p.Junctions) > MaxJunctions {
		return fmt.Errorf("the twin has %d junctions; it needs from 1 to %d", len(p.Junctions), MaxJunctions)
	}
	sum := p.Slowness + p.Anisotropy + p.DroopPerMs + p.UpstrokeMs + floats.Sum(p.Sources[:]) + r3.Norm2(p.Pose.Turn) + r3.Norm2(p.Pose.Shift)
	for _, j := range p.Junctions {
		sum += j.AB + j.RT + j.TM + j.OnsetMs
	}
	if math.IsNaN(sum) || math.IsInf(sum, 0) || p.Anisotropy < 0 || !(p.Speeds.Fibre > 0) {
		return errors.New("a parameter of the twin is not a usable number")
	}
	return nil
}

func (p Parameters) projection() core.Projection {
	return core.Projection{Pose: p.Pose, Anisotropy: p.Anisotropy, DroopPerMs: p.DroopPerMs, UpstrokeMs: p.UpstrokeMs, Sources: p.Sources}
}

func (p Parameters) twin() core.Twin {
	return core.Twin{Junctions: coreJunctions(p.Junctions), Speeds: p.Speeds, Slowness: p.Slowness, Projection: p.projection()}
}

func parametersOf(t core.Twin) Parameters {
	return Parameters{
		Junctions: junctionsOf(t.Junctions), Speeds: t.Speeds, Slowness: t.Slowness,
		Pose: t.Pose, Anisotropy: t.Anisotropy, DroopPerMs: t.DroopPerMs, UpstrokeMs: t.UpstrokeMs, Sources: t.Sources,
	}
}

func coreJunctions(junctions []Junction) []core.Junction {
	converted := make([]core.Junction, len(junctions))
	for i, j := range junctions {
		converted[i] = core.Junction(j)
	}
	return converted
}

func junctionsOf(junctions []core.Junction) []Junction {
	converted := make([]Junction, len(junctions))
	for i, j := range junctions {
		converted[i] = Junction(j)
	}
	return converted
}
