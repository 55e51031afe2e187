package sampledata

import (
	"fmt"
	"math/rand/v2"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/population"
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

var inPopulation = map[Pattern]pattern.Pattern{
	Normal: pattern.Normal, LBBB: pattern.LBBB, RBBB: pattern.RBBB, AnteriorBlock: pattern.LAFB, PosteriorBlock: pattern.LPFB,
	Ectopic: pattern.Focal, Paced: pattern.Focal,
}

// Subject is a simulated patient whose true activation is known, for testing a
// calibration. It comes from another model than a calibration fits: a Purkinje
// network with hundreds of junctions, in a heart and a torso with their own
// shape, pose, fibres, speeds and conductivities, sometimes with a scar, and
// with repolarisation and noise in the ECG. No subject was trained on.
type Subject struct {
	Name    string
	Pattern Pattern
	// Model's heart has the nodes of the built-in one, each in its own place.
	Model *twin.Model
	// Activation is the truth, on Model's heart. Its first time is about 0.
	Activation twin.Map
	// Origin is where an Ectopic or Paced beat starts.
	Origin mesh.Coord

	patient *population.Patient
	rhythm  population.Rhythm
}

// NewSubject simulates subject number n, from 0, the same every time. The lead
// field of its torso is kept in cacheDir, unless that is empty.
func NewSubject(n int, cacheDir string) (*Subject, error) {
	if n < 0 {
		return nil, fmt.Errorf("there is no subject number %d", n)
	}
	const stream = 0x5eed
	rng, s := rand.New(rand.NewPCG(uint64(n), stream)), &Subject{Pattern: patterns[n%len(patterns)]}
	s.Name = fmt.Sprintf("simulated-%02d-%s", n, s.Pattern)
	condition := population.DrawCondition(inPopulation[s.Pattern], rng)
	body := population.DrawBody(condition, rng, cacheDir).WithUsualScars(condition, rng)
	s.patient, s.rhythm = body.DrawPatient(inPopulation[s.Pattern], rng), population.DrawRhythm(rng)
	if s.Pattern == Paced {
		s.patient.Origin, s.rhythm.Paced = population.DrawPacingSite(body.Heart, rng), true
	}
	if s.patient.Pattern == pattern.Focal {
		s.Origin = body.Heart.Coords[s.patient.Origin]
	}
	s.Model = twin.NewModel(body.Heart, twin.ModelOptions{CacheDir: cacheDir, Conductor: body.Conductor})
	var err error
	if s.Activation, err = s.patient.Activation(); err != nil {
		return nil, fmt.Errorf("simulating subject %d: %w", n, err)
	}
	return s, nil
}

// Pace returns the true activation under some stimuli, with or without the subject's own beat.
func (s *Subject) Pace(stimuli []twin.Junction, ownBeat bool) (twin.Map, error) {
	return s.patient.Pace(s.Model.Sources(stimuli), ownBeat)
}

// Recording simulates 10 s of the subject's ECG at 500 Hz. An Ectopic subject's
// has three normal beats to each ectopic one, which is so its second morphology.
func (s *Subject) Recording() (*ecg.Recording, error) {
	recording, err := s.patient.Record(s.rhythm, population.StripMs)
	if err != nil {
		return nil, fmt.Errorf("simulating %s: %w", s.Name, err)
	}
	return recording, nil
}
