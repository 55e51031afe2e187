// Package pattern names the ways in which the ventricles can activate. The
// simulated patients have them, and a calibration weighs them as explanations.
package pattern

import (
	"fmt"
	"strings"
)

// Pattern is one way in which the ventricles can activate.
type Pattern uint8

// The patterns.
const (
	Normal Pattern = iota
	LBBB
	RBBB
	LAFB
	LPFB
	RBBBWithLAFB
	RBBBWithLPFB
	Diffuse
	PreExcited
	Focal
	Count
)

var names = [Count]struct{ short, words string }{
	{"normal", "normal conduction"},
	{"lbbb", "left bundle branch block"},
	{"rbbb", "right bundle branch block"},
	{"lafb", "left anterior fascicular block"},
	{"lpfb", "left posterior fascicular block"},
	{"rbbb+lafb", "right bundle branch and left anterior fascicular block"},
	{"rbbb+lpfb", "right bundle branch and left posterior fascicular block"},
	{"diffuse", "diffusely slow conduction"},
	{"pre-excited", "pre-excitation"},
	{"focal", "a focus"},
}

// String returns the name that JSON has.
func (p Pattern) String() string { return names[p].short }

// Words returns the name as a sentence would have it.
func (p Pattern) Words() string { return names[p].words }

// Label returns the name that JSON has as a table would have it: a block's initials in capitals.
func Label(name string) string {
	if p, ok := Parse(name); ok && LBBB <= p && p <= RBBBWithLPFB {
		return strings.ToUpper(name)
	}
	return name
}

// Parse is the inverse of String.
func Parse(name string) (Pattern, bool) {
	for p := range Count {
		if p.String() == name {
			return p, true
		}
	}
	return 0, false
}

// Percent writes the probability of a pattern or a place. It never rounds one to certainty, which no ECG gives.
func Percent(probability float64) string {
	if probability >= 0.995 {
		return "over 99%"
	}
	return fmt.Sprintf("%.0f%%", 100*probability)
}
