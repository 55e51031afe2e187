// Package ecginput reads an ECG as a user names it: a file, or a sample patient.
package ecginput

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

// ErrMesh is the cause of Read's error for a mesh.
var ErrMesh = errors.New("it is a mesh")

// IsSample reports whether an input names a sample patient.
func IsSample(input string) bool { return strings.HasPrefix(input, sampledata.PatientPrefix) }

// Name returns what the run of an input is called.
func Name(input string) string {
	if name, ok := strings.CutPrefix(input, sampledata.PatientPrefix); ok {
		return "simulated-" + strings.ToLower(name)
	}
	return fsinfo.Stem(input)
}

// Read returns the recording of an input. An error starts with the input.
func Read(input string, o ecgio.Options) (*ecg.Recording, error) {
	if !IsSample(input) {
		recording, err := ecgio.Read(input, o)
		if err != nil && prepare.IsLabelMap(input) {
			return nil, fmt.Errorf("%s: it is a label map; give it with --heart beside an ECG, or to cardiotwin prepare", input)
		}
		if err != nil && meshio.IsMesh(input) {
			return nil, fmt.Errorf("%s: %w; give it with --heart beside an ECG, or to cardiotwin prepare", input, ErrMesh)
		}
		return recording, err
	}
	if o.RateHz != 0 || o.Units != "" || o.GainPerMV != 0 || len(o.Leads) > 0 || o.Window != (ecgio.Window{}) || o.Select != "" {
		return nil, fmt.Errorf("%s: --rate, --units, --gain, --leads, --select and --window are for files; leave them out", input)
	}
	patient, err := sampledata.FindPatient(input)
	if err != nil {
		return nil, err
	}
	return patient.Recording()
}

// Target finds the beat to fit in an input's recording. The analysis comes back
// beside an error that lies in the choice alone.
func Target(input string, recording *ecg.Recording, choice ecg.Choice) (*ecg.Analysis, *ecg.Target, error) {
	analysis, err := ecg.AnalyzeFor(recording, choice)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", input, err)
	}
	target, err := analysis.Target(choice)
	if err != nil {
		return analysis, nil, fmt.Errorf("%s: %w", input, err)
	}
	return analysis, target, nil
}
