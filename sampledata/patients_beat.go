package sampledata

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// A simulated beat is at 1 kHz. It lasts beatMs, and its activation starts at beatOnsetMs.
const (
	beatMs      = 600
	beatOnsetMs = 20
)

// conduction says how a patient's ventricles are activated and recover.
type conduction struct {
	// roots are where the bundles, or a pacing lead, first reach the muscle.
	roots []twin.Junction
	// purkinje marks each ventricle in which a network spreads from the roots.
	purkinje [2]bool
	speeds   eikonal.Speeds
	// plateauMs is how long the endocardium stays depolarised.
	plateauMs float64
	// apdAdaptation is how much shorter the action potential is, in ms, for
	// each ms by which a node is activated later.
	apdAdaptation float64
}

func root(v mesh.Ventricle, ab, rt, onsetMs float64) twin.Junction {
	return twin.Junction{Coord: mesh.Coord{Ventricle: v, AB: ab, RT: rt}, OnsetMs: onsetMs}
}

// The early sites are the classical ones: in the LV the middle of the septum and
// the ends of the anterior and posterior fascicles, and in the RV the low septum
// and the foot of the anterior papillary muscle.
var (
	leftRoots  = []twin.Junction{root(mesh.LV, 0.5, 0.83, 0), root(mesh.LV, 0.65, 0.58, 5), root(mesh.LV, 0.35, 0.15, 9)}
	rightRoots = []twin.Junction{root(mesh.RV, 0.3, 0.82, 1), root(mesh.RV, 0.35, 0.5, 7)}
	// In a left block the wave crosses the septum, and enters the LV's network late.
	acrossSeptum = []twin.Junction{root(mesh.RV, 0.25, 0.8, 0), root(mesh.RV, 0.35, 0.5, 7), root(mesh.LV, 0.3, 0.8, 62)}

	muscleSpeeds = eikonal.Speeds{Fibre: 0.6, Sheet: 0.27, Normal: 0.41, Endo: 0.78}

	normalConduction = conduction{roots: append(leftRoots[:3:3], rightRoots...), purkinje: [2]bool{true, true}, speeds: muscleSpeeds, plateauMs: 300, apdAdaptation: 0.7}
	leftBlock        = conduction{roots: acrossSeptum, purkinje: [2]bool{true, true}, speeds: muscleSpeeds.Scaled(0.85), plateauMs: 290, apdAdaptation: 0.15}
	rightBlock       = conduction{roots: leftRoots, purkinje: [2]bool{mesh.LV: true}, speeds: muscleSpeeds.Scaled(1.05), plateauMs: 300, apdAdaptation: 0.15}
	apicalPacing     = conduction{roots: []twin.Junction{root(mesh.RV, 0.08, 0.9, 0)}, speeds: muscleSpeeds.Scaled(1.05), plateauMs: 290, apdAdaptation: 0.15}
)

// torsoGain stands in for a chest: an unbounded conductor makes a lead the
// smaller, the further its electrodes are from the heart.
var torsoGain = [ecg.NumLeads]float64{ecg.I: 4.5, ecg.II: 4.5, ecg.V1: 1.2, 1, 1, 1.5, 2.2, 2}

// patientModel is the heart that all the patients share.
var patientModel = sync.OnceValues(func() (*twin.Model, error) {
	s := DefaultShape()
	s.LVRadiusMm, s.LVLengthMm, s.LVWallMm, s.RVWallMm = 23, 66, 11, 4.2
	s.EndoFibreDeg, s.EpiFibreDeg, s.SpacingMm = 70, -50, 3.3
	s.Pose = mesh.Rigid{Turn: r3.Vec{Y: 0.1, Z: -0.15}, Shift: r3.Vec{X: 3, Y: 4, Z: -3}}
	h, err := NewHeart(s)
	if err != nil {
		return nil, err
	}
	// The conductor is named so that the patients stay the same if the default changes.
	return twin.NewModel(h, twin.ModelOptions{Conductor: leadfield.Unbounded{}}), nil
})

