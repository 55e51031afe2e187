package learned

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
)

func TestTheEmbeddedPriorIsSmallAndFitsTheCode(t *testing.T) {
	if len(embedded) > 3_000_000 {
		t.Errorf("it takes %d bytes", len(embedded))
	}
	for _, n := range BuiltIn().networks {
		if in, out := n.Layers[0].Weights.Rows, n.Layers[len(n.Layers)-1].Weights.Cols; in != numInputs || out != numOutputs {
			t.Errorf("a network has %d inputs and %d outputs; train it again", in, out)
		}
	}
	if len(cells()) != numCells {
		t.Errorf("there are %d cells", len(cells()))
	}
}

func TestAGridInterpolatesItsPoints(t *testing.T) {
	field := func(c mesh.Coord) float64 {
		return 100*float64(c.Ventricle) + 30*c.AB + 7*c.TM + math.Cos(2*math.Pi*c.RT)
	}
	var g Grid
	for i := range g {
		g[i] = float32(field(gridCoord(i)))
	}
	for _, c := range []mesh.Coord{{AB: 0.33, RT: 0.99, TM: 0.4}, {Ventricle: mesh.RV, AB: 1, RT: -0.2, TM: 1}, {RT: -1e-18}} {
		if math.Abs(g.At(c)-field(c)) > 0.02 {
			t.Errorf("at %+v: %g, want %g", c, g.At(c), field(c))
		}
	}
}

func TestAnyTwoLimbLeadsGiveIAndII(t *testing.T) {
	target := &ecg.Target{Leads: leadfield.Signal([]leadfield.Channels{{0.3, -0.8, 1}})}
	target.Leads[ecg.I][0], target.Leads[ecg.II][0], target.Unusable[ecg.II] = 9, 9, true
	b := BeatOf(target, []ecg.Lead{ecg.I, ecg.III, ecg.V2})
	if s := b.Samples[0]; math.Abs(float64(s[0]-0.3))+math.Abs(float64(s[1]+0.8)) > 1e-6 || b.Missing != [numChannels]bool{3: true} {
		t.Errorf("%+v", b)
	}
}

// toyExamples have a bump in the lead that their pattern's number picks, and a map that is later in the RV by that number.
func toyExamples(count int, rng *rand.Rand) (examples []*Example) {
	for i := range count {
		p := []pattern.Pattern{pattern.Normal, pattern.LBBB, pattern.PreExcited, pattern.Focal}[i%4]
		e := &Example{Pattern: p, MapMs: new(Grid), Beat: Beat{Samples: make([]leadfield.Channels, 121)}}
		for k := range e.MapMs {
			c := gridCoord(k)
			e.MapMs[k] = float32(40*c.AB+float64(c.Ventricle)*float64(10*(i%4))) + gauss(rng)
		}
		for k := 20; k < 100; k++ {
			e.Beat.Samples[k][2*(i%4)] = float32(math.Sin(math.Pi * float64(k-20) / 80))
		}
		examples = append(examples, e)
	}
	return examples
}

func TestConcurrentTrainingLearnsAndIsRepeatable(t *testing.T) {
	testenv.Slow(t)
	rng := rand.New(rand.NewPCG(1, 1))
	examples, calibration := toyExamples(MinExamples, rng), toyExamples(MinExamples, rng)
	var files [2]bytes.Buffer
	for i := range files {
		p, err := Training{Seed: 1, Networks: 2, Steps: 40, Workers: 1 + i}.Train(t.Context(), examples, calibration)
		if err != nil || p.Write(&files[i]) != nil {
			t.Fatal(err)
		}
		b := p.Believe(calibration[1].Beat, nil)
		m := b.Map(Conducted).Mean
		if lateMs := m.At(mesh.Coord{Ventricle: mesh.RV, AB: 0.5}) - m.At(mesh.Coord{AB: 0.5}); b.Patterns[pattern.LBBB] < 0.9 || math.Abs(lateMs-10) > 3 {
			t.Errorf("the patterns are %.2f, and the RV is %.1f ms late where it should be 10", b.Patterns, lateMs)
		}
	}
	if !bytes.Equal(files[0].Bytes(), files[1].Bytes()) {
		t.Error("the prior depends on the workers")
	}
}
