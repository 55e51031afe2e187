#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// BOUNDS spreads the shift in F29 over V29, turns the count of bins in R1 into
// the last one's index in V30, and clears V31.
#define BOUNDS \
	VDUP   V29.S[0], V29.S4 \
	SUB    $1, R1           \
	SCVTFS R1, F30          \
	VDUP   V30.S[0], V30.S4 \
	VEOR   V31.B16, V31.B16, V31.B16

// BINS_OF puts the bins of the next four times at R2 in V17, and their places in V16.
// The minimum gives the last bin for a NaN.
#define BINS_OF \
	VLD1.P 16(R2), [V16.S4] \
	FADD_4S(29, 16, 16)     \
	FMINNM_4S(30, 16, 16)   \
	FMAX_4S(31, 16, 16)     \
	FCVTZS_4S(16, 17)

// DEPOSIT adds node k's weights, the next at R4, to its bin.
#define DEPOSIT(k) \
	VMOV    V17.S[k], R1     \
	ADD     R1<<6, R0, R1    \
	FLDPQ.P 32(R4), (F4, F5) \
	FLDPQ   (R1), (F0, F1)   \
	FLDPQ   32(R1), (F2, F3) \
	ADD8(4, 0, 0)            \
	TERM8(16, k, 4, 2)       \
	FSTPQ   (F0, F1), (R1)   \
	FSTPQ   (F2, F3), 32(R1)

// func depositVector(bins []bin, times []float32, weights []Channels, shift float32)
TEXT ·depositVector(SB), NOSPLIT, $0-76
	MOVD  bins_base+0(FP), R0
	MOVD  bins_len+8(FP), R1
	MOVD  times_base+24(FP), R2
	MOVD  times_len+32(FP), R3
	MOVD  weights_base+48(FP), R4
	FMOVS shift+72(FP), F29
	BOUNDS

loop:
	BINS_OF
	SCVTF_4S(17, 18)
	FSUB_4S(18, 16, 16)
	DEPOSIT(0)
	DEPOSIT(1)
	DEPOSIT(2)
	DEPOSIT(3)
	SUBS $4, R3
	BGT  loop
	RET

// PRODUCT multiplies node k's weights, the next at R4, by its bin's derivatives,
// and adds the channels in pairs.
#define PRODUCT(k, out) \
	VMOV    V17.S[k], R1     \
	ADD     R1<<5, R0, R1    \
	FLDPQ.P 32(R4), (F4, F5) \
	FLDPQ   (R1), (F6, F7)   \
	MUL8(4, 6, 6)            \
	FADDP_4S(7, 6, out)

// func collectVector(byTime []float32, bySteps []Channels, times []float32, weights []Channels, shift float32)
TEXT ·collectVector(SB), NOSPLIT, $0-100
	MOVD  byTime_base+0(FP), R5
	MOVD  bySteps_base+24(FP), R0
	MOVD  bySteps_len+32(FP), R1
	MOVD  times_base+48(FP), R2
	MOVD  times_len+56(FP), R3
	MOVD  weights_base+72(FP), R4
	FMOVS shift+96(FP), F29
	BOUNDS

loop:
	BINS_OF
	PRODUCT(0, 0)
	PRODUCT(1, 1)
	PRODUCT(2, 2)
	PRODUCT(3, 3)
	FADDP_4S(1, 0, 0)      // nodes 0 and 1: two sums of four channels each
	FADDP_4S(3, 2, 2)      // nodes 2 and 3
	FADDP_4S(2, 0, 0)
	FNEG_4S(0, 0)
	VST1.P [V0.S4], 16(R5)
	SUBS   $4, R3
	BGT    loop
	RET

// func convolveVector(out, in []Channels, taps []float32)
TEXT ·convolveVector(SB), NOSPLIT, $0-72
	MOVD out_base+0(FP), R0
	MOVD out_len+8(FP), R1
	MOVD in_base+24(FP), R2
	MOVD taps_base+48(FP), R3
	MOVD taps_len+56(FP), R4
	ADD  R4<<2, R3, R4        // the end of the taps

sample:
	ZERO8(V0, V1)
	MOVD R2, R5
	MOVD R3, R6

tap:
	FLDPQ.P 32(R5), (F2, F3)
	FMOVS.P 4(R6), F4
	TERM8(4, 0, 2, 0)
	CMP     R4, R6
	BLO     tap
	FSTPQ.P (F0, F1), 32(R0)
	ADD     $32, R2
	SUBS    $1, R1
	BGT     sample
	RET

// func flowVector(w, z []Channels, start []int32, links []link, isotropic, fibre float32)
TEXT ·flowVector(SB), NOSPLIT, $0-104
	MOVD  w_base+0(FP), R0
	MOVD  w_len+8(FP), R1
	MOVD  z_base+24(FP), R2
	MOVD  start_base+48(FP), R3
	MOVD  links_base+72(FP), R4
	FMOVS isotropic+96(FP), F30
	FMOVS fibre+100(FP), F31
	MOVD  R0, R5                // w at node a
	MOVD  R2, R6                // z at node a

node:
	LDPW    (R3), (R7, R8)
	FLDPQ.P 32(R6), (F0, F1)
	FLDPQ   (R5), (F2, F3)
	SUBS    R7, R8
	BEQ     next

link:
	MOVWU link_node(R4), R7
	FMOVS link_isotropic(R4), F16
	FMOVS link_fibre(R4), F17
	FMULS F30, F16
	FMULS F31, F17
	FADDS F17, F16
	ADD   R7<<5, R2, R9
	ADD   R7<<5, R0, R10
	FLDPQ (R9), (F4, F5)
	FLDPQ (R10), (F6, F7)
	SUB8(4, 0, 4)
	SCALE8(16, 0, 4, 4)           // the current
	ADD8(4, 2, 2)
	SUB8(4, 6, 6)
	FSTPQ (F6, F7), (R10)
	ADD   $link__size, R4
	SUBS  $1, R8
	BNE   link

next:
	FSTPQ.P (F2, F3), 32(R5)
	ADD     $4, R3
	SUBS    $1, R1
	BGT     node
	RET
