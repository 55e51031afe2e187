package sampledata

import (
	"encoding/binary"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
)

var update = flag.Bool("update", false, "write the sample patients' beats again")

// source says which of the population a sample patient is. The seeds were chosen for ECGs like a textbook's.
type source struct {
	condition     population.Condition
	pattern       pattern.Pattern
	body, patient uint64
	origin        mesh.Coord
}

var sources = map[string]source{
	"normal": {population.Healthy, pattern.Normal, 4, 3, mesh.Coord{}},
	"lbbb":   {population.Dilated, pattern.LBBB, 4, 5, mesh.Coord{}},
	"rbbb":   {population.Healthy, pattern.RBBB, 4, 11, mesh.Coord{}},
	"paced":  {population.Aged, pattern.Focal, 1, 4, mesh.Coord{Ventricle: mesh.RV, AB: 0.12, RT: 0.95}},
	"pvc":    {population.Healthy, pattern.Focal, 2, 12, mesh.Coord{Ventricle: mesh.RV, AB: 0.9, RT: 0.63}},
}

func (s source) simulate(t *testing.T, body *population.Body, r population.Rhythm) []ecg.Signal {
	p := body.DrawPatient(s.pattern, rand.New(rand.NewPCG(s.patient, 1)))
	p.Origin = population.NearestOnEndocardium(body.Heart, s.origin)
	beat, r, err := p.Beats(r)
	if err != nil {
		t.Fatal(err)
	}
	if r.Ectopic != nil {
		return []ecg.Signal{beat, *r.Ectopic}
	}
	return []ecg.Signal{beat}
}

func (s source) drawBody() *population.Body {
	return population.DrawBody(s.condition, rand.New(rand.NewPCG(s.body, 0)), "")
}

func TestTheStoredBeatsAreThePopulations(t *testing.T) {
	if !*update {
		testenv.Slow(t)
	}
	for _, p := range Patients() {
		s := sources[p.Name]
		beats := s.simulate(t, s.drawBody(), p.rhythm)
		if *update {
			writeBeats(t, p.Name, beats)
			continue
		}
		stored, err := readBeats(p.Name)
		if err != nil || len(stored) != len(beats) {
			t.Fatalf("%s: %d beats are stored, of %d: %v", p.Name, len(stored), len(beats), err)
		}
		for i, beat := range beats {
			for lead, mv := range beat {
				if gap := floats.Distance(mv, stored[i][lead], math.Inf(1)); gap > 0.02 {
					t.Errorf("%s: %v is %.3f mV from the simulation; run this test with -update", p.Name, ecg.Lead(lead), gap)
				}
			}
		}
	}
}

func writeBeats(t *testing.T, name string, beats []ecg.Signal) {
	var data []byte
	for _, beat := range beats {
		for _, lead := range beat {
			for _, mv := range lead {
				data = binary.LittleEndian.AppendUint16(data, uint16(int16(math.Round(1000*mv))))
			}
		}
	}
	if err := os.WriteFile(beatFile(name), data, 0o644); err != nil {
		t.Fatal(err)
	}
}
