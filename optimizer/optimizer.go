// Package optimizer minimises a function over a box. Every method sits behind
// one ask/tell interface, so the caller owns the loop and can pause, watch,
// save and resume it. [New] starts a search, [Minimize] runs a whole one, and
// [Describe] lists a method's parameters.
//
// To add a method, give it a file that calls register from init, and a type that
// embeds *search and implements method. The search does the clipping, the budget
// and the random generator, and TestEveryMethod then checks the new name too.
package optimizer

import "encoding"

// Optimizer is a seeded search. It is not safe for concurrent use.
type Optimizer interface {
	// Ask returns the points to evaluate next, or nil once the search has
	// stopped. They belong to the optimizer and are valid until Tell. Asking
	// again before Tell returns the same points.
	Ask() [][]float64
	// Tell takes the value of each point of the last Ask. NaN counts as +Inf.
	// It panics unless there is exactly one value for each point.
	Tell(values []float64)
	// Best returns the best point so far, valid until the next Tell, and its value.
	// Before the first Tell they are nil and +Inf.
	Best() (x []float64, value float64)
	// Iteration counts the completed iterations. One may take several Asks.
	// Evaluating the initial population is not an iteration.
	Iteration() int
	// Evaluations counts the values told so far.
	Evaluations() int
	// Stopped says why Ask returns nil, or is Running.
	Stopped() StopReason
	// Snapshot copies the state that a person may want to watch.
	Snapshot() Snapshot
	// The binary form holds the whole state, the random generator's too.
	// Loading it replaces the receiver's Config as well; the method must be the
	// same. After an error the receiver is unchanged.
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// Config sets up a search. Zero values take the method's own defaults.
type Config struct {
	// Lower and Upper are the box, of up to 2,048 coordinates within ±1e100. Equal bounds fix a coordinate.
	Lower, Upper []float64
	// Seed decides the whole run, on one architecture.
	Seed uint64
	// Population is the initial size: at most 2²⁰, and 2²⁴ coordinates in all. If it is
	// zero, some methods lower their usual one until the budget pays for enough generations.
	// A budget below the population buys only initial points.
	Population int
	// Iterations and Budget (evaluations) each stop the search. A method
	// whose schedule needs the one that is zero derives it from the other.
	// With neither, most methods take 100 iterations. A budget is never exceeded,
	// and may cut a batch short. FCPO takes the longest whole schedule that fits
	// in it, and so may leave about one iteration's evaluations unspent.
	Iterations int
	Budget     int
	// Start holds points that replace the first members of the initial
	// population, for a warm start. They are clipped to the box.
	Start [][]float64
	// Tuning sets a method's constants and switches by name. [Describe] lists them.
	Tuning map[string]float64
}

// StopReason says why a search stopped.
type StopReason int

// The reasons for stopping.
const (
	Running        StopReason = iota // the search has not stopped
	IterationsDone                   // Config.Iterations, or the method's default, is reached
	BudgetSpent                      // Config.Budget is used up, or the schedule fitted to it has ended
)

// String describes the reason in a word or two.
func (r StopReason) String() string {
	switch r {
	case Running:
		return "running"
	case IterationsDone:
		return "iterations done"
	case BudgetSpent:
		return "budget spent"
	}
	return "unknown"
}

// Snapshot is a copy of a search's visible state. Values not yet known are
// +Inf. Between Ask and Tell, positions are new while values are still old.
type Snapshot struct {
	Iteration   int
	Evaluations int
	BestValue   float64
	Best        []float64
	Particles   []Particle
	// Diversity is the particles' mean distance from their centroid, as a
	// fraction of the box's diagonal.
	Diversity float64
	// StateNames names the values of Particle.State.
	StateNames []string
	// Transition holds FCPO's matrix of state changes, by rows. It is nil for other methods.
	Transition [][]float64
	// Gauges holds the method's own numbers, such as its inertia, in a fixed order.
	Gauges []Gauge
	// Axes holds the search directions that the method has learnt, longest
	// first, each scaled by the standard deviation along it. It may be nil.
	Axes [][]float64
	// Centre is the point that the method samples or reflects around, and
	// where Axes belong. If it is nil, they belong at Best.
	Centre []float64
}

// Gauge is a named number in a method's state.
type Gauge struct {
	Name  string
	Value float64
}

// Particle is one member of the population. Where a method keeps a member and
// tries a candidate for it, as DE does, Position is the candidate and Best the member.
type Particle struct {
	ID        int // stays with the particle while the population shrinks
	State     int
	Position  []float64
	Value     float64
	BestValue float64
	Velocity  []float64 // nil if the method has none
	Best      []float64 // where the particle found BestValue
	Target    []float64 // its own attractor, exemplar or mate; nil if it has none
}
