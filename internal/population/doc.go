// Package population simulates patients whose true activation is known.
//
// A Body is a heart of the built-in family in a torso of its own, and takes a
// second to make. A Patient adds a conduction system, the muscle's speeds and a
// pattern of activation, and takes some 20 ms, so one body can serve many patients.
// All of it follows from the random numbers that the caller gives.
//
// The patients come from another model than the one that a calibration fits.
// The spreads in traits.go were set so that their ECGs match those of real
// patients, group by group: see docs/population.md.
package population
