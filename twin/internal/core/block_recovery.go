package core

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// The smooth shapes of which a map of durations is made, in the order of their unknowns.
// One unknown for each region follows them.
const (
	shapeLevel      = iota // the same everywhere
	shapeAcrossWall        // −½ on the endocardium and ½ on the epicardium
	shapeX                 // along each axis of the mesh, in radii of the heart
	shapeY
	shapeZ
	shapeApexToBase
	shapeWallX // how the difference across the wall changes along each axis
	shapeWallY
	shapeWallZ
	shapeActivation // the activation time, less its mean
	numShapes
)

// The plateau's height varies with the numTilts shapes from firstTilt on. That gives the ST segment its level.
const firstTilt, numTilts = shapeAcrossWall, 4

// numDurationRegions counts the patches in which the durations may depart from the smooth shapes.
const numDurationRegions = 24

// durationBasis holds the shapes and the regions at each node of a heart.
type durationBasis struct {
	// smooth leaves shapeActivation at zero, since that belongs to a beat.
	smooth [][numShapes]float32
	// The regions that reach node i are regional[start[i]:start[i+1]].
	start    []int32
	regional []regionShare
}

type regionShare struct {
	region int32
	share  float32
}

func newDurationBasis(h *mesh.Heart) *durationBasis {
	centre, radius := centreAndRadius(h.Nodes)
	centres, reach := spreadPoints(h.Nodes, centre, numDurationRegions), regionRadii*radius
	b := &durationBasis{smooth: make([][numShapes]float32, len(h.Nodes)), start: make([]int32, 1, len(h.Nodes)+1)}
	for node, p := range h.Nodes {
		at, wall := r3.Scale(1/radius, r3.Sub(p, centre)), h.Coords[node].TM-0.5
		for shape, v := range [...]float64{
			shapeLevel: 1, shapeAcrossWall: wall, shapeX: at.X, shapeY: at.Y, shapeZ: at.Z, shapeApexToBase: h.Coords[node].AB - 0.5,
			shapeWallX: wall * at.X, shapeWallY: wall * at.Y, shapeWallZ: wall * at.Z,
		} {
			b.smooth[node][shape] = float32(v)
		}
		for region, c := range centres {
			if near := 1 - r3.Norm2(r3.Sub(p, c))/(reach*reach); near > 0.1 {
				b.regional = append(b.regional, regionShare{int32(region), float32(near * near)})
			}
		}
		b.start = append(b.start, int32(len(b.regional)))
	}
	return b
}

// at returns the basis of some of the nodes.
func (b *durationBasis) at(nodes []int32) *durationBasis {
	part := &durationBasis{start: []int32{0}}
	for _, node := range nodes {
		part.smooth, part.regional = append(part.smooth, b.smooth[node]), append(part.regional, b.regionsAt(int(node))...)
		part.start = append(part.start, int32(len(part.regional)))
	}
	return part
}

func (b *durationBasis) regionsAt(node int) []regionShare {
	return b.regional[b.start[node]:b.start[node+1]]
}

// height is that of a node's plateau, against the usual one.
func (b *durationBasis) height(node int, tilt *[numTilts]float64) float32 {
	s := b.smooth[node][firstTilt:]
	return 1 + float32(tilt[0])*s[0] + float32(tilt[1])*s[1] + float32(tilt[2])*s[2] + float32(tilt[3])*s[3]
}

// centreAndRadius returns the points' mean and their RMS distance from it.
func centreAndRadius(points []r3.Vec) (centre r3.Vec, radius float64) {
	n := float64(len(points))
	for _, p := range points {
		centre = r3.Add(centre, r3.Scale(1/n, p))
	}
	for _, p := range points {
		radius += r3.Norm2(r3.Sub(p, centre)) / n
	}
	return centre, math.Sqrt(radius)
}

// spreadPoints picks n of the points, each as far as can be from the start and from those before it.
func spreadPoints(points []r3.Vec, start r3.Vec, n int) (picked []r3.Vec) {
	nearest := make([]float64, len(points))
	for i := range nearest {
		nearest[i] = math.Inf(1)
	}
	for latest := start; len(picked) < n; picked = append(picked, latest) {
		furthest := 0
		for i, p := range points {
			if nearest[i] = min(nearest[i], r3.Norm2(r3.Sub(p, latest))); nearest[i] > nearest[furthest] {
				furthest = i
			}
		}
		latest = points[furthest]
	}
	return picked
}

