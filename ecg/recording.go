package ecg

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Limits of a Recording.
const (
	MinRateHz     = 50
	MaxRateHz     = 32000
	maxDurationMs = 600_000
	// MaxSamples is the most samples that one lead may hold.
	MaxSamples = 1_200_000
)

// maxMV is far beyond any amplifier's range, and keeps sums of squares finite.
const maxMV = 1e9

// Recording is an ECG as it was stored, unfiltered. It holds nothing that
// identifies a patient.
type Recording struct {
	// Format names the kind of file, such as "wfdb" or "csv".
	Format string  `json:"format"`
	RateHz float64 `json:"sample_rate_hz"`
	// StartMs is the time of the first sample in the file, if only a window was read.
	StartMs float64 `json:"start_ms"`
	// Averaged is set if the file held only the cart's own median beat of these leads.
	Averaged bool `json:"averaged,omitempty"`
	// UnitMV is the mV that the file's unit was taken for, which --units would replace. It is 0 if that is not known.
	UnitMV float64 `json:"-"`
	// Leads holds all 12 leads. Limb leads that were not stored are derived from
	// those that were; any other missing lead is zero.
	Leads Signal `json:"leads_mv"`
	// Stored lists the standard leads that the file held, in its order.
	Stored   []StoredLead `json:"stored"`
	Warnings []Warning    `json:"warnings"`
	// Gaps lists what the stored leads lack. Leads holds a straight line there, which Analyze leaves out.
	Gaps []Gap `json:"gaps,omitempty"`
}

// Gap is a run of samples that were not recorded: those from From up to, but not including, To.
type Gap struct {
	Lead Lead `json:"lead"`
	From int  `json:"from"`
	To   int  `json:"to"`
}

// StoredLead is a lead that a file held, and the name that it had there.
type StoredLead struct {
	Lead Lead   `json:"lead"`
	Name string `json:"name"`
}

func isStored(stored []StoredLead, l Lead) bool {
	return slices.ContainsFunc(stored, func(s StoredLead) bool { return s.Lead == l })
}

// Channel is one stored lead with its samples. NaN marks a gap.
type Channel struct {
	StoredLead
	MV []float64
}

// NewRecording assembles channels into 12 leads: it bridges gaps, and derives
// the limb leads that are absent. It takes over the channels' samples.
func NewRecording(format string, rateHz float64, channels []Channel) (*Recording, error) {
	if len(channels) == 0 {
		return nil, errors.New("it holds none of the 12 standard leads")
	}
	r := &Recording{Format: format, RateHz: rateHz}
	var have, gapped []Lead
	for _, c := range channels {
		if c.Lead < 0 || c.Lead >= NumLeads {
			return nil, fmt.Errorf("%v is not a standard lead", c.Lead)
		}
		if slices.Contains(have, c.Lead) {
			return nil, fmt.Errorf("it holds lead %v twice: name the leads with --leads", c.Lead)
		}
		if len(c.MV) != len(channels[0].MV) {
			return nil, fmt.Errorf("leads %v and %v differ in length", channels[0].Lead, c.Lead)
		}
		if gaps := bridgeGaps(c.Lead, c.MV); len(gaps) > 0 {
			gapped, r.Gaps = append(gapped, c.Lead), append(r.Gaps, gaps...)
		}
		have = append(have, c.Lead)
		r.Leads[c.Lead] = c.MV
		r.Stored = append(r.Stored, c.StoredLead)
	}
	if len(gapped) > 0 {
		r.Warnings = append(r.Warnings, Warnf(WarnGap, "samples are missing in %s; the gaps are bridged with straight lines, and left out of the median beat", joinLeads(gapped)))
	}
	r.Leads.deriveLimbs()
	for l := range r.Leads {
		if r.Leads[l] == nil {
			r.Leads[l] = make([]float64, len(channels[0].MV))
		}
	}
	if err := r.check(); err != nil {
		return nil, err
	}
	return r, nil
}

// DurationMs returns the length of the recording.
func (r *Recording) DurationMs() float64 { return float64(r.Leads.Len()) * 1000 / r.RateHz }

