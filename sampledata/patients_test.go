package sampledata

import (
	"fmt"
	"log"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/population"
)

func ExamplePatients() {
	patient := Patients()[1]
	recording, err := patient.Recording()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %g ms at %g Hz\n", patient.Description, recording.DurationMs(), recording.RateHz)
	// Output: Simulated left bundle branch block: 10000 ms at 500 Hz
}

// waves holds a simulated beat's parts, to be read as a cardiologist would.
type waves struct {
	ecg.Signal
	qrsMs int
}

func (w waves) qrs(l ecg.Lead) []float64 {
	return w.Signal[l][population.BeatOnsetMs : population.BeatOnsetMs+w.qrsMs]
}
func (w waves) r(l ecg.Lead) float64   { return slices.Max(w.qrs(l)) }
func (w waves) s(l ecg.Lead) float64   { return -slices.Min(w.qrs(l)) }
func (w waves) up(l ecg.Lead) bool     { return w.r(l) > 1.3*w.s(l) }
func (w waves) down(l ecg.Lead) bool   { return w.s(l) > 1.3*w.r(l) }
func (w waves) end(l ecg.Lead) float64 { return floats.Sum(w.qrs(l)[w.qrsMs-50:]) }
func (w waves) t(l ecg.Lead) float64   { return floats.Sum(w.Signal[l][population.BeatOnsetMs+w.qrsMs:]) }

func TestPatientsShowTheirPatterns(t *testing.T) {
	for name, want := range map[string]struct {
		fromMs, toMs float64
		criteria     func(waves) []bool
	}{
		"normal": {70, 105, func(w waves) []bool {
			return []bool{w.up(ecg.I), w.up(ecg.II), w.down(ecg.AVR), w.down(ecg.V1), w.up(ecg.V5), w.up(ecg.V6), w.t(ecg.II) > 0, w.t(ecg.V5) > 0}
		}},
		"lbbb": {130, 190, func(w waves) []bool {
			return []bool{w.down(ecg.V1), w.down(ecg.V2), w.up(ecg.I), w.up(ecg.AVL), w.s(ecg.V6) < 0.1, w.t(ecg.V1) > 0, w.t(ecg.V6) < 0}
		}},
		"rbbb": {120, 170, func(w waves) []bool {
			return []bool{w.end(ecg.V1) > 0, w.end(ecg.I) < 0, w.end(ecg.V6) < 0, w.up(ecg.V6), w.t(ecg.V1) < 0, w.t(ecg.V6) > 0}
		}},
		"paced": {140, 200, func(w waves) []bool {
			return []bool{w.down(ecg.II), w.down(ecg.III), w.down(ecg.AVF), w.up(ecg.AVL), w.down(ecg.V1), w.t(ecg.III) > 0}
		}},
		"pvc": {125, 175, func(w waves) []bool {
			return []bool{w.up(ecg.II), w.up(ecg.III), w.up(ecg.AVF), w.down(ecg.AVR), w.down(ecg.AVL), w.down(ecg.V1), w.down(ecg.V2), w.up(ecg.V5), w.t(ecg.II) < 0}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			patient, err := FindPatient(PatientPrefix + name)
			if err != nil {
				t.Fatal(err)
			}
			target := ownBeat(t, patient)
			if target.QRSMs < want.fromMs || target.QRSMs > want.toMs || target.Paced != (name == "paced") || target.BeatsFound < 10 {
				t.Errorf("QRS %g ms, paced %v, %d beats", target.QRSMs, target.Paced, target.BeatsFound)
			}
			for _, w := range target.Warnings {
				if w.Code != ecg.WarnPaced {
					t.Errorf("warning: %s", w.Message)
				}
			}
			beats, _ := readBeats(name)
			if i := slices.Index(want.criteria(waves{beats[len(beats)-1], int(target.QRSMs)}), false); i >= 0 {
				t.Errorf("criterion %d is not met", i+1)
			}
		})
	}
}

// ownBeat returns the one that the patient is named for.
func ownBeat(t *testing.T, p Patient) *ecg.Target {
	t.Helper()
	recording, err := p.Recording()
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := p.Recording(); again.Hash() != recording.Hash() {
		t.Error("a second recording differs")
	}
	analysis, err := ecg.Analyze(recording)
	if err != nil {
		t.Fatal(err)
	}
	target, err := analysis.Target(ecg.Choice{Morphology: len(analysis.Morphologies)})
	if err != nil || target.Ectopic != p.ectopic {
		t.Fatal(err)
	}
	return target
}

func TestUnknownPatient(t *testing.T) {
	if _, err := FindPatient("sample:nobody"); err == nil {
		t.Error("found a patient who is not there")
	}
	if _, err := (Patient{}).Recording(); err == nil {
		t.Error("the zero Patient has a recording")
	}
}
