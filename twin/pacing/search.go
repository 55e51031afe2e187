package pacing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Options set up a search. The zero value looks for the LV lead alone, fused with the patient's own beat.
type Options struct {
	// RV is the other lead of a biventricular pair, such as RVApex. The search sets its delay.
	RV     *Lead
	OwnOff bool
	// Workers limits the goroutines; 0 means one for each processor. The result does not depend on it.
	Workers int
}

// confirmed is the number of leading sites that are marched again.
const confirmed = 3

// Places returns the LV leads that a search tries: four in each basal and mid
// segment of the free wall and two in each apical one, about 15 mm apart.
func Places() []Lead {
	ringAB := mesh.Segment(1).Centre().AB - mesh.Segment(7).Centre().AB
	var places []Lead
	for segment := mesh.Segment(1); segment <= mesh.NumSegments; segment++ {
		if !segment.LVFreeWall() {
			continue
		}
		c, levels, widthRT := segment.Centre(), []float64{-ringAB / 4, ringAB / 4}, 1.0/6
		if segment >= 13 {
			levels, widthRT = []float64{0}, 1.0/4
		}
		for _, level := range levels {
			places = append(places, Lead{Kind: LV, AB: c.AB + level, RT: c.RT - widthRT/4}, Lead{Kind: LV, AB: c.AB + level, RT: c.RT + widthRT/4})
		}
	}
	return places
}

// candidate is a place with its best delays.
type candidate struct {
	lead  Lead
	waves []wave // one for each set of proportions among the members' speeds
	bestDelays
}

// Search tries every place and every pair of delays on every member, and ranks
// the segments by the mean total activation time at their best place.
func (p *Predictor) Search(ctx context.Context, members []*twin.Member, o Options) (*Result, error) {
	baseline, err := p.Figures(members, Setting{})
	if err != nil {
		return nil, err
	}
	others, err := p.otherSourcesOf(members, o)
	if err != nil {
		return nil, err
	}
	var candidates []*candidate
	for _, l := range Places() {
		if !p.NearScar(l) {
			candidates = append(candidates, &candidate{lead: l})
		}
	}
	if len(candidates) == 0 {
		return nil, errors.New("all of the LV free wall is in or near scar, so there is no site to rank")
	}
	if err := parallel.Each(ctx, o.Workers, len(candidates), func(_ context.Context, i int) error { return p.try(candidates[i], members, others) }); err != nil {
		return nil, err
	}
	if candidates = slices.DeleteFunc(candidates, func(c *candidate) bool { return math.IsInf(c.meanMs, 1) }); len(candidates) == 0 {
		return nil, errUnreached
	}
	r := &Result{Runs: len(members), OwnOff: o.OwnOff, Baseline: baseline}
	leaders := r.rank(candidates, o.RV)
	if err := parallel.Each(ctx, o.Workers, len(leaders), func(_ context.Context, i int) error { return p.describe(r, i, leaders[i], members) }); err != nil {
		return nil, err
	}
	return r, nil
}

func (p *Predictor) otherSourcesOf(members []*twin.Member, o Options) (others []*otherSources, err error) {
	if o.RV != nil {
		if o.RV.Kind != RV {
			return nil, fmt.Errorf("a search pairs the LV lead with an RV lead, not one of kind %q", o.RV.Kind)
		}
		if err := o.RV.Validate(); err != nil {
			return nil, err
		}
	}
	for _, m := range members {
		var rv twin.Map
		var slowness float32
		if o.RV != nil {
			if rv, slowness, err = p.waveOf(*o.RV, m.Parameters.Speeds); err != nil {
				return nil, err
			}
		}
		others = append(others, newOtherSources(m, o.OwnOff, rv, slowness))
	}
	return others, nil
}

func (p *Predictor) try(c *candidate, members []*twin.Member, others []*otherSources) error {
	all := make([]timings, len(members))
	for i, m := range members {
		speeds := m.Parameters.Speeds
		k := slices.IndexFunc(c.waves, func(w wave) bool { _, ok := w.slowness(speeds); return ok })
		if k < 0 {
			w, err := p.march(c.lead, speeds)
			if err != nil {
				return err
			}
			k, c.waves = len(c.waves), append(c.waves, w)
		}
		slowness, _ := c.waves[k].slowness(speeds)
		all[i] = others[i].totals(c.waves[k].times, slowness)
	}
	c.bestDelays = choose(all)
	return nil
}

// describe fills in the figures of a ranked site.
func (p *Predictor) describe(r *Result, rank int, c *candidate, members []*twin.Member) error {
	site := &r.Sites[rank]
	setting := r.Setting(*site)
	p.mu.Lock()
	known := &Predictor{model: p.model, scar: p.scar, waves: slices.Concat(p.waves, c.waves)}
	p.mu.Unlock()
	figures, err := known.Figures(members, setting)
	if site.LVMinusRVMs = figures.LVMinusRVMs; err != nil || rank >= confirmed {
		return err
	}
	for _, m := range members {
		totalMs, err := p.marchedTotalMs(m, setting)
		if err != nil {
			return err
		}
		site.ConfirmedMs += totalMs / float64(len(members))
	}
	return nil
}
