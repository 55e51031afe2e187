package render

import "gonum.org/v1/gonum/spatial/r3"

// Sight is the best way to see a place, among the ways of one kind.
type Sight struct {
	Name  string
	Scene Scene
	// Index is into Views or, for a cut, Sections. DepthMM is how much more than the section is cut away.
	Index   int
	DepthMM float64
	// Shown grows with the area of the tissue round the place that is in view, the nearest counting most.
	Shown float64
}

// Sights returns the views of the whole heart and of its endocardia, and the cut
// through it, that best show a place in the frame of the nodes.
func (s *Surface) Sights(place r3.Vec) (whole, endocardia, cut Sight) {
	const pixels, nearMM = 64, 20
	nearness := make([]float32, len(s.heart.Nodes))
	for node, p := range s.heart.Nodes {
		nearness[node] = float32(max(1-r3.Norm(r3.Sub(p, place))/nearMM, 0))
	}
	var frame Frame
	try := func(best *Sight, sight Sight) {
		scene := sight.Scene
		scene.Values, scene.Camera.Zoom = nearness, 1 // one scale for all
		frame.Draw(scene, pixels, pixels)
		for i := range pixels * pixels {
			if p := frame.At(i%pixels, i/pixels); p.Hit() {
				sight.Shown += float64(p.Value * p.Value)
			}
		}
		if best.Name == "" || sight.Shown > best.Shown {
			*best = sight
		}
	}
	cavities := s.Cavities()
	for i, view := range s.Views() {
		try(&whole, Sight{Name: view.Name, Scene: Scene{Surface: s, Camera: view.Camera}, Index: i})
		try(&endocardia, Sight{Name: "endocardia, " + view.Name, Scene: Scene{Surface: cavities, Camera: view.Camera}, Index: i})
	}
	for i, section := range s.Sections() {
		const spareMM = 1 // keeps the point itself from being cut away
		depthMM := -section.Plane.beyond(s.Place(place)) - spareMM
		section.Plane.OffsetMM -= depthMM
		try(&cut, Sight{Name: "cut: " + section.Name, Scene: Scene{Surface: s.Cut(section.Plane), Camera: section.Camera}, Index: i, DepthMM: depthMM})
	}
	return whole, endocardia, cut
}
