package report

import (
	"fmt"
	"html/template"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report/internal/figure"
	"github.com/cardiotwin/cardiotwin/twin/report/internal/viewer"
)

// viewerSection is the interactive heart. The template writes Data as JSON.
type viewerSection struct {
	Data   *viewer.Data
	Script template.JS
	// Hash is the script's, for the page's security policy.
	Hash string
}

// newViewerSection offers the maps that the still pictures show, in the same colours. origin may be nil.
func newViewerSection(run *record.Run, origin *originSection) viewerSection {
	r := run.Result
	var maps []viewer.Map
	add := func(q figure.Quantity, m viewer.Map) {
		m.Paint, m.Nodes = q.Paint(), q.Nodes()
		if m.Bands == nil {
			m.Unit = "ms"
			if m.Paint.Contour > 0 {
				m.About += fmt.Sprintf(" Lines are %g ms apart.", m.Paint.Contour)
			}
		}
		maps = append(maps, m)
	}
	mean := ""
	if len(r.Members) > 1 {
		mean = fmt.Sprintf(", as the mean of %d runs", len(r.Members))
	}
	add(figure.Activation(r), viewer.Map{Name: "activation", Wave: viewer.Activation, About: "When the wave arrives, from the QRS onset" + mean + "."})
	if origin != nil {
		add(figure.OriginRegions(origin.regions), viewer.Map{Name: "origin", Bands: regionNames(),
			About: "The smallest regions that hold each share of the origin's probability. Numbers mark the candidates."})
	}
	add(figure.HalfBand(r), viewer.Map{Name: "90% band", About: "The true activation time should lie within this many ms of the map, 9 times in 10."})
	if len(r.Members) > 1 {
		add(figure.Sigma(r), viewer.Map{Name: "spread of runs", About: "The runs' standard deviation σ. It leaves out model error, so quote the 90% band."})
	}
	if r.Repolarisation != nil {
		add(figure.Recovery(r), viewer.Map{Name: "recovery", Wave: viewer.Recovery, About: "When each place repolarises, from the QRS onset" + mean + "."})
		add(figure.Duration(r), viewer.Map{Name: "duration", About: "The action potential's duration: recovery less activation."})
	}
	return viewerSection{viewer.New(run, maps), template.JS(viewer.Script()), viewer.ScriptHash()}
}

// regionNames are those of the values of render.Regions, from the outside in.
func regionNames() []string {
	shares := render.RegionShares
	names := []string{fmt.Sprintf("outside the %.0f%% region", 100*shares[len(shares)-1])}
	for i := len(shares) - 1; i >= 0; i-- {
		names = append(names, fmt.Sprintf("%.0f%% region", 100*shares[i]))
	}
	return names
}
