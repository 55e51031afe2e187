package prepare

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/safetext"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// A prepared heart keeps its warnings as JSON, with a number for each byte, since the first release refuses a field of text.
const fieldWarnings = fieldPrefix + "warnings"

// keptLead starts a kept warning, whose advice is about the files that the heart was made from.
const keptLead = "when it was prepared: "

type keptWarning struct {
	Warning
	// OfPose is set if it is about the electrodes or the heart's tilt, which new electrodes replace.
	OfPose bool `json:"of_pose,omitempty"`
}

// Prepared reports whether a file is a prepared heart, and returns the warnings that it keeps.
func Prepared(file *meshio.File) (warnings []Warning, ok bool) {
	saved := fields(file.Fields)
	for _, w := range saved.warnings() {
		warnings = append(warnings, Warning{w.Code, keptLead + w.Message})
	}
	return warnings, saved.has(fieldVersion)
}

func (r *Result) warningFields() fields {
	var kept []keptWarning
	for _, w := range r.Warnings {
		kept = append(kept, keptWarning{Warning{w.Code, strings.TrimPrefix(w.Message, keptLead)}, slices.Contains(r.ofPose, w)})
	}
	if kept == nil {
		return nil
	}
	text, _ := json.Marshal(kept) // strings cannot fail
	field := meshio.Array{Name: fieldWarnings}
	for _, b := range text {
		field.Values = append(field.Values, float64(b))
	}
	return fields{field}
}

// warnings returns those in the fields, as plain text and with this package's codes.
func (f fields) warnings() (kept []keptWarning) {
	const mostBytes = 1 << 16
	codes := []string{WarnIslands, WarnSides, WarnFibres, WarnElectrodes, WarnHole, WarnAtria, WarnMirror, WarnLabelMap}
	values := f.values(fieldWarnings)
	if values == nil {
		return nil
	}
	text := make([]byte, min(len(values), mostBytes))
	for i := range text {
		text[i] = byte(values[i])
	}
	if json.Unmarshal(text, &kept) != nil {
		return []keptWarning{{Warning: Warning{WarnAssumed, "there were warnings, but their text is damaged; prepare it again to see them"}}}
	}
	for i, w := range kept {
		if kept[i].Message = safetext.Terminal(w.Message); !slices.Contains(codes, w.Code) {
			kept[i].Code = WarnAssumed
		}
	}
	return kept
}

// repeatWarnings gives the kept warnings again, but for those that were just given, or whose cause has been replaced.
func (l *loader) repeatWarnings() {
	f, labelled := l.files, l.files.Surfaces+l.files.LVEndo+l.files.RVEndo != ""
	replaced := map[string]bool{WarnFibres: f.Fibres != "", WarnMirror: f.Mirror, WarnElectrodes: f.Mirror, WarnSides: labelled, WarnAtria: f.Keep != nil}
	for _, w := range l.kept {
		if replaced[w.Code] || w.OfPose && f.Electrodes != "" || slices.Contains(l.Warnings, w.Warning) {
			continue
		}
		again := Warning{w.Code, keptLead + w.Message}
		if l.Warnings = append(l.Warnings, again); w.OfPose {
			l.ofPose = append(l.ofPose, again)
		}
	}
}
