#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// The two lanes hold two tetrahedra of the node a, whose other corners b, c and d
// are solved in turn. The names are those of fromEdge and fromFace.

// The squared edges from a.
#define AB 0
#define AC 1
#define AD 2

// For each two of those edges, their dot product and their Gram determinant.
#define DOT_BC 3
#define DOT_BD 4
#define DOT_CD 5
#define DET_BC 6
#define DET_BD 7
#define DET_CD 8

// How much later than a each corner passed its time on, and its edge's slack.
#define DELAY_B 9
#define DELAY_C 10
#define DELAY_D 11
#define SLACK_B 12
#define SLACK_C 13
#define SLACK_D 14

// Working registers. Those from V16 to V21 also serve to load the cells.
#define P1 16
#define P2 17
#define S1 18
#define S2 19
#define AT1 20
#define AT2 21
#define SLACK 22
#define ROOT 23
#define LIMIT 24
#define INSIDE 25
#define OFFERED 26
#define BEST 27

// V28 and V29 hold the integers 1 and 2.
#define HALF 30
#define TA 31

// NODE points a register at the corner whose number differs from a's (R6) by k.
#define NODE(k, cell, out) \
	EOR   $k, R6, out          \
	MOVWU (cell)(out<<2), out  \
	ADD   out<<5, R0, out

// CELL turns a corner into the address of its cell, which begins with its nodes,
// and points three registers at b, c and d.
#define CELL(corner, b, c, d) \
	AND $3, corner, R6         \
	SUB R6, corner             \
	ADD corner<<4, R1, corner  \
	NODE(1, corner, b)         \
	NODE(2, corner, c)         \
	NODE(3, corner, d)

// EDGES loads a pair of cell.squared from the cells at R4 and R5. The first of
// the pair is a's own edge, except in the lanes where the mask is set.
#define EDGES(pair, mask, own, opposite) \
	FMOVQ (cell_squared+16*pair)(R4), F16 \
	FMOVQ (cell_squared+16*pair)(R5), F17 \
	ZIP1_2D(17, 16, 18)                   \
	ZIP1_2D(17, 16, own)                  \
	ZIP2_2D(17, 16, opposite)             \
	BIT_16B(mask, opposite, own)          \
	BIT_16B(mask, 18, opposite)

// CROSS sets out to a·b − c·d.
#define CROSS(a, b, c, d, out) \
	FMUL_2D(a, b, out) \
	FMLS_2D(c, d, out)

// GRAM takes two squared edges from a, and in dot the one between their ends.
#define GRAM(ap, aq, dot, det) \
	FADD_2D(ap, aq, det)    \
	FSUB_2D(dot, det, dot)  \
	FMUL_2D(HALF, dot, dot) \
	CROSS(ap, aq, dot, dot, det)

// DELAY reads one corner of each tetrahedron.
#define DELAY(first, second, length, delay, slack) \
	FMOVD node_passed(first), F16  \
	FMOVD node_passed(second), F17 \
	ZIP1_2D(17, 16, delay)         \
	FSUB_2D(TA, delay, delay)      \
	MOV_16B(length, slack)         \
	FMLS_2D(delay, delay, slack)

// OFFER lowers BEST to OFFERED where least is above zero and most is below LIMIT.
// Neither holds for the NaN that a negative slack gives, as does a corner with no time yet.
#define OFFER(least, most) \
	FCMGT0_2D(least, INSIDE)          \
	FCMGT_2D(most, LIMIT, LIMIT)      \
	AND_16B(LIMIT, INSIDE, INSIDE)    \
	FMINNM_2D(BEST, OFFERED, OFFERED) \
	BIT_16B(INSIDE, OFFERED, BEST)

// EDGE is fromEdge, less ta. The determinant is that of this edge and av.
#define EDGE(length, d, slack, w, det) \
	FABS_2D(det, ROOT)                \
	FMUL_2D(slack, ROOT, ROOT)        \
	FSQRT_2D(ROOT, ROOT)              \
	CROSS(w, slack, d, ROOT, AT1)     \
	FMUL_2D(length, slack, LIMIT)     \
	FMLA_2D(d, w, ROOT)               \
	FDIV_2D(length, ROOT, OFFERED)    \
	OFFER(AT1, AT1)

