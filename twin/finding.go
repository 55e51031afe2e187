package twin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Finding says in one sentence what explains the beat, and where it starts or
// ends. It is empty for a fit without the learned prior.
func (a Activation) Finding() string {
	if len(a.Patterns) == 0 || a.Latest == nil {
		return ""
	}
	text := a.Explanation()
	if len(a.Origins) > 0 && a.Origins[0].Probability == 0 {
		return fmt.Sprintf("%s; it starts in the %s.", text, a.Origins[0].Words())
	} else if len(a.Origins) > 0 {
		return fmt.Sprintf("%s; it starts in the %s (%s).", text, a.Origins[0].Words(), pattern.Percent(a.Origins[0].Probability))
	}
	return fmt.Sprintf("%s; the LV's latest segment is the %s (%s).", text, a.Latest.Segment, pattern.Percent(a.Latest.Probability))
}

// Explanation names the likeliest pattern, and a close rival, as the start of a
// sentence. It is empty for a fit without the learned prior.
func (a Activation) Explanation() string {
	if len(a.Patterns) == 0 {
		return ""
	}
	first := a.Patterns[0]
	text := fmt.Sprintf("Best explained by %s (%s)", first.Words(), pattern.Percent(first.Probability))
	// A rival is named once it is worth a second thought.
	const worthNaming = 0.15
	if len(a.Patterns) > 1 && a.Patterns[1].Probability >= worthNaming {
		text += fmt.Sprintf(", or else by %s (%s)", a.Patterns[1].Words(), pattern.Percent(a.Patterns[1].Probability))
	}
	return text
}

// Words returns the pattern's name as a sentence would have it.
func (p Pattern) Words() string {
	if known, ok := pattern.Parse(p.Name); ok {
		return known.Words()
	}
	return p.Name
}

// Words names the origin's place as a sentence would, after "the".
func (o Origin) Words() string {
	site, segment := mesh.SiteOf(o.Coord), mesh.SegmentOf(o.Coord)
	septal := !segment.LVFreeWall() && !segment.RVFreeWall() && segment != 17
	depth := [...]string{"endocardial", "intramural", "epicardial"}[min(max(int(3*o.TM), 0), 2)]
	switch {
	case site == mesh.RVOT && septal:
		return "RV outflow tract, on its septal side"
	case site == mesh.RVOT:
		return "RV outflow tract, on its free wall"
	case slices.Contains([]mesh.Site{mesh.MitralAnnulus, mesh.TricuspidAnnulus}, site):
		return strings.TrimPrefix(strings.TrimPrefix(segment.String(), "RV "), "basal ") + " " + site.Title()
	case site != mesh.Wall:
		return site.Title()
	case septal:
		return fmt.Sprintf("%v wall, on the %v side", segment, o.Ventricle)
	case segment.RVFreeWall():
		return segment.String() + " wall"
	case segment == 17:
		return "LV apex, " + depth
	}
	return fmt.Sprintf("LV %v wall, %s", segment, depth)
}
