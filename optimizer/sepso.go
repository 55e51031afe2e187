package optimizer

import (
	"math"
	"slices"
)

// S-EPSO's personalities.
const (
	sepsoFemale = iota
	sepsoSage
	sepsoAdventurer
)

// What the current batch is for.
const (
	sepsoProbe = iota
	sepsoSettle
	sepsoContour // two passes
	sepsoContourAgain
	sepsoMove
)

// sepsoMaxDimension is where even two segments to an axis make as many
// subdomains as the largest population has particles.
const sepsoMaxDimension = 20

func init() {
	register(entry{Method: Method{
		Name: "sepso", Title: "S-EPSO", MaxDimension: sepsoMaxDimension,
		Summary:  "Finds many optima at once in up to five dimensions: haze keeps most particles local, while adventurers roam.",
		Citation: `Guilbault, "S-EPSO: A Socio-Emotional Particle Swarm Optimization Algorithm for Multimodal Search in Low-Dimensional Engineering Applications", doi:10.3390/a18060341`,
		Steps: []Step{
			{"female", "Heads for the most appealing better male that the haze lets her see, or coasts if there is none.",
				"v ← W v + ε₁β(mate − x) + c₂ε₂(p − x),  β = exp(−γ (r/L)²/Ch)"},
			{"sage", "Heads for the most appealing better female nearby, and otherwise stays to guard his optimum.",
				"v ← W v + ε₁β(mate − x) + c₂ε₂(p − x),  β = exp(−γ (r/L)²)"},
			{"adventurer", "Heads for a better female far away, and so explores; he dies out near the end.",
				"v ← W v + ε₁β(mate − x) + c₂ε₂(p − x),  β = sinᵐ(πr/2L)"},
		},
	}}, sepsoParams{
		Inertia: 0.729, Memory: 1.495, Females: 0.42, Adventurers: 0.5, Charisma: 2, Curvature: 1.5, Lifespan: 0.8,
		QualityScale: 20, Segments: 5, Neighbours: 4, ContourStride: 4, ContourAim: 0.4, ContourYield: 0.1,
	}, newSEPSO)
}

type sepsoParams struct {
	Haze         float64 `range:"0,1e6" help:"γ*: the larger, the smaller the niches; 0 takes 10 N, at most 10⁴"`
	Inertia      float64 `range:"0,1" help:"W, the share of the velocity that is kept (eq. 8)"`
	Memory       float64 `range:"0,10" help:"c₂, the pull to the personal best (eq. 8)"`
	Females      float64 `range:"0,1" help:"ζ, the share of females"`
	Adventurers  float64 `range:"0,1" help:"κ, the share of the males that are adventurous"`
	Charisma     float64 `range:"0.1,10" help:"Ch, how much farther an adventurer is seen (eq. 7a)"`
	Offset       float64 `range:"0,1" help:"a, the appeal of a close female to an adventurer (eq. 7c)"`
	Curvature    float64 `range:"0,5" help:"m, how strongly adventurers prefer distance (eq. 7c)"`
	Lifespan     float64 `range:"0,1" help:"χ, the progress at which males start to die"`
	QualityScale float64 `range:"1e-9,1e9" help:"k₁, the fall in value that makes a mate 1.5 times as appealing (eq. 9)"`
	Launch       float64 `range:"0,1" help:"the largest initial velocity, as a share of each range; 0 takes N/1000, at most 0.07"`

	Segments      int     `range:"1,20" help:"S, the slices of each axis in the first probing"`
	Neighbours    int     `range:"1,20" help:"cnb, the neighbours that a contour is drawn from (eq. 27)"`
	ContourStride int     `range:"1,100" help:"1/fp: one particle in so many gets a contour step"`
	ContourAim    float64 `range:"0,1" help:"ρ, the share by which it aims to lower the value (eq. 26)"`
	ContourYield  float64 `range:"0,1" help:"Scrt, the success rate below which contour steps end"`
	NoProbing     bool    `help:"the swarm stays where it first probed, evenly spread"`
	NoContour     bool    `help:"no contour steps"`
}

// sepso is Pseudocode 1 of Guilbault. Its iterations differ in cost, so with
// only a budget, t/MaxNI is the share of the budget that is spent. One takes
// time in proportion to the square of the population.
//
// These choices are ours. The default haze gives the paper's 10³ for 100
// particles and 10⁴ from 1,000. The initial velocity was chosen on the CEC 2013
// niching problems. Contour steps end once too few have succeeded, as the paper's
// prose says; its pseudocode has that test reversed.
type sepso struct {
	*search
	sepsoParams
	swarm
	sages, adventurers int // at the start
	phase              int
	mates              []int   // the id of each particle's most appealing mate, by id; −1 if none
	relief             float64 // from the best probe's value to the median's

	rows    []int       // the particles that the batch is for
	points  [][]float64 // the batch, after the first two
	guesses [][]float64 // room for a contour pass
	contour contourTally

	neighbours []neighbour // workspace
}

