#include "textflag.h"

// LIST fetches the start, the middle and the end of a list.
#define LIST(base, length) \
	MOVQ       base, AX   \
	MOVQ       length, CX \
	PREFETCHT0 (AX)       \
	PREFETCHT0 (AX)(CX*2) \
	PREFETCHT0 -4(AX)(CX*4)

// func prefetchLists(a, b, c []int32)
TEXT ·prefetchLists(SB), NOSPLIT, $0-72
	LIST(a_base+0(FP), a_len+8(FP))
	LIST(b_base+24(FP), b_len+32(FP))
	LIST(c_base+48(FP), c_len+56(FP))
	RET

// func prefetchItems(items unsafe.Pointer, step uintptr, indices []int32)
TEXT ·prefetchItems(SB), NOSPLIT, $0-40
	MOVQ items+0(FP), SI
	MOVQ step+8(FP), BX
	MOVQ indices_base+16(FP), DX
	MOVQ indices_len+24(FP), CX
	JMP  test

fetch:
	MOVL       (DX)(CX*4), AX
	IMULQ      BX, AX
	PREFETCHT0 (SI)(AX*1)

test:
	DECQ CX
	JGE  fetch
	RET
