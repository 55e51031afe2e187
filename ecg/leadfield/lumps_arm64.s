#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// func slopeVector(slope *[3]Channels, own *Channels, z []Channels, terms []slopeTerm)
TEXT ·slopeVector(SB), NOSPLIT, $0-64
	MOVD  slope+0(FP), R0
	MOVD  own+8(FP), R1
	MOVD  z_base+16(FP), R2
	MOVD  terms_base+40(FP), R3
	MOVD  terms_len+48(FP), R4
	FLDPQ (R1), (F30, F31)
	ZERO8(V0, V1)
	ZERO8(V2, V3)
	ZERO8(V4, V5)

term:
	MOVWU slopeTerm_group(R3), R1
	FMOVQ (slopeTerm_perMm-4)(R3), F18 // from lane 1, so as not to read past the term
	ADD   R1<<5, R2, R1
	FLDPQ (R1), (F16, F17)
	SUB8(30, 16, 16)                   // the rise
	TERM8(18, 1, 16, 0)
	TERM8(18, 2, 16, 2)
	TERM8(18, 3, 16, 4)
	ADD   $slopeTerm__size, R3
	SUBS  $1, R4
	BGT   term
	FSTPQ (F0, F1), (R0)
	FSTPQ (F2, F3), 32(R0)
	FSTPQ (F4, F5), 64(R0)
	RET

// ALONG sets out to the current for the two groups' slopes along an axis. They
// are at R7 and R8, and x, y and z of crossGo are in V16 from lane 1 on.
#define ALONG(axis, out) \
	FLDPQ (32*axis)(R7), (F2, F3) \
	FLDPQ (32*axis)(R8), (F4, F5) \
	ADD8(4, 2, 2)                 \
	SCALE8(16, axis+1, 2, out)

// func crossVector(w []Channels, slopes [][3]Channels, borders []border, factors []float32, isotropic, fibre float32)
TEXT ·crossVector(SB), NOSPLIT, $0-104
	MOVD  w_base+0(FP), R0
	MOVD  slopes_base+24(FP), R1
	MOVD  borders_base+48(FP), R2
	MOVD  borders_len+56(FP), R3
	MOVD  factors_base+72(FP), R4
	FMOVS isotropic+96(FP), F30
	FMOVS fibre+100(FP), F31

border:
	MOVWU border_a(R2), R5
	MOVWU border_b(R2), R6
	FMOVS (R4)(R5<<2), F18
	FMOVS (R4)(R6<<2), F19
	FADDS F18, F19
	FMULS F30, F19, F18
	FMULS F31, F19

	// Each part's three values load into lanes 1 to 3, and lane 0 goes unused.
	FMOVQ (border_isotropic-4)(R2), F16
	FMOVQ (border_fibre-4)(R2), F17
	VMOV  ZR, V16.S[0]                  // a group's number would be a subnormal float
	FMUL_LANE(18, 0, 16, 16)
	FMUL_LANE(19, 0, 17, 17)
	FADD_4S(17, 16, 16)

	ADD R5<<1, R5, R7
	ADD R6<<1, R6, R8
	ADD R7<<5, R1, R7
	ADD R8<<5, R1, R8
	ALONG(0, 0)
	ALONG(1, 2)
	ADD8(2, 0, 0)
	ALONG(2, 2)
	ADD8(2, 0, 0)

	ADD   R5<<5, R0, R5
	ADD   R6<<5, R0, R6
	FLDPQ (R5), (F2, F3)
	FLDPQ (R6), (F4, F5)
	ADD8(0, 2, 2)
	SUB8(0, 4, 4)
	FSTPQ (F2, F3), (R5)
	FSTPQ (F4, F5), (R6)
	ADD   $border__size, R2
	SUBS  $1, R3
	BGT   border
	RET
