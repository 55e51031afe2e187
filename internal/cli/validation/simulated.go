package validation

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Subject is the outcome for one simulated patient.
type Subject struct {
	// Set names the suite, and says if the fit had the patient's own anatomy.
	Set     string `json:"set"`
	Number  int    `json:"number"`
	Pattern string `json:"pattern"`
	Truth
	// TemplateRMSEMs is that of the mean true map of the pattern, which needs no ECG.
	TemplateRMSEMs float64 `json:"template_rmse_ms"`
	// These hold each segment's mean time, less the mean of those.
	SegmentsMs         []float64 `json:"segments_ms"`
	TrueSegmentsMs     []float64 `json:"true_segments_ms"`
	TemplateSegmentsMs []float64 `json:"template_segments_ms"`
	RelativeError      float64   `json:"relative_error"`

	// Likeliest and Latest are the twin's claims.
	Likeliest  twin.Pattern `json:"likeliest,omitzero"`
	Latest     twin.Latest  `json:"latest,omitzero"`
	TrueLatest string       `json:"true_latest"`

	// OriginErrorMm is set for a focal or pre-excited beat: the distance on the
	// fitted heart from the true origin to the first that is reported.
	OriginErrorMm *float64     `json:"origin_error_mm,omitempty"`
	Origin        *twin.Origin `json:"origin,omitempty"`
	TrueSite      string       `json:"true_site,omitempty"`
	// V2SOverV3R is the bedside index: an outflow beat is from the left up to 1.5.
	V2SOverV3R float64 `json:"v2s_over_v3r,omitempty"`
}

// Subjects fits a suite's patients, on the study's heart or each on their own.
func (s Study) Subjects(ctx context.Context, suite *Suite, ownAnatomy bool) ([]Subject, error) {
	generic, err := s.genericModel()
	if err != nil {
		return nil, err
	}
	bodies, templates := make([][]Subject, suite.EndBody-suite.FirstBody), suite.templates()
	err = parallel.Each(ctx, s.Workers, len(bodies), func(ctx context.Context, i int) error {
		number, model, set := suite.FirstBody+i, generic, suite.Name
		rng := rand.New(rand.NewPCG(uint64(number), suite.stream))
		body, draw := suite.body(number, rng)
		if ownAnatomy {
			model, set = s.model(asMeasured(body)), set+", own anatomy"
		}
		for k := range patientsPerBody {
			out, patient := Subject{Set: set, Number: number*patientsPerBody + k}, draw()
			template, err := templates[patient.Pattern]()
			if err == nil {
				err = s.subject(ctx, model, patient, population.DrawRhythm(rng), template, &out)
			}
			if err != nil {
				return fmt.Errorf("%s, patient %d: %w", set, out.Number, err)
			}
			bodies[i] = append(bodies[i], out)
		}
		return nil
	})
	return slices.Concat(bodies...), err
}

func (s Study) subject(ctx context.Context, model *twin.Model, p *population.Patient, rhythm population.Rhythm, template *learned.Grid, out *Subject) error {
	activation, err := p.Activation()
	if err != nil {
		return err
	}
	recording, err := p.Record(rhythm, population.StripMs)
	if err != nil {
		return err
	}
	target, err := targetOf(recording, p.Pattern == pattern.Focal)
	if err != nil {
		return err
	}
	model, result, err := s.calibrate(ctx, model, fmt.Sprintf("%s %d", out.Set, out.Number), target)
	if err != nil {
		return err
	}
	h := model.Heart()
	truth, templateMap := Transfer(p.Heart, activation, h), mapOn(h, template)
	out.Pattern, out.Truth, out.RelativeError = p.Pattern.String(), Compare(result, truth), result.Fit.RelativeError
	out.TemplateRMSEMs = rmseMs(templateMap, truth)
	out.SegmentsMs, out.TrueSegmentsMs, out.TemplateSegmentsMs = segmentsOf(h, result.Mean), segmentsOf(p.Heart, activation), segmentsOf(h, templateMap)
	const lvSegments = 17
	out.TrueLatest = mesh.Segment(1 + floats.MaxIdx(out.TrueSegmentsMs[:lvSegments])).String()
	if a := result.Activation; a.Latest != nil {
		out.Likeliest, out.Latest = a.Patterns[0], *a.Latest
	}
	if learned.KindOf(p.Pattern) != learned.Conducted {
		trueAt := model.Position(p.Heart.Coords[p.Origin])
		if sameNodes(h, p.Heart) {
			trueAt = h.Nodes[p.Origin]
		}
		out.Origin, out.TrueSite = originOf(h, result), mesh.SiteOf(p.Heart.Coords[p.Origin]).String()
		out.OriginErrorMm = new(r3.Norm(r3.Sub(out.Origin.PositionMm, trueAt)))
		const leastMV = 0.01
		out.V2SOverV3R = max(-slices.Min(target.Leads[ecg.V2]), 0) / max(slices.Max(target.Leads[ecg.V3]), leastMV)
	}
	return nil
}

// originOf returns the first reported origin, or failing that the earliest node.
func originOf(h *mesh.Heart, r *twin.Result) *twin.Origin {
	if origins := r.Activation.Origins; len(origins) > 0 {
		return &origins[0]
	}
	var earliest int
	for node, t := range r.Mean {
		if t < r.Mean[earliest] {
			earliest = node
		}
	}
	return &twin.Origin{Coord: h.Coords[earliest], PositionMm: h.Nodes[earliest]}
}
