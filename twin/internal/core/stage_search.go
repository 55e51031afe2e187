package core

import (
	"context"
	"math"
	"strings"

	"github.com/cardiotwin/cardiotwin/optimizer"
)

// Search runs the global optimizer over the searched unknowns. It sees them as a
// unit cube, since they differ in kind.
type Search struct {
	// MaxPopulation caps the paper's ten particles for each unknown. Zero means no cap.
	MaxPopulation int
	// KeepOptima is how many further optima to keep, if the method finds several.
	KeepOptima int
	// Share is the part of the run's progress that the search stands for.
	Share float64
}

// Do implements Stage.
func (s Search) Do(ctx context.Context, r *Run) error {
	var searched unitCube
	for _, v := range r.Hypothesis.Variables {
		if v.Searched {
			searched = append(searched, v)
		}
	}
	cfg, budget := s.configure(searched, r.Plan)
	opt, err := optimizer.New(r.Optimizer, cfg)
	if err != nil {
		return err
	}
	evaluate := func(point []float64) float64 {
		searched.set(point)
		return r.energy(r.Hypothesis)
	}
	var values []float64
	reported := -1
	for points := opt.Ask(); points != nil; points = opt.Ask() {
		values = values[:0]
		for _, point := range points {
			if err := ctx.Err(); err != nil {
				return err
			}
			values = append(values, evaluate(point))
		}
		opt.Tell(values)
		iteration := opt.Iteration()
		if cfg.Iterations == 0 { // report as often as FCPO would
			iteration = opt.Evaluations() * r.Iterations / budget
		}
		if iteration > reported && r.Watch != nil {
			reported = iteration
			best, _ := opt.Best()
			searched.set(best)
			r.Hypothesis.Energy() // not counted, since it only serves the report
			if err := r.report(ctx, s.Share*math.Min(1, float64(opt.Evaluations())/float64(budget)), opt); err != nil {
				return err
			}
		}
	}
	for i, optimum := range optimizer.Optima(opt) {
		if 0 < i && i <= s.KeepOptima { // the first is the best
			evaluate(optimum.Position)
			r.optima = append(r.optima, r.Hypothesis.Values())
		}
	}
	best, _ := opt.Best()
	evaluate(best)
	return nil
}

// configure sizes the search, and returns about how many evaluations it takes.
// FCPO's schedule is in iterations; any other method gets the evaluations that FCPO would use.
func (s Search) configure(searched unitCube, plan Plan) (cfg optimizer.Config, budget int) {
	const particlesPerUnknown, finalPopulation = 10, 4 // the paper's
	cfg = optimizer.Config{Seed: plan.Seed, Start: searched.guesses()}
	for range searched {
		cfg.Lower, cfg.Upper = append(cfg.Lower, 0), append(cfg.Upper, 1)
	}
	population := particlesPerUnknown * len(searched)
	if s.MaxPopulation > 0 {
		population = min(population, s.MaxPopulation)
	}
	budget = population + plan.Iterations*(population+finalPopulation)/2
	if strings.HasPrefix(plan.Optimizer, "fcpo") {
		cfg.Population, cfg.Iterations = population, plan.Iterations
	} else {
		cfg.Budget = budget
	}
	return cfg, budget
}

// unitCube maps each variable's range to 0..1.
type unitCube []Variable

func (c unitCube) set(point []float64) {
	for k, v := range c {
		*v.X = v.Low + point[k]*(v.High-v.Low)
	}
}

// guesses returns the points at which the variables ask the first particles to start.
func (c unitCube) guesses() (points [][]float64) {
	for k, v := range c {
		for i, guess := range v.Guesses {
			if i == len(points) {
				points = append(points, c.present())
			}
			points[i][k] = guess
		}
	}
	return points
}

func (c unitCube) present() (point []float64) {
	for _, v := range c {
		point = append(point, v.fraction(*v.X))
	}
	return point
}
