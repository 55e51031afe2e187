// Package typeset holds what a run's report and a cohort's page share: the style
// sheet, the templates' functions, and the way that numbers are printed.
package typeset

import (
	_ "embed"
	"html/template"
	"io/fs"
	"math"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/safetext"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/mesh"
)

//go:embed style.css
var style string

// Parse reads all the templates of a folder, beside the shared "style.css", and returns the one with a name.
//
// A template escapes markup. A user's text should also go through the function "text", which spells out control codes.
func Parse(files fs.FS, folder, name string) (*template.Template, error) {
	t := template.New(name).Funcs(template.FuncMap{
		"text":      safetext.Terminal,
		"num":       func(decimals int, v float64) string { return Number(v, decimals) },
		"nth":       func(i int) int { return i + 1 },
		"segment":   func(n int) string { return mesh.Segment(n).String() },
		"percent":   pattern.Percent,
		"candidate": verdict.Candidate,
		"half":      func(v float64) float64 { return v / 2 },
	})
	if _, err := t.New("style.css").Parse(style); err != nil {
		return nil, err
	}
	return t.ParseFS(files, folder+"/*")
}

// Number formats a figure for print: with a true minus sign, never as −0, and as a dash if it is not finite.
func Number(v float64, decimals int) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return "–"
	}
	digits := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	if v < 0 && strings.Trim(digits, "0.") != "" {
		return "−" + digits
	}
	return digits
}
