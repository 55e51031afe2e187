package verdict

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/standin"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Finding is what a calibration says of the patient, in a clinician's words.
// The first tab, the headless summary and the report all lead with it.
type Finding struct {
	// Pattern explains the beat. Without the learned prior it gives the order of the free walls.
	Pattern Line
	// Earliest is the origin of a beat that has one, or else the first segment to activate.
	Earliest, Latest Line
	// Certainty says how far to trust the above, and Surer what would help.
	Certainty, Surer Line
	// Doubtful is set if the fit or the ECG is too poor for the finding to be relied on.
	Doubtful bool
}

// Line is one part of a finding. Its text is empty if there is nothing to say.
type Line struct {
	Label string
	// Text is whole, and Brief says the gist of it in about 65 characters or fewer.
	Text, Brief string
}

// Lines returns the parts that have something to say, in the order to read them.
func (f Finding) Lines() []Line {
	return slices.DeleteFunc([]Line{f.Pattern, f.Earliest, f.Latest, f.Certainty, f.Surer}, func(l Line) bool { return l.Text == "" })
}

// Find words the finding of a result, which must not be nil.
func Find(h *mesh.Heart, t *ecg.Target, s twin.Settings, r *twin.Result) Finding {
	f := Finding{Pattern: patternLine(r.Activation), Surer: surerLine(h, t, s, r)}
	f.Earliest, f.Latest = earliestLine(r.Activation), latestLine(r.Activation)
	f.Certainty, f.Doubtful = certaintyLine(r)
	return f
}

func patternLine(a twin.Activation) Line {
	if len(a.Patterns) == 0 {
		text := "No pattern is named without the learned prior; " + freeWalls(a)
		return Line{"Finding", text, capital(freeWalls(a))}
	}
	// Blocks go by their initials where their names are too long.
	const longest = 65
	line := Line{"Finding", a.Explanation(), a.Explanation()}
	for _, p := range []pattern.Pattern{pattern.RBBBWithLAFB, pattern.RBBBWithLPFB, pattern.LAFB, pattern.LPFB, pattern.LBBB, pattern.RBBB} {
		if len(line.Brief) > longest {
			line.Brief = strings.ReplaceAll(line.Brief, p.Words(), pattern.Label(p.String()))
		}
	}
	if len(line.Brief) > longest {
		line.Brief = strings.NewReplacer("Best explained by", "Fits", "or else by", "or", "diffusely ", "").Replace(line.Brief)
	}
	return line
}

func freeWalls(a twin.Activation) string {
	switch gapMs := math.Abs(a.LVMinusRVMs); {
	case gapMs <= wellMs:
		return "the free walls activate together"
	case a.LVMinusRVMs < 0:
		return fmt.Sprintf("the RV free wall is %.0f ms behind the LV's", gapMs)
	default:
		return fmt.Sprintf("the LV free wall is %.0f ms behind the RV's", gapMs)
	}
}

// Region names a segment with its ventricle, as in "LV basal inferolateral wall".
func Region(s mesh.Segment) string {
	switch {
	case s.RVFreeWall():
		return s.String() + " wall"
	case s.LVFreeWall():
		return "LV " + s.String() + " wall"
	case s == 17:
		return "LV apex"
	}
	return strings.Replace(s.String(), "septal", "septum", 1)
}

// inOrder returns the segments that a wave reaches, from the earliest by mean time.
func inOrder(a twin.Activation) (order []mesh.Segment) {
	for i, s := range a.Segments {
		if Reached(s) {
			order = append(order, mesh.Segment(i+1))
		}
	}
	slices.SortStableFunc(order, func(p, q mesh.Segment) int { return cmp.Compare(a.Segments[p-1].MeanMs, a.Segments[q-1].MeanMs) })
	return order
}

// timed names a segment with its mean time from the QRS onset, and half its 90% band.
func timed(a twin.Activation, s mesh.Segment) string {
	return fmt.Sprintf("%s, mean %d ± %.0f ms", Region(s), int(math.Round(a.Segments[s-1].MeanMs)), HalfBand(a.Segments[s-1]))
}

func earliestLine(a twin.Activation) Line {
	line := Line{Label: "Earliest"}
	if len(a.Origins) > 0 {
		o := a.Origins[0]
		line.Text, line.Brief = o.Words(), o.Words()
		if o.RadiusMm > 0 {
			line.Brief += " (" + pattern.Percent(o.Probability) + ")"
			line.Text = fmt.Sprintf("%s, to within %.0f mm", line.Brief, o.RadiusMm)
		}
	} else if order := inOrder(a); len(order) > 0 {
		line.Brief = timed(a, order[0])
		line.Text = line.Brief + " from the QRS onset"
	}
	return line
}

