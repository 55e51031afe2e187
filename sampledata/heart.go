package sampledata

import (
	"fmt"
	"sync"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/internal/standin"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Heart returns the ellipsoid heart, which has the DefaultShape and is cut off
// below its valves. It is built once and shared, so callers must not change it.
// The heart that the program uses by default is that of the zero Person.
func Heart() *mesh.Heart { return ellipsoidHeart() }

var ellipsoidHeart = sync.OnceValue(func() *mesh.Heart {
	h, err := NewHeart(DefaultShape())
	if err != nil {
		panic("sampledata: " + err.Error())
	}
	h.Name = EllipsoidName
	return h
})

// NewHeart builds an ellipsoid heart among the standard electrodes. Its nodes are in the
// body frame, with their centre of volume at the origin before s.Pose moves them.
func NewHeart(s Shape) (*mesh.Heart, error) {
	if err := s.validate(); err != nil {
		return nil, fmt.Errorf("heart shape: %w", err)
	}
	a := newAnatomy(s)
	nodes, tets, onWall := lattice.Mesh(lattice.Solid{Distance: a.muscle}, a.bounds(), s.SpacingMm)
	h := &mesh.Heart{Name: standin.Simulated, Mesh: mesh.Mesh{Nodes: nodes, Tets: tets}, Electrodes: mesh.StandardElectrodes()}
	a.describe(h, onWall)
	population.PlaceInBody(h, s.Pose)
	if err := h.Validate(); err != nil {
		return nil, fmt.Errorf("heart shape: %w", err)
	}
	return h, nil
}
