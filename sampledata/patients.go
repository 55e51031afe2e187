package sampledata

import (
	"embed"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/population"
)

// PatientPrefix goes before a patient's name where a file's path could stand: sample:lbbb.
const PatientPrefix = "sample:"

// Patient is a simulated patient, with a heart, a torso and a conduction system
// of its own, so no twin can match it by construction.
type Patient struct {
	// Name is one word in lower case.
	Name        string
	Description string

	rhythm population.Rhythm
	// ectopic is set if the patient has a second beat.
	ectopic bool
}

// Patients lists the sample patients. It computes nothing.
func Patients() []Patient {
	rhythm := func(seed uint64, perMinute, prMs, humHz float64) population.Rhythm {
		return population.Rhythm{Seed: seed, PerMinute: perMinute, PRMs: prMs, HumHz: humHz, NoiseMV: 0.008}
	}
	paced := rhythm(4, 70, 190, 60)
	paced.Paced = true
	return []Patient{
		{Name: "normal", Description: "Simulated sinus rhythm with normal conduction", rhythm: rhythm(1, 66, 160, 50)},
		{Name: "lbbb", Description: "Simulated left bundle branch block", rhythm: rhythm(2, 72, 180, 50)},
		{Name: "rbbb", Description: "Simulated right bundle branch block", rhythm: rhythm(3, 63, 165, 60)},
		{Name: "paced", Description: "Simulated pacing from the right ventricular apex", rhythm: paced},
		{Name: "pvc", Description: "Simulated ectopic beats from the RV outflow tract", rhythm: rhythm(5, 70, 155, 50), ectopic: true},
	}
}

// FindPatient returns the patient of that name, in any case, with or without PatientPrefix.
func FindPatient(name string) (Patient, error) {
	var known []string
	for _, p := range Patients() {
		if strings.EqualFold(p.Name, strings.TrimPrefix(name, PatientPrefix)) {
			return p, nil
		}
		known = append(known, PatientPrefix+p.Name)
	}
	return Patient{}, fmt.Errorf("%s: there is no such sample patient; use one of %s", name, strings.Join(known, ", "))
}

// Recording simulates 10 s of the patient's ECG at 500 Hz, as a resting
// electrocardiograph would store it. It is the same every time.
func (p Patient) Recording() (*ecg.Recording, error) {
	beats, err := readBeats(p.Name)
	if err != nil || p.rhythm.PerMinute == 0 {
		return nil, errors.New("a sample patient must come from Patients or FindPatient")
	}
	if p.ectopic {
		p.rhythm.Ectopic = &beats[1]
	}
	return p.rhythm.Record(beats[0], population.StripMs)
}

// beatFiles holds each patient's beats, since a torso takes a second to solve.
// A test simulates them again, and writes them if it is given -update.
//
//go:embed beats
var beatFiles embed.FS

// A file holds beat after beat and lead after lead, as little-endian 16-bit numbers of µV.
func beatFile(name string) string { return "beats/simulated-" + name + ".i16" }

func readBeats(name string) ([]ecg.Signal, error) {
	data, err := beatFiles.ReadFile(beatFile(name))
	var beats []ecg.Signal
	for len(data) > 0 {
		var beat ecg.Signal
		for lead := range beat {
			for range population.BeatMs {
				beat[lead], data = append(beat[lead], float64(int16(binary.LittleEndian.Uint16(data)))/1000), data[2:]
			}
		}
		beats = append(beats, beat)
	}
	return beats, err
}
