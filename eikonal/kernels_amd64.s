#include "go_asm.h"
#include "textflag.h"

// LOAD_WAVE puts the wave at AX in registers: its rows in R8-R11, their
// weights in Y8-Y11, its delay in Y12 and its id in Y13.
#define LOAD_WAVE \
	MOVQ         (wave_rows+0)(AX), R8      \
	MOVQ         (wave_rows+24)(AX), R9     \
	MOVQ         (wave_rows+48)(AX), R10    \
	MOVQ         (wave_rows+72)(AX), R11    \
	VPBROADCASTW (wave_weights+0)(AX), Y8   \
	VPBROADCASTW (wave_weights+2)(AX), Y9   \
	VPBROADCASTW (wave_weights+4)(AX), Y10  \
	VPBROADCASTW (wave_weights+6)(AX), Y11  \
	VPBROADCASTW wave_delay(AX), Y12        \
	VPBROADCASTW wave_id(AX), Y13

// BLEND puts the wave's 16 times from a byte offset on in Y0.
#define BLEND(offset) \
	VPMULHUW (R8)(offset*1), Y8, Y0   \
	VPMULHUW (R9)(offset*1), Y9, Y1   \
	VPMULHUW (R10)(offset*1), Y10, Y2 \
	VPMULHUW (R11)(offset*1), Y11, Y3 \
	VPADDUSW Y1, Y0, Y0               \
	VPADDUSW Y3, Y2, Y2               \
	VPADDUSW Y12, Y0, Y0              \
	VPADDUSW Y2, Y0, Y0

// CLAIM lowers the 16 ticks at byte offset AX, and takes those that it lowers.
#define CLAIM \
	BLEND(AX)                          \
	VMOVDQU   (DI)(AX*1), Y1           \
	VPMINUW   Y1, Y0, Y0               \
	VMOVDQU   Y0, (DI)(AX*1)           \
	VPCMPEQW  Y1, Y0, Y1               \
	VPBLENDVB Y1, (SI)(AX*1), Y13, Y2  \
	VMOVDQU   Y2, (SI)(AX*1)

// func lowerCeilingsAVX2(ceilings []uint16, w *wave, from int)
TEXT ·lowerCeilingsAVX2(SB), NOSPLIT, $0-40
	MOVQ w+24(FP), AX
	LOAD_WAVE
	MOVQ ceilings_base+0(FP), DI
	MOVQ ceilings_len+8(FP), CX
	MOVQ from+32(FP), BX
	SHLQ $1, BX

group:
	BLEND(BX)
	VPMINUW (DI), Y0, Y0
	VMOVDQU Y0, (DI)
	ADDQ    $32, BX
	ADDQ    $32, DI
	SUBQ    $16, CX
	JG      group
	VZEROUPPER
	RET

// func lowerTicksAVX2(ticks, owners, ceilings []uint16, w *wave)
TEXT ·lowerTicksAVX2(SB), NOSPLIT, $0-80
	MOVQ w+72(FP), AX
	LOAD_WAVE
	MOVQ ticks_base+0(FP), DI
	MOVQ owners_base+24(FP), SI
	MOVQ ceilings_base+48(FP), R12
	MOVQ ticks_len+8(FP), CX
	SHLQ $1, CX                    // bytes of ticks
	MOVQ CX, BX                    // offset of the group's earliest times
	XORQ R13, R13                  // offset of the group's ticks

group:
	BLEND(BX)
	VPMINUW   (R12), Y0, Y1
	VPCMPEQW  Y0, Y1, Y1
	VPMOVMSKB Y1, DX
	ANDL      $0x55555555, DX // bit 2i: block i may be won
	JZ        next

block:
	BSFL DX, AX
	SHLQ $5, AX
	ADDQ R13, AX

	// The next blocks lie beside this one, so are likely to be wanted too.
	PREFETCHT0 256(R8)(AX*1)
	PREFETCHT0 256(R9)(AX*1)
	PREFETCHT0 256(R10)(AX*1)
	PREFETCHT0 256(R11)(AX*1)
	CLAIM
	ADDQ $32, AX
	CLAIM
	LEAL -1(DX), AX
	ANDL AX, DX
	JNZ  block

