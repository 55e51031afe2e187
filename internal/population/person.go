package population

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Person is what is known of a patient's build. A zero value is not known.
type Person struct {
	// Sex is "female" or "male".
	Sex                string
	HeightCm, WeightKg float64
	// LVDiameterMm and LVWallMm are the cavity and the free wall at the end of diastole.
	LVDiameterMm, LVWallMm float64
}

// Validate reports a value that no adult has.
func (p Person) Validate() error {
	if p.Sex != "" && p.Sex != "female" && p.Sex != "male" {
		return fmt.Errorf("the sex is %.20q; use female or male", p.Sex)
	}
	for _, f := range []struct {
		name, unit       string
		value, low, high float64
	}{
		{"height", "cm", p.HeightCm, 120, 230}, {"weight", "kg", p.WeightKg, 25, 250},
		{"LV diameter", "mm", p.LVDiameterMm, heartshape.MinLVDiameterMm, heartshape.MaxLVDiameterMm},
		{"LV wall", "mm", p.LVWallMm, heartshape.MinLVWallMm, heartshape.MaxLVWallMm},
	} {
		if f.value != 0 && !(f.value >= f.low && f.value <= f.high) {
			return fmt.Errorf("the %s is %g; give it in %s, from %g to %g", f.name, f.value, f.unit, f.low, f.high)
		}
	}
	return nil
}

// Anatomy is the shape of a heart, and its place among the electrodes.
type Anatomy struct {
	heartshape.Shape
	// Pose moves the heart from where an ordinary one lies.
	Pose       mesh.Rigid
	Electrodes mesh.Electrodes
}

// An ordinary adult, halfway between the sexes.
const (
	usualHeightCm = 170
	usualBMI      = 25
)

// build is a person's size against an ordinary adult's.
type build struct {
	male                   float64 // +1 for a man, −1 for a woman, 0 if unknown
	height, surface, girth float64 // ratios
	extraBMI               float64
}

// buildOf fills in what is not known by a draw, or by its usual value if rng is nil.
func buildOf(p Person, rng *rand.Rand) (b build) {
	b.male = map[string]float64{"female": -1, "male": 1}[p.Sex]
	if p.Sex == "" && rng != nil {
		b.male = float64(2*rng.IntN(2) - 1)
	}
	heightCm := cmp.Or(p.HeightCm, (&spread{usualHeightCm + 6.5*b.male, 7}).draw(rng))
	bmi := cmp.Or(p.WeightKg/(heightCm*heightCm/1e4), (&ratio{usualBMI, 0.16}).draw(rng))
	bmi = min(max(bmi, 15), 50)
	b.height, b.extraBMI = heightCm/usualHeightCm, bmi-usualBMI
	// The body's surface goes with the root of height times weight, and its girth with that of weight over height.
	b.surface, b.girth = math.Sqrt(bmi/usualBMI*math.Pow(b.height, 3)), math.Sqrt(bmi/usualBMI*b.height)
	return b
}

// Usual returns the likeliest anatomy of a healthy person. Its heart has the tilt
// and the compact wall that published figures give. The population's walls are
// thicker, since they stand for the trabeculae too.
func (p Person) Usual() Anatomy {
	a := p.anatomy(&conditionTraits{extraDiameterMm: spread{mean: 1}, extraWallMm: spread{mean: -0.6}}, nil)
	a.Pose.Turn = r3.Vec{Y: -buildOf(p, nil).liftDeg() * math.Pi / 180}
	return a
}

// liftDeg is how far a heavy person's diaphragm lifts the apex: 13° from a normal weight to obesity.
func (b build) liftDeg() float64 {
	const degPerBMI = 1.2
	return degPerBMI * min(b.extraBMI, 15)
}

