package optimizer

// The states of a particle that can only do better than before, or not.
const (
	stateFlying = iota
	stateImproved
)

var stepImproved = Step{"improved", "Has beaten its own best point, and remembers the new one.", "f(x) < f(p), so p ← x"}

func init() {
	register(entry{swarm: true, Method: Method{
		Name: "pso", Title: "PSO",
		Summary:  "Particles fly with inertia, each pulled to its own best point and to the swarm's.",
		Citation: `Kennedy and Eberhart, "Particle swarm optimization", 1995`,
		Steps: []Step{
			{"flying", "Keeps some speed, and is pulled to its own best point and to the swarm's.", "v ← w v + c₁r₁(p − x) + c₂r₂(g − x),  x ← x + v"},
			stepImproved,
		},
	}}, psoParams{Inertia: 0.729, Cognitive: 1.5, Social: 1.5, MaxVelocity: 1}, newPSO)
}

// hppAgents is the swarm size of all the experiments in Choi et al.
const hppAgents = 32

type psoParams struct {
	Inertia     float64 `range:"0,2" help:"w, the share of the velocity that is kept"`
	Cognitive   float64 `range:"0,10" help:"c₁, the pull to the personal best"`
	Social      float64 `range:"0,10" help:"c₂, the pull to the global best"`
	MaxVelocity float64 `range:"0,2" help:"the speed limit, as a share of each range"`
	Absorb      bool    `help:"a wall stops the particle that hits it"`
}

// pso is global-best PSO as Choi et al. state it, in their eqs. 10 to 12. Their
// constants are, to two digits, the usual constriction ones.
// The limit of one range on the speed is ours. A limit of 0.2, as FCPO has, or
// absorbing walls make it markedly stronger on CEC 2022.
type pso struct {
	*search
	psoParams
	swarm
}

func newPSO(s *search, params psoParams) (method, error) {
	n, err := s.population(hppAgents, 2)
	if err != nil {
		return nil, err
	}
	s.runToBudget(usualIterations)
	return &pso{s, params, newSwarm(n, s.dim())}, nil
}

func (o *pso) start() {
	o.scatter(&o.swarm)
	o.launch(&o.swarm, usualLaunch)
}

func (o *pso) propose() {
	for i := range o.particles {
		p := &o.particles[i]
		p.state = stateFlying
		for j, x := range p.x {
			u1, u2 := o.rng.Float64(), o.rng.Float64()
			v := o.Inertia*p.v[j] + o.Cognitive*u1*(p.best[j]-x) + o.Social*u2*(o.best[j]-x) // eq. 10
			p.v[j] = within(v, o.MaxVelocity*o.width[j])
			p.x[j] += p.v[j]
			if o.Absorb && (p.x[j] < o.lower[j] || p.x[j] > o.upper[j]) {
				p.v[j] = 0
			}
		}
	}
}

func (o *pso) batch() [][]float64 { return o.positions }

func (o *pso) accept(values []float64) bool {
	o.scoreAs(values, stateImproved, stateFlying) // eq. 11
	return !o.initial
}

func (o *pso) describe(snap *Snapshot) {
	snap.Particles = o.view()
	snap.Gauges = []Gauge{{"inertia", o.Inertia}, {"speed", o.speed(&o.box)}, {"improved", o.share(stateImproved)}}
}

func (o *pso) persist(c *codec) { o.transfer(c, &o.box, len(o.order), stateImproved+1) }
