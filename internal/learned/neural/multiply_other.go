//go:build !amd64

package neural

import "gonum.org/v1/gonum/blas"

func multiplyFast(Matrix, blas.Transpose, Matrix, blas.Transpose, Matrix) bool { return false }
