package render

import "gonum.org/v1/gonum/spatial/r3"

// Place takes a point from the frame of the heart's nodes to the one that
// cameras and planes use: the body's axes, from the middle of the heart.
func (s *Surface) Place(p r3.Vec) r3.Vec { return s.place(p) }
