package neural

import (
	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/blas"

	"github.com/cardiotwin/cardiotwin/internal/simd"
)

// The kernel fills a tile of this size.
const tileRows, tileCols = 4, 16

// tileAVX2 adds to a tile of c. The steps are in values; strip has tileCols values for each of depth terms.
//
//go:noescape
func tileAVX2(c *float32, cRowStep int, a *float32, aRowStep, aTermStep int, strip *float32, depth int)

// tileAVX512 is tileAVX2 for twice as many rows, and rounds as it does.
//
//go:noescape
func tileAVX512(c *float32, cRowStep int, a *float32, aRowStep, aTermStep int, strip *float32, depth int)

// multiplyFast takes the products that tiles fill exactly. Training is nearly all
// such products, and BenchmarkMultiply shows what it gains over gonum.
func multiplyFast(c Matrix, ta blas.Transpose, a Matrix, tb blas.Transpose, b Matrix) bool {
	if !simd.Enabled || !cpu.X86.HasFMA || c.Rows%tileRows != 0 || c.Cols%tileCols != 0 {
		return false
	}
	aRows, depth, aRowStep, aTermStep := a.Rows, a.Cols, a.Stride, 1
	if ta == blas.Trans {
		aRows, depth, aRowStep, aTermStep = a.Cols, a.Rows, 1, a.Stride
	}
	bTerms, bCols := b.Rows, b.Cols
	if tb == blas.Trans {
		bTerms, bCols = b.Cols, b.Rows
	}
	if aRows != c.Rows || bCols != c.Cols || bTerms != depth || depth == 0 {
		return false // gonum says what is wrong
	}
	strip := make([]float32, depth*tileCols)
	for j := 0; j < c.Cols; j += tileCols {
		if tb == blas.Trans {
			for col := range tileCols {
				for k, v := range Row(b, j+col) {
					strip[k*tileCols+col] = v
				}
			}
		} else {
			for k := range depth {
				*(*[tileCols]float32)(strip[k*tileCols:]) = [tileCols]float32(b.Data[k*b.Stride+j:])
			}
		}
		i := 0
		for ; simd.AVX512 && i+2*tileRows <= c.Rows; i += 2 * tileRows {
			tileAVX512(&c.Data[i*c.Stride+j], c.Stride, &a.Data[i*aRowStep], aRowStep, aTermStep, &strip[0], depth)
		}
		for ; i < c.Rows; i += tileRows {
			tileAVX2(&c.Data[i*c.Stride+j], c.Stride, &a.Data[i*aRowStep], aRowStep, aTermStep, &strip[0], depth)
		}
	}
	return true
}