// FACE is fromFace, less ta, on the triangle apq.
#define FACE(av, ap, aq, g, det, d1, d2, w1, w2) \
	CROSS(aq, d1, g, d2, S1)        \
	CROSS(ap, d2, g, d1, S2)        \
	MOV_16B(det, SLACK)             \
	FMLS_2D(d1, S1, SLACK)          \
	FMLS_2D(d2, S2, SLACK)          \
	CROSS(aq, w1, g, w2, P1)        \
	CROSS(ap, w2, g, w1, P2)        \
	CROSS(av, det, w1, P1, ROOT)    \
	FMLS_2D(w2, P2, ROOT)           \
	FABS_2D(ROOT, ROOT)             \
	FMUL_2D(SLACK, ROOT, ROOT)      \
	FSQRT_2D(ROOT, ROOT)            \
	CROSS(P1, SLACK, S1, ROOT, AT1) \
	CROSS(P2, SLACK, S2, ROOT, AT2) \
	FMUL_2D(det, SLACK, LIMIT)      \
	FMLA_2D(d1, P1, ROOT)           \
	FMLA_2D(d2, P2, ROOT)           \
	FDIV_2D(det, ROOT, OFFERED)     \
	FMIN_2D(AT1, AT2, S1)           \
	FADD_2D(AT1, AT2, S2)           \
	OFFER(S1, S2)

#define LOWER(node, time) \
	FMOVD   node_time(node), F18 \
	FMINNMD time, F18            \
	FMOVD   F18, node_time(node)

// ARRIVE gives ta + BEST to a corner of each tetrahedron, one after the other, as they may be the same node.
#define ARRIVE(first, second) \
	FADD_2D(TA, BEST, 16) \
	ZIP2_2D(16, 16, 17)   \
	LOWER(first, F16)     \
	LOWER(second, F17)

// func passThroughWallNEON(nodes []node, cells []cell, corners []int32, ta float64)
TEXT ·passThroughWallNEON(SB), NOSPLIT, $0-80
	MOVD  nodes_base+0(FP), R0
	MOVD  cells_base+24(FP), R1
	MOVD  corners_base+48(FP), R2
	MOVD  corners_len+56(FP), R3
	FMOVD ta+72(FP), F31
	VDUP  V31.D[0], V31.D2
	FMOVD $0.5, F30
	VDUP  V30.D[0], V30.D2
	MOVD  $1, R4
	VDUP  R4, V28.D2
	VADD  V28.D2, V28.D2, V29.D2
	MOVD  ZR, R5

fetch:
	MOVWU (R2)(R5<<2), R4
	AND   $~3, R4
	ADD   R4<<4, R1, R4
	PRFM  (R4), PLDL1KEEP
	ADD   $1, R5
	CMP   R3, R5
	BLT   fetch

pair:
	// The last of an odd number fills both lanes.
	MOVWU.P 4(R2), R4
	MOVD    R4, R5
	SUBS    $2, R3
	BLT     solve
	MOVWU.P 4(R2), R5

solve:
	FMOVD  R4, F21
	VMOV   R5, V21.D[1]
	VCMTST V29.D2, V21.D2, V19.D2    // x, y and z of passThroughWallGo
	VCMTST V28.D2, V21.D2, V20.D2
	VEOR   V19.B16, V20.B16, V21.B16
	CELL(R4, R8, R9, R10)
	CELL(R5, R11, R12, R13)
	EDGES(0, 19, AB, DOT_CD)
	EDGES(1, 20, AC, DOT_BD)
	EDGES(2, 21, AD, DOT_BC)
	GRAM(AB, AC, DOT_BC, DET_BC)
	GRAM(AB, AD, DOT_BD, DET_BD)
	GRAM(AC, AD, DOT_CD, DET_CD)
	DELAY(R8, R11, AB, DELAY_B, SLACK_B)
	DELAY(R9, R12, AC, DELAY_C, SLACK_C)
	DELAY(R10, R13, AD, DELAY_D, SLACK_D)

	FSQRT_2D(AB, BEST)
	EDGE(AC, DELAY_C, SLACK_C, DOT_BC, DET_BC)
	EDGE(AD, DELAY_D, SLACK_D, DOT_BD, DET_BD)
	FACE(AB, AC, AD, DOT_CD, DET_CD, DELAY_C, DELAY_D, DOT_BC, DOT_BD)
	ARRIVE(R8, R11)

	FSQRT_2D(AC, BEST)
	EDGE(AB, DELAY_B, SLACK_B, DOT_BC, DET_BC)
	EDGE(AD, DELAY_D, SLACK_D, DOT_CD, DET_CD)
	FACE(AC, AB, AD, DOT_BD, DET_BD, DELAY_B, DELAY_D, DOT_BC, DOT_CD)
	ARRIVE(R9, R12)

	FSQRT_2D(AD, BEST)
	EDGE(AB, DELAY_B, SLACK_B, DOT_BD, DET_BD)
	EDGE(AC, DELAY_C, SLACK_C, DOT_CD, DET_CD)
	FACE(AD, AB, AC, DOT_BC, DET_BC, DELAY_B, DELAY_C, DOT_BD, DOT_CD)
	ARRIVE(R10, R13)

	CMP $0, R3
	BGT pair
	RET
