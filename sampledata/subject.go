package sampledata

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Pattern is a kind of ventricular activation.
type Pattern string

// The patterns that subjects have.
const (
	Normal         Pattern = "normal"
	LBBB           Pattern = "LBBB"
	RBBB           Pattern = "RBBB"
	AnteriorBlock  Pattern = "LAFB"
	PosteriorBlock Pattern = "LPFB"
	Ectopic        Pattern = "ectopic"
	Paced          Pattern = "paced"
)

// patterns repeats through the subjects.
var patterns = [...]Pattern{Normal, LBBB, RBBB, Ectopic, Normal, LBBB, AnteriorBlock, Ectopic, Normal, RBBB, PosteriorBlock, Paced}

// Subject is a simulated patient whose true activation is known, for testing a
// calibration. It comes from another model than a calibration fits: a branching
// Purkinje tree with hundreds of junctions, in a heart and a torso with their
// own shape, pose, fibres, speeds and conductivities, sometimes with a slow
// scar, and with repolarisation and noise in the ECG.
type Subject struct {
	Name    string
	Pattern Pattern
	Model   *twin.Model
	// Activation is the truth, on Model's heart. Its first time is about 0.
	Activation twin.Map
	// Origin is where an Ectopic or Paced beat starts.
	Origin mesh.Coord

	speeds   eikonal.Speeds
	network  *purkinje
	sinusMs  [numFascicles]float64 // the network's arrivals in health
	stimuli  []twin.Junction
	recovery conduction
	tissue   twin.Parameters
	rhythm   rhythm
}

// NewSubject simulates subject number n, from 0, the same every time. The lead
// field of its torso is kept in cacheDir, unless that is empty.
func NewSubject(n int, cacheDir string) (*Subject, error) {
	if n < 0 {
		return nil, fmt.Errorf("there is no subject number %d", n)
	}
	rng := rand.New(rand.NewPCG(uint64(n), 0x5eed))
	h, err := randomHeart(rng)
	if err != nil {
		return nil, fmt.Errorf("simulating subject %d: %w", n, err)
	}
	s := &Subject{Pattern: patterns[n%len(patterns)]}
	s.Name = fmt.Sprintf("simulated-%02d-%s", n, s.Pattern)
	s.Model = twin.NewModel(h, twin.ModelOptions{CacheDir: cacheDir, Conductor: randomTorso(rng)})
	fibre := uniform(rng, 0.5, 0.72)
	s.speeds = eikonal.Speeds{Fibre: fibre, Sheet: fibre * uniform(rng, 0.38, 0.62), Normal: fibre * uniform(rng, 0.55, 0.78), Endo: uniform(rng, 0.6, 1.2)}
	s.network = growPurkinje(s.Model, rng)
	s.applyPattern(rng)
	s.tissue.Anisotropy = math.Exp(uniform(rng, math.Log(1.2), math.Log(8)))
	s.recovery = conduction{plateauMs: uniform(rng, 270, 330), apdAdaptation: 0.15}
	if s.Pattern == Normal {
		s.recovery.apdAdaptation = normalConduction.apdAdaptation
	}
	s.rhythm = rhythm{seed: rng.Uint64(), perMinute: uniform(rng, 55, 85), prMs: uniform(rng, 150, 200), mainsHz: 50, paced: s.Pattern == Paced}
	if s.Activation, err = s.Pace(nil, true); err != nil {
		return nil, fmt.Errorf("simulating subject %d: %w", n, err)
	}
	return s, nil
}

func randomHeart(rng *rand.Rand) (*mesh.Heart, error) {
	normal := func(sd float64) r3.Vec {
		return r3.Scale(sd, r3.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()})
	}
	h, err := NewHeart(Shape{
		LVRadiusMm: uniform(rng, 21, 31), LVLengthMm: uniform(rng, 52, 68), BaseMm: uniform(rng, 10, 20),
		LVWallMm: uniform(rng, 8, 12.5), ApexWallMm: uniform(rng, 5.5, 9), RVWallMm: uniform(rng, 3.8, 5.5),
		RVWidthMm: uniform(rng, 22, 34), RVReach: uniform(rng, 0.84, 0.96), SpacingMm: uniform(rng, 2.4, 2.8),
		EndoFibreDeg: uniform(rng, 40, 80), EpiFibreDeg: uniform(rng, -80, -40),
		// The shift leans backward, since the chest wall leaves little room in front.
		Pose: mesh.Rigid{Turn: normal(0.17), Shift: r3.Add(normal(7), r3.Vec{Y: 6})},
	})
	if err != nil {
		return nil, err
	}
	if rng.Float64() < 0.25 {
		centre := mesh.NewChart(h).Position(mesh.Coord{AB: uniform(rng, 0.2, 0.8), RT: rng.Float64(), TM: 0.3})
		radiusMm, factor := uniform(rng, 12, 22), float32(uniform(rng, 0.4, 0.7))
		for _, tet := range h.Tets {
			if h.Conduction = append(h.Conduction, 1); r3.Norm(r3.Sub(h.Nodes[tet[0]], centre)) < radiusMm {
				h.Conduction[len(h.Conduction)-1] = factor
			}
		}
	}
	return h, nil
}