next:
	ADDQ $32, BX
	ADDQ $32, R12
	ADDQ $1024, R13
	CMPQ R13, CX
	JL   group
	VZEROUPPER
	RET

// A whole block fits in one register. The blocks of four groups are chosen before any
// is read, so that the loop over them has fewer ends for the processor to mispredict.
//
// func lowerTicksAVX512(ticks, owners, ceilings []uint16, w *wave)
TEXT ·lowerTicksAVX512(SB), NOSPLIT, $0-80
	MOVQ w+72(FP), AX
	LOAD_WAVE
	VPBROADCASTW X8, Z8
	VPBROADCASTW X9, Z9
	VPBROADCASTW X10, Z10
	VPBROADCASTW X11, Z11
	VPBROADCASTW X12, Z12
	VPBROADCASTW X13, Z13
	MOVQ ticks_base+0(FP), DI
	MOVQ owners_base+24(FP), SI
	MOVQ ceilings_base+48(FP), R12
	MOVQ ticks_len+8(FP), R14
	SHLQ $1, R14                   // bytes of ticks
	MOVQ R14, BX                   // offset of the group's earliest times
	XORQ R13, R13                  // offset of the group's ticks

groups:
	MOVQ R13, R15
	XORQ DX, DX   // bit i: the block at R15 + 64i may be won
	XORQ CX, CX

group:
	BLEND(BX)
	VPCMPUW $2, (R12), Y0, K1
	KMOVW   K1, AX
	SHLQ    CX, AX
	ORQ     AX, DX
	ADDQ    $32, BX
	ADDQ    $32, R12
	ADDQ    $1024, R13
	ADDQ    $16, CX
	CMPQ    R13, R14
	JGE     chosen
	CMPQ    CX, $64
	JL      group

chosen:
	TESTQ DX, DX
	JZ    next

block:
	TZCNTQ    DX, AX
	SHLQ      $6, AX
	ADDQ      R15, AX
	VPMULHUW  (R8)(AX*1), Z8, Z0
	VPMULHUW  (R9)(AX*1), Z9, Z1
	VPMULHUW  (R10)(AX*1), Z10, Z2
	VPMULHUW  (R11)(AX*1), Z11, Z3
	VPADDUSW  Z1, Z0, Z0
	VPADDUSW  Z3, Z2, Z2
	VPADDUSW  Z12, Z0, Z0
	VPADDUSW  Z2, Z0, Z0
	VMOVDQU16 (DI)(AX*1), Z1
	VMOVDQU16 (SI)(AX*1), Z2
	VPCMPUW   $1, Z1, Z0, K1
	VPMINUW   Z1, Z0, Z0
	VMOVDQU16 Z13, K1, Z2
	VMOVDQU16 Z0, (DI)(AX*1)
	VMOVDQU16 Z2, (SI)(AX*1)
	LEAQ      -1(DX), AX
	ANDQ      AX, DX
	JNZ       block

next:
	CMPQ R13, R14
	JL   groups
	VZEROUPPER
	RET

// func toTimesAVX2(times []float32, ticks []uint16, correction []float32, tickMs, firstMs float32)
TEXT ·toTimesAVX2(SB), NOSPLIT, $0-80
	MOVQ         times_base+0(FP), DI
	MOVQ         times_len+8(FP), CX
	MOVQ         ticks_base+24(FP), SI
	MOVQ         correction_base+48(FP), DX
	VBROADCASTSS tickMs+72(FP), Y1
	VBROADCASTSS firstMs+76(FP), Y2
	XORQ         AX, AX

loop:
	VPMOVZXWD (SI)(AX*2), Y0
	VCVTDQ2PS Y0, Y0
	VMULPS    Y1, Y0, Y0
	VADDPS    Y2, Y0, Y0
	VADDPS    (DX)(AX*4), Y0, Y0
	VMOVUPS   Y0, (DI)(AX*4)
	ADDQ      $8, AX
	CMPQ      AX, CX
	JL        loop
	VZEROUPPER
	RET
