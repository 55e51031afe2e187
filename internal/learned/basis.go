package learned

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/mat"

	"github.com/cardiotwin/cardiotwin/internal/learned/neural"
)

// latest bounds a map, in lengths of the QRS. Muscle behind a scar may be far
// later, but shows in no ECG.
const latest = 1.25

// truth writes a lesson's map, in lengths of its QRS and less the mean map.
func (p *Prior) truth(into []float32, l lesson) {
	onsetMs, perMs := float32(l.onsetMs), float32(1/l.trace.qrsMs)
	for i, ms := range l.MapMs {
		into[i] = min((ms-onsetMs)*perMs, latest) - p.MeanMap[i]
	}
}

// findBasis sets the mean map, and the principal components under the grid's
// shares. The mean square of a map is then the sum of its components' squares.
func (p *Prior) findBasis(examples []*Example) error {
	const mostExamples = 6000
	examples = examples[:min(len(examples), mostExamples)/4*4]
	maps := neural.NewMatrix(len(examples), gridPoints)
	var mean Grid
	for i, e := range examples {
		p.truth(neural.Row(maps, i), e.plain())
		for j, v := range neural.Row(maps, i) {
			mean[j] += v / float32(len(examples))
		}
	}
	root := func(j int) float32 { return float32(math.Sqrt(float64(grid().share[j]))) }
	for i := range examples {
		for j, v := range neural.Row(maps, i) {
			neural.Row(maps, i)[j] = (v - mean[j]) * root(j)
		}
	}
	vectors, _, err := principalAxes(maps)
	if err != nil {
		return err
	}
	p.MeanMap, p.basis = mean, neural.NewMatrix(components, gridPoints)
	for k := range components {
		for j := range gridPoints {
			neural.Row(p.basis, k)[j] = float32(vectors[k][j]) / root(j)
		}
	}
	return nil
}

// principalAxes returns the unit axes of some rows and the root mean square along each, the longest first.
func principalAxes(rows neural.Matrix) (axes [][]float64, lengths []float64, err error) {
	n := rows.Cols
	products, symmetric := neural.NewMatrix(n, n), mat.NewSymDense(n, nil)
	neural.Multiply(products, blas.Trans, rows, blas.NoTrans, rows)
	for i := range n {
		for j := range i + 1 {
			symmetric.SetSym(i, j, float64(neural.Row(products, i)[j])/float64(rows.Rows))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(symmetric, true) {
		return nil, nil, errors.New("the maps have no principal components")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for k, values := n-1, eigen.Values(nil); k >= 0; k-- {
		axes, lengths = append(axes, mat.Col(nil, k, &vectors)), append(lengths, math.Sqrt(max(values[k], 0)))
	}
	return axes, lengths, nil
}

// projector returns the matrix that takes a row of grid values to the networks' units of each component.
func (p *Prior) projector() neural.Matrix {
	m := neural.NewMatrix(gridPoints, components)
	for k := range components {
		for j, v := range neural.Row(p.basis, k) {
			neural.Row(m, j)[k] = v * grid().share[j] / componentUnit
		}
	}
	return m
}
