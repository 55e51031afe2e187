#include "go_asm.h"
#include "textflag.h"

// LAST_BIN turns the count of bins in AX into the last one's index in Y14.
#define LAST_BIN \
	DECQ         AX           \
	VCVTSI2SSQ   AX, X14, X14 \
	VBROADCASTSS X14, Y14     \
	VXORPS       Y15, Y15, Y15

// BINS_OF puts the bins of the eight times at SI in Y1, and their places in Y0.
// The minimum gives the last bin for a NaN.
#define BINS_OF \
	VADDPS     (SI), Y13, Y0 \
	VMINPS     Y14, Y0, Y0   \
	VMAXPS     Y15, Y0, Y0   \
	VCVTTPS2DQ Y0, Y1

// DEPOSIT adds node k's weights to its bin. The stack holds the eight bins'
// offsets and then the eight fractions.
#define DEPOSIT(k) \
	MOVL         (4*k)(SP), AX         \
	VMOVUPS      (32*k)(DX), Y2        \
	VBROADCASTSS (32+4*k)(SP), Y3      \
	VMULPS       Y2, Y3, Y3            \
	VADDPS       (DI)(AX*1), Y2, Y2    \
	VADDPS       32(DI)(AX*1), Y3, Y3  \
	VMOVUPS      Y2, (DI)(AX*1)        \
	VMOVUPS      Y3, 32(DI)(AX*1)

// func depositVector(bins []bin, times []float32, weights []Channels, shift float32)
TEXT ·depositVector(SB), NOSPLIT, $64-76
	MOVQ         bins_base+0(FP), DI
	MOVQ         bins_len+8(FP), AX
	MOVQ         times_base+24(FP), SI
	MOVQ         times_len+32(FP), CX
	MOVQ         weights_base+48(FP), DX
	VBROADCASTSS shift+72(FP), Y13
	LAST_BIN

loop:
	BINS_OF
	VCVTDQ2PS Y1, Y2
	VSUBPS    Y2, Y0, Y0
	VPSLLD    $6, Y1, Y1
	VMOVDQU   Y1, 0(SP)
	VMOVUPS   Y0, 32(SP)
	DEPOSIT(0)
	DEPOSIT(1)
	DEPOSIT(2)
	DEPOSIT(3)
	DEPOSIT(4)
	DEPOSIT(5)
	DEPOSIT(6)
	DEPOSIT(7)
	ADDQ      $32, SI
	ADDQ      $256, DX
	SUBQ      $8, CX
	JG        loop
	VZEROUPPER
	RET

// PRODUCT multiplies node k's weights by its bin's derivatives.
#define PRODUCT(k, out) \
	MOVL    (4*k)(SP), AX   \
	VMOVUPS (32*k)(DX), out \
	VMULPS  (BX)(AX*1), out, out

// func collectVector(byTime []float32, bySteps []Channels, times []float32, weights []Channels, shift float32)
TEXT ·collectVector(SB), NOSPLIT, $32-100
	MOVQ         byTime_base+0(FP), DI
	MOVQ         bySteps_base+24(FP), BX
	MOVQ         bySteps_len+32(FP), AX
	MOVQ         times_base+48(FP), SI
	MOVQ         times_len+56(FP), CX
	MOVQ         weights_base+72(FP), DX
	VBROADCASTSS shift+96(FP), Y13
	LAST_BIN

loop:
	BINS_OF
	VPSLLD     $5, Y1, Y1
	VMOVDQU    Y1, 0(SP)
	PRODUCT(0, Y0)
	PRODUCT(1, Y1)
	PRODUCT(2, Y2)
	PRODUCT(3, Y3)
	PRODUCT(4, Y4)
	PRODUCT(5, Y5)
	PRODUCT(6, Y6)
	PRODUCT(7, Y7)
	VHADDPS    Y1, Y0, Y0
	VHADDPS    Y3, Y2, Y2
	VHADDPS    Y5, Y4, Y4
	VHADDPS    Y7, Y6, Y6
	VHADDPS    Y2, Y0, Y0        // nodes 0-3: the sum of four channels in each half
	VHADDPS    Y6, Y4, Y4        // nodes 4-7
	VPERM2F128 $0x20, Y4, Y0, Y1
	VPERM2F128 $0x31, Y4, Y0, Y2
	VADDPS     Y2, Y1, Y1
	VSUBPS     Y1, Y15, Y1
	VMOVUPS    Y1, (DI)
	ADDQ       $32, SI
	ADDQ       $32, DI
	ADDQ       $256, DX
	SUBQ       $8, CX
	JG         loop
	VZEROUPPER
	RET

