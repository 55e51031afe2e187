package validation

import (
	"slices"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// namedGroups are the groups of real records that have one pattern, by its name.
var namedGroups = []struct{ group, pattern string }{{"normal", "normal"}, {"LBBB", "lbbb"}, {"RBBB", "rbbb"}, {"LAFB", "lafb"}}

func (f *figures) labelled(records []Labelled) {
	if len(records) == 0 {
		return
	}
	var all, ectopic []Beat
	var leftOut []float64
	groups := map[string][]Beat{}
	for _, r := range records {
		all, groups[r.Group] = append(all, r.Dominant), append(groups[r.Group], r.Dominant)
		if r.Ectopic != nil {
			ectopic = append(ectopic, *r.Ectopic)
		}
		if r.LeftOut != nil {
			leftOut = append(leftOut, *r.LeftOut)
		}
	}
	warned := func(code string) func(Beat) bool {
		return func(b Beat) bool { return slices.Contains(b.Warnings, code) }
	}
	relativeError := func(b Beat) float64 { return b.RelativeError }
	f.set = "Labelled PTB-XL: the fit"
	f.add("RMSE, median, mV", "%.3f", median(values(all, func(b Beat) float64 { return b.RMSEMV })))
	f.add("relative error in LBBB, median", "%.3f", median(values(groups["LBBB"], relativeError)))
	f.add("relative error in ectopic beats, median", "%.3f", median(values(ectopic, relativeError)))
	f.add("chest lead left out, median r", "%.3f", median(leftOut))
	f.add("normal speed over the prior's, median", "%.2f", median(values(groups["normal"], func(b Beat) float64 { return b.SpeedOverPrior })))
	count(f, "stopped at a bound", all, warned(twin.WarnAtBound))
	count(f, "unfamiliar", all, warned(twin.WarnUnfamiliar))
	f.labelledMaps(records, groups)
	f.labelledOrigins(groups, ectopic)
}

func (f *figures) labelledMaps(records []Labelled, groups map[string][]Beat) {
	f.set = "Labelled PTB-XL: the map"
	count(f, "LBBB: the LV is later", groups["LBBB"], func(b Beat) bool { return b.LVMinusRVMs > 0 })
	count(f, "RBBB: the RV is later", groups["RBBB"], func(b Beat) bool { return b.LVMinusRVMs < 0 })
	delay := func(b Beat) float64 { return b.AnteriorDelayMs }
	f.add("anterior delay, LAFB against normal, AUC", "%.3f", auc(values(groups["LAFB"], delay), values(groups["normal"], delay)))
	var shares []float64
	for _, g := range namedGroups {
		right := func(b Beat) bool { return b.Likeliest == g.pattern }
		count(f, g.group+": the first pattern", groups[g.group], right)
		shares = append(shares, share(groups[g.group], right))
	}
	f.add("  balanced accuracy", "%.2f", mean(shares))
	// Two records count as a pair if they are of one group, since a patient's conduction can change.
	var own, others []float64
	for i, a := range records {
		for _, b := range records[:i] {
			if a.Group != b.Group || a.Group == "paced" {
				continue
			} else if a.Patient == b.Patient {
				own = append(own, rmseMs(a.Dominant.mean, b.Dominant.mean))
			} else {
				others = append(others, rmseMs(a.Dominant.mean, b.Dominant.mean))
			}
		}
	}
	f.add("pairs of one patient's records", "%.0f", float64(len(own)))
	f.add("  their maps differ by, median, ms", "%.1f", median(own))
	f.add("  two patients of one group, ms", "%.1f", median(others))
}

func (f *figures) labelledOrigins(groups map[string][]Beat, ectopic []Beat) {
	f.set = "Labelled PTB-XL: origins"
	inStrip, alone := func(b Beat) bool { return b.Likeliest == "focal" }, func(b Beat) bool { return b.Alone == "focal" }
	for _, set := range []struct {
		name  string
		beats []Beat
	}{{"ectopic", ectopic}, {"LBBB and RBBB", slices.Concat(groups["LBBB"], groups["RBBB"])}, {"normal", groups["normal"]}} {
		count(f, set.name+": focal in the strip", set.beats, inStrip)
		count(f, set.name+": focal when alone", set.beats, alone)
	}
	outflow := []mesh.Site{mesh.RVOT, mesh.LVOT, mesh.LVSummit, mesh.Aortomitral}
	count(f, "outflow shape: an outflow site", where(ectopic, func(b Beat) bool { return b.OutflowShape }),
		func(b Beat) bool { return b.Origin != nil && slices.Contains(outflow, mesh.SiteOf(b.Origin.Coord)) })
	count(f, "paced, negative V1: in the RV", where(groups["paced"], func(b Beat) bool { return b.Paced && b.LeftBundleShape }),
		func(b Beat) bool { return b.Origin != nil && b.Origin.Ventricle == mesh.RV })
}

// auc is the chance that one of the higher values exceeds one of the lower.
func auc(higher, lower []float64) float64 {
	return mean(values(higher, func(x float64) float64 { return share(lower, func(y float64) bool { return x > y }) }))
}
