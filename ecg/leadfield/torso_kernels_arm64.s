#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// RANGE puts the solver's state in R0, from in R1, to in R2, and the count of nodes in R3.
#define RANGE \
	MOVD s+0(FP), R0    \
	MOVD from+8(FP), R1 \
	MOVD to+16(FP), R2  \
	SUB  R1, R2, R3

// AT points a register at a node's channels in one of the state's vectors.
#define AT(vector, node, out) \
	MOVD vector(R0), out \
	ADD  node<<5, out

// func sweepDownVector(s *cgState, from, to int, beta *Channels)
TEXT ·sweepDownVector(SB), NOSPLIT, $0-32
	RANGE
	MOVD  beta+24(FP), R4
	FLDPQ (R4), (F30, F31)
	MOVD  cgState_rows(R0), R4
	ADD   R2<<4, R4
	AT(cgState_p, R2, R5)
	AT(cgState_r, R2, R6)
	AT(cgState_t, R2, R7)
	MOVD  cgState_line(R0), R8
	MOVD  cgState_layer(R0), R9
	ADD   R8<<5, R7, R8
	ADD   R9<<5, R7, R9
	FLDPQ (R7), (F0, F1)        // t at the node before
	B     test

node:
	FMOVQ.W -16(R4), F16
	FLDPQ.W -32(R5), (F2, F3)
	FLDPQ.W -32(R6), (F4, F5)
	FLDPQ.W -32(R8), (F18, F19)
	FLDPQ.W -32(R9), (F20, F21)
	MUL8(30, 2, 2)
	ADD8(4, 2, 2)
	FSTPQ   (F2, F3), (R5)
	TERM8(16, 2, 20, 2)
	TERM8(16, 1, 18, 2)
	SCALE8(16, 0, 0, 0)
	ADD8(2, 0, 0)
	FSTPQ.W (F0, F1), -32(R7)

test:
	SUBS $1, R3
	BGE  node
	RET

// func sweepUpVector(s *cgState, from, to int, sum *Channels)
TEXT ·sweepUpVector(SB), NOSPLIT, $0-32
	RANGE
	MOVD  cgState_rows(R0), R4
	ADD   R1<<4, R4
	AT(cgState_p, R1, R5)
	AT(cgState_t, R1, R6)
	AT(cgState_u, R1, R7)
	MOVD  cgState_line(R0), R10
	MOVD  cgState_layer(R0), R11
	SUB   R10<<5, R7, R8
	SUB   R11<<5, R7, R9
	SUB   R10<<4, R4, R10
	SUB   R11<<4, R4, R11
	FLDPQ -32(R7), (F0, F1)      // u at the node before
	ZERO8(V30, V31)
	B     test

node:
	FLDPQ   -16(R4), (F16, F17)  // the rows of the node before, and of this one
	ADD     $16, R4
	FMOVQ.P 16(R10), F22
	FMOVQ.P 16(R11), F23
	FLDPQ.P 32(R5), (F24, F25)
	FLDPQ.P 32(R6), (F4, F5)
	FLDPQ.P 32(R8), (F18, F19)
	FLDPQ.P 32(R9), (F20, F21)
	SCALE8(17, 3, 4, 2)
	ADD8(24, 2, 2)
	TERM8(23, 2, 20, 2)
	TERM8(22, 1, 18, 2)
	SCALE8(16, 0, 0, 0)
	ADD8(2, 0, 0)
	FSTPQ.P (F0, F1), 32(R7)
	ADD8(0, 4, 4)
	MUL8(24, 4, 4)
	ADD8(4, 30, 30)

test:
	SUBS  $1, R3
	BGE   node
	MOVD  sum+24(FP), R4
	FSTPQ (F30, F31), (R4)
	RET

