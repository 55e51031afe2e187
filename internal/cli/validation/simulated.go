package validation

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

// The subjects below TuningSubjects chose the fit's constants. The rest, up to
// AllSubjects, are held out to report on.
const (
	TuningSubjects = 24
	AllSubjects    = 48
)

// Subject is the outcome for one simulated patient.
type Subject struct {
	Number  int                `json:"number"`
	Pattern sampledata.Pattern `json:"pattern"`
	Truth
	RelativeError float64 `json:"relative_error"`
	// OriginErrorMm is set for a paced or ectopic beat: the distance on the
	// built-in heart from the true origin to the reported one.
	OriginErrorMm *float64 `json:"origin_error_mm,omitempty"`
}

// Subjects fits the built-in heart to the subjects numbered from first up to, but not, end.
func (s Study) Subjects(ctx context.Context, first, end int) ([]Subject, error) {
	model := s.model(sampledata.Heart())
	var outcomes []Subject
	for n := first; n < end; n++ {
		outcome, err := s.subject(ctx, model, n)
		if err != nil {
			return nil, fmt.Errorf("simulated patient %d: %w", n, err)
		}
		outcomes = append(outcomes, outcome)
	}
	return outcomes, nil
}

func (s Study) subject(ctx context.Context, model *twin.Model, n int) (Subject, error) {
	subject, err := sampledata.NewSubject(n, s.CacheDir)
	if err != nil {
		return Subject{}, err
	}
	recording, err := subject.Recording()
	if err != nil {
		return Subject{}, err
	}
	morphology := 1
	if subject.Pattern == sampledata.Ectopic {
		morphology = 2 // as a user would choose with --beat 2
	}
	target, err := targetOf(recording, morphology)
	if err != nil {
		return Subject{}, err
	}
	result, err := s.calibrate(ctx, model, subject.Name, target)
	if err != nil {
		return Subject{}, err
	}
	out := Subject{
		Number: n, Pattern: subject.Pattern, RelativeError: result.Fit.RelativeError,
		Truth: Compare(result, Transfer(subject.Model, subject.Activation, model.Heart())),
	}
	if subject.Pattern == sampledata.Ectopic || subject.Pattern == sampledata.Paced {
		out.OriginErrorMm = new(r3.Norm(r3.Sub(originOf(model, result), model.Position(subject.Origin))))
	}
	return out, nil
}

// originOf returns the first reported origin, or failing that the earliest node.
func originOf(model *twin.Model, r *twin.Result) r3.Vec {
	if origins := r.Activation.Origins; len(origins) > 0 {
		return origins[0].PositionMm
	}
	var earliest int
	for node, t := range r.Mean {
		if t < r.Mean[earliest] {
			earliest = node
		}
	}
	return model.Heart().Nodes[earliest]
}
