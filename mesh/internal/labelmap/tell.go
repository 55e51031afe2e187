package labelmap

import (
	"fmt"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/rank"
)

const (
	exampleLabels = "lv=1,muscle=2,rv=3"
	// heartReachMm is the farthest that any ventricle reaches from the middle of the LV.
	heartReachMm = 125
	// The cavity of a newborn's ventricle holds a few mL, and that of a very dilated one under a litre.
	smallestCavityMm3, largestCavityMm3 = 1e3, 1e6
)

// teller tells the labels from their shapes. It names a label by its place in the volume's list.
type teller struct {
	*volume
	shapes []shape
	// fromLV holds, for each label, how far each of its voxels is from the LV's cavity.
	fromLV [][]float64

	// wallMm is the usual thickness of the LV's wall.
	wallMm float64

	lv, rv               int
	muscle, rvWall, scar []int
}

// tell finds the parts of a volume, and returns the part of it that holds the heart.
func tell(whole *volume) (Labels, *volume, error) {
	t := &teller{volume: whole, shapes: shapesOf(whole)}
	if t.findLV(); t.lv == 0 {
		return Labels{}, nil, fmt.Errorf("none of the labels (%s) is a cavity inside a wall, as the LV is; the map needs the LV's cavity, "+
			"its muscle and the RV's cavity, each with its own number. If it has them, give --labels %s", Listed(whole.labels[1:]), exampleLabels)
	}
	t.volume = whole.around(t.shapes[t.lv].centre, heartReachMm)
	near := t.nearestOf(func(n int) bool { return int(t.cells[n]) == t.lv })
	t.fromLV = make([][]float64, len(t.shapes))
	for n, cell := range t.cells {
		if cell != 0 && int(cell) != t.lv {
			_, mm := near.to(n, t.Centre(n))
			t.fromLV[cell] = append(t.fromLV[cell], mm)
		}
	}
	inCavity := t.findRestOfLV()
	if t.findRV(); t.rv == 0 {
		return Labels{}, nil, fmt.Errorf("label %d is the LV's cavity and %d its muscle, but no label beside them is an RV; "+
			"a 12-lead ECG needs both ventricles, so segment the RV's cavity too, or name it with --labels", t.labels[t.lv], t.labels[t.muscle[0]])
	}
	t.findRVWall()
	numbers := func(places ...int) (labels []int) {
		for _, place := range places {
			labels = append(labels, t.labels[place])
		}
		return labels
	}
	return Labels{numbers(append([]int{t.lv}, inCavity...)...), numbers(t.muscle...), numbers(t.rv), numbers(t.rvWall...), numbers(t.scar...)}, t.volume, nil
}

// findLV takes the cavity that is the largest, roundest and most enclosed, by the thickest wall.
func (t *teller) findLV() {
	const thickEnoughMm = 10
	depths, best := wallDepths(t.volume), 0.0
	for cavity := 1; cavity < len(t.shapes); cavity++ {
		c, wall := &t.shapes[cavity], 0
		for w := 1; w < len(t.shapes); w++ {
			if surrounds(t.shapes, w, cavity) && t.shapes[w].volumeMm3 > t.shapes[wall].volumeMm3 {
				wall = w
			}
		}
		// A wall is no cavity, though a second wall may surround it.
		if wall == 0 || c.volumeMm3 > largestCavityMm3 || c.roundness() < 0.6 {
			continue
		}
		// A ventricle's wall has little more than two sides of its cavity's size. Fat round the whole heart has far more.
		fit := min(c.surfaceMm2/t.shapes[wall].surfaceMm2/0.22, 1)
		if score := fit * fit * (1 - c.share(0)) * c.bulkMm() * c.roundness() * c.roundness() * min(depths[[2]int{cavity, wall}], thickEnoughMm); score > best {
			best, t.lv, t.muscle, t.wallMm = score, cavity, []int{wall}, depths[[2]int{cavity, wall}]
		}
	}
	if t.lv == 0 {
		return
	}
	// Where one muscle encloses both ventricles their sizes tell nothing, since the RV may be far the larger.
	first, wall := &t.shapes[t.lv], t.muscle[0]
	likeness := func(cavity int) float64 {
		return math.Pow(t.shapes[cavity].roundness(), 4) * depths[[2]int{cavity, wall}]
	}
	for other := range t.shapes {
		if o := &t.shapes[other]; o.share(wall) > 0.6 && o.volumeMm3 > 0.15*first.volumeMm3 && o.roundness() > 0.8 && likeness(other) > likeness(t.lv) {
			t.lv, t.wallMm = other, depths[[2]int{other, wall}]
		}
	}
}

