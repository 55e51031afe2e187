#include "go_asm.h"
#include "textflag.h"

// RISE adds the rise in Y4, times the term's factor along an axis, to a sum.
#define RISE(axis, sum) \
	VBROADCASTSS (slopeTerm_perMm+4*axis)(DX), Y5 \
	VMULPS       Y4, Y5, Y5                       \
	VADDPS       Y5, sum, sum

// func slopeVector(slope *[3]Channels, own *Channels, z []Channels, terms []slopeTerm)
TEXT ·slopeVector(SB), NOSPLIT, $0-64
	MOVQ    slope+0(FP), DI
	MOVQ    own+8(FP), AX
	MOVQ    z_base+16(FP), SI
	MOVQ    terms_base+40(FP), DX
	MOVQ    terms_len+48(FP), CX
	VMOVUPS (AX), Y3
	VXORPS  Y0, Y0, Y0
	VXORPS  Y1, Y1, Y1
	VXORPS  Y2, Y2, Y2

term:
	MOVL    slopeTerm_group(DX), AX
	SHLQ    $5, AX
	VMOVUPS (SI)(AX*1), Y4
	VSUBPS  Y3, Y4, Y4
	RISE(0, Y0)
	RISE(1, Y1)
	RISE(2, Y2)
	ADDQ    $slopeTerm__size, DX
	DECQ    CX
	JG      term
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VZEROUPPER
	RET

// ALONG sets out to the current for the two groups' slopes along an axis. They
// are at R8 and R9, and the factors of the border's two parts are in Y1 and Y2.
#define ALONG(axis, out) \
	VBROADCASTSS (border_isotropic+4*axis)(DX), Y3 \
	VBROADCASTSS (border_fibre+4*axis)(DX), Y4     \
	VMULPS       Y1, Y3, Y3                        \
	VMULPS       Y2, Y4, Y4                        \
	VADDPS       Y4, Y3, Y3                        \
	VMOVUPS      (32*axis)(SI)(R8*1), Y4           \
	VADDPS       (32*axis)(SI)(R9*1), Y4, Y4       \
	VMULPS       Y4, Y3, out

// func crossVector(w []Channels, slopes [][3]Channels, borders []border, factors []float32, isotropic, fibre float32)
TEXT ·crossVector(SB), NOSPLIT, $0-104
	MOVQ         w_base+0(FP), DI
	MOVQ         slopes_base+24(FP), SI
	MOVQ         borders_base+48(FP), DX
	MOVQ         borders_len+56(FP), CX
	MOVQ         factors_base+72(FP), R10
	VBROADCASTSS isotropic+96(FP), Y14
	VBROADCASTSS fibre+100(FP), Y13

border:
	MOVL         border_a(DX), AX
	MOVL         border_b(DX), BX
	VBROADCASTSS (R10)(AX*4), Y1
	VBROADCASTSS (R10)(BX*4), Y2
	VADDPS       Y2, Y1, Y2
	VMULPS       Y14, Y2, Y1
	VMULPS       Y13, Y2, Y2
	SHLQ         $5, AX
	SHLQ         $5, BX
	LEAQ         (AX)(AX*2), R8
	LEAQ         (BX)(BX*2), R9
	ALONG(0, Y0)
	ALONG(1, Y5)
	VADDPS       Y5, Y0, Y0
	ALONG(2, Y5)
	VADDPS       Y5, Y0, Y0
	VADDPS       (DI)(AX*1), Y0, Y1
	VMOVUPS      Y1, (DI)(AX*1)
	VMOVUPS      (DI)(BX*1), Y1
	VSUBPS       Y0, Y1, Y1
	VMOVUPS      Y1, (DI)(BX*1)
	ADDQ         $border__size, DX
	DECQ         CX
	JG           border
	VZEROUPPER
	RET
