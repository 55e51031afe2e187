package prepare

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/voxels"
)

// scanner is what a label map tells of how its heart lies in the body.
type scanner struct {
	// oriented is set if its header claims the patient's axes.
	oriented bool
	// mirrorEvidence is as for labelmap.Heart, and slow.
	mirrorEvidence func() (float64, error)
}

const (
	// plausibleDegrees is the farthest that a real heart is taken to lie from the usual.
	// The long axis varies by about 10° either way in each plane, and the turn about it by more.
	plausibleDegrees = 50
	// likelyMirror is the least mirrorEvidence that earns a warning.
	likelyMirror = 0.1
)

// isAxial reports whether a grid's axes are the patient's own. A heart that lies along one was resampled, or has lost its header.
func isAxial(g voxels.Grid) bool {
	for _, step := range g.Step {
		if d := geom.Unit(step); max(math.Abs(d.X), math.Abs(d.Y), math.Abs(d.Z)) < 0.999 {
			return false
		}
	}
	return true
}

// isUpright reports whether the heart's frame is the patient's, so that it needs no turn into the body.
// byAxes is the turn that would make it lie as usual.
func (l *loader) isUpright(byAxes r3.Vec) bool {
	if l.scanner == nil {
		return l.extra.has(fieldUpright) && !l.files.Mirror
	}
	return l.scanner.oriented && degreesBetween(r3.Vec{}, byAxes) <= plausibleDegrees
}

// keepsTilt is isUpright for a heart without electrodes. It warns of a label map that is not.
func (l *loader) keepsTilt(byAxes r3.Vec) (bool, error) {
	if upright := l.isUpright(byAxes); upright || l.scanner == nil {
		return upright, nil
	}
	if degrees := degreesBetween(r3.Vec{}, byAxes); l.scanner.oriented {
		l.warnf(WarnAssumed, "by the image's axes the heart is turned %.0f° from the usual, so they are not taken for the patient's; it is given the usual tilt", degrees)
	} else {
		l.warnf(WarnAssumed, "the image's axes are not the patient's, so the heart is given the usual tilt")
	}
	evidence, err := l.scanner.mirrorEvidence()
	if evidence > likelyMirror {
		advice := "give --mirror"
		if l.files.Mirror {
			advice = "leave out --mirror"
		}
		l.warnf(WarnMirror, "the RV has the shape of a mirror image, which would swap the front and the back of the heart; unless the patient has situs inversus, %s", advice)
	}
	return false, err
}
