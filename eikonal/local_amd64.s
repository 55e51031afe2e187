#include "go_asm.h"
#include "textflag.h"
#include "local_amd64.h"

#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4
#define V5 Y5
#define V6 Y6
#define V7 Y7
#define V8 Y8
#define V9 Y9
#define V10 Y10
#define V11 Y11
#define V12 Y12
#define V13 Y13
#define V14 Y14
#define V15 Y15

// The comparisons are "not less" and "not greater". Their mask makes a NaN, which the minimum passes over.
#define OFFER(low, high, limit) \
	VCMPPD $5, limit, high, limit \
	VCMPPD $10, Y15, low, low     \
	VORPD  limit, low, low        \
	VORPD  low, Y8, Y8            \
	VMINPD Y13, Y8, Y13

// func passThroughWallAVX2(nodes []node, cells []cell, corners []int32, ta float64)
TEXT ·passThroughWallAVX2(SB), NOSPLIT, $0-80
	MOVQ         nodes_base+0(FP), DI
	MOVQ         cells_base+24(FP), SI
	MOVQ         corners_base+48(FP), DX
	MOVQ         corners_len+56(FP), CX
	VBROADCASTSD ta+72(FP), V14
	VXORPD       Y15, Y15, Y15
	LEAQ         swaps<>(SB), R11

corner:
	LOAD((DX), R8, R9, R10, Y2, Y3, Y5)
	SOLVE
	STORE(R8, R9, R10)
	ADDQ $4, DX
	DECQ CX
	JG   corner
	VZEROUPPER
	RET
