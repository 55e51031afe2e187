package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/twin/internal/typeset"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// fact is a line of the report's inputs or settings.
type fact struct{ Name, Value string }

func inputFacts(run *record.Run) []fact {
	t, h := run.Target, run.Heart
	beat := fmt.Sprintf("the median of %d of %d beats; noise %s mV", t.BeatsUsed, t.BeatsFound, typeset.Number(t.NoiseMV, 3))
	if t.Paced {
		beat += "; paced"
	}
	if t.Ectopic {
		beat += "; ectopic by its rhythm"
	}
	electrodes, torso := "standard places", "built-in"
	if h.ElectrodesMeasured {
		electrodes = "the patient's own places"
	}
	if h.Torso.Unbounded {
		torso = "none: an unbounded conductor"
	} else if h.Torso.HasSkin() {
		torso = "the user's own surface"
	}
	facts := []fact{
		{"ECG", run.Input}, {"Beat", beat},
		{"Heart", fmt.Sprintf("%s; %d nodes, %d tetrahedra", h.Name, len(h.Nodes), len(h.Tets))},
		{"Electrodes", electrodes}, {"Torso", torso},
	}
	if missed := unreached(run); missed > 0 || h.Conduction != nil {
		facts = append(facts, fact{"Scar", fmt.Sprintf("conduction is not uniform; the wave misses %d of the nodes", missed)})
	}
	facts = append(facts, fact{"Program", "cardiotwin " + run.Program})
	for _, role := range slices.Sorted(maps.Keys(run.Hashes)) {
		facts = append(facts, fact{"SHA-256, " + role, run.Hashes[role]})
	}
	return facts
}

func settingFacts(run *record.Run) []fact {
	s := run.Settings
	facts := []fact{
		{"Preset", string(s.Preset)}, {"Loss", string(s.Loss)},
		{"Search", fmt.Sprintf("%s, %d iterations", s.Optimizer, s.Iterations)},
		{"Runs", fmt.Sprintf("%d of %d, from seed %d", len(run.Result.Members), s.Runs, s.Seed)},
		{"Junctions", fmt.Sprint(s.Junctions)},
		{"Nominal speeds", speedsText(s.Speeds)},
		{"Best run's speeds", speedsText(run.Reported().Parameters.Speeds)},
	}
	var leads, parts []string
	for _, lead := range s.LeaveOut {
		leads = append(leads, lead.String())
	}
	for name, off := range map[string]bool{
		"search": s.Without.Search, "refinement": s.Without.Refinement, "prior": s.Without.Prior,
		"learning": s.Without.Learning, "shape": s.Without.Shape, "sinus beat": s.Without.Sinus,
	} {
		if off {
			parts = append(parts, name)
		}
	}
	slices.Sort(parts)
	facts = append(facts, fact{"Beat type", string(s.BeatType)}, fact{"Left out", strings.Join(leads, ", ")}, fact{"Switched off", strings.Join(parts, ", ")})
	return slices.DeleteFunc(facts, func(f fact) bool { return f.Value == "" })
}

func speedsText(s eikonal.Speeds) string {
	return fmt.Sprintf("fibre %.2f, sheet %.2f, normal %.2f, endocardium %.2f m/s", s.Fibre, s.Sheet, s.Normal, s.Endo)
}

// leftOutLead says how well a lead that the fit did not see is predicted: by the reported run, and by the worst and the best.
type leftOutLead struct {
	Lead                         ecg.Lead
	Correlation, Lowest, Highest float64
}

func leftOutLeads(run *record.Run) (leads []leftOutLead) {
	for lead := range ecg.NumLeads {
		if !slices.Contains(run.Settings.LeaveOut, lead) || run.Target.Unusable[lead] {
			continue
		}
		r := run.Result.Fit.LeadCorrelation[lead]
		row := leftOutLead{lead, r, r, r}
		for _, m := range run.Result.Members {
			row.Lowest, row.Highest = min(row.Lowest, m.Fit.LeadCorrelation[lead]), max(row.Highest, m.Fit.LeadCorrelation[lead])
		}
		leads = append(leads, row)
	}
	return leads
}