func randomTorso(rng *rand.Rand) leadfield.Conductor {
	return leadfield.Torso{
		Lung: uniform(rng, 0.03, 0.12), Blood: uniform(rng, 0.5, 0.85), Muscle: uniform(rng, 0.17, 0.35),
		Body: uniform(rng, 0.17, 0.27), LungScale: uniform(rng, 0.85, 1.15),
	}
}

// applyPattern blocks the fascicles or places the focus that the subject's
// pattern calls for, and starts the clock at its first activation.
func (s *Subject) applyPattern(rng *rand.Rand) {
	arrivalMs := &s.network.arrivalMs
	s.sinusMs = *arrivalMs
	delay := func(ms float64, fascicles ...fascicle) {
		for _, f := range fascicles {
			arrivalMs[f] += ms
		}
	}
	bundleMs := uniform(rng, 45, 90)
	if rng.Float64() < 0.5 {
		bundleMs = math.Inf(1)
	}
	switch s.Pattern {
	case LBBB:
		delay(bundleMs, leftSeptal, leftAnterior, leftPosterior)
	case RBBB:
		delay(bundleMs, rightApical, rightFreeWall)
	case AnteriorBlock:
		delay(bundleMs, leftAnterior)
	case PosteriorBlock:
		delay(bundleMs, leftPosterior)
	case Ectopic:
		s.Origin = mesh.Coord{Ventricle: mesh.Ventricle(rng.IntN(2)), AB: 0.95 * math.Sqrt(rng.Float64()), RT: rng.Float64(), TM: rng.Float64()}
	case Paced:
		s.Origin = mesh.Coord{Ventricle: mesh.RV, AB: uniform(rng, 0.05, 0.6), RT: uniform(rng, 0.7, 0.95)}
	}
	firstMs := math.Inf(1)
	for f, ms := range arrivalMs {
		firstMs = min(firstMs, ms+s.network.exitMs[f])
	}
	if s.Pattern == Ectopic || s.Pattern == Paced {
		s.stimuli, firstMs = []twin.Junction{{Coord: s.Origin}}, math.Inf(-1)
	}
	delay(-firstMs, leftSeptal, leftAnterior, leftPosterior, rightApical, rightFreeWall)
}

// Pace returns the true activation under some stimuli, with or without the subject's own beat.
func (s *Subject) Pace(stimuli []twin.Junction, ownBeat bool) (twin.Map, error) {
	sources, arrivalMs := s.Model.Sources(stimuli), s.network.arrivalMs
	if ownBeat {
		sources = append(sources, s.Model.Sources(s.stimuli)...)
	} else {
		for f := range arrivalMs {
			arrivalMs[f] = math.Inf(1)
		}
	}
	return s.network.activate(s.Model, s.speeds, arrivalMs, sources)
}

// Recording simulates 10 s of the subject's ECG at 500 Hz. An Ectopic subject's
// has three normal beats to each ectopic one, which is so its second morphology.
func (s *Subject) Recording() (*ecg.Recording, error) {
	beat, err := s.recovery.ecgOf(s.Model, s.Activation, s.tissue)
	if err != nil {
		return nil, fmt.Errorf("simulating %s: %w", s.Name, err)
	}
	if s.Pattern != Ectopic {
		return s.rhythm.recording(beat)
	}
	activation, err := s.network.activate(s.Model, s.speeds, s.sinusMs, nil)
	if err != nil {
		return nil, err
	}
	sinus, err := (&conduction{plateauMs: s.recovery.plateauMs, apdAdaptation: normalConduction.apdAdaptation}).ecgOf(s.Model, activation, s.tissue)
	if err != nil {
		return nil, err
	}
	r := s.rhythm
	r.ectopic = &beat
	return r.recording(sinus)
}
