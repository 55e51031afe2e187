// Package lesson holds the words and the settings of the optimizer lessons.
//
// To add a lesson, list it in All. Where a page says that a change or a rival does
// better or worse, set its Effect or Lead, and a test checks that on many seeds.
package lesson

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/tui/internal/lab"
)

// Lesson is a few pages on one idea.
type Lesson struct {
	Name, Title, Summary string
	Pages                []Page
}

// Page is one experiment.
type Page struct {
	Title  string
	Land   string
	Budget int
	Hero   lab.Entrant
	// Rival races the hero, if it has a method.
	Rival lab.Entrant
	// Each text fits three lines of an 80-column terminal.
	Watch, Try, Shows string
	// Change is what Try asks for, so that one key can do it.
	Change Change
	// Effect is what Shows says that Change does to the hero's typical gap, and
	// Lead how it says that the hero compares with the rival before that. Tests hold them to it.
	Effect, Lead Claim
}

// Change sets a knob of the hero, or the landscape.
type Change struct {
	Knob  string
	Value float64
	Land  string
}

// Claim compares final gaps over many seeds.
type Claim int

// The claims.
const (
	Unclaimed Claim = iota
	Better
	Worse
	// Surer finds the minimum on more seeds, though it may end with fewer digits when it does.
	Surer
)

// All lists the lessons in the order in which they are best taken.
func All() []Lesson {
	return []Lesson{swarms, frenetic, heart, simplex, gaussian, differences, exemplars, cats, springs, noise, niches, colony, race, sandbox("fcpo")}
}

// Find returns a lesson by its name, or the page that shows a method.
func Find(name string) (l Lesson, page int, err error) {
	var names []string
	for _, l := range All() {
		if names = append(names, l.Name); strings.EqualFold(l.Name, name) {
			return l, 0, nil
		}
	}
	method := strings.ToLower(name)
	for _, l := range All() {
		if i := slices.IndexFunc(l.Pages, func(p Page) bool { return p.Hero.Method == method }); i >= 0 {
			return l, i, nil
		}
	}
	if _, err := optimizer.Describe(method); err == nil {
		return sandbox(method), 0, nil
	}
	return Lesson{}, 0, fmt.Errorf("there is no lesson %q; give an optimizer's name, or one of: %s", name, strings.Join(names, ", "))
}

func sandbox(method string) Lesson {
	return Lesson{"sandbox", "The sandbox", "Any method on any landscape, with every parameter in reach.", []Page{{
		Title: "Your own experiment", Land: lab.Ackley, Budget: 1200, Hero: lab.Entrant{Method: method},
		Watch: "Press m for another method, g for other ground, and r for a rival to race. Pick a particle with p or a click to have its step explained.",
		Try:   "Choose a parameter with ↑ ↓ and change it with ← →. The run is made again on the same seed, and the old curve stays for comparison.",
		Shows: "One run is an anecdote. Before you believe a difference, press a to repeat it on 25 seeds.",
	}}}
}
