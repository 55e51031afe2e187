#include "go_asm.h"
#include "textflag.h"

// The solver's kernels count in AX, from 16 × from to 16 × to in BX. That is the
// offset of a node's row, and half the offset of its channels.
#define RANGE \
	MOVQ s+0(FP), DX    \
	MOVQ from+8(FP), AX \
	MOVQ to+16(FP), BX  \
	SHLQ $4, AX         \
	SHLQ $4, BX

// TERM adds a vector times a number to Y1.
#define TERM(vector, number) \
	VBROADCASTSS number, Y2     \
	VMULPS       vector, Y2, Y2 \
	VADDPS       Y2, Y1, Y1

// func sweepDownVector(s *cgState, from, to int, beta *Channels)
TEXT ·sweepDownVector(SB), NOSPLIT, $0-32
	RANGE
	MOVQ    beta+24(FP), CX
	VMOVUPS (CX), Y14
	MOVQ    cgState_rows(DX), CX
	MOVQ    cgState_p(DX), SI
	MOVQ    cgState_r(DX), R8
	MOVQ    cgState_t(DX), DI
	MOVQ    cgState_line(DX), R9
	MOVQ    cgState_layer(DX), R10
	SHLQ    $5, R9
	SHLQ    $5, R10
	ADDQ    DI, R9
	ADDQ    DI, R10
	VMOVUPS (DI)(BX*2), Y0         // t at the node before
	JMP     test

node:
	SUBQ    $16, BX
	VMULPS  (SI)(BX*2), Y14, Y1
	VADDPS  (R8)(BX*2), Y1, Y1
	VMOVUPS Y1, (SI)(BX*2)
	TERM((R10)(BX*2), 8(CX)(BX*1))
	TERM((R9)(BX*2), 4(CX)(BX*1))
	TERM(Y0, (CX)(BX*1))
	VMOVAPS Y1, Y0
	VMOVUPS Y1, (DI)(BX*2)

test:
	CMPQ AX, BX
	JLT  node
	VZEROUPPER
	RET

// func sweepUpVector(s *cgState, from, to int, sum *Channels)
TEXT ·sweepUpVector(SB), NOSPLIT, $0-32
	RANGE
	MOVQ    cgState_rows(DX), CX
	MOVQ    cgState_p(DX), SI
	MOVQ    cgState_t(DX), R8
	MOVQ    cgState_u(DX), DI
	MOVQ    cgState_line(DX), R11
	MOVQ    cgState_layer(DX), R12
	IMULQ   $-16, R11
	IMULQ   $-16, R12
	LEAQ    (DI)(R11*2), R9
	LEAQ    (DI)(R12*2), R10
	ADDQ    CX, R11
	ADDQ    CX, R12
	VMOVUPS -32(DI)(AX*2), Y0      // u at the node before
	VXORPS  Y14, Y14, Y14
	JMP     test

node:
	VMOVUPS (SI)(AX*2), Y1
	TERM((R8)(AX*2), cgRow_diagonal(CX)(AX*1))
	TERM((R10)(AX*2), 8(R12)(AX*1))
	TERM((R9)(AX*2), 4(R11)(AX*1))
	TERM(Y0, -16(CX)(AX*1))
	VMOVAPS Y1, Y0
	VMOVUPS Y1, (DI)(AX*2)
	VADDPS  (R8)(AX*2), Y1, Y1
	VMULPS  (SI)(AX*2), Y1, Y1
	VADDPS  Y1, Y14, Y14
	ADDQ    $16, AX

test:
	CMPQ    AX, BX
	JLT     node
	MOVQ    sum+24(FP), CX
	VMOVUPS Y14, (CX)
	VZEROUPPER
	RET

// func advanceVector(s *cgState, from, to int, alpha, sum *Channels)
TEXT ·advanceVector(SB), NOSPLIT, $0-40
	RANGE
	MOVQ    alpha+24(FP), CX
	VMOVUPS (CX), Y13
	MOVQ    cgState_x(DX), DI
	MOVQ    cgState_r(DX), SI
	MOVQ    cgState_t(DX), R8
	MOVQ    cgState_u(DX), R9
	VXORPS  Y14, Y14, Y14
	JMP     test

