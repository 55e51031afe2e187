package lesson

import "github.com/cardiotwin/cardiotwin/tui/internal/lab"

var differences = Lesson{"de", "Steps from differences", "In DE, SHADE and L-SHADE, the population's own spread sets the size of its steps.", []Page{{
	Title: "Differential evolution", Land: lab.Valley, Budget: 1200, Hero: lab.Entrant{Method: "de", Population: 20},
	Watch:  "Each member (a dot) tries one point: a second member plus the difference of two more. Only gains are kept. As members line the valley, so do their differences.",
	Try:    "Set Crossover to 0, so that a trial changes only one coordinate.",
	Shows:  "Steps along the axes hit the walls of a slanted valley, and few are kept. Whole differences follow it with no model of its shape.",
	Change: Change{Knob: "Crossover"}, Effect: Worse,
}, {
	Title: "SHADE tunes itself", Land: lab.Rastrigin, Budget: 1200, Hero: lab.Entrant{Method: "shade", Population: 20},
	Watch:  "SHADE draws each trial's step F and crossover CR near values that have worked, and aims at one of the best members. Watch those two gauges.",
	Try:    "Cut Memory from 100 to 2.",
	Shows:  "One slot of memory is rewritten in each iteration, so a long one hardly moves in a short run. A short one adapts at once, but also to luck.",
	Change: Change{Knob: "Memory", Value: 2},
}, {
	Title: "L-SHADE shrinks", Land: lab.Ackley, Budget: 1000, Hero: lab.Entrant{Method: "lshade", Population: 36}, Rival: lab.Entrant{Method: "shade", Population: 36},
	Watch: "Both start with 36 members, but L-SHADE drops its worst until 4 are left. Its curve bends down late, as its iterations get cheap.",
	Try:   "Start L-SHADE with a Population of 150.",
	Shows: "Shrinking spends the budget first on breadth and then on depth. Too large a start still uses it up before the population has closed in.",
	Lead:  Better, Change: Change{Knob: lab.Population, Value: 150}, Effect: Worse,
}}}

var exemplars = Lesson{"clpso", "A swarm with no leader", "CLPSO's particles learn each coordinate from a different neighbour, and so agree late.", []Page{{
	Title: "Exemplars", Land: lab.Schwefel, Budget: 1200, Hero: lab.Entrant{Method: "clpso", Population: 12}, Rival: lab.Entrant{Method: "pso", Population: 12},
	Watch: "PSO rushes to the first good pit. A CLPSO particle flies to its own exemplar ×, which may take its x from one particle's best and its y from another's.",
	Try:   "Press a to count the successes of each. Then change the ground to a plain bowl.",
	Shows: "Staying spread out guards against traps, and costs speed where there are none. Mixing coordinates helps most where, as here, the pits lie in rows.",
	Lead:  Surer, Change: Change{Land: lab.FarBowl},
}}}

var cats = Lesson{"cso", "Cats, and a hidden bias", "Cat swarm optimization looks superb on a test whose answer is zero.", []Page{{
	Title: "Seeking and tracing", Land: lab.Bowl, Budget: 3000, Hero: lab.Entrant{Method: "cso", Population: 6, Tuning: map[string]float64{"SeekingRange": 0.8}},
	Watch:  "Seeking cats try copies of their position, each coordinate changed by a share of itself (here up to 80%; usually 20%), and move to one. The rare tracing cat runs at the best point.",
	Try:    "Move the bowl off centre. Nothing else changes.",
	Shows:  "A step that is a share of x shrinks near the origin, and nowhere else. That is why good benchmarks shift their minima.",
	Change: Change{Land: lab.FarBowl}, Effect: Worse,
}}}

var springs = Lesson{"hopso", "Particles on springs", "HOPSO swaps PSO's velocity rule for a damped oscillator, which cannot blow up.", []Page{{
	Title: "Damping", Land: lab.Ackley, Budget: 1000, Hero: lab.Entrant{Method: "hopso"},
	Watch:  "Each particle swings about an attractor ×, halfway between p and ★, and is caught at random moments. The amplitude decays, but is held wide enough to cover both.",
	Try:    "Set Damping to 0.",
	Shows:  "The swing's energy is the reach of the search, and one number says how fast it is spent. With no damping the swarm explores for ever and refines nothing.",
	Change: Change{Knob: "Damping"}, Effect: Worse,
}}}

