package pacing

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Predictor paces the twins of one heart. It is safe for concurrent use.
//
// The first of several waves to arrive activates a node, so a paced map is the
// minimum of its sources' maps. Each lead is marched once, and then serves any
// delay and any member whose speeds are in the same proportions.
type Predictor struct {
	model *twin.Model
	scar  func() *scar
	web   func() *web

	mu    sync.Mutex
	waves []wave // the latest last
}

// keptWaves covers the leads of any one setting.
const keptWaves = maxLeads

// wave is the map of one lead that fires at time 0.
type wave struct {
	lead   Lead
	speeds eikonal.Speeds
	times  twin.Map
}

// New returns at once.
func New(model *twin.Model) *Predictor {
	return &Predictor{
		model: model, scar: sync.OnceValue(func() *scar { return findScar(model.Heart()) }),
		web: sync.OnceValue(func() *web { return weave(model.Heart()) }),
	}
}

// slowness returns the factor that takes the wave's times to other speeds, and whether one does.
func (w wave) slowness(to eikonal.Speeds) (float32, bool) {
	factor := w.speeds.Fibre / to.Fibre
	s := to.Scaled(factor)
	gap := math.Abs(s.Sheet-w.speeds.Sheet) + math.Abs(s.Normal-w.speeds.Normal) + math.Abs(s.Endo-w.speeds.Endo)
	return float32(factor), gap < 1e-6
}

func (p *Predictor) march(l Lead, speeds eikonal.Speeds) (wave, error) {
	l.DelayMs = 0
	if p.scar().blocks(p.model.Position(l.Coord())) {
		return wave{}, fmt.Errorf("the %s lead (%s) is in scar that does not conduct; move it", l.Kind.Title(), l.Place())
	}
	times, err := p.model.ActivateNetwork(speeds, p.sources(l, speeds), p.web().at(speeds))
	if err != nil {
		return wave{}, fmt.Errorf("the %s lead (%s) cannot be placed: %w", l.Kind.Title(), l.Place(), err)
	}
	return wave{l, speeds, times}, nil
}

// waveOf is march with a memory, and returns the wave's slowness too.
func (p *Predictor) waveOf(l Lead, speeds eikonal.Speeds) (twin.Map, float32, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	l.DelayMs = 0
	for i, w := range p.waves {
		if slowness, ok := w.slowness(speeds); ok && w.lead == l {
			p.waves = append(slices.Delete(p.waves, i, i+1), w)
			return w.times, slowness, nil
		}
	}
	w, err := p.march(l, speeds)
	if err != nil {
		return nil, 0, err
	}
	p.waves = append(slices.Delete(p.waves, 0, max(len(p.waves)+1-keptWaves, 0)), w)
	return w.times, 1, nil
}

func reached(t float32) bool { return t-t == 0 }

var never = float32(math.Inf(1))

var errUnreached = errors.New("the leads leave part of the heart unactivated; add a lead, or switch the patient's own conduction on")

// Activate returns a member's map under a setting.
func (p *Predictor) Activate(m *twin.Member, s Setting) (twin.Map, error) {
	if err := cmp.Or(s.Validate(), p.check(m)); err != nil {
		return nil, err
	}
	paced := slices.Clone(m.Activation)
	for node, t := range paced {
		if s.OwnOff || !reached(t) {
			paced[node] = never
		}
	}
	for _, l := range s.Leads {
		times, slowness, err := p.waveOf(l, m.Parameters.Speeds)
		if err != nil {
			return nil, err
		}
		for node, t := range times {
			paced[node] = min(paced[node], t*slowness+float32(l.DelayMs))
		}
	}
	// Totals can be compared only over the same tissue.
	for node, t := range m.Activation {
		if !reached(t) {
			paced[node] = never
		} else if !reached(paced[node]) {
			return nil, errUnreached
		}
	}
	return paced, nil
}

func (p *Predictor) check(members ...*twin.Member) error {
	if len(members) == 0 {
		return errors.New("there is no finished run to pace")
	}
	for _, m := range members {
		if v := m.Parameters.Speeds; len(m.Activation) != len(p.model.Heart().Nodes) || !(m.Activation.TotalMs() > 0) || !(v.Fibre > 0) {
			return fmt.Errorf("run %d is not a twin of this heart; repeat the calibration", m.Run+1)
		}
	}
	return nil
}

// TotalMs is the total activation time of a map that the setting gave. It runs
// from the first stimulus if that precedes the first node, so that a lead gains
// nothing from the time that its wave takes to reach the mesh's nodes.
func (s Setting) TotalMs(paced twin.Map) float64 {
	first, last := paced.Range()
	return last - min(first, s.firstStimulusMs())
}

func (s Setting) firstStimulusMs() float64 {
	first := math.Inf(1)
	for _, l := range s.Leads {
		first = min(first, l.DelayMs)
	}
	return first
}

// Figures sums up a setting over an ensemble.
func (p *Predictor) Figures(members []*twin.Member, s Setting) (Figures, error) {
	if err := p.check(members...); err != nil {
		return Figures{}, err
	}
	var f Figures
	totals := make([]float64, len(members))
	for i, m := range members {
		paced, err := p.Activate(m, s)
		if err != nil {
			return Figures{}, err
		}
		totals[i] = s.TotalMs(paced)
		f.LVMinusRVMs += paced.LVMinusRVMs(p.model.Heart()) / float64(len(members))
	}
	f.TotalMs, f.TotalSigmaMs = meanAndSigma(totals)
	return f, nil
}

func meanAndSigma(values []float64) (mean, sigma float64) {
	if len(values) == 1 {
		return values[0], 0
	}
	return stat.MeanStdDev(values, nil)
}

// marchedTotalMs is a member's total from one march of all the leads together.
// Its own beat stays out of that, since its junctions stand for the network already.
func (p *Predictor) marchedTotalMs(m *twin.Member, s Setting) (float64, error) {
	var sources []eikonal.Source
	for _, l := range s.Leads {
		sources = append(sources, p.sources(l, m.Parameters.Speeds)...)
	}
	paced, err := p.model.ActivateNetwork(m.Parameters.Speeds, sources, p.web().at(m.Parameters.Speeds))
	for node := 0; !s.OwnOff && node < len(paced); node++ {
		paced[node] = min(paced[node], m.Activation[node])
	}
	return s.TotalMs(paced), err
}
