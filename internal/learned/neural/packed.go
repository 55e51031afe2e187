package neural

import "math"

// Packed is a matrix in a byte for each value, with a scale for each column.
type Packed struct {
	Scales []float32
	Values []byte
}

// Pack rounds each value to one of 255 levels that span its column.
func Pack(m Matrix) Packed {
	p := Packed{make([]float32, m.Cols), make([]byte, 0, m.Rows*m.Cols)}
	for i := range m.Rows {
		for j, v := range Row(m, i) {
			p.Scales[j] = max(p.Scales[j], v/math.MaxInt8, -v/math.MaxInt8, 1e-20)
		}
	}
	for i := range m.Rows {
		for j, v := range Row(m, i) {
			p.Values = append(p.Values, byte(int8(math.Round(float64(v/p.Scales[j])))))
		}
	}
	return p
}

// Unpack is the inverse of Pack.
func (p Packed) Unpack() Matrix {
	m := NewMatrix(len(p.Values)/len(p.Scales), len(p.Scales))
	for i := range m.Rows {
		row, values := Row(m, i), p.Values[i*m.Cols:]
		for j, scale := range p.Scales {
			row[j] = scale * float32(int8(values[j]))
		}
	}
	return m
}