// TAP adds a tap's share to the sum of the sample k further on.
#define TAP(k, sum) \
	VMULPS (32*k)(SI)(AX*8), Y8, Y9 \
	VADDPS Y9, sum, sum

// Eight samples at a time keep each addition from waiting for the last.
//
// func convolveVector(out, in []Channels, taps []float32)
TEXT ·convolveVector(SB), NOSPLIT, $0-72
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), CX
	MOVQ in_base+24(FP), SI
	MOVQ taps_base+48(FP), DX
	MOVQ taps_len+56(FP), BX
	SHLQ $2, BX

eight:
	CMPQ CX, $8
	JL   rest
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	VXORPS Y4, Y4, Y4
	VXORPS Y5, Y5, Y5
	VXORPS Y6, Y6, Y6
	VXORPS Y7, Y7, Y7
	XORQ   AX, AX

taps:
	VBROADCASTSS (DX)(AX*1), Y8
	TAP(0, Y0)
	TAP(1, Y1)
	TAP(2, Y2)
	TAP(3, Y3)
	TAP(4, Y4)
	TAP(5, Y5)
	TAP(6, Y6)
	TAP(7, Y7)
	ADDQ    $4, AX
	CMPQ    AX, BX
	JL      taps
	VMOVUPS Y0, 0(DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	VMOVUPS Y4, 128(DI)
	VMOVUPS Y5, 160(DI)
	VMOVUPS Y6, 192(DI)
	VMOVUPS Y7, 224(DI)
	ADDQ    $256, SI
	ADDQ    $256, DI
	SUBQ    $8, CX
	JMP     eight

rest:
	TESTQ CX, CX
	JZ    done

sample:
	VXORPS Y0, Y0, Y0
	XORQ   AX, AX

tap:
	VBROADCASTSS (DX)(AX*1), Y1
	VMULPS       (SI)(AX*8), Y1, Y1
	VADDPS       Y1, Y0, Y0
	ADDQ         $4, AX
	CMPQ         AX, BX
	JL           tap
	VMOVUPS      Y0, (DI)
	ADDQ         $32, SI
	ADDQ         $32, DI
	DECQ         CX
	JG           sample

done:
	VZEROUPPER
	RET

// func flowVector(w, z []Channels, start []int32, links []link, isotropic, fibre float32)
TEXT ·flowVector(SB), NOSPLIT, $0-104
	MOVQ         w_base+0(FP), DI
	MOVQ         w_len+8(FP), CX
	MOVQ         z_base+24(FP), SI
	MOVQ         start_base+48(FP), BX
	MOVQ         links_base+72(FP), DX
	VBROADCASTSS isotropic+96(FP), Y14
	VBROADCASTSS fibre+100(FP), Y13
	XORQ         R8, R8                // the offset of node a

node:
	MOVL    4(BX), R9
	SUBL    (BX), R9
	JZ      next
	VMOVUPS (SI)(R8*1), Y0
	VMOVUPS (DI)(R8*1), Y1

link:
	MOVL         link_node(DX), AX
	SHLQ         $5, AX
	VBROADCASTSS link_isotropic(DX), Y2
	VBROADCASTSS link_fibre(DX), Y3
	VMULPS       Y14, Y2, Y2
	VMULPS       Y13, Y3, Y3
	VADDPS       Y3, Y2, Y2
	VSUBPS       (SI)(AX*1), Y0, Y3
	VMULPS       Y2, Y3, Y3
	VADDPS       Y3, Y1, Y1
	VMOVUPS      (DI)(AX*1), Y4
	VSUBPS       Y3, Y4, Y4
	VMOVUPS      Y4, (DI)(AX*1)
	ADDQ         $link__size, DX
	DECL         R9
	JNZ          link
	VMOVUPS      Y1, (DI)(R8*1)

next:
	ADDQ $4, BX
	ADDQ $32, R8
	DECQ CX
	JG   node
	VZEROUPPER
	RET