// The unknowns of the recovery block that follow the shapes and the regions.
const (
	numDurations = numShapes + numDurationRegions
	tiltsAt      = numDurations
	sagAt        = tiltsAt + numTilts
	fallAt       = sagAt + 1
	tailAt       = fallAt + 1
	numRecovery  = tailAt + 1
)

// The prior on recovery. Its spreads were chosen on the tuning halves of the validation's suites.
const (
	acrossWallMs, acrossWallSpreadMs = -20.0, 7.0
	apexToBaseMs, apexToBaseSpreadMs = 13.0, 8.0
	// The duration's change for each ms of later activation.
	usualCoupling, couplingSpread = -0.5, 0.25
	// These are over one radius of the heart.
	gradientSpreadMs, wallGradientSpreadMs, tiltSpread = 3.5, 4.0, 0.02
	// A region reaches regionRadii of the heart's radius from its centre.
	regionRadii, regionSpreadMs = 0.95, 3.5
	mostUsualSag, sagSpread     = 0.3, 0.08
	// downstrokeSpread is that of the two time constants' logarithms.
	usualFallMs, usualTailMs, downstrokeSpread = 30.0, 13.0, 0.25
)

// recoveryBlock has the unknowns of a beat's recovery: its map of durations, and the action potential's shape.
type recoveryBlock struct {
	*Block
	sagMs float64
}

// newRecovery returns the block for a beat whose mean activation time is known. The epicardium
// and the apex have the shorter durations, as has muscle that activates late. The regions' heavy
// tails keep most of them near zero, and let a few go far.
func newRecovery(qtMs, meanActivationMs, droopPerMs float64) recoveryBlock {
	const tailOfTMs = 85 // from the mean recovery to the end of the T wave
	usualMs := max(qtMs-tailOfTMs-meanActivationMs, 80)
	sagMs := 0.9 * usualMs
	ms := func(name string, p Prior) Unknown {
		return Unknown{Name: name, Unit: "ms", Low: -150, High: 150, Prior: p}
	}
	logMs := func(name string, usual, low, high float64) Unknown {
		return Unknown{Name: name, Unit: "ln(ms)", Low: math.Log(low), High: math.Log(high), Prior: normal(math.Log(usual), downstrokeSpread)}
	}
	u := make([]Unknown, numRecovery)
	u[shapeLevel] = Unknown{Name: "duration", Unit: "ms", Low: 60, High: 700, Prior: normal(usualMs, 30)}
	u[shapeAcrossWall] = ms("epicardium less endocardium", normal(acrossWallMs, acrossWallSpreadMs))
	u[shapeApexToBase] = ms("base less apex", normal(apexToBaseMs, apexToBaseSpreadMs))
	u[shapeActivation] = Unknown{Name: "change with activation time", Low: -1, High: 0.2, Prior: normal(usualCoupling, couplingSpread)}
	u[tiltsAt] = Unknown{Name: "plateau across the wall", Low: -0.3, High: 0.3, Prior: heavyTailed(0, 2*tiltSpread)}
	for i, axis := range []string{"x", "y", "z"} {
		u[shapeX+i] = ms("gradient along "+axis, heavyTailed(0, gradientSpreadMs))
		u[shapeWallX+i] = ms("wall's gradient along "+axis, heavyTailed(0, wallGradientSpreadMs))
		u[tiltsAt+1+i] = Unknown{Name: "plateau along " + axis, Low: -0.15, High: 0.15, Prior: heavyTailed(0, tiltSpread)}
	}
	for region := range numDurationRegions {
		u[numShapes+region] = ms(fmt.Sprint("region ", region+1), heavyTailed(0, regionSpreadMs))
	}
	// The sag starts at the slope that the QRS was fitted with.
	u[sagAt] = Unknown{Name: "sag", High: 0.6, Prior: normal(min(droopPerMs*sagMs/2, mostUsualSag), sagSpread)}
	u[fallAt], u[tailAt] = logMs("fall", usualFallMs, 10, 80), logMs("tail", usualTailMs, 4, 40)
	return recoveryBlock{newBlock("recovery", u...), sagMs}
}

// potential returns the meaning of the block's last unknowns.
func (b recoveryBlock) potential() *ActionPotential {
	return &ActionPotential{
		Sag: b.X[sagAt], SagMs: b.sagMs, FallMs: math.Exp(b.X[fallAt]), TailMs: math.Exp(b.X[tailAt]),
		Tilt: [numTilts]float64(b.X[tiltsAt:]),
	}
}