func latestLine(a twin.Activation) Line {
	line, order := Line{Label: "Latest"}, inOrder(a)
	if len(order) == 0 {
		return line
	}
	last := order[len(order)-1]
	line.Brief = timed(a, last)
	switch line.Text = line.Brief; {
	case a.Latest == nil:
	case a.Latest.Segment == last.String():
		line.Text += fmt.Sprintf(" (%s likely to be the LV's latest)", pattern.Percent(a.Latest.Probability))
	default: // a lead for resynchronisation goes on the LV, so its latest part matters even so
		line.Text += fmt.Sprintf("; in the LV, the %s segment (%s)", a.Latest.Segment, pattern.Percent(a.Latest.Probability))
	}
	return line
}

// doubts are the warnings under which a finding should not be relied on, the gravest first.
var doubts = []struct{ code, reason string }{
	{ecg.WarnLeadReversal, "the electrodes may be swapped"},
	{ecg.WarnAmplitude, "the ECG's voltages are implausible"},
	{ecg.WarnLimbLeads, "the limb leads contradict each other"},
	{twin.WarnUnfamiliar, "this QRS is unlike any that the model knows"},
	{twin.WarnPoorFit, "the twin fits this ECG poorly"},
	{ecg.WarnDoubtfulQRS, "the limits of the QRS are in doubt"},
}

// Doubt returns the gravest reason among some warnings not to rely on a finding, or "" if there is none.
func Doubt(warnings []ecg.Warning) string {
	for _, d := range doubts {
		if slices.ContainsFunc(warnings, func(w ecg.Warning) bool { return w.Code == d.code }) {
			return d.reason
		}
	}
	return ""
}

func warned(r *twin.Result, code string) bool {
	return slices.ContainsFunc(r.Warnings, func(w ecg.Warning) bool { return w.Code == code })
}

func certaintyLine(r *twin.Result) (line Line, doubtful bool) {
	a := r.Activation
	times := fmt.Sprintf("local times ±%.0f ms (90%% band)", a.BandWidthMs.Median/2)
	if reason := Doubt(r.Warnings); reason != "" {
		text := "do not rely on it: " + reason
		return Line{"How sure", text, text}, true
	}
	if len(a.Patterns) == 0 {
		return Line{"How sure", times, times}, false
	}
	const clear, likely = 0.9, 0.65
	text := "the pattern is open; "
	if p := a.Patterns[0].Probability; p >= clear {
		text = "the pattern is clear; "
	} else if p >= likely {
		text = "the pattern is likely; "
	}
	if len(a.Origins) > 0 { // the pattern then says only that the beat has one
		text += "the site is approximate; "
		return Line{"How sure", text + times, text + fmt.Sprintf("times ±%.0f ms", a.BandWidthMs.Median/2)}, false
	}
	return Line{"How sure", text + times + "; a model's estimate, not a diagnosis", text + times}, false
}

// surerLine lists what the user could add, with faults of the recording first.
func surerLine(h *mesh.Heart, t *ecg.Target, s twin.Settings, r *twin.Result) Line {
	const (
		fewBeats, fewRuns = 3, 5
		most              = 3
	)
	var texts, briefs []string
	add := func(when bool, brief, more string) {
		if when && len(texts) < most {
			texts, briefs = append(texts, brief+more), append(briefs, brief)
		}
	}
	var unusable []string
	for lead, bad := range t.Unusable {
		if bad {
			unusable = append(unusable, ecg.Lead(lead).String())
		}
	}
	add(warned(r, ecg.WarnLeadReversal), "checked electrodes", "")
	add(warned(r, ecg.WarnAmplitude), "the right unit", " (--units, --gain)")
	add(warned(r, ecg.WarnLimbLeads) && !warned(r, ecg.WarnAmplitude), "checked gains and names of leads", " (--gain, --leads)")
	add(warned(r, ecg.WarnDoubtfulQRS) || warned(r, twin.WarnPoorFit) || warned(r, twin.WarnUnfamiliar), "a checked QRS window", " (--qrs)")
	add(len(unusable) == 1, "a clean "+strings.Join(unusable, ""), "")
	add(len(unusable) > 1, "clean leads", " ("+strings.Join(unusable, ", ")+")")
	add(len(unusable) == 0 && warned(r, ecg.WarnNoisy), "a less noisy ECG", "")
	add(standin.Is(h.Name), "the patient's MRI or CT", " (--heart)")
	add(!standin.Is(h.Name) && !h.ElectrodesMeasured, "measured electrodes", " (--electrodes)")
	add(t.BeatsUsed < fewBeats, "more beats", " of this shape")
	add(s.Runs < fewRuns, "more runs", " (--runs)")
	return Line{"Surer with", strings.Join(texts, ", "), strings.Join(briefs, ", ")}
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }
