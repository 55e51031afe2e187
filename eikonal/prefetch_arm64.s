#include "textflag.h"

// LIST fetches the start, the middle and the end of a list.
#define LIST(base, length) \
	MOVD base, R0        \
	MOVD length, R1      \
	PRFM (R0), PLDL1KEEP \
	ADD  R1<<1, R0       \
	PRFM (R0), PLDL1KEEP \
	ADD  R1<<1, R0       \
	SUB  $4, R0          \
	PRFM (R0), PLDL1KEEP

// func prefetchLists(a, b, c []int32)
TEXT ·prefetchLists(SB), NOSPLIT, $0-72
	LIST(a_base+0(FP), a_len+8(FP))
	LIST(b_base+24(FP), b_len+32(FP))
	LIST(c_base+48(FP), c_len+56(FP))
	RET

// func prefetchItems(items unsafe.Pointer, step uintptr, indices []int32)
TEXT ·prefetchItems(SB), NOSPLIT, $0-40
	MOVD items+0(FP), R0
	MOVD step+8(FP), R1
	MOVD indices_base+16(FP), R2
	MOVD indices_len+24(FP), R3
	B    test

fetch:
	MOVWU.P 4(R2), R4
	MUL     R1, R4
	ADD     R0, R4
	PRFM    (R4), PLDL1KEEP

test:
	SUBS $1, R3
	BGE  fetch
	RET
