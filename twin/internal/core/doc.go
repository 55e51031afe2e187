// Package core is the machinery of a calibration, built from five kinds of part.
//
//   - A Block is a group of named unknowns, with units, bounds and a prior.
//   - An Observation is a measured beat, with its window and its leads.
//   - An Explanation chooses the blocks that start a beat, and has a prior probability.
//   - A Stage is one step that improves some blocks.
//   - A Preset lists explanations and stages.
//
// A Hypothesis gives each observation an explanation, and holds the values of
// all their blocks. Its beats share one Patient: the muscle's speed, the
// membrane and the pose. A Run takes a hypothesis through a preset's stages.
// No stage knows which preset or explanation it is working on.
//
// Times are in ms from the onset of the measured QRS. Equation numbers are those
// of "Frenetic Cat-inspired Particle Optimization" (arXiv:2604.15761).
package core
