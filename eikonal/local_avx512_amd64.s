#include "go_asm.h"
#include "textflag.h"
#include "local_amd64.h"

#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5
#define V6 Z6
#define V7 Z7
#define V8 Z8
#define V9 Z9
#define V10 Z10
#define V11 Z11
#define V12 Z12
#define V13 Z13
#define V14 Z14
#define V15 Z15

// The comparisons are "less" and "greater".
#define OFFER(low, high, limit) \
	VCMPPD $1, limit, high, K1   \
	VCMPPD $14, Z15, low, K1, K1 \
	VMINPD Z13, Z8, K1, Z13

// Each half of a register solves one tetrahedron. An odd last one is solved in both.
//
// func passThroughWallAVX512(nodes []node, cells []cell, corners []int32, ta float64)
TEXT ·passThroughWallAVX512(SB), NOSPLIT, $0-80
	MOVQ         nodes_base+0(FP), DI
	MOVQ         cells_base+24(FP), SI
	MOVQ         corners_base+48(FP), DX
	MOVQ         corners_len+56(FP), CX
	VBROADCASTSD ta+72(FP), V14
	VXORPD       Y15, Y15, Y15
	LEAQ         swaps<>(SB), R11

pair:
	LOAD((DX), R8, R9, R10, Y2, Y3, Y5)
	LEAQ          4(DX), AX
	CMPQ          CX, $1
	CMOVQEQ       DX, AX
	LOAD((AX), R12, R13, R14, Y6, Y7, Y8)
	VINSERTF64X4  $1, Y6, Z2, Z2
	VINSERTF64X4  $1, Y7, Z3, Z3
	VINSERTF64X4  $1, Y8, Z5, Z5
	SOLVE
	STORE(R8, R9, R10)
	VEXTRACTF64X4 $1, Z13, Y13
	STORE(R12, R13, R14)
	ADDQ          $8, DX
	SUBQ          $2, CX
	JG            pair
	VZEROUPPER
	RET
