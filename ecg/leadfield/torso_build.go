package leadfield

import (
	"context"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// torsoBuilder fills a field from a few solves, each of eight channels at once.
type torsoBuilder struct {
	Torso
	anatomy  *anatomy
	field    *torsoField
	progress func(float64)
	solver   *cgSolver
	solved   int
}

const (
	torsoSolves = 4
	// The residuals at which a solve stops, against its first. What only corrects
	// a moved heart needs less.
	leadTolerance       = 1e-4
	correctionTolerance = 2e-3
)

func (b *torsoBuilder) build(ctx context.Context) error {
	f := b.field
	near := spline{lattice: latticeOver(f.bounds, b.SpacingMm)}
	near.values = make([]Channels, near.len())
	coarse, g := newGrid(f.background.lattice, b.anatomy.chest, b.anatomy.bounds), newGrid(near.lattice, b.anatomy.chest, b.anatomy.bounds)
	b.solver = newCGSolver(max(coarse.len(), g.len()))
	if err := b.background(ctx, coarse); err != nil {
		return err
	}
	materials := b.anatomy.paint(g)
	ghosts := findGhosts(near.lattice, g, materials)
	full := newNetwork(g, materials, &conductivities{flesh: b.Body, lung: b.Lung, blood: b.Blood, muscle: b.Muscle})
	heartless := newNetwork(g, materials, b.heartless(b.Lung))
	if err := b.solve(ctx, &near, full, full.scattering(heartless, f.harmonics), correctionTolerance); err != nil {
		return err
	}
	ghosts.replace(near.values)
	near.sample(f.response, f.nodes, mesh.Rigid{})
	if err := b.solve(ctx, &near, full, full.leadCurrents(&b.anatomy.electrodes), leadTolerance); err != nil {
		return err
	}
	exact := make([]Channels, len(f.nodes))
	ghosts.replace(near.values)
	near.sample(exact, f.nodes, mesh.Rigid{})
	f.anchor(exact)
	return nil
}

// background finds the field that the heart moves through. A heart pushes the
// lungs aside, and never meets the steep field within them. So the background is
// that of a uniform torso, plus the harmonics that the lungs add at the heart.
func (b *torsoBuilder) background(ctx context.Context, g *grid) error {
	f, s := b.field, &b.field.background
	materials := b.anatomy.paint(g)
	z := make([]Channels, len(f.nodes))
	var amounts [2][len(Channels{})]Channels
	for i, sigma := range []float64{b.Lung, b.Body} {
		n := newNetwork(g, materials, b.heartless(sigma))
		if err := b.solve(ctx, s, n, n.leadCurrents(&b.anatomy.electrodes), correctionTolerance); err != nil {
			return err
		}
		s.sample(z, f.nodes, mesh.Rigid{})
		amounts[i] = f.amounts(z)
	}
	for i := range s.values {
		for k, w := range f.harmonics(s.position(i)) {
			addScaled(&s.values[i], &amounts[0][k], w)
			addScaled(&s.values[i], &amounts[1][k], -w)
		}
	}
	return nil
}

func (b *torsoBuilder) heartless(lungSigma float64) *conductivities {
	return &conductivities{flesh: b.Body, lung: lungSigma, blood: b.Body, muscle: b.Body}
}

// solve fits a spline to the potentials of a source.
func (b *torsoBuilder) solve(ctx context.Context, into *spline, n *network, src source, tolerance float64) error {
	z, err := b.solver.solve(ctx, n, src, tolerance, func(fraction float64) {
		if b.progress != nil {
			b.progress((float64(b.solved) + fraction) / torsoSolves)
		}
	})
	if err != nil {
		return err
	}
	b.solved++
	into.fit(n, z)
	return nil
}
