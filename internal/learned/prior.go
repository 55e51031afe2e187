package learned

import (
	"bytes"
	_ "embed"
	"encoding/gob"
	"io"
	"sync"

	"github.com/cardiotwin/cardiotwin/internal/learned/neural"
)

// Prior is an ensemble of trained networks. It is safe for concurrent use.
type Prior struct {
	networks []*neural.Network
	// basis has a row for each principal component of the maps, and a column for each point of the grid.
	basis neural.Matrix
	constants
}

// constants are the parts of a prior that are stored as they are.
type constants struct {
	MeanMap Grid
	// Modes are the main ways in which a map of each kind differs from the
	// networks' own, as components. Each is one standard deviation.
	Modes [NumKinds][][components]float32
	// Temperature divides the patterns' logits, and OriginTemperature the cells',
	// so that the probabilities come true as often as they say.
	Temperature, OriginTemperature float32
	// SpreadFactor multiplies the networks' own spread of a map so that 90% of the
	// true times lie within 1.645 of it: without the patient's own heart and electrodes, and with them.
	SpreadFactor [NumKinds][2]float32
}

// stored is the form of prior.bin, as a gob.
type stored struct {
	Constants constants
	Basis     neural.Packed
	Networks  [][]storedLayer
}

type storedLayer struct {
	Weights neural.Packed
	Bias    []float32
}

//go:embed prior.bin
var embedded []byte

// BuiltIn returns the prior that the program carries.
var BuiltIn = sync.OnceValue(func() *Prior {
	var s stored
	if err := gob.NewDecoder(bytes.NewReader(embedded)).Decode(&s); err != nil {
		panic("learned: the embedded prior: " + err.Error())
	}
	return s.prior()
})

func (s stored) prior() *Prior {
	p := &Prior{constants: s.Constants, basis: s.Basis.Unpack()}
	for _, layers := range s.Networks {
		n := new(neural.Network)
		for _, l := range layers {
			n.Layers = append(n.Layers, neural.Layer{Weights: l.Weights.Unpack(), Bias: l.Bias})
		}
		p.networks = append(p.networks, n)
	}
	return p
}

func (p *Prior) stored() stored {
	s := stored{Constants: p.constants, Basis: neural.Pack(p.basis)}
	for _, n := range p.networks {
		var layers []storedLayer
		for _, l := range n.Layers {
			layers = append(layers, storedLayer{neural.Pack(l.Weights), l.Bias})
		}
		s.Networks = append(s.Networks, layers)
	}
	return s
}

// Write writes the prior as prior.bin holds it.
func (p *Prior) Write(w io.Writer) error { return gob.NewEncoder(w).Encode(p.stored()) }
