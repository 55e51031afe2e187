// The parts that the AVX2 and AVX-512 forms of passThroughWall share.

// The lanes hold the corners b, d, c and d again. In each, v is the lane's own
// corner and p and q are the other two, which these permutations bring in.
#define TO_P $0x89
#define TO_Q $0x12

// For each corner, the VPERMILPD controls that put its own edge first in each
// pair of cell.squared: 32 bytes for the first two pairs, and 32 for the third.
DATA swaps<>+0x08(SB)/8, $2
DATA swaps<>+0x18(SB)/8, $2
DATA swaps<>+0x28(SB)/8, $2
DATA swaps<>+0x38(SB)/8, $2
DATA swaps<>+0x48(SB)/8, $2
DATA swaps<>+0x50(SB)/8, $2
DATA swaps<>+0x60(SB)/8, $2
DATA swaps<>+0x70(SB)/8, $2
DATA swaps<>+0x80(SB)/8, $2
DATA swaps<>+0x98(SB)/8, $2
DATA swaps<>+0xa0(SB)/8, $2
DATA swaps<>+0xb0(SB)/8, $2
DATA swaps<>+0xc0(SB)/8, $2
DATA swaps<>+0xd0(SB)/8, $2
DATA swaps<>+0xe8(SB)/8, $2
DATA swaps<>+0xf8(SB)/8, $2
GLOBL swaps<>(SB), RODATA|NOPTR, $256

#define SPLAT(name, value) \
	DATA name+0(SB)/8, value  \
	DATA name+8(SB)/8, value  \
	DATA name+16(SB)/8, value \
	DATA name+24(SB)/8, value \
	DATA name+32(SB)/8, value \
	DATA name+40(SB)/8, value \
	DATA name+48(SB)/8, value \
	DATA name+56(SB)/8, value \
	GLOBL name(SB), RODATA|NOPTR, $64

SPLAT(half<>, $0.5)
SPLAT(magnitude<>, $0x7fffffffffffffff)

// NODE points a register at the corner whose number differs from a's (BX) by k.
#define NODE(k, out) \
	MOVL BX, out                      \
	XORL $k, out                      \
	MOVL cell_nodes(AX)(out*4), out   \
	SHLQ $5, out                      \
	ADDQ DI, out

// LOAD reads the corner at the given address. It points b, c and d at the other
// nodes, and sets two registers to the cell's edges and one to the nodes' passed times.
#define LOAD(corner, b, c, d, first, third, passed) \
	MOVL           corner, AX                   \
	MOVL           AX, BX                       \
	ANDL           $3, BX                       \
	SUBL           BX, AX                       \
	SHLQ           $4, AX                       \
	ADDQ           SI, AX                       \
	NODE(1, b)                                  \
	NODE(2, c)                                  \
	NODE(3, d)                                  \
	SHLL           $6, BX                       \
	VMOVUPD        cell_squared(AX), first      \
	VBROADCASTF128 (cell_squared+32)(AX), third \
	VPERMILPD      (R11)(BX*1), first, first    \
	VPERMILPD      32(R11)(BX*1), third, third  \
	VMOVDDUP       node_passed(b), X4           \
	VBROADCASTSD   node_passed(c), passed       \
	VBLENDPD       $4, passed, Y4, Y4           \
	VBROADCASTSD   node_passed(d), passed       \
	VBLENDPD       $10, passed, Y4, passed

// STORE lowers the times of b, c and d to those in Y13.
#define STORE(b, c, d) \
	VEXTRACTF128 $1, Y13, X1           \
	VUNPCKHPD    X13, X13, X2          \
	VMINSD       node_time(b), X13, X0 \
	VMINSD       node_time(c), X1, X1  \
	VMINSD       node_time(d), X2, X2  \
	VMOVSD       X0, node_time(b)      \
	VMOVSD       X1, node_time(c)      \
	VMOVSD       X2, node_time(d)

// The macros below serve both kernels. Each kernel defines the registers V0 to V15, and
// OFFER(low, high, limit). That lowers the best delay in V13 to the one in V8, where low is
// above 0 and high is below limit. Neither holds for the NaN that a corner with no time yet gives.

