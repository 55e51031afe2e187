package validation

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/limbs"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// Suite is a set of simulated patients whose true activation is known. Several share each body.
type Suite struct {
	Name string
	// The bodies from FirstBody up to, but not, EndBody.
	FirstBody, EndBody int

	stream uint64
	shares [pattern.Count]float64
	// body draws one, and says how to draw each of its patients.
	body func(number int, rng *rand.Rand) (*population.Body, func() *population.Patient)
	// patient draws one with a given pattern, in a body of any number, for the template.
	patient func(p pattern.Pattern, number int, rng *rand.Rand) *population.Patient
}

const patientsPerBody = 8

// The bodies below TuningBodies chose the fit's constants. The rest are held out to report on.
const (
	TuningBodies = 12
	AllBodies    = 44
	// AllForeignBodies are fewer, since their meshes are finer.
	AllForeignBodies = 36
)

// Simulated returns patients of the population that the prior was trained on, though none that it has seen.
func Simulated(name string, firstBody, endBody int, cacheDir string) *Suite {
	s := &Suite{Name: name, FirstBody: firstBody, EndBody: endBody, stream: 0x76616c6964 << 24, shares: [...]float64{
		pattern.Normal: 0.14, pattern.LBBB: 0.12, pattern.RBBB: 0.09, pattern.LAFB: 0.08, pattern.LPFB: 0.025,
		pattern.RBBBWithLAFB: 0.035, pattern.RBBBWithLPFB: 0.02, pattern.Diffuse: 0.03, pattern.PreExcited: 0.04, pattern.Focal: 0.42,
	}}
	s.body = func(_ int, rng *rand.Rand) (*population.Body, func() *population.Patient) {
		c := population.DrawCondition(population.DrawPattern(&s.shares, rng), rng)
		b := population.DrawBody(c, rng, cacheDir)
		return b, func() *population.Patient {
			return b.WithUsualScars(c, rng).DrawPatient(c.DrawPattern(&s.shares, rng), rng)
		}
	}
	s.patient = func(p pattern.Pattern, _ int, rng *rand.Rand) *population.Patient {
		c := population.DrawCondition(p, rng)
		return population.DrawBody(c, rng, "").WithUsualScars(c, rng).DrawPatient(p, rng)
	}
	return s
}

// Foreign returns patients with real hearts, from a folder of reference data, and a conduction model that was never trained on.
// The held-out bodies also have hearts that no tuning saw.
func Foreign(ctx context.Context, name string, firstBody, endBody int, data, cacheDir string) (*Suite, error) {
	files := meshedHearts(data)
	if firstBody >= TuningBodies {
		files = append(files, segmentedHearts(data)...)
	}
	hearts, err := prepareAll(ctx, files, cacheDir)
	if err != nil {
		return nil, err
	}
	s := &Suite{Name: name, FirstBody: firstBody, EndBody: endBody, stream: 0x666f726569 << 24, shares: [pattern.Count]float64{
		pattern.Normal: 0.16, pattern.LBBB: 0.16, pattern.RBBB: 0.14, pattern.LAFB: 0.1, pattern.LPFB: 0.08, pattern.Focal: 0.36,
	}}
	s.body = func(number int, rng *rand.Rand) (*population.Body, func() *population.Patient) {
		b := population.DrawBodyRound(hearts[number%len(hearts)], rng, cacheDir)
		return b, func() *population.Patient { return b.DrawForeignPatient(population.DrawPattern(&s.shares, rng), rng) }
	}
	var plain []*population.Body // a map does not depend on the torso
	for _, h := range hearts {
		plain = append(plain, population.NewBody(h, nil, ""))
	}
	s.patient = func(p pattern.Pattern, number int, rng *rand.Rand) *population.Patient {
		return plain[number%len(plain)].DrawForeignPatient(p, rng)
	}
	return s, nil
}

// meshedHearts lists the real meshes in a folder of reference data.
func meshedHearts(data string) []prepare.Files {
	in := func(path string) string { return filepath.Join(data, filepath.FromSlash(path)) }
	patches := func(folder, names string) (f prepare.Files) {
		for name := range strings.FieldsSeq(names) {
			f.Patches = append(f.Patches, in(folder+name))
		}
		f.Heart, f.Patches, f.SpacingMm = f.Patches[0], f.Patches[1:], 2.5
		return f
	}
	return []prepare.Files{
		{Heart: in("hearts/oxford/heart.vtu"), Electrodes: in("hearts/oxford/electrodes.csv")},
		{Heart: in("hearts/kit-surface/heart.vtp"), SpacingMm: 2.5},
		patches("anatomy/four-valves/", "EPICARDIAL.vtk LV_ENDOCARDIAL.vtk RV_ENDOCARDIAL.vtk"),
		patches("anatomy/patches/", "heart_epi.ply heart_base.ply heart_endo_lv.ply heart_endo_rv.ply"),
	}
}

// segmentedHearts lists its label maps.
func segmentedHearts(data string) (files []prepare.Files) {
	for _, name := range []string{"short-axis", "ct-whole-heart", "with-rv-wall", "axis-aligned"} {
		files = append(files, prepare.Files{Heart: filepath.Join(data, "anatomy", "label-maps", name+".nii.gz")})
	}
	return files
}

func prepareAll(ctx context.Context, list []prepare.Files, cacheDir string) (hearts []*mesh.Heart, err error) {
	for _, files := range list {
		prepared, err := prepare.Load(ctx, files, prepare.Options{CacheDir: cacheDir})
		if err != nil {
			return nil, err
		}
		hearts = append(hearts, prepared.Heart)
	}
	return hearts, nil
}

// asMeasured returns a body's heart as an MRI with the electrodes on would give it: without its scars.
func asMeasured(b *population.Body) *mesh.Heart {
	h := *b.Heart
	if !h.ElectrodesMeasured {
		// The simulated limb electrodes are on the wrists and the ankle.
		for e := range mesh.V1 {
			h.Electrodes[e] = limbs.Root(e, h.Electrodes[e])
		}
	}
	h.ElectrodesMeasured, h.Scan = true, nil // whatever the heart was made from, this mesh is the truth
	return &h
}
