package report

import (
	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// Status says how the work on an input ended.
type Status string

// The statuses.
const (
	StatusOK    Status = "ok"
	StatusError Status = "error"
)

// Summary is the outcome for one input, as `--headless --json` prints it. An
// input that failed has no Beat, Fit, Activation or Runs.
type Summary struct {
	Input      string           `json:"input"`
	Status     Status           `json:"status"`
	Error      string           `json:"error"`
	RunFile    string           `json:"run_file"`
	Warnings   []ecg.Warning    `json:"warnings"`
	Beat       *Beat            `json:"beat,omitempty"`
	Fit        *twin.Fit        `json:"fit,omitempty"`
	Activation *twin.Activation `json:"activation,omitempty"`
	// Repolarisation is nil if no T wave was fitted.
	Repolarisation *twin.Repolarisation `json:"repolarisation"`
	Runs           []RunFit             `json:"runs,omitempty"`
}

// Beat describes the beat that a twin is fitted to.
type Beat struct {
	QRSMs float64 `json:"qrs_ms"`
	// QTMs runs from the QRS onset to the end of the T wave. It is nil if that was not found.
	QTMs       *float64 `json:"qt_ms"`
	BeatsUsed  int      `json:"beats_used"`
	BeatsFound int      `json:"beats_found"`
	NoiseMV    float64  `json:"noise_mv"`
	Paced      bool     `json:"paced"`
	// Ectopic is set if the rhythm shows that this beat is, and Ectopics numbers all the strip's shapes that are.
	// That is nil if there are none. It is a pointer so that two Beats can be compared with ==.
	Ectopic  bool   `json:"ectopic"`
	Ectopics *[]int `json:"ectopic_morphologies,omitempty"`
}

// RunFit is how well one run of the ensemble fits.
type RunFit struct {
	Seed   uint64  `json:"seed"`
	RMSEMV float64 `json:"rmse_mv"`
}

// DescribeBeat returns the figures of a target.
func DescribeBeat(t *ecg.Target) *Beat {
	b := &Beat{QRSMs: t.QRSMs, BeatsUsed: t.BeatsUsed, BeatsFound: t.BeatsFound, NoiseMV: t.NoiseMV, Paced: t.Paced, Ectopic: t.Ectopic}
	if len(t.Ectopics) > 0 {
		b.Ectopics = new(t.Ectopics)
	}
	if t.QTMs > 0 {
		b.QTMs = new(t.QTMs)
	}
	return b
}

// Summarize describes a run, which is saved as runFile.
func Summarize(run *record.Run, runFile string) Summary {
	fit, activation := run.Result.Fit, run.Result.Activation
	if fit.LeftOut == nil {
		fit.LeftOut = map[string]float64{} // scripts can loop over {} but not over null
	}
	s := Summary{
		Input: run.Input, Status: StatusOK, RunFile: runFile, Warnings: append([]ecg.Warning{}, run.Warnings()...),
		Beat: DescribeBeat(run.Target), Fit: &fit, Activation: &activation, Repolarisation: run.Result.Repolarisation,
	}
	for _, member := range run.Result.Members {
		s.Runs = append(s.Runs, RunFit{member.Seed, member.Fit.RMSEMV})
	}
	return s
}

// Failure describes an input that gave no run.
func Failure(input string, err error) Summary {
	return Summary{Input: input, Status: StatusError, Error: err.Error(), Warnings: []ecg.Warning{}}
}
