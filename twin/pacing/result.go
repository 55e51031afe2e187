package pacing

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// PartName is the key of a saved search in record.Run.Parts.
const PartName = "pacing.json"

// Notice goes with every prediction that is shown.
const Notice = "An electrical prediction for research, not validated for clinical decisions."

const maxPartBytes = 1 << 20

// Result is a search over the LV free wall. Its figures are means over the ensemble.
type Result struct {
	// Runs counts the members that were searched.
	Runs int `json:"runs"`
	// OwnOff says that the patient's own conduction was off while pacing.
	OwnOff   bool    `json:"own_off"`
	Baseline Figures `json:"baseline"`
	// Sites has the best place in each segment, best first. It is never empty.
	Sites []Site `json:"sites"`
	// Tied counts the leading sites that cannot be told apart. It is 1 if the best stands out.
	Tied int `json:"tied"`
	// Tried has every place, for a finer map than Sites gives.
	Tried []Trial `json:"tried"`
	// Avoided numbers the segments, as mesh.Segment does, with no place clear of scar.
	Avoided []int `json:"avoided_segments"`
}

// Figures sum up the members' activation under one setting.
type Figures struct {
	// TotalMs runs from the first stimulus or activation to the last activation,
	// and TotalSigmaMs is its standard deviation over the members.
	TotalMs      float64 `json:"total_ms"`
	TotalSigmaMs float64 `json:"total_sigma_ms"`
	LVMinusRVMs  float64 `json:"lv_minus_rv_ms"`
}

// Site is a place for the LV lead, with its best delays.
type Site struct {
	// Name is that of Segment.
	Name    string       `json:"name"`
	Segment mesh.Segment `json:"segment"`
	LV      Lead         `json:"lv"`
	// RV is nil in a search without an RV lead.
	RV *Lead `json:"rv"`
	Figures
	// ShorteningMs is the baseline's total less this one, and ShorteningPercent that as a share of the baseline.
	ShorteningMs      float64 `json:"shortening_ms"`
	ShorteningPercent float64 `json:"shortening_percent"`
	// BestIn counts the members in which no other site is better.
	BestIn int `json:"best_in_runs"`
	// LVWindowMs spans the LV delays that cost no more than 5 ms of total time.
	LVWindowMs [2]float64 `json:"lv_window_ms"`
	// ConfirmedMs is TotalMs again, from marching all the sources together. Only the first three sites have it.
	ConfirmedMs float64 `json:"confirmed_total_ms,omitempty"`
}

// Trial is a place on the LV epicardium, and the most that pacing there shortens the total.
type Trial struct {
	AB           float64 `json:"ab"`
	RT           float64 `json:"rt"`
	ShorteningMs float64 `json:"shortening_ms"`
}

// Setting returns the way to pace that gave one of the result's sites.
func (r *Result) Setting(site Site) Setting {
	s := Setting{Leads: []Lead{site.LV}, OwnOff: r.OwnOff}
	if site.RV != nil {
		s.Leads = append(s.Leads, *site.RV)
	}
	return s
}

// Shortening returns a segment's ShorteningMs, or NaN if it has no site.
func (r *Result) Shortening(segment mesh.Segment) float64 {
	if i := slices.IndexFunc(r.Sites, func(s Site) bool { return s.Segment == segment }); i >= 0 {
		return r.Sites[i].ShorteningMs
	}
	return math.NaN()
}

// Verdict says in a few sentences which site is best, and how sure that is.
func (r *Result) Verdict() string {
	if best := r.Sites[0]; best.ShorteningMs < resolutionMs {
		return fmt.Sprintf("No site shortens activation by %d ms or more. It takes %.0f ms unpaced, and %.0f ms with the best site, %s.",
			resolutionMs, r.Baseline.TotalMs, best.TotalMs, best.Name)
	}
	return r.benefit() + " Such a choice has not been shown to beat a fixed basal lateral site."
}

func (r *Result) benefit() string {
	best := r.Sites[0]
	text := fmt.Sprintf("Pacing the %s wall shortens activation from %.0f to %.0f ms (%.0f%%). ",
		best.Name, r.Baseline.TotalMs, best.TotalMs, best.ShorteningPercent)
	switch {
	case r.Tied > 1:
		return text + fmt.Sprintf("The best %d sites cannot be told apart.", r.Tied)
	case r.Runs == 1:
		return text + "One run cannot say how sure that is."
	case len(r.Sites) == 1:
		return text + "No other segment is clear of scar."
	}
	return text + "It stands out from the other sites."
}

// resolutionMs is the least difference in total time that counts as one.
const resolutionMs = 5

// Part returns the result as it is kept under PartName.
func (r *Result) Part() ([]byte, error) { return json.Marshal(r) }

// FromParts reads and checks the search among a saved run's parts. It returns
// nil and no error if there is none. No text in what it returns comes from the file.
func FromParts(parts map[string][]byte) (*Result, error) {
	data, ok := parts[PartName]
	if !ok {
		return nil, nil
	}
	r := new(Result)
	err := errors.New("it is over 1 MiB")
	if len(data) <= maxPartBytes {
		if err = json.Unmarshal(data, r); err == nil {
			err = r.check()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the saved pacing search is damaged: %w; repeat it with `cardiotwin pace RUN --save`", err)
	}
	for i := range r.Sites {
		r.Sites[i].Name = r.Sites[i].Segment.String()
	}
	return r, nil
}

// plausible holds for any time in ms, or percentage, that a heart could give.
func plausible(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !(math.Abs(v) < 1e5) })
}

func (f Figures) plausible() bool {
	return f.TotalMs > 0 && f.TotalSigmaMs >= 0 && plausible(f.TotalMs, f.TotalSigmaMs, f.LVMinusRVMs)
}

func (r *Result) check() error {
	switch {
	case r.Runs < 1 || !r.Baseline.plausible():
		return errors.New("it has no baseline")
	case r.Tied < 1 || r.Tied > len(r.Sites):
		return fmt.Errorf("it has %d sites, of which %d are tied", len(r.Sites), r.Tied)
	case len(r.Tried) > 1000:
		return errors.New("it has over 1000 places")
	}
	segments := slices.Clone(r.Avoided)
	for i, site := range r.Sites {
		if err := r.Setting(site).Validate(); err != nil {
			return fmt.Errorf("site %d has a lead that cannot be placed", i+1)
		}
		if site.LV.Kind != LV || site.RV != nil && site.RV.Kind != RV || site.BestIn < 0 || site.BestIn > r.Runs || !site.plausible() ||
			!plausible(site.ShorteningMs, site.ShorteningPercent, site.ConfirmedMs, site.LVWindowMs[0], site.LVWindowMs[1]) {
			return fmt.Errorf("site %d has an impossible figure", i+1)
		}
		if i > 0 && site.TotalMs < r.Sites[i-1].TotalMs {
			return errors.New("its sites are out of order")
		}
		segments = append(segments, int(site.Segment))
	}
	for i, segment := range segments {
		if segment < 0 || segment > mesh.NumSegments || !mesh.Segment(segment).LVFreeWall() || slices.Contains(segments[:i], segment) {
			return fmt.Errorf("segment %d is repeated or is not in the LV free wall", segment)
		}
	}
	for _, t := range r.Tried {
		if (Lead{Kind: LV, AB: t.AB, RT: t.RT}).Validate() != nil || !plausible(t.ShorteningMs) {
			return errors.New("a place that it tried is not on the LV free wall")
		}
	}
	return nil
}
