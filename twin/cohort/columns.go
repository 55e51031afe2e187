package cohort

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/safetext"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// row is what a line of the summary is made from.
type row struct {
	Record
	outcome
}

type column struct {
	title string
	cell  func(row) string
}

// summaryColumns has no timing, so that the same cohort gives the same bytes.
// New columns go last, so that the others keep their places.
func summaryColumns(leftOut []ecg.Lead) []column {
	type summary = report.Summary
	columns := []column{
		text("input", func(r row) string { return r.Summary.Input }),
		text("status", func(r row) string { return string(r.Summary.Status) }),
		text("error", func(r row) string { return r.Summary.Error }),
		figure("rmse_mv", func(s summary) float64 { return s.Fit.RMSEMV }),
		figure("rmse_single_scale_mv", func(s summary) float64 { return s.Fit.RMSESingleScaleMV }),
		figure("correlation", func(s summary) float64 { return s.Fit.Correlation }),
		figure("relative_error", func(s summary) float64 { return s.Fit.RelativeError }),
		figure("search_rmse_mv", func(s summary) float64 { return s.Fit.SearchRMSEMV }),
		figure("evaluations", func(s summary) float64 { return float64(s.Fit.Evaluations) }),
		figure("qrs_ms", func(s summary) float64 { return s.Beat.QRSMs }),
		figure("beats_used", func(s summary) float64 { return float64(s.Beat.BeatsUsed) }),
		figure("beats_found", func(s summary) float64 { return float64(s.Beat.BeatsFound) }),
		figure("noise_mv", func(s summary) float64 { return s.Beat.NoiseMV }),
		result("paced", func(s summary) string { return strconv.FormatBool(s.Beat.Paced) }),
		figure("total_ms", func(s summary) float64 { return s.Activation.TotalMs }),
		figure("lv_minus_rv_ms", func(s summary) float64 { return s.Activation.LVMinusRVMs }),
		figure("lv_minus_rv_sigma_ms", func(s summary) float64 { return s.Activation.LVMinusRVSigmaMs }),
		figure("sigma_min_ms", func(s summary) float64 { return s.Activation.SigmaMs.Min }),
		figure("sigma_median_ms", func(s summary) float64 { return s.Activation.SigmaMs.Median }),
		figure("sigma_max_ms", func(s summary) float64 { return s.Activation.SigmaMs.Max }),
		result("origin", func(s summary) string { return first(s.Activation.Origins).Segment }),
		text("warnings", warnings(";", func(w ecg.Warning) string { return w.Code })),
		text("warning_messages", warnings(messageSeparator, func(w ecg.Warning) string { return w.Message })),
		text("run_file", func(r row) string { return r.Summary.RunFile }),
		text("name", func(r row) string { return r.Name }),
		text("heart", func(r row) string { return r.Heart.Mesh }),
		text("electrodes", func(r row) string { return r.Heart.Electrodes }),
		text("program", func(r row) string { return r.Program }),
	}
	for _, lead := range leftOut {
		columns = append(columns, figure("left_out_"+lead.String(), func(s summary) float64 { return s.Fit.LeftOut[lead.String()] }))
	}
	for i := range int(mesh.NumSegments) {
		name := segmentTitle(i)
		columns = append(columns,
			segment(name+"_mean_ms", i, func(t twin.SegmentTime) float64 { return t.MeanMs }),
			segment(name+"_sigma_ms", i, func(t twin.SegmentTime) float64 { return t.SigmaMs }))
	}
	return slices.Concat(columns, recoveryColumns(), findingColumns(), bandColumns(), []column{result("ectopic_morphologies", ectopicShapes)})
}