var noise = Lesson{"noise", "A little noise", "Shaking half of a swarm keeps it from freezing: hmPSO, and bats and ants with and without noise.", []Page{{
	Title: "Perturbation and projection", Land: lab.Rastrigin, Budget: 1200,
	Hero:  lab.Entrant{Method: "hmpso", Population: 6, Tuning: map[string]float64{"NoiseSD": 0.5, "Inertia": 0.4}},
	Rival: lab.Entrant{Method: "pso", Population: 6, Tuning: map[string]float64{"Inertia": 0.4}},
	Watch: "Six particles with little inertia soon settle in the wrong pit. In hmPSO half of them are nudged at random after each step, here by half a pit's width, and so never settle.",
	Try:   "Press a to count the successes. Then set NoiseSD to the paper's 0.005, and press a again.",
	Shows: "The calm half refines while the shaken half explores. Noise frees a swarm only if it is large enough to reach the next pit.",
	Lead:  Better, Change: Change{Knob: "NoiseSD", Value: 0.005}, Effect: Worse,
}, {
	Title: "Bats", Land: lab.FarBowl, Budget: 800, Hero: lab.Entrant{Method: "bat", Population: 16}, Rival: lab.Entrant{Method: "hmbat", Population: 16},
	Watch:  "With the paper's constants a flying bat nearly always hits a wall. The progress comes from walkers, who try a step of about 0.001 from the best bat. The noise of hmBAT lengthens it a little.",
	Try:    "Raise WalkSD to 0.2.",
	Shows:  "A fixed step suits one scale only: too short and the search creeps, too long and it cannot finish. Published constants belong to published problems.",
	Change: Change{Knob: "WalkSD", Value: 0.2}, Effect: Better,
}, {
	Title: "Ants", Land: lab.Ackley, Budget: 500, Hero: lab.Entrant{Method: "aco", Population: 16}, Rival: lab.Entrant{Method: "hmaco", Population: 16},
	Watch:  "An archive keeps the best points. Two new ants at a time are drawn around its leader, as widely as the archive is spread: that is the ellipse.",
	Try:    "Cut Spread to 0.1.",
	Shows:  "Narrow draws make a narrow archive, which makes narrower draws, until the colony freezes short of the minimum. The slight noise of hmACO is no cure for that.",
	Change: Change{Knob: "Spread", Value: 0.1}, Effect: Worse,
}}}

var niches = Lesson{"sepso", "Every answer, not one", "S-EPSO keeps its particles short-sighted, so that groups settle on different minima.", []Page{{
	Title: "Haze", Land: lab.Himmelblau, Budget: 5000, Hero: lab.Entrant{Method: "sepso", Population: 60}, Rival: lab.Entrant{Method: "pso", Population: 60},
	Watch:  "Four minima are equally low. PSO ends on one. In S-EPSO a particle follows a better mate × that it can see through the haze; each optimum that it holds is a ★.",
	Try:    "Thin the Haze to 1, so that everyone sees across the map.",
	Shows:  "How far news travels decides how many answers survive. That matters for an ECG, which several origins may explain about equally well.",
	Change: Change{Knob: "Haze", Value: 1},
}}}

var colony = Lesson{"fco", "A colony with roles", "In FCO, males roam while females and kittens search nearby. Its equations are our reconstruction.", []Page{{
	Title: "Males, females and kittens", Land: lab.Ackley, Budget: 2000, Hero: lab.Entrant{Method: "fco", Population: 20},
	Watch:  "Males try long moves towards the best cat. Females try short ones, and bear kittens on the way to their male ×. The old are reborn anywhere.",
	Try:    "Set Cooling to 1, so that random steps keep their first size.",
	Shows:  "Behind the story are familiar parts: a pull to the best, crossover, restarts and a shrinking step. The last of these supplies the final digits.",
	Change: Change{Knob: "Cooling", Value: 1}, Effect: Worse,
}}}
