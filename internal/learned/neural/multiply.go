package neural

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
)

// Matrix holds one example in each row.
type Matrix = blas32.General

// NewMatrix returns one of zeros.
func NewMatrix(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: make([]float32, rows*cols)}
}

// Row returns the values of one row.
func Row(m Matrix, i int) []float32 { return m.Data[i*m.Stride:][:m.Cols] }

// Multiply adds the product of a and b, each transposed or not, to c.
func Multiply(c Matrix, ta blas.Transpose, a Matrix, tb blas.Transpose, b Matrix) {
	if !multiplyFast(c, ta, a, tb, b) {
		blas32.Gemm(ta, tb, 1, a, b, 1, c)
	}
}