// EDGE is fromEdge, less ta.
#define EDGE(length, d, w) \
	VMULPD  d, d, V8                \
	VSUBPD  V8, length, V10         \
	VMULPD  V0, length, V8          \
	VMULPD  w, w, V9                \
	VSUBPD  V9, V8, V8              \
	VANDPD  magnitude<>(SB), V8, V8 \
	VMULPD  V10, V8, V8             \
	VSQRTPD V8, V8                  \
	VMULPD  w, V10, V9              \
	VMULPD  d, V8, V11              \
	VSUBPD  V11, V9, V9             \
	VMULPD  length, V10, V10        \
	VMULPD  d, w, V11               \
	VADDPD  V11, V8, V8             \
	VDIVPD  length, V8, V8          \
	OFFER(V9, V9, V10)

// CROSS sets out to a·b − c·d.
#define CROSS(a, b, c, d, out) \
	VMULPD c, d, V12 \
	VMULPD a, b, out \
	VSUBPD V12, out, out

// LESS takes a·b from a register.
#define LESS(a, b, from) \
	VMULPD a, b, V12 \
	VSUBPD V12, from, from

// SOLVE takes what LOAD put in V2, V3 and V5, and leaves the new times in V13.
// It tries the straight line, the two edges and then the face.
#define SOLVE \
	VUNPCKLPD V3, V2, V0 /* av */        \
	VUNPCKHPD V3, V2, V1 /* pq */        \
	VPERMPD TO_P, V0, V2 /* ap */        \
	VPERMPD TO_Q, V0, V3 /* aq */        \
	VSUBPD  V14, V5, V5                  \
	VPERMPD TO_P, V5, V4 /* d1 */        \
	VPERMPD TO_Q, V5, V5 /* d2 */        \
	VPERMPD TO_Q, V1, V8                 \
	VADDPD  V0, V2, V6                   \
	VSUBPD  V8, V6, V6                   \
	VMULPD  half<>(SB), V6, V6 /* w1 */  \
	VPERMPD TO_P, V1, V8                 \
	VADDPD  V0, V3, V7                   \
	VSUBPD  V8, V7, V7                   \
	VMULPD  half<>(SB), V7, V7 /* w2 */  \
	VSQRTPD V0, V13                      \
	EDGE(V2, V4, V6)                     \
	EDGE(V3, V5, V7)                     \
	VADDPD  V2, V3, V8                   \
	VSUBPD  V1, V8, V1                   \
	VMULPD  half<>(SB), V1, V1 /* g */   \
	CROSS(V3, V6, V1, V7, V9) /* p1 */   \
	CROSS(V2, V7, V1, V6, V10) /* p2 */  \
	CROSS(V2, V3, V1, V1, V11) /* det */ \
	VMULPD  V11, V0, V0                  \
	LESS(V6, V9, V0)                     \
	LESS(V7, V10, V0)                    \
	VANDPD  magnitude<>(SB), V0, V0      \
	CROSS(V3, V4, V1, V5, V6) /* s1 */   \
	CROSS(V2, V5, V1, V4, V7) /* s2 */   \
	VMOVAPD V11, V1                      \
	LESS(V4, V6, V1)                     \
	LESS(V5, V7, V1) /* slack */         \
	VMULPD  V1, V0, V0                   \
	VSQRTPD V0, V0 /* root */            \
	VMULPD  V4, V9, V8                   \
	VMULPD  V5, V10, V12                 \
	VADDPD  V12, V8, V8                  \
	VADDPD  V0, V8, V8                   \
	VDIVPD  V11, V8, V8                  \
	CROSS(V9, V1, V6, V0, V2) /* at1 */  \
	CROSS(V10, V1, V7, V0, V3) /* at2 */ \
	VMULPD  V11, V1, V1                  \
	VADDPD  V2, V3, V4                   \
	VMINPD  V2, V3, V2                   \
	OFFER(V2, V4, V1)                    \
	VADDPD  V14, V13, V13
