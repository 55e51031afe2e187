package leadfield

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/limbs"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// inAdult reports whether a point of the body frame lies in an ordinary adult's
// trunk: a rounded box from the hips to the shoulders, narrower at the waist.
func inAdult(p r3.Vec) bool {
	down := min(max((-60-p.Z)/200, 0), 1)
	taper := 1 - 0.2*down*down*(3-2*down)
	across := math.Pow(math.Abs(p.X+35)/(167*taper), 2.8) + math.Pow(math.Abs(p.Y-32)/(111*taper), 2.8)
	return math.Pow(across, 6/2.8)+math.Pow((p.Z+57)/272, 6) < 1
}

// adultRadius returns the distance from the origin to that trunk's skin.
func adultRadius(direction r3.Vec) float64 {
	radius := 256.0
	for step := radius / 2; step > 0.02; step /= 2 {
		if inAdult(r3.Scale(radius, direction)) {
			radius += step
		} else {
			radius -= step
		}
	}
	return radius
}

// skinAndContacts returns the skin in the body frame, and the places on it where
// each electrode's current enters. For one on a wrist or an ankle, that is the limb's root.
func skinAndContacts(h *mesh.Heart) (skin mesh.Torso, contacts mesh.Electrodes) {
	const furthest = 1.6 // from the heart, against the standard electrode, for one on the trunk

	skin = mesh.Torso{Nodes: moveAll(h.Torso.Nodes, h.Body), Triangles: h.Torso.Triangles}
	electrodes := mesh.Electrodes(moveAll(h.Electrodes[:], h.Body))
	contacts = electrodes
	for e := range mesh.V1 {
		onLimb := !h.ElectrodesMeasured // as in a routine resting ECG
		if standard := mesh.StandardElectrodes()[e]; !skin.HasSkin() && r3.Norm(electrodes[e]) > furthest*r3.Norm(standard) {
			electrodes[e], onLimb = standard, true
		}
		if onLimb {
			contacts[e] = limbs.Root(e, electrodes[e])
		}
	}
	if !skin.HasSkin() {
		skin = builtInSkin(&electrodes)
	}
	for e, p := range contacts {
		contacts[e] = skin.Nearest(p)
	}
	return skin, contacts
}

// builtInSkin stretches the adult trunk along rays from the origin until it
// passes through the electrodes, which can never fold it. The logarithm of the
// stretch is interpolated over the directions with a Matérn kernel.
func builtInSkin(electrodes *mesh.Electrodes) mesh.Torso {
	const (
		count      = int(mesh.NumElectrodes)
		maxStretch = 1    // as a logarithm
		slack      = 1e-5 // for electrodes in nearly the same direction
	)
	kernel := func(a, b r3.Vec) float64 {
		d := geom.Distance(a, b) / 0.4
		return 0.3 + (1+d)*math.Exp(-d)
	}
	var directions mesh.Electrodes
	gram, stretch := mat.NewSymDense(count, nil), mat.NewVecDense(count, nil)
	for e, p := range electrodes {
		distance := max(r3.Norm(p), 1)
		directions[e] = r3.Scale(1/distance, p)
		stretch.SetVec(e, math.Log(distance/adultRadius(directions[e])))
		for other := range e + 1 {
			gram.SetSym(other, e, kernel(directions[e], directions[other]))
		}
		gram.SetSym(e, e, gram.At(e, e)+slack)
	}
	amounts := mat.NewVecDense(count, nil)
	if amounts.SolveVec(gram, stretch) != nil {
		amounts.Zero()
	}
	return starSurface(64, func(direction r3.Vec) float64 {
		var sum float64
		for e, d := range directions {
			sum += amounts.AtVec(e) * kernel(direction, d)
		}
		return adultRadius(direction) * math.Exp(min(max(sum, -maxStretch), maxStretch))
	})
}

// starSurface meshes the closed surface that has a radius in each direction, in
// a number of bands from pole to pole.
func starSurface(bands int, radius func(direction r3.Vec) float64) (s mesh.Torso) {
	around := bands * 3 / 2
	add := func(d r3.Vec) { s.Nodes = append(s.Nodes, r3.Scale(radius(d), d)) }
	add(r3.Vec{Z: 1})
	for i := 1; i < bands; i++ {
		across, z := math.Sincos(math.Pi * float64(i) / float64(bands))
		for j := range around {
			y, x := math.Sincos(2 * math.Pi * float64(j) / float64(around))
			add(r3.Vec{X: across * x, Y: across * y, Z: z})
		}
	}
	add(r3.Vec{Z: -1})
	node := func(i, j int) int32 { return int32(min(max(1+(i-1)*around+j%around, 0), len(s.Nodes)-1)) }
	for i := 1; i < bands; i++ {
		for j := range around {
			s.Triangles = append(s.Triangles, [3]int32{node(i, j), node(i, j+1), node(i-1, j+1)}, [3]int32{node(i, j), node(i+1, j), node(i, j+1)})
		}
	}
	return s
}

func surfaceOf(nodes []r3.Vec, triangles [][3]int32) surface {
	s := make(surface, len(triangles))
	for i, t := range triangles {
		s[i] = [3]r3.Vec{nodes[t[0]], nodes[t[1]], nodes[t[2]]}
	}
	return s
}

// reach returns how far a ray goes before it meets the surface, or otherwise.
func (s surface) reach(from, direction r3.Vec, otherwise float64) float64 {
	const overlap = 1e-9 // so that no ray slips between two triangles
	least := math.Inf(1)
	for _, t := range s {
		a, b, start := r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0]), r3.Sub(from, t[0])
		p, q := r3.Cross(direction, b), r3.Cross(start, a)
		det := r3.Dot(a, p)
		u, v, distance := r3.Dot(start, p)/det, r3.Dot(direction, q)/det, r3.Dot(b, q)/det
		if u >= -overlap && v >= -overlap && u+v <= 1+overlap && distance > 0 {
			least = min(least, distance)
		}
	}
	if math.IsInf(least, 1) {
		return otherwise
	}
	return least
}
