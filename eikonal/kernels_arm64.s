#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// SPLAT fills a register with the 16 bits at an offset in the wave at R0. They stay in R12.
#define SPLAT(offset, out) \
	MOVHU (offset)(R0), R12 \
	VDUP  R12, out.H8

// LOAD_WAVE puts the wave at R0 in registers: its rows in R8-R11, their weights
// in V24-V27, its delay in V28, its id in V29 and its last weight in R12 too.
#define LOAD_WAVE \
	MOVD (wave_rows+0)(R0), R8   \
	MOVD (wave_rows+24)(R0), R9  \
	MOVD (wave_rows+48)(R0), R10 \
	MOVD (wave_rows+72)(R0), R11 \
	SPLAT(wave_delay, V28)       \
	SPLAT(wave_id, V29)          \
	SPLAT(wave_weights+0, V24)   \
	SPLAT(wave_weights+2, V25)   \
	SPLAT(wave_weights+4, V26)   \
	SPLAT(wave_weights+6, V27)

// SCALE multiplies eight ticks by weight/65536, rounding down.
#define SCALE(weight, ticks, out) \
	UMULL_4S(weight, ticks, 4)  \
	UMULL2_4S(weight, ticks, 5) \
	UZP2_8H(5, 4, out)

// ROW scales a row's 16 ticks from a byte offset on, into out and the register after it.
#define ROW(row, offset, weight, out) \
	ADD   offset, row, R13 \
	FLDPQ (R13), (F2, F3)  \
	SCALE(weight, 2, out)  \
	SCALE(weight, 3, out+1)

#define ADD_ROW(row, offset, weight) \
	ROW(row, offset, weight, 2) \
	VADD V2.H8, V0.H8, V0.H8    \
	VADD V3.H8, V1.H8, V1.H8

// BLEND puts the wave's 16 times from a byte offset on in V0 and V1. The last
// weight is zero on the endocardium, and each use needs a label to skip it by.
#define BLEND(offset, label) \
	ROW(R8, offset, 24, 0)   \
	ADD_ROW(R9, offset, 25)  \
	ADD_ROW(R10, offset, 26) \
	CBZ R12, label           \
	ADD_ROW(R11, offset, 27) \
label:                       \
	UQADD_8H(28, 0, 0)       \
	UQADD_8H(28, 1, 1)

// CLAIM lowers the 16 ticks at byte offset R0, and takes those that it lowers.
#define CLAIM(label) \
	BLEND(R0, label)              \
	ADD   R0, R1, R13             \
	ADD   R0, R2, R14             \
	FLDPQ (R13), (F2, F3)         \
	FLDPQ (R14), (F4, F5)         \
	VUMIN V2.H8, V0.H8, V0.H8     \
	VUMIN V3.H8, V1.H8, V1.H8     \
	VCMEQ V2.H8, V0.H8, V2.H8     \
	VCMEQ V3.H8, V1.H8, V3.H8     \
	VBIF  V2.B16, V29.B16, V4.B16 \
	VBIF  V3.B16, V29.B16, V5.B16 \
	FSTPQ (F0, F1), (R13)         \
	FSTPQ (F4, F5), (R14)

#define PREFETCH(row) \
	ADD  R0, row, R13 \
	PRFM 256(R13), PLDL1KEEP

// func lowerCeilingsNEON(ceilings []uint16, w *wave, from int)
TEXT ·lowerCeilingsNEON(SB), NOSPLIT, $0-40
	MOVD w+24(FP), R0
	LOAD_WAVE
	MOVD ceilings_base+0(FP), R1
	MOVD ceilings_len+8(FP), R2
	MOVD from+32(FP), R3
	LSL  $1, R3

group:
	BLEND(R3, latest)
	FLDPQ   (R1), (F2, F3)
	VUMIN   V2.H8, V0.H8, V0.H8
	VUMIN   V3.H8, V1.H8, V1.H8
	FSTPQ.P (F0, F1), 32(R1)
	ADD     $32, R3
	SUBS    $16, R2
	BGT     group
	RET

// func lowerTicksNEON(ticks, owners, ceilings []uint16, w *wave)
TEXT ·lowerTicksNEON(SB), NOSPLIT, $0-80
	MOVD w+72(FP), R0
	LOAD_WAVE
	MOVD ticks_base+0(FP), R1
	MOVD owners_base+24(FP), R2
	MOVD ceilings_base+48(FP), R3
	MOVD ticks_len+8(FP), R4
	LSL  $1, R4                   // bytes of ticks
	MOVD R4, R5                   // offset of the group's earliest times
	MOVD ZR, R6                   // offset of the group's ticks

group:
	BLEND(R5, earliest)
	FLDPQ.P 32(R3), (F2, F3)
	CMHS_8H(0, 2, 0)
	CMHS_8H(1, 3, 1)
	VUZP1   V1.B16, V0.B16, V0.B16
	SHRN4_8B(0, 0)
	FMOVD   F0, R7
	ANDS    $0x1111111111111111, R7 // bit 4i: block i may be won
	BEQ     next

block:
	RBIT R7, R0
	CLZ  R0, R0
	ADD  R0<<4, R6, R0

	// The next blocks lie beside this one, so are likely to be wanted too.
	PREFETCH(R8)
	PREFETCH(R9)
	PREFETCH(R10)
	PREFETCH(R11)
	CLAIM(firstHalf)
	ADD  $32, R0
	CLAIM(secondHalf)
	SUB  $1, R7, R0
	ANDS R0, R7
	BNE  block

next:
	ADD $32, R5
	ADD $1024, R6
	CMP R4, R6
	BLT group
	RET

// TO_TIMES turns four ticks, widened to 32 bits, into ms.
#define TO_TIMES(ticks, correction) \
	UCVTF_4S(ticks, ticks)    \
	FMUL_4S(30, ticks, ticks) \
	FADD_4S(31, ticks, ticks) \
	FADD_4S(correction, ticks, ticks)

// func toTimesNEON(times []float32, ticks []uint16, correction []float32, tickMs, firstMs float32)
TEXT ·toTimesNEON(SB), NOSPLIT, $0-80
	MOVD  times_base+0(FP), R0
	MOVD  times_len+8(FP), R1
	MOVD  ticks_base+24(FP), R2
	MOVD  correction_base+48(FP), R3
	FMOVS tickMs+72(FP), F30
	FMOVS firstMs+76(FP), F31
	VDUP  V30.S[0], V30.S4
	VDUP  V31.S[0], V31.S4

loop:
	VLD1.P  16(R2), [V1.H8]
	FLDPQ.P 32(R3), (F2, F3)
	VUXTL   V1.H4, V0.S4
	VUXTL2  V1.H8, V1.S4
	TO_TIMES(0, 2)
	TO_TIMES(1, 3)
	FSTPQ.P (F0, F1), 32(R0)
	SUBS    $8, R1
	BGT     loop
	RET
