package population

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
)

func usualBody() *Body { return NewBody(Person{}.Usual().Heart(), leadfield.Unbounded{}, "") }

// wallsMs returns the mean time of some segments, less that of others.
func wallsMs(h *mesh.Heart, times []float32, late, early []mesh.Segment) float64 {
	mean := func(segments []mesh.Segment) float64 {
		var sum, count float64
		for n, s := range h.Segment {
			if slices.Contains(segments, s) {
				sum, count = sum+float64(times[n]), count+1
			}
		}
		return sum / count
	}
	return mean(late) - mean(early)
}

func TestEachBlockDelaysItsOwnWall(t *testing.T) {
	lv, rv, anterior, inferior := []mesh.Segment{5, 6, 11, 12}, []mesh.Segment{18, 19, 20}, []mesh.Segment{1, 6, 7, 12}, []mesh.Segment{4, 5, 10, 11}
	b := usualBody()
	for name, draw := range map[string]func(pattern.Pattern, *rand.Rand) *Patient{"lifelike": b.DrawPatient, "any": b.DrawAnyPatient, "foreign": b.DrawForeignPatient} {
		for p, walls := range map[pattern.Pattern][2][]mesh.Segment{
			pattern.LBBB: {lv, rv}, pattern.RBBB: {rv, lv}, pattern.LAFB: {anterior, inferior}, pattern.LPFB: {inferior, anterior},
		} {
			var delayMs float64
			const pairs = 4
			for i := range uint64(pairs) {
				for own, sign := range map[pattern.Pattern]float64{p: 1.0 / pairs, pattern.Normal: -1.0 / pairs} {
					times, err := draw(own, rand.New(rand.NewPCG(1, i))).Activation()
					if err != nil || slices.Max(times) > 400 {
						t.Fatalf("%s %v: the last node is at %g ms: %v", name, own, slices.Max(times), err)
					}
					delayMs += sign * wallsMs(b.Heart, times, walls[0], walls[1])
				}
			}
			if delayMs < 5 {
				t.Errorf("%s %v delays its wall by %.0f ms against a normal beat", name, p, delayMs)
			}
		}
	}
}

func TestAFocalWaveEntersTheNetwork(t *testing.T) {
	p := usualBody().DrawPatient(pattern.Normal, rand.New(rand.NewPCG(1, 1)))
	p.Pattern, p.Origin = pattern.Focal, NearestOnEndocardium(p.Heart, mesh.Coord{Ventricle: mesh.RV, AB: 0.1})
	with, _ := p.Activation()
	p.network.Fibres = nil
	without, _ := p.Activation()
	if with[p.Origin] != 0 || slices.Max(with) > slices.Max(without)-5 {
		t.Errorf("the beat starts at %g ms and lasts %g, and %g without the network's fibres", with[p.Origin], slices.Max(with), slices.Max(without))
	}
}

func TestConcurrentPatientsShareABody(t *testing.T) {
	b := usualBody()
	hashes := testenv.Together(2, func(int) (hash [32]byte) {
		rng := rand.New(rand.NewPCG(7, 7))
		recording, err := b.DrawPatient(pattern.PreExcited, rng).Record(DrawRhythm(rng), 2000)
		if err != nil {
			t.Error(err)
			return hash
		}
		return recording.Hash()
	})
	if hashes[0] != hashes[1] {
		t.Error("one seed gave two recordings")
	}
}

func BenchmarkBeat(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	body := DrawBody(Healthy, rng, "")
	body.LeadField(mesh.Rigid{})
	for b.Loop() {
		body.DrawPatient(pattern.Normal, rng).Beats(Rhythm{})
	}
}
