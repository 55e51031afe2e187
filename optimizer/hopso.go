package optimizer

import "math"

const (
	hopsoDamped = iota
	hopsoImproved
	hopsoHeld
)

func init() {
	register(entry{swarm: true, Method: Method{
		Name: "hopso", Title: "HOPSO",
		Summary:  "Each particle swings on a damped spring around a point between its own best and the swarm's, and is sampled at random times.",
		Citation: `Chernyak et al., "Harmonic Oscillator based Particle Swarm Optimization", arXiv:2410.08043`,
		Steps: []Step{
			{"damped", "Swings around its attractor, losing energy, and is caught at a random moment.", "x = a + A₀ exp(−λt) cos(ωt + θ),  a = (p + g)/2"},
			{"improved", "Has beaten its own best, so its spring is moved, with no loss of energy.", "A₀ ← max(A, √((x − a)² + (v + λ(x − a))²/ω²), A_th)"},
			{"held", "Is no longer damped, so that its swing still covers its own best and the swarm's.", "A = A_th = m |p − g| / 2"},
		},
	}}, hopsoParams{Damping: 10, Threshold: 2.05, Cognitive: 1, Social: 1, Frequency: 1, TimeLimit: 2 * math.Pi, Launch: 0.25}, newHOPSO)
}

const hopsoParticles = 10 // the paper does not say; of 5, 10, 20 and 40, this is closest to its Table III

type hopsoParams struct {
	Damping   float64 `range:"0,100" help:"s: the damping λ is s over the number of iterations (eq. 21)"`
	Threshold float64 `range:"0,10" help:"m, the least amplitude in halves of |p − g| (eq. 19)"`
	Cognitive float64 `range:"0.001,10" help:"c₁, the weight of the personal best (eq. 16)"`
	Social    float64 `range:"0,10" help:"c₂, the weight of the global best (eq. 16)"`
	Frequency float64 `range:"0.01,10" help:"ω, the angular frequency"`
	TimeLimit float64 `range:"0,20" help:"t_ul, the longest time between two samples (eq. 15)"`
	Launch    float64 `range:"0,2" help:"the largest initial velocity, as a share of each range"`
}

// hopso is Algorithm 1 of Chernyak et al. Each coordinate of each particle is
// an oscillator of its own. A wall clips the position and changes nothing else.
//
// The amplitude is A₀·exp(−λt), as in the paper; the authors' program compounds
// the damping. The velocity's damping term uses the offset from the attractor,
// as eq. 17 and that program do, where eq. 14 prints the position.
type hopso struct {
	*search
	hopsoParams
	swarm
	lambda                 float64
	amplitude, phase, time [][]float64 // A₀, θ and t
	current                [][]float64 // A at the last sample
}

func newHOPSO(s *search, params hopsoParams) (method, error) {
	n, err := s.population(hopsoParticles, 2)
	if err != nil {
		return nil, err
	}
	s.runToBudget(10 * usualIterations)
	perParticle := float64(s.lastIteration + 1) // B/N
	if s.lastIteration == 0 {
		perParticle = float64(s.cfg.Budget) / float64(n)
	}
	dim := s.dim()
	return &hopso{
		s, params, newSwarm(n, dim), params.Damping / perParticle, // eq. 21
		newRows(n, dim), newRows(n, dim), newRows(n, dim), newRows(n, dim),
	}, nil
}

func (o *hopso) start() {
	o.scatter(&o.swarm)
	o.launch(&o.swarm, o.Launch)
}

// spring returns the attractor a (eq. 16) and the threshold A_th (eq. 19).
func (o *hopso) spring(p *particle, j int) (a, threshold float64) {
	a = (o.Cognitive*p.best[j] + o.Social*o.best[j]) / (o.Cognitive + o.Social)
	return a, o.Threshold * math.Abs(p.best[j]-o.best[j]) / 2
}

func (o *hopso) propose() {
	for i := range o.particles {
		p, held := &o.particles[i], 0
		for j := range p.x {
			o.time[i][j] += o.uniform(0, o.TimeLimit) // eq. 15
			t := o.time[i][j]
			a, threshold := o.spring(p, j)
			amplitude := o.amplitude[i][j] * math.Exp(-o.lambda*t)
			if amplitude < threshold {
				amplitude, held = threshold, held+1
			}
			sin, cos := math.Sincos(o.Frequency*t + o.phase[i][j])
			o.current[i][j] = amplitude
			p.x[j] = a + amplitude*cos // eq. 13
			// Eq. 14 has x for the offset x − a, but eq. 17 and the derivative of eq. 13 have the offset.
			p.v[j] = -o.Frequency*amplitude*sin - o.lambda*amplitude*cos
		}
		p.state = hopsoDamped
		if 2*held > len(p.x) {
			p.state = hopsoHeld
		}
	}
}

func (o *hopso) batch() [][]float64 { return o.positions }

func (o *hopso) accept(values []float64) bool {
	for i, value := range values {
		p := &o.particles[i]
		better := value < p.bestValue
		p.record(value)
		if better && !o.initial {
			p.state = hopsoImproved
		}
		if better || o.improved || o.initial {
			o.rewind(i)
		}
	}
	return !o.initial
}

// rewind restarts a particle's clocks after its attractor has moved.
func (o *hopso) rewind(i int) {
	p := &o.particles[i]
	for j, x := range p.x {
		a, threshold := o.spring(p, j)
		needed := math.Hypot(x-a, (p.v[j]+o.lambda*(x-a))/o.Frequency)         // eq. 17
		amplitude := min(max(o.current[i][j], needed, threshold), 10*maxBound) // eq. 20
		o.amplitude[i][j], o.current[i][j], o.time[i][j], o.phase[i][j] = amplitude, amplitude, 0, 0
		if amplitude > 0 {
			o.phase[i][j] = math.Acos(within((x-a)/amplitude, 1)) // eq. 18
		}
	}
}

func (o *hopso) describe(snap *Snapshot) {
	snap.Particles = o.view()
	sum := 0.0
	for i := range o.particles {
		length := 0.0
		for j, amplitude := range o.current[i] {
			length = math.Hypot(length, amplitude)
			if o.evaluations > 0 {
				a, _ := o.spring(&o.particles[i], j)
				snap.Particles[i].Target = append(snap.Particles[i].Target, a)
			}
		}
		sum += length
	}
	snap.Gauges = []Gauge{{"amplitude", o.relative(sum / float64(len(o.particles)))}, {"damping", o.lambda}, {"held", o.share(hopsoHeld)}}
}

func (o *hopso) persist(c *codec) {
	o.transfer(c, &o.box, len(o.order), hopsoHeld+1)
	for i := range o.particles {
		c.floats(o.amplitude[i], o.phase[i], o.time[i], o.current[i])
	}
}
