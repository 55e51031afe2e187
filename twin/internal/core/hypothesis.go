package core

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
)

// Hypothesis gives each observed beat an explanation, and holds the present
// values of all their unknowns. It is not safe for concurrent use.
type Hypothesis struct {
	Patient *Patient
	Beats   []*Beat
	// Variables are the unknowns that the activation depends on, each once.
	Variables []Variable

	*Prepared
	blocks  []*Block
	weigher *weigher
	weights []leadfield.Channels // per slot, at the present projection
	slopes  *weightSlopes
	adam    *adam
}

// Beat is an observation with its explanation, and the blocks that are its own.
type Beat struct {
	*Observation
	Explanation *Explanation
	excitation  excitation
	surrogate   *surrogate
	byStart     []eikonal.StartGradient
}

// Focal reports whether the beat starts from a focus, by its recording or by its explanation.
func (b *Beat) Focal() bool { return b.KnownFocal || b.Explanation.Focal }

// RMSEMV is the table's estimate at the latest evaluation.
func (b *Beat) RMSEMV() float64 { return math.Sqrt(b.surrogate.alignment.MSE) }

// Simulated is the table's ECG at the latest evaluation, laid over the observation.
func (b *Beat) Simulated() ecg.Signal {
	return b.surrogate.alignment.apply(b.surrogate.simulated, b.Leads.Len())
}

// Junctions returns the present ones, with the latest evaluation's shift in time taken into their onsets.
func (b *Beat) Junctions() []Junction {
	return b.excitation.junctions(float64(b.surrogate.alignment.ShiftMs))
}

// newHypothesis builds the blocks of one explanation for each observation. All
// the hypotheses of a run draw the same random numbers, so that they differ in
// their explanations alone.
func (r *Run) newHypothesis(explanations []*Explanation) *Hypothesis {
	const stream = 0x7477696e // "twin"
	rng := rand.New(rand.NewPCG(r.Seed, stream))
	h := &Hypothesis{
		Prepared: r.Model, Patient: newPatient(r.Preset, r.Model.Model, r.Observations),
		weigher: r.weigher, weights: make([]leadfield.Channels, len(r.Model.table.Nodes())),
	}
	if r.Preset.DrawsPriors {
		h.Patient.drawMeans(rng)
	}
	for i, o := range r.Observations {
		if i > 0 { // so that no beat's draws depend on how another is explained
			rng = rand.New(rand.NewPCG(r.Seed, stream+uint64(i)))
		}
		b := &Beat{Observation: o, Explanation: explanations[i], surrogate: newSurrogate(h.table, o, h.weights)}
		b.excitation = b.Explanation.build(setting{o, r.Model, h.Patient, rng})
		b.byStart = make([]eikonal.StartGradient, len(b.excitation.starts()))
		for _, newPrior := range r.Preset.mapPriors {
			b.surrogate.mapPriors = append(b.surrogate.mapPriors, newPrior(r.Model, o))
		}
		for _, block := range b.excitation.blocks() {
			if !slices.Contains(h.blocks, block) {
				h.blocks = append(h.blocks, block)
			}
		}
		h.Beats = append(h.Beats, b)
	}
	h.Variables = variablesOf(h.blocks)
	h.adam = newAdam(h.Variables)
	h.weigh()
	return h
}

func (h *Hypothesis) explanations() (list []*Explanation) {
	for _, b := range h.Beats {
		list = append(list, b.Explanation)
	}
	return list
}

// Values returns a copy of the variables' values.
func (h *Hypothesis) Values() (x []float64) {
	for _, b := range h.blocks {
		x = append(x, b.X...)
	}
	return x
}

// SetValues is the inverse of Values.
func (h *Hypothesis) SetValues(x []float64) {
	for _, b := range h.blocks {
		x = x[copy(b.X, x):]
	}
}

// nodeWeights are valid until any hypothesis of the run asks for others.
func (h *Hypothesis) nodeWeights() []leadfield.Channels { return h.weigher.at(h.Patient.projection()) }

// weigh gives the beats the weights of the present projection.
func (h *Hypothesis) weigh() {
	h.weighSlots(h.weights, h.Patient.projection())
	for _, b := range h.Beats {
		h.Patient.projection().shape(b.surrogate.renderer)
	}
}

// weighSlots sets the slots' weights at a projection.
func (h *Hypothesis) weighSlots(bySlot []leadfield.Channels, p Projection) {
	if h.coarse != nil {
		h.coarse.weigh(bySlot, p)
	} else {
		gather(bySlot, h.weigher.at(p), h.table.Slots())
	}
}

// Energy returns, by the table, the beats' misfits plus the priors on their
// activation: a negative log probability at the present projection. It allocates nothing.
func (h *Hypothesis) Energy() (sum float64) {
	for _, b := range h.Beats {
		energy, _ := b.surrogate.energy(b.excitation.starts(), h.Patient.muscle.slowness(), nil)
		sum += energy + b.excitation.placeEnergy()
	}
	return sum + h.priorEnergy()
}

// Gradient is like Energy, and also sets each variable's ByX.
func (h *Hypothesis) Gradient() (sum float64) {
	for _, block := range h.blocks {
		clear(block.ByX)
	}
	for _, b := range h.Beats {
		energy, bySlowness := b.surrogate.energy(b.excitation.starts(), h.Patient.muscle.slowness(), b.byStart)
		b.excitation.pull(b.byStart)
		h.Patient.muscle.pull(bySlowness)
		sum += energy + b.excitation.placeEnergy()
	}
	for _, block := range h.blocks {
		sum += block.addPriorGradient()
	}
	return sum
}

func (h *Hypothesis) priorEnergy() (sum float64) {
	for _, block := range h.blocks {
		sum += block.priorEnergy()
	}
	return sum
}

// cost is what a comparison of hypotheses adds to the energy: the priors of the
// projection and of the explanations.
func (h *Hypothesis) cost() float64 {
	sum := h.Patient.projectionEnergy()
	for _, b := range h.Beats {
		sum += b.Explanation.Cost
	}
	return sum
}

// march solves one beat exactly at the present values.
func (h *Hypothesis) march(b *Beat) ([]float32, error) {
	return h.solver.Solve(h.Sources(b.excitation.junctions(0)), h.Patient.muscle.slowness())
}

// MarchingRMSEMV is a beat's RMSE at the present values, by the marching solver on the full mesh.
func (h *Hypothesis) MarchingRMSEMV(b *Beat) (float64, error) {
	times, err := h.march(b)
	if err != nil {
		return 0, err
	}
	_, a := b.surrogate.comparer.compare(b.surrogate.renderer.Render(times, h.nodeWeights()), nil)
	return math.Sqrt(a.MSE), nil
}

// twin returns a beat's parameters as of the latest evaluation.
func (h *Hypothesis) twin(b *Beat) Twin {
	slowness := h.Patient.muscle.slowness()
	return Twin{Junctions: b.Junctions(), Slowness: slowness, Speeds: h.speeds.Scaled(1 / slowness), Projection: h.Patient.projection()}
}
