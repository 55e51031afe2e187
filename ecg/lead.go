// Package ecg turns a 12-lead recording into the beat that a twin is fitted
// to. Voltages are in mV and times in ms.
package ecg

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg/internal/leadorder"
)

// Lead is one of the 12 standard leads.
type Lead int

// The leads, in clinical order.
const (
	I Lead = iota
	II
	III
	AVR
	AVL
	AVF
	V1
	V2
	V3
	V4
	V5
	V6
	NumLeads
)

// Signal holds the samples of each lead, in mV. All leads have one length.
type Signal [NumLeads][]float64

// Len returns the number of samples in a lead.
func (s *Signal) Len() int { return len(s[I]) }

// Complete fills III, aVR, aVL and aVF from I and II, by Einthoven's and
// Goldberger's equations. It replaces whatever those four leads held.
func (s *Signal) Complete() {
	for l := III; l <= AVF; l++ {
		s[l] = mix(limbWeights[l][0], s[I], limbWeights[l][1], s[II])
	}
}

// limbWeights gives each limb lead as a sum of I and II.
var limbWeights = leadorder.LimbWeights

// mix returns a·x + b·y.
func mix(a float64, x []float64, b float64, y []float64) []float64 {
	out := make([]float64, len(x))
	for i := range out {
		out[i] = a*x[i] + b*y[i]
	}
	return out
}

var leadNames = [NumLeads]string{"I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"}

// String returns the lead's clinical name, such as "II" or "aVR".
func (l Lead) String() string {
	if l < 0 || l >= NumLeads {
		return fmt.Sprintf("Lead(%d)", int(l))
	}
	return leadNames[l]
}

// MarshalText writes the lead's clinical name.
func (l Lead) MarshalText() ([]byte, error) {
	if l < 0 || l >= NumLeads {
		return nil, fmt.Errorf("there is no lead number %d", int(l))
	}
	return []byte(l.String()), nil
}

// UnmarshalText reads any spelling that ParseLead knows.
func (l *Lead) UnmarshalText(text []byte) error {
	lead, ok := ParseLead(string(text))
	if !ok {
		return fmt.Errorf("%q is not a lead: use I, II, III, aVR, aVL, aVF or V1 to V6", text)
	}
	*l = lead
	return nil
}

var (
	bracketed    = regexp.MustCompile(`\([^)]*\)|\[[^\]]*\]`)
	punctuation  = regexp.MustCompile(`[\s\x{a0}_.:/'"#-]+`)
	leadSpelling = regexp.MustCompile(`^(?:mdc|ecg|ekg|lead|ableitung|derivation)*(.+?)(?:ecg|ekg|lead|ref|[muµμ]v)*$`)
	leadAliases  = map[string]Lead{
		"di": I, "dii": II, "diii": III, "d1": I, "d2": II, "d3": III,
		"davr": AVR, "davl": AVL, "davf": AVF, "mli": I, "mlii": II, "mliii": III,
		"c1": V1, "c2": V2, "c3": V3, "c4": V4, "c5": V5, "c6": V6,
	}
)

// ParseLead reads a lead's name as files and people spell it: "aVR", "AVR",
// "DII", "Lead I (Einthoven)", "ECG V1", "MDC_ECG_LEAD_V2", "V3 [mV]".
// Bare numbers and "-aVR", which is another signal, are not leads.
func ParseLead(name string) (Lead, bool) {
	name = strings.TrimSpace(bracketed.ReplaceAllString(strings.ToLower(name), ""))
	if strings.HasPrefix(name, "-") || strings.Contains(name, " -a") {
		return 0, false
	}
	match := leadSpelling.FindStringSubmatch(punctuation.ReplaceAllString(name, ""))
	if match == nil {
		return 0, false
	}
	for l, known := range leadNames {
		if strings.EqualFold(match[1], known) {
			return Lead(l), true
		}
	}
	l, ok := leadAliases[match[1]]
	return l, ok
}

// joinLeads lists leads for a message.
func joinLeads(leads []Lead) string {
	names := make([]string, len(leads))
	for i, l := range leads {
		names[i] = l.String()
	}
	return strings.Join(names, ", ")
}