// beat returns the QRS and the T wave.
func (c *conduction) beat() (ecg.Signal, error) {
	model, err := patientModel()
	if err != nil {
		return ecg.Signal{}, err
	}
	activation, err := model.Activate(c.speeds, model.Sources(c.junctions(model)))
	if err != nil {
		return ecg.Signal{}, err
	}
	beat, err := c.ecgOf(model, activation, twin.Parameters{Anisotropy: 1.5})
	if err != nil {
		return ecg.Signal{}, err
	}
	for _, lead := range measuredLeads {
		floats.Scale(torsoGain[lead], beat[lead])
	}
	beat.Complete()
	return beat, nil
}

// ecgOf returns the QRS and the T wave of an activation, in the measured leads.
func (c *conduction) ecgOf(model *twin.Model, activation twin.Map, tissue twin.Parameters) (ecg.Signal, error) {
	firstMs, _ := activation.Range()
	beat, err := model.ECG(activation, tissue, firstMs-beatOnsetMs, beatMs)
	if err != nil {
		return ecg.Signal{}, err
	}
	// Recovery is a front of the opposite sign, and a far broader one.
	front, err := model.ECG(c.recovery(model.Heart(), activation), tissue, firstMs-beatOnsetMs, beatMs)
	if err != nil {
		return ecg.Signal{}, err
	}
	for _, lead := range measuredLeads {
		floats.Sub(beat[lead], smoothRepolarisation(front[lead]))
	}
	return beat, nil
}

// junctions adds to the roots the ends of a Purkinje network, which covers the
// endocardium short of the base and the right side of the septum.
func (c *conduction) junctions(model *twin.Model) []twin.Junction {
	const (
		ends          = 40 // in each ventricle
		topAB         = 0.95
		purkinjeSpeed = 2 // m/s, along the straight line from a root
	)
	junctions := append([]twin.Junction{}, c.roots...)
	for side, intact := range c.purkinje {
		for i := 0; intact && i < ends; i++ {
			// A golden spiral spreads them evenly.
			_, rt := math.Modf(float64(i) * math.Phi)
			end := root(mesh.Ventricle(side), topAB*math.Sqrt((float64(i)+0.5)/ends), rt, math.Inf(1))
			if end.Ventricle == mesh.RV {
				end.RT *= 2.0 / 3
			}
			for _, r := range c.roots {
				if r.Ventricle == end.Ventricle {
					distance := r3.Norm(r3.Sub(model.Position(end.Coord), model.Position(r.Coord)))
					end.OnsetMs = min(end.OnsetMs, r.OnsetMs+distance/purkinjeSpeed)
				}
			}
			junctions = append(junctions, end)
		}
	}
	return junctions
}

// recovery returns when each node repolarises. The epicardium and the apex do so
// sooner, which makes a normal T wave point the way of its QRS; a late
// activation is partly passed on, which turns the T wave against a wide QRS.
func (c *conduction) recovery(h *mesh.Heart, activation twin.Map) twin.Map {
	const (
		acrossWallMs = 28
		apexToBaseMs = 14
	)
	times := make(twin.Map, len(activation))
	for node, at := range h.Coords {
		times[node] = float32((1-c.apdAdaptation)*float64(activation[node]) + c.plateauMs - acrossWallMs*at.TM - apexToBaseMs*(1-at.AB))
	}
	return times
}

// smoothRepolarisation spreads a sharp front as an action potential ends: slowly
// through the plateau, which shapes the ST segment, and then fast.
func smoothRepolarisation(front []float64) []float64 {
	const (
		earlyMs, lateMs = 45, 24 // standard deviations
		plateauMs       = 130
		plateauShare    = 0.25
		fadeInMs        = 60
		before, after   = 280, 100 // the kernel's reach, in samples of 1 ms
	)
	kernel := make([]float64, before+after)
	for i := range kernel {
		if t := float64(i - before); t < 0 {
			kernel[i] = (1-plateauShare)*gaussian(t, earlyMs) + plateauShare*gaussian(t, plateauMs)*min(float64(i)/fadeInMs, 1)
		} else {
			kernel[i] = gaussian(t, lateMs)
		}
	}
	floats.Scale(1/floats.Sum(kernel), kernel)
	padded := make([]float64, len(front)+len(kernel))
	for i, mv := range front {
		floats.AddScaled(padded[i:i+len(kernel)], mv, kernel)
	}
	return padded[before : before+len(front)]
}

// gaussian peaks at 1.
func gaussian(t, sigma float64) float64 { return math.Exp(-t * t / (2 * sigma * sigma)) }
