package report

import (
	"html/template"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report/internal/figure"
)

// originSection is what the report shows of an origin beside its candidates.
type originSection struct {
	Map, PaceMap  template.HTML
	Match, Caveat string
	// Err is why there is no pace map.
	Err error

	regions render.Regions
}

// newOriginSection returns nil unless the run has a probability map of an origin.
func (e Exporter) newOriginSection(run *record.Run) *originSection {
	chances, origins := run.Result.OriginProbability(run.Heart), run.Result.Activation.Origins
	if chances == nil || len(origins) == 0 {
		return nil
	}
	s := &originSection{regions: render.NewRegions(run.Heart, chances), Caveat: verdict.PaceMapCaveat(run.Result.Activation)}
	s.Map = inline(figure.Origin(run.Heart, s.regions, origins))
	paced, err := pacing.New(twin.NewModel(run.Heart, twin.ModelOptions{CacheDir: e.CacheDir})).PaceMap(run.Reported(), run.Target, origins[0].Coord)
	if s.Err = err; err == nil {
		s.PaceMap, s.Match = inline(figure.PaceMap(run, paced, 135)), verdict.Match(paced.Match)
	}
	return s
}