// anatomy draws one, or returns the median if rng is nil.
func (p Person) anatomy(c *conditionTraits, rng *rand.Rand) (a Anatomy) {
	b, t := buildOf(p, rng), &traits.body
	// A heart's volume goes about with the body's surface, and a man's is larger for the same surface.
	size := math.Cbrt(b.surface) * (1 + 0.022*b.male) * t.heartSize.draw(rng)
	a.LVDiameterMm = cmp.Or(p.LVDiameterMm, size*t.lvDiameterMm.draw(rng)+c.extraDiameterMm.draw(rng))
	// A ventricle that dilates grows rounder.
	a.LVLengthMm = size * t.lvLengthMm.draw(rng) * math.Sqrt(a.LVDiameterMm/(size*t.lvDiameterMm.median))
	const usualSurfaceM2, wallPerM2, wallOfMen = 1.85, 1.1, 0.35
	a.LVWallMm = cmp.Or(p.LVWallMm, t.lvWallMm.draw(rng)+wallPerM2*usualSurfaceM2*(b.surface-1)+wallOfMen*b.male+c.extraWallMm.draw(rng))
	a.SeptumMm = a.LVWallMm * t.septumOverWall.draw(rng)
	a.RVWidthMm, a.RVWallMm = size*t.rvWidthMm.draw(rng)+c.extraRVWidthMm.draw(rng), size*t.rvWallMm.draw(rng)+c.extraRVWallMm.draw(rng)
	a.Shape = a.Shape.Clamped()

	lift, swing := t.liftDeg.draw(rng)+c.liftDeg.draw(rng)+b.liftDeg(), t.swingDeg.draw(rng)+c.swingDeg.draw(rng)
	turn := r3.Add(r3.Vec{Y: -lift, Z: swing}, r3.Scale(t.rollDeg.draw(rng)+c.rollDeg.draw(rng), mesh.UsualAxes().ToBase))
	a.Pose.Turn = r3.Scale(math.Pi/180, turn)
	a.Pose.Shift = r3.Vec{X: t.leftMm.draw(rng) + c.leftMm.draw(rng), Y: t.backMm.draw(rng) + c.backMm.draw(rng), Z: t.upMm.draw(rng) + c.upMm.draw(rng)}
	a.Electrodes = b.electrodes(rng)
	return a
}

// electrodes scales the standard ones to the torso, and misplaces them as people do.
// The skin then follows them.
func (b build) electrodes(rng *rand.Rand) mesh.Electrodes {
	t, e := &traits.torso, mesh.StandardElectrodes()
	// Of a wider girth, only a part lies between the heart and the chest leads.
	scale := r3.Vec{X: math.Pow(b.girth, 0.7) * t.width.draw(rng), Y: math.Pow(b.girth, 0.7) * t.depth.draw(rng), Z: b.height * t.length.draw(rng)}
	for i, p := range e {
		e[i] = r3.Vec{X: scale.X * p.X, Y: scale.Y * p.Y, Z: scale.Z * p.Z}
	}
	// V1 and V2 are often put too high, and V4 to V6 too high or too low together.
	rightUp, leftUp := t.rightUpMm.draw(rng), t.leftUpMm.draw(rng)
	for i, shareOfRight := range [...]float64{1, 1, 0.5, 0, 0, 0} {
		p, place := &e[int(mesh.V1)+i], &t.chest[i]
		outward := r3.Unit(r3.Vec{X: p.X - chestAxis.X, Y: 2 * (p.Y - chestAxis.Y)})
		*p = r3.Add(*p, r3.Add(r3.Scale(place.outMm.draw(rng), outward), r3.Scale(place.leftMm.draw(rng), r3.Cross(r3.Vec{Z: 1}, outward))))
		p.Z += place.upMm.draw(rng) + shareOfRight*rightUp + (1-shareOfRight)*leftUp
	}
	arms := t.armsUpMm.draw(rng)
	e[mesh.RA].Z, e[mesh.LA].Z = e[mesh.RA].Z+arms, e[mesh.LA].Z+arms
	return e
}

// chestAxis is where the middle of the trunk lies, in the body frame.
var chestAxis = r3.Vec{X: -35, Y: 32}
