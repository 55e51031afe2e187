package prepare

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/mesh/internal/labelmap"
)

// Labels says which of a label map's numbers mark each part. The first three are needed.
type Labels struct{ LV, Muscle, RV, RVWall, Scar []int }

// String returns the text that [ParseLabels] reads.
func (l Labels) String() string { return labelmap.Labels(l).String() }

// ParseLabels reads a list such as lv=1,muscle=2,rv=3,rv-wall=4,scar=5. A part with several labels is written muscle=2+6.
func ParseLabels(list string) (*Labels, error) {
	var labels labelmap.Labels
	roles := labels.Roles()
	for item := range strings.SplitSeq(list, ",") {
		name, numbers, _ := strings.Cut(item, "=")
		i := slices.IndexFunc(roles, func(r labelmap.Role) bool { return strings.EqualFold(r.Name, strings.TrimSpace(name)) })
		if i < 0 {
			return nil, fmt.Errorf("%.20q is no part; use lv, muscle, rv, rv-wall and scar, as in lv=1,muscle=2,rv=3", name)
		}
		for number := range strings.SplitSeq(numbers, "+") {
			label, err := strconv.Atoi(strings.TrimSpace(number))
			if err != nil {
				return nil, fmt.Errorf("%s needs a whole number, as in %[1]s=2, or several, as in %[1]s=2+6", roles[i].Name)
			}
			*roles[i].Labels = append(*roles[i].Labels, label)
		}
	}
	if err := labels.Check(); err != nil {
		return nil, err
	}
	return (*Labels)(&labels), nil
}