// func advanceVector(s *cgState, from, to int, alpha, sum *Channels)
TEXT ·advanceVector(SB), NOSPLIT, $0-40
	RANGE
	MOVD  alpha+24(FP), R4
	FLDPQ (R4), (F28, F29)
	AT(cgState_x, R1, R4)
	AT(cgState_r, R1, R5)
	AT(cgState_t, R1, R6)
	AT(cgState_u, R1, R7)
	ZERO8(V30, V31)
	B     test

node:
	FLDPQ   (R4), (F0, F1)
	FLDPQ   (R5), (F2, F3)
	FLDPQ.P 32(R6), (F4, F5)
	FLDPQ.P 32(R7), (F6, F7)
	ADD8(4, 6, 6)
	MUL8(28, 4, 4)
	MUL8(28, 6, 6)
	ADD8(4, 0, 0)
	SUB8(6, 2, 2)
	FSTPQ.P (F0, F1), 32(R4)
	FSTPQ.P (F2, F3), 32(R5)
	MUL8(2, 2, 2)
	ADD8(2, 30, 30)

test:
	SUBS  $1, R3
	BGE   node
	MOVD  sum+32(FP), R4
	FSTPQ (F30, F31), (R4)
	RET

// LINE adds the three values along x at R5 to V0 and V1, as line j of a layer.
#define LINE(j) \
	FLDPQ (R5), (F2, F3)     \
	FLDPQ 32(R5), (F16, F17) \
	FLDPQ 64(R5), (F18, F19) \
	ADD   R3<<5, R5          \
	SCALE8(28, 0, 2, 2)      \
	TERM8(28, 1, 16, 2)      \
	TERM8(28, 2, 18, 2)      \
	TERM8(31, j, 2, 0)

// LAYER adds layer k, at R1. V31 gets the weights of its three lines.
#define LAYER(k) \
	FMUL_LANE(30, k+1, 29, 31) \
	MOVD R1, R5                \
	LINE(0)                    \
	LINE(1)                    \
	LINE(2)                    \
	ADD  R4<<5, R1

// func blendVector(out *Channels, values []Channels, weights *[3][3]float32, line, layer int)
TEXT ·blendVector(SB), NOSPLIT, $0-56
	MOVD  out+0(FP), R0
	MOVD  values_base+8(FP), R1
	MOVD  weights+32(FP), R2
	MOVD  line+40(FP), R3
	MOVD  layer+48(FP), R4
	FMOVQ (R2), F28             // the weights along x
	FMOVQ 12(R2), F29           // along y
	FMOVQ 20(R2), F30           // along z, from lane 1 so as not to read past them
	ZERO8(V0, V1)
	LAYER(0)
	LAYER(1)
	LAYER(2)
	FSTPQ (F0, F1), (R0)
	RET

// func respondVector(z, rest, response []Channels, amounts *[8]Channels)
TEXT ·respondVector(SB), NOSPLIT, $0-80
	MOVD   z_base+0(FP), R0
	MOVD   z_len+8(FP), R1
	MOVD   rest_base+24(FP), R2
	MOVD   response_base+48(FP), R3
	MOVD   amounts+72(FP), R4
	VLD1.P 64(R4), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD1.P 64(R4), [V20.S4, V21.S4, V22.S4, V23.S4]
	VLD1.P 64(R4), [V24.S4, V25.S4, V26.S4, V27.S4]
	VLD1   (R4), [V28.S4, V29.S4, V30.S4, V31.S4]
	B      test

node:
	FLDPQ   (R0), (F0, F1)
	FLDPQ.P 32(R2), (F2, F3)
	FLDPQ.P 32(R3), (F4, F5)
	ADD8(2, 0, 0)
	TERM8(4, 0, 16, 0)
	TERM8(4, 1, 18, 0)
	TERM8(4, 2, 20, 0)
	TERM8(4, 3, 22, 0)
	TERM8(5, 0, 24, 0)
	TERM8(5, 1, 26, 0)
	TERM8(5, 2, 28, 0)
	TERM8(5, 3, 30, 0)
	FSTPQ.P (F0, F1), 32(R0)

test:
	SUBS $1, R1
	BGE  node
	RET
