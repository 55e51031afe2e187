// Package learned is the prior that a few small networks have learned from
// simulated patients. From a QRS it gives each pattern's probability, and a mean
// and a spread for the map, the pose and the shape of the heart, and for the
// origin of a focal beat.
//
// Maps are held in ventricular coordinates, so they serve any heart. The weights
// in prior.bin come from `cardiotwin train`: see docs/prior.md.
package learned