// Hash returns the SHA-256 of the rate and the samples, to the nearest nV. The
// same signal has the same hash whatever file it came from.
func (r *Recording) Hash() [32]byte {
	h := sha256.New()
	buf := binary.LittleEndian.AppendUint64(nil, uint64(math.Round(r.RateHz*1000)))
	for _, x := range r.Leads {
		buf = binary.LittleEndian.AppendUint64(buf, uint64(len(x)))
		for _, v := range x {
			buf = binary.LittleEndian.AppendUint64(buf, uint64(int64(math.Round(v*1e6))))
		}
		h.Write(buf)
		buf = buf[:0]
	}
	return [32]byte(h.Sum(nil))
}

// CheckSize refuses a rate or a length that a Recording may not have, so that
// a reader can ask before it allocates.
func CheckSize(samples int64, rateHz float64) error {
	if !(rateHz >= MinRateHz && rateHz <= MaxRateHz) {
		return fmt.Errorf("a sample rate of %g Hz is outside %d to %d Hz: give the true rate with --rate", rateHz, MinRateHz, MaxRateHz)
	}
	if limit := min(MaxSamples, maxDurationMs*rateHz/1000); float64(samples) > limit {
		return fmt.Errorf("it is longer than the %.0f s that can be read at once: choose a part, as in --window 0,10000", limit/rateHz)
	}
	if samples <= 0 {
		return errors.New("it holds no samples")
	}
	return nil
}

func (r *Recording) check() error {
	if err := CheckSize(int64(r.Leads.Len()), r.RateHz); err != nil {
		return err
	}
	for l, x := range r.Leads {
		if len(x) != r.Leads.Len() {
			return fmt.Errorf("leads I and %v differ in length", Lead(l))
		}
		for i, v := range x {
			if !(math.Abs(v) < maxMV) {
				return fmt.Errorf("sample %d of lead %v is %g mV, which is no voltage of an ECG; check --units and --gain", i+1, Lead(l), v)
			}
		}
	}
	for _, g := range r.Gaps {
		if g.Lead < 0 || g.Lead >= NumLeads || g.From < 0 || g.From >= g.To || g.To > r.Leads.Len() {
			return fmt.Errorf("a gap from sample %d to %d of lead %v is not in the recording", g.From, g.To, g.Lead)
		}
	}
	return nil
}

// deriveLimbs fills the nil limb leads from the first two that are there: any
// two span the frontal plane.
func (s *Signal) deriveLimbs() {
	var have []Lead
	for l := I; l <= AVF; l++ {
		if s[l] != nil {
			have = append(have, l)
		}
	}
	if len(have) < 2 {
		return
	}
	p, q := limbWeights[have[0]], limbWeights[have[1]]
	det := p[0]*q[1] - p[1]*q[0]
	for l, w := range limbWeights {
		if s[l] == nil {
			s[l] = mix((w[0]*q[1]-w[1]*q[0])/det, s[have[0]], (p[0]*w[1]-p[1]*w[0])/det, s[have[1]])
		}
	}
}

// bridgeGaps replaces each run of NaN with a straight line, and lists them.
func bridgeGaps(l Lead, x []float64) (found []Gap) {
	for i := 0; i < len(x); i++ {
		if !math.IsNaN(x[i]) {
			continue
		}
		end := i
		for end < len(x) && math.IsNaN(x[end]) {
			end++
		}
		bridge(x, i, end)
		found = append(found, Gap{l, i, end})
		i = end
	}
	return found
}

// bridge replaces x[from:to] with the line between its neighbours, or with the
// one neighbour that it has at an end of x.
func bridge(x []float64, from, to int) {
	var left, right float64
	switch {
	case from > 0 && to < len(x):
		left, right = x[from-1], x[to]
	case from > 0:
		left, right = x[from-1], x[from-1]
	case to < len(x):
		left, right = x[to], x[to]
	}
	for i := from; i < to; i++ {
		x[i] = left + (right-left)*float64(i-from+1)/float64(to-from+1)
	}
}
