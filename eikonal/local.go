package eikonal

import "math"

// The local solvers find the earliest arrival at a node v from a simplex whose
// corners a, b and c have known times, taking the time to be linear on it.
// Their other arguments are the squared travel times between those four nodes.
// Each returns +Inf when the best path starts on the simplex's rim, which a
// smaller simplex covers.

var never = math.Inf(1)

// fromEdge solves on the edge ab.
func fromEdge(ta, tb, ab, av, bv float64) float64 {
	d := tb - ta
	slack := ab - d*d
	if slack <= 0 {
		return never
	}
	w := (ab + av - bv) / 2
	// The path starts at/(ab·slack) of the way from a to b.
	root := math.Sqrt(math.Abs(av*ab-w*w) * slack)
	if at := w*slack - d*root; !(at > 0 && at < ab*slack) {
		return never
	}
	return ta + (d*w+root)/ab
}

// fromFace solves on the triangle abc.
func fromFace(ta, tb, tc, ab, ac, bc, av, bv, cv float64) float64 {
	g := (ab + ac - bc) / 2
	det := ab*ac - g*g
	d1, d2 := tb-ta, tc-ta
	s1, s2 := ac*d1-g*d2, ab*d2-g*d1 // the slope of the time on the face, × det
	slack := det - d1*s1 - d2*s2
	if slack <= 0 {
		return never
	}
	w1, w2 := (ab+av-bv)/2, (ac+av-cv)/2
	p1, p2 := ac*w1-g*w2, ab*w2-g*w1 // the foot of v, × det
	root := math.Sqrt(math.Abs(av*det-w1*p1-w2*p2) * slack)
	if at1, at2 := p1*slack-s1*root, p2*slack-s2*root; !(at1 > 0 && at2 > 0 && at1+at2 < det*slack) {
		return never
	}
	return ta + (d1*p1+d2*p2+root)/det
}

// passThroughWallGo gives the time ta of a node a to the other corners of its
// tetrahedra. Its AVX2 twin solves three corners at once, and its NEON twin two
// tetrahedra. They agree with it to rounding.
func passThroughWallGo(nodes []node, cells []cell, corners []int32, ta float64) {
	for _, corner := range corners {
		t, i := &cells[corner>>2], corner&3
		b, c, d := &nodes[t.nodes[i^1]], &nodes[t.nodes[i^2]], &nodes[t.nodes[i^3]]
		x, y, z := i>>1, i&1, (i^i>>1)&1
		ab, cd := t.squared[x], t.squared[1-x]
		ac, bd := t.squared[2+y], t.squared[3-y]
		ad, bc := t.squared[4+z], t.squared[5-z]
		// A node that is earlier than a can gain from it only across an obtuse angle.
		if b.time > ta || ab+bc < ac || ab+bd < ad {
			b.solve(ta, c.passed, d.passed, ac, ad, cd, ab, bc, bd)
		}
		if c.time > ta || ac+bc < ab || ac+cd < ad {
			c.solve(ta, b.passed, d.passed, ab, ad, bd, ac, bc, cd)
		}
		if d.time > ta || ad+bd < ab || ad+cd < ac {
			d.solve(ta, b.passed, c.passed, ab, ac, bc, ad, bd, cd)
		}
	}
}

// solve updates v from those parts of the face abc that touch a.
func (v *node) solve(ta, tb, tc, ab, ac, bc, av, bv, cv float64) {
	if tb < never && tc < never {
		if t := fromFace(ta, tb, tc, ab, ac, bc, av, bv, cv); t < never {
			v.lower(t)
			return
		}
	}
	v.lower(ta + math.Sqrt(av))
	if tb < never {
		v.lower(fromEdge(ta, tb, ab, av, bv))
	}
	if tc < never {
		v.lower(fromEdge(ta, tc, ac, av, cv))
	}
}