node:
	VMOVUPS (R8)(AX*2), Y0
	VMULPS  Y13, Y0, Y1
	VADDPS  (DI)(AX*2), Y1, Y1
	VMOVUPS Y1, (DI)(AX*2)
	VADDPS  (R9)(AX*2), Y0, Y0
	VMULPS  Y13, Y0, Y0
	VMOVUPS (SI)(AX*2), Y1
	VSUBPS  Y0, Y1, Y1
	VMOVUPS Y1, (SI)(AX*2)
	VMULPS  Y1, Y1, Y1
	VADDPS  Y1, Y14, Y14
	ADDQ    $16, AX

test:
	CMPQ    AX, BX
	JLT     node
	MOVQ    sum+32(FP), CX
	VMOVUPS Y14, (CX)
	VZEROUPPER
	RET

// LINE adds three values along x to Y0, given the line's weight along y.
#define LINE(at, wy) \
	VMULPS (SI)(at*1), Y4, Y1   \
	VMULPS 32(SI)(at*1), Y5, Y2 \
	VMULPS 64(SI)(at*1), Y6, Y3 \
	VADDPS Y2, Y1, Y1           \
	VADDPS Y3, Y1, Y1           \
	VMULPS wy, Y10, Y2          \
	VMULPS Y2, Y1, Y1           \
	VADDPS Y1, Y0, Y0

#define LAYER(wz) \
	VBROADCASTSS wz, Y10 \
	LINE(R8, Y7)         \
	LINE(R9, Y8)         \
	LINE(R10, Y9)        \
	ADDQ         BX, SI

// func blendVector(out *Channels, values []Channels, weights *[3][3]float32, line, layer int)
TEXT ·blendVector(SB), NOSPLIT, $0-56
	MOVQ         out+0(FP), DI
	MOVQ         values_base+8(FP), SI
	MOVQ         weights+32(FP), DX
	MOVQ         line+40(FP), R9
	MOVQ         layer+48(FP), BX
	SHLQ         $5, R9
	SHLQ         $5, BX
	XORQ         R8, R8
	LEAQ         (R9)(R9*1), R10
	VBROADCASTSS (DX), Y4
	VBROADCASTSS 4(DX), Y5
	VBROADCASTSS 8(DX), Y6
	VBROADCASTSS 12(DX), Y7
	VBROADCASTSS 16(DX), Y8
	VBROADCASTSS 20(DX), Y9
	VXORPS       Y0, Y0, Y0
	LAYER(24(DX))
	LAYER(28(DX))
	LAYER(32(DX))
	VMOVUPS      Y0, (DI)
	VZEROUPPER
	RET

// func respondVector(z, rest, response []Channels, amounts *[8]Channels)
TEXT ·respondVector(SB), NOSPLIT, $0-80
	MOVQ z_base+0(FP), DI
	MOVQ z_len+8(FP), BX
	MOVQ rest_base+24(FP), R8
	MOVQ response_base+48(FP), SI
	MOVQ amounts+72(FP), DX
	SHLQ $5, BX
	XORQ AX, AX
	JMP  test

node:
	VMOVUPS (DI)(AX*1), Y1
	VADDPS  (R8)(AX*1), Y1, Y1
	TERM((DX), (SI)(AX*1))
	TERM(32(DX), 4(SI)(AX*1))
	TERM(64(DX), 8(SI)(AX*1))
	TERM(96(DX), 12(SI)(AX*1))
	TERM(128(DX), 16(SI)(AX*1))
	TERM(160(DX), 20(SI)(AX*1))
	TERM(192(DX), 24(SI)(AX*1))
	TERM(224(DX), 28(SI)(AX*1))
	VMOVUPS Y1, (DI)(AX*1)
	ADDQ    $32, AX

test:
	CMPQ AX, BX
	JLT  node
	VZEROUPPER
	RET
