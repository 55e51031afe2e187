package labelmap

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// Labels says which of a map's numbers mark each part.
type Labels struct{ LV, Muscle, RV, RVWall, Scar []int }

// Role is one part, under the name that --labels has for it.
type Role struct {
	Name   string
	Labels *[]int
}

// Roles lists the parts. The first three are needed.
func (l *Labels) Roles() []Role {
	return []Role{{"lv", &l.LV}, {"muscle", &l.Muscle}, {"rv", &l.RV}, {"rv-wall", &l.RVWall}, {"scar", &l.Scar}}
}

func (l *Labels) all() []int { return slices.Concat(l.LV, l.Muscle, l.RV, l.RVWall, l.Scar) }

// String returns the labels as --labels takes them.
func (l Labels) String() string {
	var items []string
	for _, role := range l.Roles() {
		if len(*role.Labels) > 0 {
			items = append(items, role.Name+"="+joined(*role.Labels, "+"))
		}
	}
	return strings.Join(items, ",")
}

func joined(labels []int, separator string) string {
	var words []string
	for _, label := range labels {
		words = append(words, strconv.Itoa(label))
	}
	return strings.Join(words, separator)
}

// Listed spells labels for a message, and leaves out the end of a long list.
func Listed(labels []int) string {
	const most = 20
	if len(labels) > most {
		return joined(labels[:most], ", ") + ", ..."
	}
	return joined(labels, ", ")
}

// Check reports a part that is missing, or a label with two parts.
func (l *Labels) Check() error {
	for _, role := range l.Roles()[:3] {
		if len(*role.Labels) == 0 {
			return fmt.Errorf("%s is missing; give at least lv, muscle and rv, as in %s", role.Name, exampleLabels)
		}
	}
	all := l.all()
	for i, label := range all {
		if label == 0 {
			return errors.New("0 is the background, and can be no part of the heart")
		} else if slices.Contains(all[:i], label) {
			return fmt.Errorf("label %d is given twice", label)
		}
	}
	return nil
}

// checkGiven refuses labels that the map lacks or that its shapes contradict, and returns the part of it that holds the heart.
func checkGiven(whole *volume, given Labels) (*volume, error) {
	if err := given.Check(); err != nil {
		return nil, fmt.Errorf("in the labels, %w", err)
	}
	advice := func() string {
		if found, _, err := tell(whole); err == nil {
			return "by their shapes, give --labels " + found.String()
		}
		return "check --labels"
	}
	for _, label := range given.all() {
		if !slices.Contains(whole.labels, label) {
			return nil, fmt.Errorf("the map has no label %d, only %s; %s", label, Listed(whole.labels[1:]), advice())
		}
	}
	merged := *whole
	merged.labels, merged.cells = []int{0, 1, 2, 3}, make([]uint8, len(whole.cells))
	var groups [256]uint8
	for group, labels := range [][]int{given.LV, slices.Concat(given.Muscle, given.Scar), given.RV} {
		for _, label := range labels {
			groups[slices.Index(whole.labels, label)] = uint8(group + 1)
		}
	}
	for n, cell := range whole.cells {
		merged.cells[n] = groups[cell]
	}
	const lv, muscle, rv = 1, 2, 3
	shapes := shapesOf(&merged)
	// Where one muscle surrounds both cavities, the LV is the rounder.
	swapped := surrounds(shapes, muscle, rv) && shapes[rv].share(muscle) > 0.5 && shapes[rv].roundness() > 1.1*shapes[lv].roundness()
	if !surrounds(shapes, muscle, lv) || shapes[lv].share(muscle) < 0.35 || swapped {
		return nil, fmt.Errorf("label %s does not lie inside label %s as the LV's cavity does in its muscle; %s", joined(given.LV, "+"), joined(given.Muscle, "+"), advice())
	}
	if shapes[rv].share(muscle) < 0.02 && geom.Distance(shapes[rv].centre, shapes[muscle].centre) > 1.2*(shapes[rv].spreadMm+shapes[muscle].spreadMm) ||
		shapes[rv].contactMm2[lv] > shapes[rv].contactMm2[muscle] {
		return nil, fmt.Errorf("label %s does not lie along the LV's muscle as the RV does; %s", joined(given.RV, "+"), advice())
	}
	return whole.around(shapes[lv].centre, heartReachMm), nil
}

// unnamedInWall returns the labels that lie within the LV's wall but were given no part. Left out, they would be holes in it.
func unnamedInWall(whole *volume, given Labels) []int {
	if len(whole.labels)-1 == len(given.all()) {
		return nil
	}
	found, _, err := tell(whole)
	if err != nil || !slices.Contains(given.LV, found.LV[0]) {
		return nil
	}
	return slices.DeleteFunc(slices.Concat(found.Muscle, found.Scar), func(label int) bool { return slices.Contains(given.all(), label) })
}
