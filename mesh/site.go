package mesh

// Site is a place that electrophysiologists name when they plan an ablation.
type Site uint8

// The sites. Wall is anywhere else.
const (
	Wall Site = iota
	RVOT
	LVOT
	LVSummit
	Aortomitral
	MitralAnnulus
	TricuspidAnnulus
	ParaHisian
	AnterolateralPapillary
	PosteromedialPapillary
	ModeratorBand
	RVApex
	NumSites
)

// String returns the name that JSON and files use, such as "lv-summit".
func (s Site) String() string {
	return nameOf("Site", int(s), "wall", "rvot", "lvot", "lv-summit", "aortomitral", "mitral-annulus", "tricuspid-annulus",
		"para-hisian", "anterolateral-papillary", "posteromedial-papillary", "moderator-band", "rv-apex")
}

// Title returns the name in words, such as "LV summit".
func (s Site) Title() string {
	return nameOf("Site", int(s), "wall", "RV outflow tract", "LV outflow tract", "LV summit", "aortomitral continuity", "mitral annulus",
		"tricuspid annulus", "para-Hisian septum", "anterolateral papillary muscle", "posteromedial papillary muscle", "moderator band", "RV apex")
}

// siteRegions are boxes of coordinates, of which the first that holds a place names it.
// Their limits are where the valves lie on the built-in heart. A range of rt may pass 1.
var siteRegions = []struct {
	site       Site
	ventricle  Ventricle
	ab, rt, tm [2]float64
}{
	{LVSummit, LV, [2]float64{0.72, 1}, [2]float64{0.48, 0.68}, [2]float64{0.5, 1}},
	{LVOT, LV, [2]float64{0.78, 1}, [2]float64{0.6, 0.88}, [2]float64{0, 1}},
	{Aortomitral, LV, [2]float64{0.85, 1}, [2]float64{0.5, 0.6}, [2]float64{0, 1}},
	{ParaHisian, LV, [2]float64{0.8, 1}, [2]float64{0.88, 0.97}, [2]float64{0, 1}},
	{MitralAnnulus, LV, [2]float64{0.85, 1}, [2]float64{0.97, 1.5}, [2]float64{0, 1}},
	{AnterolateralPapillary, LV, [2]float64{0.38, 0.66}, [2]float64{0.35, 0.49}, [2]float64{0, 0.4}},
	{PosteromedialPapillary, LV, [2]float64{0.35, 0.63}, [2]float64{0.06, 0.2}, [2]float64{0, 0.4}},
	{RVOT, RV, [2]float64{0.72, 1}, [2]float64{0.42, 0.8}, [2]float64{0, 1}},
	{ParaHisian, RV, [2]float64{0.76, 1}, [2]float64{0.8, 0.93}, [2]float64{0, 1}},
	{TricuspidAnnulus, RV, [2]float64{0.85, 1}, [2]float64{0.93, 1.42}, [2]float64{0, 1}},
	// The band runs from the septum to the foot of the anterior papillary muscle.
	{ModeratorBand, RV, [2]float64{0.28, 0.45}, [2]float64{0.4, 0.78}, [2]float64{0, 0.6}},
	{RVApex, RV, [2]float64{0, 0.22}, [2]float64{0, 1}, [2]float64{0, 1}},
}

// SiteOf returns the site that holds c. The papillary muscles and the moderator
// band are the parts of the wall that they stand on. In a heart that is cut off
// below its valves, the rim of the cut stands for the valves and outflow tracts.
func SiteOf(c Coord) Site {
	within := func(x float64, limits [2]float64) bool { return x >= limits[0] && x <= limits[1] }
	ab, rt, tm := clamp(c.AB, 0, 1), wrap(c.RT), clamp(c.TM, 0, 1)
	for _, r := range siteRegions {
		if r.ventricle == c.Ventricle && within(ab, r.ab) && within(tm, r.tm) && (within(rt, r.rt) || within(rt+1, r.rt)) {
			return r.site
		}
	}
	return Wall
}
