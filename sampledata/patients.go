package sampledata

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// PatientPrefix goes before a patient's name where a file's path could stand: sample:lbbb.
const PatientPrefix = "sample:"

// Patient is a simulated patient. Its heart and speeds are not those that a
// calibration uses, so no twin can match it by construction.
type Patient struct {
	// Name is one word in lower case.
	Name        string
	Description string

	conduction *conduction
	rhythm     rhythm
}

// Patients lists the sample patients. It computes nothing.
func Patients() []Patient {
	return []Patient{
		{"normal", "Simulated sinus rhythm with normal conduction", &normalConduction, rhythm{seed: 1, perMinute: 66, prMs: 160, mainsHz: 50}},
		{"lbbb", "Simulated left bundle branch block", &leftBlock, rhythm{seed: 2, perMinute: 72, prMs: 180, mainsHz: 50}},
		{"rbbb", "Simulated right bundle branch block", &rightBlock, rhythm{seed: 3, perMinute: 63, prMs: 165, mainsHz: 60}},
		{"paced", "Simulated pacing from the right ventricular apex", &apicalPacing, rhythm{seed: 4, perMinute: 70, prMs: 190, mainsHz: 60, paced: true}},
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
	if p.conduction == nil {
		return nil, errors.New("a sample patient must come from Patients or FindPatient")
	}
	beat, err := p.conduction.beat()
	if err != nil {
		return nil, fmt.Errorf("simulating the patient %s: %w", p.Name, err)
	}
	return p.rhythm.recording(beat)
}

func (r rhythm) recording(beat ecg.Signal) (*ecg.Recording, error) {
	leads := r.record(beat)
	channels := make([]ecg.Channel, ecg.NumLeads)
	for lead := range ecg.NumLeads {
		channels[lead] = ecg.Channel{StoredLead: ecg.StoredLead{Lead: lead, Name: lead.String()}, MV: leads[lead]}
	}
	return ecg.NewRecording("simulated", recordingRateHz, channels)
}