// unknown lists the labels near the heart that have no part yet.
func (t *teller) unknown() (places []int) {
	for place := 1; place < len(t.shapes); place++ {
		if len(t.fromLV[place]) > 0 && place != t.rv && !slices.Contains(slices.Concat(t.muscle, t.scar, t.rvWall), place) {
			places = append(places, place)
		}
	}
	return places
}

// wallReachMm is how far the LV's muscle reaches from its cavity. It ignores an RV wall with the same label.
func (t *teller) wallReachMm() float64 {
	mm := t.fromLV[t.muscle[0]]
	return min(rank.Quantile(mm, 0.95), 3*rank.Quantile(mm, 0.4)) + 2
}

// findRestOfLV finds scars, which lie within the wall, and returns the papillary muscles, which lie within the cavity.
func (t *teller) findRestOfLV() (inCavity []int) {
	reach := 1.2 * t.wallReachMm()
	var thin []int
	for _, place := range t.unknown() {
		switch s := &t.shapes[place]; {
		case rank.Quantile(t.fromLV[place], 0.9) > reach || rank.Quantile(t.fromLV[place], 0.5) > 1.2*t.wallMm+2:
		case s.share(t.lv) < 0.05 && s.volumeMm3 > 0.4*t.shapes[t.lv].volumeMm3: // an RV inside very thick muscle
		case s.share(t.lv) > 0.62:
			inCavity, t.fromLV[place] = append(inCavity, place), nil
		default:
			thin = append(thin, place)
		}
	}
	// A scar's core may touch only its border zone.
	wall := slices.Concat(t.muscle, thin)
	for _, place := range thin {
		if s := &t.shapes[place]; s.share(wall...) > 0.02 && s.share(wall...)+s.share(t.lv) > 0.3 && !t.isValve(place, wall) {
			t.scar = append(t.scar, place)
		}
	}
	// Many labels in the wall are its segments, not scars.
	if len(t.scar) > 3 {
		t.muscle, t.scar = append(t.muscle, t.scar...), nil
	}
	return inCavity
}

// isValve reports whether a label is a lid: the only thing that closes the LV's cavity, or one that lies between
// it and a chamber or vessel that the muscle hardly touches.
func (t *teller) isValve(place int, wall []int) bool {
	s, muscle := &t.shapes[place], &t.shapes[t.muscle[0]]
	if t.shapes[t.lv].share(wall...) > 0.98 && s.share(t.lv) > 0.25 && s.share(wall...) < 0.3 && s.bulkMm() < 0.6*muscle.bulkMm() {
		return true
	}
	return slices.ContainsFunc(t.unknown(), func(other int) bool {
		o := &t.shapes[other]
		return !slices.Contains(wall, other) && s.share(other) > 0.25 && o.volumeMm3 > 5*s.volumeMm3 && muscle.share(other) < 0.04
	})
}

// findRV takes the bulky, compact label that lies along most of the LV's wall. It need not touch it.
func (t *teller) findRV() {
	const besideMm = 10
	lv, reach, best := &t.shapes[t.lv], t.wallReachMm(), 0.0
	for _, place := range t.unknown() {
		s := &t.shapes[place]
		if s.volumeMm3 < 0.1*lv.volumeMm3 || s.volumeMm3 > min(8*lv.volumeMm3, largestCavityMm3) {
			continue
		}
		var besideMm2 float64
		for _, mm := range t.fromLV[place] {
			if mm < reach+besideMm {
				besideMm2 += t.VoxelMm3() / besideMm
			}
		}
		// The left atrium and the aorta are near too, but open into the cavity.
		areaMm2 := s.surfaceMm2*(s.share(slices.Concat(t.muscle, t.scar)...)-2*s.share(t.lv)) + besideMm2/4
		if score := areaMm2 * min(s.bulkMm(), lv.bulkMm()) * math.Pow(min(s.roundness(), 0.75), 6); areaMm2 > 0.02*lv.surfaceMm2 && score > best {
			best, t.rv = score, place
		}
	}
}

// findRVWall takes any thin label that covers much of the RV's cavity.
func (t *teller) findRVWall() {
	rv := &t.shapes[t.rv]
	for _, place := range t.unknown() {
		if s := &t.shapes[place]; rv.share(place) > 0.2 && s.share(t.rv) > 0.2 && s.roundness() < 0.7 {
			t.rvWall = append(t.rvWall, place)
		}
	}
}
