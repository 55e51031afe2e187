package figure

import (
	"fmt"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// OriginRegions has no unit and no segments: its values are those of render.RegionPaint.
func OriginRegions(regions render.Regions) Quantity {
	q := Quantity{paint: render.RegionPaint, nodes: regions.Nodes}
	q.paint.Flatten, q.paint.Map = 0.25, append(render.Colormap{render.Hex(0xd5d9e0)}, q.paint.Map[1:]...) // a grey that suits paper
	return q
}

// Origin shows where the origin is likely to lie: on three views that face the first candidate, and on the bullseye.
func Origin(h *mesh.Heart, regions render.Regions, origins []twin.Origin) Panel {
	const eyeMM = 90
	q := OriginRegions(regions)
	whole, endocardia, cut := render.NewSurface(h).Sights(origins[0].PositionMm)
	var views []Panel
	for _, sight := range []render.Sight{whole, endocardia, cut} {
		views = append(views, View{sight.Name, sight.Scene}.panel(q, origins, PageMM/3))
	}
	eye := framed(eyeMM, func(e eye) { e.flat(regions.Flat, q.paint, origins) })
	key := newPanel(PageMM/3, 26, func(p pen) {
		p = p.moved(10, 4)
		p.text(note, 0, 0, "The smallest region that holds")
		for i, share := range render.RegionShares {
			y := 6 * float64(i+1)
			p.box(q.paint.Colour(render.RegionValue(i)), 0, y-2, 6, 4)
			p.text(note, 8, y, fmt.Sprintf("%.0f%% of the probability", 100*share))
		}
	})
	return Stack(Row(views...), Row(eye, key))
}

// PaceMap lays a paced site's 12 leads over the measured ones, with each lead's match.
func PaceMap(run *record.Run, m *pacing.PaceMap, maxHeightMM float64) Panel {
	// The paper draws a run's reported member, so the paced beat stands in as the only one.
	paced := &record.Run{Target: run.Target, Result: &twin.Result{
		Members: []*twin.Member{{Simulated: m.ECG}}, Fit: twin.Fit{LeadCorrelation: m.LeadMatch},
	}}
	s := newPaper(paced, maxHeightMM)
	s.name, s.score = "paced", verdict.Match
	return s.panel()
}
