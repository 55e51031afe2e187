#include "textflag.h"

// TERM adds one value of a, times the strip's row in Y8 and Y9, to a row of the tile.
#define TERM(address, left, right) \
	VBROADCASTSS address, Y10  \
	VFMADD231PS  Y8, Y10, left \
	VFMADD231PS  Y9, Y10, right

// func tileAVX2(c *float32, cRowStep int, a *float32, aRowStep, aTermStep int, strip *float32, depth int)
TEXT ·tileAVX2(SB), NOSPLIT, $0-56
	MOVQ c+0(FP), DI
	MOVQ cRowStep+8(FP), R8
	MOVQ a+16(FP), SI
	MOVQ aRowStep+24(FP), R9
	MOVQ aTermStep+32(FP), R10
	MOVQ strip+40(FP), DX
	MOVQ depth+48(FP), CX
	SHLQ $2, R8
	SHLQ $2, R9
	SHLQ $2, R10
	LEAQ (R8)(R8*2), R11
	LEAQ (R9)(R9*2), R12

	VMOVUPS (DI), Y0
	VMOVUPS 32(DI), Y1
	VMOVUPS (DI)(R8*1), Y2
	VMOVUPS 32(DI)(R8*1), Y3
	VMOVUPS (DI)(R8*2), Y4
	VMOVUPS 32(DI)(R8*2), Y5
	VMOVUPS (DI)(R11*1), Y6
	VMOVUPS 32(DI)(R11*1), Y7

loop:
	VMOVUPS (DX), Y8
	VMOVUPS 32(DX), Y9
	TERM((SI), Y0, Y1)
	TERM((SI)(R9*1), Y2, Y3)
	TERM((SI)(R9*2), Y4, Y5)
	TERM((SI)(R12*1), Y6, Y7)
	ADDQ    $64, DX
	ADDQ    R10, SI
	DECQ    CX
	JNZ     loop

	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, (DI)(R8*1)
	VMOVUPS Y3, 32(DI)(R8*1)
	VMOVUPS Y4, (DI)(R8*2)
	VMOVUPS Y5, 32(DI)(R8*2)
	VMOVUPS Y6, (DI)(R11*1)
	VMOVUPS Y7, 32(DI)(R11*1)
	VZEROUPPER
	RET

// func tileAVX512(c *float32, cRowStep int, a *float32, aRowStep, aTermStep int, strip *float32, depth int)
TEXT ·tileAVX512(SB), NOSPLIT, $0-56
	MOVQ c+0(FP), DI
	MOVQ cRowStep+8(FP), R8
	MOVQ a+16(FP), SI
	MOVQ aRowStep+24(FP), R9
	MOVQ aTermStep+32(FP), R10
	MOVQ strip+40(FP), DX
	MOVQ depth+48(FP), CX
	SHLQ $2, R8
	SHLQ $2, R9
	SHLQ $2, R10
	LEAQ (R8)(R8*2), R11
	LEAQ (R9)(R9*2), R12
	LEAQ (DI)(R8*4), AX  // the tile's last four rows
	LEAQ (SI)(R9*4), BX  // and those of a

	VMOVUPS (DI), Z0
	VMOVUPS (DI)(R8*1), Z1
	VMOVUPS (DI)(R8*2), Z2
	VMOVUPS (DI)(R11*1), Z3
	VMOVUPS (AX), Z4
	VMOVUPS (AX)(R8*1), Z5
	VMOVUPS (AX)(R8*2), Z6
	VMOVUPS (AX)(R11*1), Z7

loop:
	VMOVUPS          (DX), Z8
	VFMADD231PS.BCST (SI), Z8, Z0
	VFMADD231PS.BCST (SI)(R9*1), Z8, Z1
	VFMADD231PS.BCST (SI)(R9*2), Z8, Z2
	VFMADD231PS.BCST (SI)(R12*1), Z8, Z3
	VFMADD231PS.BCST (BX), Z8, Z4
	VFMADD231PS.BCST (BX)(R9*1), Z8, Z5
	VFMADD231PS.BCST (BX)(R9*2), Z8, Z6
	VFMADD231PS.BCST (BX)(R12*1), Z8, Z7
	ADDQ             $64, DX
	ADDQ             R10, SI
	ADDQ             R10, BX
	DECQ             CX
	JNZ              loop

	VMOVUPS Z0, (DI)
	VMOVUPS Z1, (DI)(R8*1)
	VMOVUPS Z2, (DI)(R8*2)
	VMOVUPS Z3, (DI)(R11*1)
	VMOVUPS Z4, (AX)
	VMOVUPS Z5, (AX)(R8*1)
	VMOVUPS Z6, (AX)(R8*2)
	VMOVUPS Z7, (AX)(R11*1)
	VZEROUPPER
	RET
