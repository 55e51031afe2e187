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
