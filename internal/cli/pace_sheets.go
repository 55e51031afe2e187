package cli

import (
	"fmt"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
)

func ownConduction(off bool) string {
	if off {
		return "off"
	}
	return "on; delays count from its QRS onset"
}

// searchLegend explains the columns of the ranking.
const searchLegend = `ab,rt is the place in ventricular coordinates, and SD is between the runs. LV at and RV at are the
  leads' delays in ms. Best in counts the runs in which the site won.`

// paceSheet starts with a caution if the run's warnings put the twin itself in doubt.
func paceSheet(path string, warnings []ecg.Warning) *sheet {
	s := newSheet(path)
	if reason := verdict.Doubt(warnings); reason != "" {
		s.row("Caution", "do not rely on this prediction: %s", reason)
	}
	return s
}

func searchSheet(path string, warnings []ecg.Warning, r *pacing.Result) *sheet {
	s := paceSheet(path, warnings)
	s.row("Search", "%d LV places on %s", len(r.Tried), count(r.Runs, "run"))
	if rv := r.Sites[0].RV; rv != nil {
		s.row("RV lead", "%s", rv.Place())
	}
	s.row("Own beat", "%s", ownConduction(r.OwnOff))
	s.row("Baseline", "total %.0f ms, LV − RV %+.0f ms", r.Baseline.TotalMs, r.Baseline.LVMinusRVMs)
	if len(r.Avoided) > 0 {
		var names []string
		for _, segment := range r.Avoided {
			names = append(names, mesh.Segment(segment).String())
		}
		s.row("Scar", "avoided %s", strings.Join(names, ", "))
	}
	const format = "  %3s %-20s %-9s %9s %3s %7s %7s %5s %5s %7s\n"
	fmt.Fprintf(&s.text, "\n"+format, "", "LV site", "ab,rt", "total, ms", "SD", "shorter", "LV − RV", "LV at", "RV at", "best in")
	for i, site := range r.Sites {
		rank, rvAt := fmt.Sprint(i+1), "–"
		if r.Tied > 1 && i < r.Tied {
			rank = "=" + rank
		}
		if site.RV != nil {
			rvAt = fmt.Sprintf("%.0f", site.RV.DelayMs)
		}
		fmt.Fprintf(&s.text, format, rank, site.Name, fmt.Sprintf("%.2f,%.2f", site.LV.AB, site.LV.RT),
			fmt.Sprintf("%.0f", site.TotalMs), fmt.Sprintf("%.0f", site.TotalSigmaMs),
			fmt.Sprintf("%.0f%%", site.ShorteningPercent), fmt.Sprintf("%+.0f", site.LVMinusRVMs),
			fmt.Sprintf("%.0f", site.LV.DelayMs), rvAt, fmt.Sprintf("%d/%d", site.BestIn, r.Runs))
	}
	fmt.Fprintf(&s.text, "\n  %s\n\n  %s\n  %s\n", searchLegend, strings.ReplaceAll(r.Verdict(), ". ", ".\n  "), pacing.Notice)
	return s
}

func predictionSheet(f predictionFacts, warnings []ecg.Warning) *sheet {
	s := paceSheet(f.RunFile, warnings)
	for _, l := range f.Leads {
		s.row("Lead", "%s, %s (ab %.2f, rt %.2f), at %g ms", l.Kind.Title(), l.Place(), l.AB, l.RT, l.DelayMs)
	}
	s.row("Own beat", "%s", ownConduction(f.OwnOff))
	before, after, over := f.BaselineBeat, f.PacedBeat, count(f.Runs, "run")
	s.row("Total", "%.0f ms, from %.0f (%s, SD %.1f)", f.Paced.TotalMs, f.Baseline.TotalMs, over, f.Paced.TotalSigmaMs)
	s.row("LV − RV", "%+.0f ms, from %+.0f (%s)", f.Paced.LVMinusRVMs, f.Baseline.LVMinusRVMs, over)
	s.row("QRS", "%.0f ms, from %.0f (the reported run)", after.QRSMs, before.QRSMs)
	s.row("QRS area", "%.0f µV·s, from %.0f (the reported run)", after.QRSAreaUVs, before.QRSAreaUVs)
	if after.Recovery != nil {
		s.row("Recovery", "dispersion %.0f ms, from %.0f (the reported run)", after.DispersionMs, before.DispersionMs)
	}
	s.row("Note", pacing.Notice)
	return s
}
