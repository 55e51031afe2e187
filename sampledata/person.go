package sampledata

import (
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/internal/standin"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// The names of the two hearts that the program carries.
const (
	BuiltInName   = standin.BuiltIn
	EllipsoidName = standin.Ellipsoid
)

// Person is what is known of a patient whose own heart is not. Each value
// narrows the built-in heart's shape and torso, and none is needed.
type Person struct {
	// Sex is "female", "male" or empty.
	Sex string
	// A zero is not known.
	HeightCm, WeightKg float64
	// LVDiameterMm and LVWallMm are the cavity and the free wall at the end of
	// diastole, as an echocardiogram gives them.
	LVDiameterMm, LVWallMm float64
}

// Validate reports a value that no adult has.
func (p Person) Validate() error { return population.Person(p).Validate() }

// Heart returns the built-in heart, with four valve openings and both outflow
// tracts, as it is likeliest to be for the person. All such hearts have the same
// nodes in the same order. They share some arrays, which callers must not change.
func (p Person) Heart() (*mesh.Heart, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return p.heart(), nil
}

// Allow implements twin.Family: it leaves alone a measure that is known.
func (p Person) Allow(s twin.Shape) twin.Shape {
	if p.LVDiameterMm != 0 {
		s.ExtraDiameterMm = 0
	}
	if p.LVWallMm != 0 {
		s.ExtraWallMm = 0
	}
	return s
}

// Reshape implements twin.Family, for the person's Heart.
func (p Person) Reshape(s twin.Shape) *mesh.Heart {
	usual := population.Person(p).Usual()
	p.LVDiameterMm, p.LVWallMm = usual.LVDiameterMm+s.ExtraDiameterMm, usual.LVWallMm+s.ExtraWallMm
	return p.heart()
}

func (p Person) heart() *mesh.Heart {
	h := population.Person(p).Usual().Heart()
	h.Name = BuiltInName
	return h
}
