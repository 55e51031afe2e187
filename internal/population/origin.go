package population

import (
	"math/rand/v2"
	"slices"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// siteShares is how often a focus is drawn from each named site. That of the wall
// is for a draw from the whole heart.
var siteShares = [mesh.NumSites]float64{
	mesh.Wall: 52, mesh.RVOT: 14, mesh.LVOT: 6, mesh.LVSummit: 4, mesh.Aortomitral: 2, mesh.MitralAnnulus: 3, mesh.TricuspidAnnulus: 3,
	mesh.ParaHisian: 2, mesh.AnterolateralPapillary: 2, mesh.PosteromedialPapillary: 4, mesh.ModeratorBand: 2, mesh.RVApex: 6,
}

func drawFocus(h *mesh.Heart, rng *rand.Rand) int32 {
	site := mesh.Site(choose(rng, siteShares[:]))
	return drawNode(h, rng, func(c mesh.Coord) bool { return site == mesh.Wall || mesh.SiteOf(c) == site })
}

// drawPathway draws the end of an accessory pathway, on the ring of the mitral or the tricuspid valve.
func drawPathway(h *mesh.Heart, rng *rand.Rand) int32 {
	site := []mesh.Site{mesh.MitralAnnulus, mesh.TricuspidAnnulus, mesh.ParaHisian}[choose(rng, []float64{0.6, 0.33, 0.07})]
	return drawNode(h, rng, func(c mesh.Coord) bool { return mesh.SiteOf(c) == site && c.AB > 0.9 })
}

// drawNode draws one of the muscle's nodes whose coordinates pass a test, or any if none does.
func drawNode(h *mesh.Heart, rng *rand.Rand, passes func(mesh.Coord) bool) int32 {
	order := slices.DeleteFunc(rng.Perm(len(h.Nodes)), func(n int) bool { return h.Segment[n] == 0 })
	return int32(order[max(slices.IndexFunc(order, func(n int) bool { return passes(h.Coords[n]) }), 0)])
}

// DrawPacingSite draws the tip of a lead at the apex or on the septum of the RV.
func DrawPacingSite(h *mesh.Heart, rng *rand.Rand) int32 {
	return drawNode(h, rng, func(c mesh.Coord) bool {
		return c.Ventricle == mesh.RV && c.TM < 0.1 && (c.AB < 0.2 || c.AB < 0.6 && c.RT > 0.7)
	})
}
