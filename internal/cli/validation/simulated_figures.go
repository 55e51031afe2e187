package validation

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
)

func (s Subject) kind() learned.Kind {
	p, _ := pattern.Parse(s.Pattern)
	return learned.KindOf(p)
}

func (f *figures) subjects(cases []Subject) {
	ofKind := func(k learned.Kind) []Subject { return where(cases, func(s Subject) bool { return s.kind() == k }) }
	f.set = cases[0].Set
	f.conducted(ofKind(learned.Conducted))
	f.foci(ofKind(learned.Focal))
	f.add("pathway error, median, mm", "%.1f", median(values(ofKind(learned.PreExcited), func(s Subject) float64 { return *s.OriginErrorMm })))
	f.band(cases)
	f.claims(cases)
	f.add("ECG relative error, median", "%.3f", median(values(cases, func(s Subject) float64 { return s.RelativeError })))
}

func (f *figures) conducted(cases []Subject) {
	of := func(value func(Subject) float64) float64 { return median(values(cases, value)) }
	segmentRMSE := func(got, want []float64) float64 { return floats.Distance(got, want, 2) / math.Sqrt(mesh.NumSegments) }
	f.add("conducted beats", "%.0f", float64(len(cases)))
	f.add("map correlation, median", "%.3f", of(func(s Subject) float64 { return s.Correlation }))
	f.add("map RMSE, median, ms", "%.1f", of(func(s Subject) float64 { return s.RMSEMs }))
	f.add("  the template's", "%.1f", of(func(s Subject) float64 { return s.TemplateRMSEMs }))
	f.add("segments' RMSE, median, ms", "%.1f", of(func(s Subject) float64 { return segmentRMSE(s.SegmentsMs, s.TrueSegmentsMs) }))
	f.add("  the template's", "%.1f", of(func(s Subject) float64 { return segmentRMSE(s.TemplateSegmentsMs, s.TrueSegmentsMs) }))
	f.add("skill over the template", "%.2f", of(func(s Subject) float64 { return 1 - math.Pow(s.RMSEMs/s.TemplateRMSEMs, 2) }))
	f.percent("beats the template", share(cases, func(s Subject) bool { return s.RMSEMs < s.TemplateRMSEMs }))
	f.add("personal part", "%.2f", personalPart(cases))
}

// personalPart is the correlation between estimate and truth over the segments,
// once each pattern's mean is taken from both. A look-up by diagnosis scores 0.
func personalPart(cases []Subject) float64 {
	var got, want []float64
	for p := range pattern.Count {
		group := where(cases, func(s Subject) bool { return s.Pattern == p.String() })
		for segment := 0; len(group) > 0 && segment < mesh.NumSegments; segment++ {
			got = append(got, centred(values(group, func(s Subject) float64 { return s.SegmentsMs[segment] }))...)
			want = append(want, centred(values(group, func(s Subject) float64 { return s.TrueSegmentsMs[segment] }))...)
		}
	}
	if len(got) == 0 {
		return math.NaN()
	}
	return stat.Correlation(got, want, nil)
}

func (f *figures) foci(cases []Subject) {
	f.add("focal beats", "%.0f", float64(len(cases)))
	f.add("their map RMSE, median, ms", "%.1f", median(values(cases, func(s Subject) float64 { return s.RMSEMs })))
	f.add("  the template's", "%.1f", median(values(cases, func(s Subject) float64 { return s.TemplateRMSEMs })))
	f.add("origin error, median, mm", "%.1f", median(values(cases, func(s Subject) float64 { return *s.OriginErrorMm })))
	f.percent("origin within its radius", share(cases, func(s Subject) bool { return *s.OriginErrorMm <= s.Origin.RadiusMm }))
	f.add("that radius, median, mm", "%.0f", median(values(cases, func(s Subject) float64 { return s.Origin.RadiusMm })))
	right := where(cases, func(s Subject) bool { return s.TrueSite == mesh.RVOT.String() })
	left := where(cases, func(s Subject) bool {
		return slices.Contains([]string{mesh.LVOT.String(), mesh.LVSummit.String(), mesh.Aortomitral.String()}, s.TrueSite)
	})
	balanced := func(saysLeft func(Subject) bool) float64 {
		return (share(left, saysLeft) + 1 - share(right, saysLeft)) / 2
	}
	f.add("outflow beats", "%.0f", float64(len(left)+len(right)))
	f.add("right or left, balanced accuracy", "%.2f", balanced(func(s Subject) bool { return s.Origin.Ventricle == mesh.LV }))
	f.add("  the V2S/V3R rule's", "%.2f", balanced(func(s Subject) bool { return s.V2SOverV3R <= 1.5 }))
}

func (f *figures) band(cases []Subject) {
	inBand := func(s Subject) float64 { return s.InBand }
	f.percent("nodes in the 90% band", mean(values(cases, inBand)))
	for p := range pattern.Count {
		group := where(cases, func(s Subject) bool { return s.Pattern == p.String() })
		f.percent(fmt.Sprintf("  %v, %d beats", p, len(group)), mean(values(group, inBand)))
	}
	f.percent("nodes within 2 sigma", mean(values(cases, func(s Subject) float64 { return s.InTwoSigma })))
	f.add("band width, median, ms", "%.0f", median(values(cases, func(s Subject) float64 { return s.BandWidthMs })))
}

// claims sets how often each kind of claim is right beside how often it says that it is.
func (f *figures) claims(cases []Subject) {
	f.percent("first pattern is right", share(cases, func(s Subject) bool { return s.Likeliest.Name == s.Pattern }))
	f.percent("  its stated probability, mean", mean(values(cases, func(s Subject) float64 { return s.Likeliest.Probability })))
	f.percent("latest segment is right", share(cases, func(s Subject) bool { return s.Latest.Segment == s.TrueLatest }))
	f.percent("  its stated probability, mean", mean(values(cases, func(s Subject) float64 { return s.Latest.Probability })))
}