func newSEPSO(s *search, params sepsoParams) (method, error) {
	const usualPopulation, leastPopulation = 100, 4
	usual := usualPopulation
	if s.cfg.Budget > 0 {
		usual = s.affordable(2000, 200, 30) // Table 3, for the larger budgets
	}
	n, err := s.population(usual, leastPopulation)
	if err != nil {
		return nil, err
	}
	s.runToBudget(2 * usualIterations)
	if params.Haze == 0 {
		params.Haze = min(10*float64(n), 1e4) // Tables 2 and 3: 10³ with 100 particles, 10⁴ from 1000
	}
	if params.Launch == 0 {
		// The paper gives none. Speed helps to find narrow basins, but carries particles out of their subdomains.
		params.Launch = min(float64(n)/1000, 0.07)
	}
	males := n - max(1, min(int(math.Round(params.Females*float64(n))), n-1))
	adventurers := int(params.Adventurers * float64(males))
	return &sepso{
		search: s, sepsoParams: params, swarm: newSwarm(n, s.dim()), sages: males - adventurers, adventurers: adventurers,
		mates: slices.Repeat([]int{-1}, n), rows: make([]int, 0, n), points: make([][]float64, 0, n), guesses: newRows(n, s.dim()),
	}, nil
}

func (o *sepso) start() {
	o.spreadProbes()
	o.place(o.positions)
	o.settle(o.positions)
	o.launch(&o.swarm, o.Launch)
	// The paper spreads each personality over the subdomains in turn. Ours are
	// filled in index order, so the personalities alternate evenly along it.
	n := len(o.particles)
	quota, owed := [...]int{n - o.sages - o.adventurers, o.sages, o.adventurers}, [3]int{}
	for i := range o.particles {
		for role := range owed {
			owed[role] += quota[role]
		}
		role := slices.Index(owed[:], slices.Max(owed[:]))
		o.particles[i].state = role
		owed[role] -= n
	}
}

func (o *sepso) propose() {
	switch o.phase {
	case sepsoSettle:
		o.redistribute()
	case sepsoContour, sepsoContourAgain:
		o.drawContours()
	case sepsoMove:
		o.cull()
		o.move()
	}
}

func (o *sepso) batch() [][]float64 {
	if o.phase <= sepsoSettle {
		return o.positions
	}
	points := o.points[:0]
	for k, i := range o.rows {
		if o.phase == sepsoMove {
			points = append(points, o.positions[i])
		} else {
			points = append(points, o.guesses[k])
		}
	}
	return points
}

func (o *sepso) accept(values []float64) bool {
	done := o.phase
	switch done {
	case sepsoProbe:
		o.score(values)
		o.relief = reliefOf(values)
	case sepsoSettle:
		o.score(values)
	case sepsoContour, sepsoContourAgain:
		o.takeContours(values)
	case sepsoMove:
		for k, i := range o.rows {
			o.particles[i].record(values[k])
		}
	}
	o.rows = o.rows[:0]
	switch {
	case done == sepsoProbe && !o.NoProbing, done == sepsoContour, done == sepsoContourAgain:
		o.phase++
	case o.NoContour || o.contour.exhausted(o.ContourYield):
		o.phase = sepsoMove
	default:
		o.phase = sepsoContour
	}
	return done == sepsoMove
}

// cull is section 3.3. Over half of the time after χ, as many males die as
// there were adventurers, the worst first. An adventurer takes a dead sage's place.
func (o *sepso) cull() {
	if o.elapsed() <= o.Lifespan {
		return
	}
	dead := int(float64(o.adventurers) * min(1, 2*(o.elapsed()-o.Lifespan)/(1-o.Lifespan)))
	for len(o.particles) > len(o.order)-dead {
		worst, heir := -1, -1
		for i, p := range o.particles {
			if p.state != sepsoFemale && (worst < 0 || p.value >= o.particles[worst].value) {
				worst = i
			}
			if p.state == sepsoAdventurer && (heir < 0 || p.value < o.particles[heir].value) {
				heir = i
			}
		}
		if heir < 0 {
			return
		}
		if o.particles[worst].state == sepsoSage {
			o.particles[heir].state = sepsoSage
		}
		o.particles, o.positions = slices.Delete(o.particles, worst, worst+1), slices.Delete(o.positions, worst, worst+1)
	}
}

func (o *sepso) describe(snap *Snapshot) {
	snap.Particles = o.view()
	where := make([][]float64, len(o.order))
	for _, p := range o.particles {
		where[p.id] = p.x
	}
	for i, p := range o.particles {
		if mate := o.mates[p.id]; mate >= 0 {
			snap.Particles[i].Target = slices.Clone(where[mate])
		}
	}
	snap.Gauges = []Gauge{
		{"haze", o.Haze}, {"adventurers", o.share(sepsoAdventurer)},
		{"contour yield", o.contour.yield()}, {"optima", float64(len(o.optima()))},
	}
}

func (o *sepso) persist(c *codec) {
	o.transfer(c, &o.box, len(o.order)-o.adventurers, sepsoAdventurer+1)
	c.int(&o.phase, sepsoProbe, sepsoMove)
	c.float(&o.relief)
	c.int(&o.contour.tried, 0, maxCount+maxPopulation)
	c.int(&o.contour.improved, 0, o.contour.tried)
	c.int(&o.contour.first, 0, o.ContourStride-1)
	for i := range o.mates {
		c.int(&o.mates[i], -1, len(o.mates)-1)
	}
	if !o.asked || o.phase <= sepsoSettle {
		return
	}
	n := len(o.rows)
	c.int(&n, 1, len(o.particles))
	o.rows = o.rows[:n]
	for k := range o.rows {
		c.int(&o.rows[k], 0, len(o.particles)-1)
	}
	if o.phase != sepsoMove {
		c.points(&o.box, o.guesses[:n]...)
	}
}
