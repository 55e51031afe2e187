#include "textflag.h"

// func prefetchList(list []int32)
TEXT ·prefetchList(SB), NOSPLIT, $0-24
	MOVQ       list_base+0(FP), AX
	MOVQ       list_len+8(FP), CX
	PREFETCHT0 (AX)
	PREFETCHT0 (AX)(CX*2)
	PREFETCHT0 -4(AX)(CX*4)
	RET

// func prefetchItems(items unsafe.Pointer, size uintptr, corners []int32)
TEXT ·prefetchItems(SB), NOSPLIT, $0-40
	MOVQ items+0(FP), SI
	MOVQ size+8(FP), BX
	MOVQ corners_base+16(FP), DX
	MOVQ corners_len+24(FP), CX
	JMP  test

fetch:
	MOVL       (DX)(CX*4), AX
	SHRL       $2, AX
	IMULQ      BX, AX
	PREFETCHT0 (SI)(AX*1)

test:
	DECQ CX
	JGE  fetch
	RET
