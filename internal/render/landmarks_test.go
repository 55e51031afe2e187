package render

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

func byShortName(s *Surface) (named map[string]Landmark, names string) {
	named = map[string]Landmark{}
	for _, l := range s.Landmarks() {
		named[l.Short], names = l, names+l.Short+", "
	}
	return named, strings.TrimSuffix(names, ", ")
}

func nearestCoord(h *mesh.Heart, p r3.Vec) mesh.Coord {
	best := 0
	for node, q := range h.Nodes {
		if r3.Norm2(r3.Sub(p, q)) < r3.Norm2(r3.Sub(p, h.Nodes[best])) {
			best = node
		}
	}
	return h.Coords[best]
}

// The built-in heart is a warp of a shape whose valves are known, so their sizes and distances are about that shape's.
func TestTheBuiltInHeartsValves(t *testing.T) {
	heart, err := sampledata.Person{}.Heart()
	if err != nil {
		t.Fatal(err)
	}
	turned := *heart
	turned.Body = mesh.Rigid{Turn: r3.Vec{X: 2, Y: -1}, Shift: r3.Vec{Z: 500}}
	valves := map[string]heartshape.Valve{"MV": heartshape.Mitral, "AoV": heartshape.Aortic, "TV": heartshape.Tricuspid, "PV": heartshape.Pulmonary}
	for _, h := range []*mesh.Heart{heart, &turned} {
		found, names := byShortName(NewSurface(h))
		if names != "MV, AoV, Ao, TV, PV, PA, ant. groove, post. groove, apex, RVOT, LVOT" {
			t.Fatal(names)
		}
		for name, valve := range valves {
			if radius := lengthOf(found[name].Line) / (2 * math.Pi); math.Abs(radius/valve.RadiusMm-1) > 0.3 {
				t.Errorf("%s has a radius of %.1f mm, want about %.1f", name, radius, valve.RadiusMm)
			}
			for other, second := range valves {
				if got, want := r3.Norm(r3.Sub(found[name].At, found[other].At)), r3.Norm(r3.Sub(valve.Centre, second.Centre)); math.Abs(got-want) > 0.2*want {
					t.Errorf("%s is %.0f mm from %s, want about %.0f", name, got, other, want)
				}
			}
		}
		if c := nearestCoord(h, found["apex"].At); c.AB > 0.08 {
			t.Errorf("the apex is at %+v", c)
		}
	}

	// From the front the anterior groove is in sight, and the mitral valve is behind the wall.
	var f Frame
	surface := NewSurface(heart)
	count := func(s *Surface, camera Camera) (n [Vessel + 1]int) {
		f.Draw(Scene{Surface: s, Camera: camera}, 120, 120)
		for _, p := range f.pixels {
			n[p.Landmark]++
		}
		return n
	}
	front, back := count(surface.Marked(), Anterior), count(surface.Marked(), Posterior)
	if front[Groove] < 50 || front[Vessel] < 200 || back[Ring] < 3*front[Ring] {
		t.Errorf("pixels of each kind: %v from the front, %v from behind", front, back)
	}
	if bare, shells := count(surface, Anterior), count(surface.Cavities().Marked(), Anterior); bare[0] != 120*120 || shells[Groove]+shells[Vessel] > 0 || shells[Ring] == 0 {
		t.Errorf("pixels of each kind: %v unmarked, %v on the endocardia", bare, shells)
	}
}

func TestACutHeartHasRimsAndGrooves(t *testing.T) {
	h := sampledata.Heart()
	found, names := byShortName(NewSurface(h))
	if names != "LV base, RV base, ant. groove, post. groove, apex, RVOT, LVOT" {
		t.Fatal(names)
	}
	for name, rt := range map[string]float64{"ant. groove": 2.0 / 3, "post. groove": 0} {
		if c := nearestCoord(h, found[name].At); math.Abs(math.Remainder(c.RT-rt, 1)) > 0.08 {
			t.Errorf("the %s is at %+v", name, c)
		}
	}
	if slices.ContainsFunc(found["LV base"].Line, func(p r3.Vec) bool { return nearestCoord(h, p).AB < 0.9 }) {
		t.Error("the LV's rim leaves the base")
	}
	if bare, _ := block(); NewSurface(bare).Landmarks() != nil {
		t.Error("a block has landmarks")
	}
}

func TestAnglesAreTheCArms(t *testing.T) {
	for camera, want := range map[Camera]string{
		Anterior: "AP", Posterior: "PA", RAO: "RAO 30", {AzimuthDeg: 45, ElevationDeg: -20}: "LAO 45, caudal 20",
		{AzimuthDeg: 240, ElevationDeg: 15}: "RPO 60, cranial 15",
	} {
		if got := camera.Angles(); got != want {
			t.Errorf("%+v is %q, want %q", camera, got, want)
		}
	}
}

func TestTheBustsHeartIsOnItsLeftAndInFront(t *testing.T) {
	overHeart := func(c Camera, x float64) bool { _, over, _ := Bust(c, x, -0.24); return over }
	if !overHeart(Anterior, 0.2) || overHeart(Anterior, -0.2) || overHeart(Posterior, 0.2) || overHeart(Posterior, -0.2) {
		t.Error("the red patch is not on the front of the left chest")
	}
}
