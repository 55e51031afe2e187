// Package limbs says where an electrode on a wrist or an ankle acts on the trunk.
package limbs

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// toRootMm leads from the front of each shoulder to the middle of the arm's root.
// The leg's electrode is at its root already.
var toRootMm = mesh.Electrodes{mesh.RA: {X: -8, Y: 25, Z: -60}, mesh.LA: {X: 8, Y: 25, Z: -60}}

// Root returns the root of an electrode's limb, given that electrode's place on the trunk in the body frame.
// A limb carries no current of its own, so an electrode at its end reads the potential there.
func Root(e mesh.Electrode, onTrunk r3.Vec) r3.Vec { return r3.Add(onTrunk, toRootMm[e]) }