// recoveryColumns are empty where no T wave was fitted.
func recoveryColumns() []column {
	of := func(title string, decimals int, value func(*twin.Repolarisation) float64) column {
		return result(title, func(s report.Summary) string {
			if p := s.Repolarisation; p != nil && len(p.Segments) == mesh.NumSegments {
				return number(value(p), decimals)
			}
			return ""
		})
	}
	columns := []column{
		figure("qt_ms", qtMs),
		of("t_rmse_mv", -1, func(p *twin.Repolarisation) float64 { return p.RMSEMV }),
		of("t_correlation", -1, func(p *twin.Repolarisation) float64 { return p.Correlation }),
		of("mean_apd_ms", -1, func(p *twin.Repolarisation) float64 { return p.MeanAPDMs }),
		of("dispersion_ms", -1, func(p *twin.Repolarisation) float64 { return p.DispersionMs }),
	}
	for i := range int(mesh.NumSegments) {
		columns = append(columns, of(segmentTitle(i)+"_recovery_ms", 2, func(p *twin.Repolarisation) float64 { return p.Segments[i].MeanMs }))
	}
	return columns
}

// findingColumns are empty where a fit has no such finding.
func findingColumns() []column {
	pattern := func(a *twin.Activation) twin.Pattern { return first(a.Patterns) }
	latest := func(a *twin.Activation) *twin.Latest { return cmp.Or(a.Latest, new(twin.Latest)) }
	origin := func(a *twin.Activation) twin.Origin { return first(a.Origins) }
	finding := func(title string, cell func(*twin.Activation) string) column {
		return result(title, func(s report.Summary) string { return safetext.Cell(cell(s.Activation)) })
	}
	given := func(x float64) string {
		if x <= 0 {
			return ""
		}
		return number(x, -1)
	}
	return []column{
		finding("pattern", func(a *twin.Activation) string { return pattern(a).Name }),
		finding("pattern_probability", func(a *twin.Activation) string { return given(pattern(a).Probability) }),
		finding("latest_segment", func(a *twin.Activation) string { return latest(a).Segment }),
		finding("origin_site", func(a *twin.Activation) string { return origin(a).Site }),
		finding("origin_probability", func(a *twin.Activation) string { return given(origin(a).Probability) }),
		finding("origin_radius_mm", func(a *twin.Activation) string { return given(origin(a).RadiusMm) }),
	}
}

// bandColumns give the width of the 90% band over the heart.
func bandColumns() []column {
	return []column{
		figure("band_width_min_ms", func(s report.Summary) float64 { return s.Activation.BandWidthMs.Min }),
		figure("band_width_median_ms", func(s report.Summary) float64 { return s.Activation.BandWidthMs.Median }),
		figure("band_width_max_ms", func(s report.Summary) float64 { return s.Activation.BandWidthMs.Max }),
	}
}

// ectopicShapes lists the --beat numbers of a strip's ectopic beats.
func ectopicShapes(s report.Summary) string {
	var shapes []string
	for _, shape := range *cmp.Or(s.Beat.Ectopics, new([]int)) {
		shapes = append(shapes, strconv.Itoa(shape))
	}
	return strings.Join(shapes, ";")
}

// first returns the zero value for an empty list.
func first[T any](list []T) (item T) {
	if len(list) > 0 {
		return list[0]
	}
	return item
}

func segmentTitle(i int) string {
	return notInTitle.ReplaceAllString(strings.ToLower(mesh.Segment(i+1).String()), "_")
}

const messageSeparator = " | "

var notInTitle = regexp.MustCompile(`[^a-z0-9]+`)

func text(title string, cell func(row) string) column {
	return column{title, func(r row) string { return safetext.Cell(cell(r)) }}
}

// result is a column that an error row leaves empty.
func result(title string, cell func(report.Summary) string) column {
	return column{title, func(r row) string {
		if s := r.Summary; s.Beat == nil || s.Fit == nil || s.Activation == nil {
			return ""
		}
		return cell(r.Summary)
	}}
}

// figure keeps every digit, as the JSON does.
func figure(title string, value func(report.Summary) float64) column {
	return result(title, func(s report.Summary) string { return number(value(s), -1) })
}

func segment(title string, i int, value func(twin.SegmentTime) float64) column {
	return result(title, func(s report.Summary) string {
		if i >= len(s.Activation.Segments) {
			return ""
		}
		return number(value(s.Activation.Segments[i]), 2)
	})
}

func number(x float64, decimals int) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func warnings(separator string, part func(ecg.Warning) string) func(row) string {
	return func(r row) string {
		var parts []string
		for _, w := range r.Summary.Warnings {
			parts = append(parts, part(w))
		}
		return strings.Join(parts, separator)
	}
}
