//go:build !purego

#include "textflag.h"

// The rows of tanhTable, at AX.
#define SIGN 0(AX)
#define LIMIT 32(AX)
#define MINUS_TWO 64(AX)
#define LOG2E 96(AX)
#define ROUNDER 128(AX)
#define LN2 160(AX)
#define TAYLOR7 192(AX)
#define TAYLOR6 224(AX)
#define TAYLOR5 256(AX)
#define TAYLOR4 288(AX)
#define TAYLOR3 320(AX)
#define TAYLOR2 352(AX)
#define ONE 384(AX)
#define TWO 416(AX)

#define CONSTANTS \
	VMOVUPS SIGN, Y8; \
	VMOVUPS LIMIT, Y9; \
	VMOVUPS ROUNDER, Y10; \
	VMOVUPS ONE, Y11

// TANH replaces Y0 by its tanh, and leaves |x| in Y1 and 1+exp(-2|x|) in Y3.
//
// With m = exp(-2|x|)-1, |tanh x| = -m/(2+m), which is exact near 0 too. Write
// -2|x| = n·ln 2 + r; then m = 2ⁿ·(exp(r)-1) + 2ⁿ-1, with a Taylor series for
// exp(r)-1. Adding ROUNDER rounds to n and leaves the exponent of 2ⁿ in the low bits.
#define TANH \
	VANDNPS      Y0, Y8, Y1; \
	VANDPS       Y0, Y8, Y0; \
	VMINPS       Y1, Y9, Y2; \
	VMULPS       MINUS_TWO, Y2, Y2; \
	VMOVAPS      Y10, Y3; \
	VFMADD231PS  LOG2E, Y2, Y3; \
	VSUBPS       Y10, Y3, Y4; \
	VFNMADD231PS LN2, Y4, Y2; \
	VPSLLD       $23, Y3, Y3; \
	VMOVUPS      TAYLOR7, Y4; \
	VFMADD213PS  TAYLOR6, Y2, Y4; \
	VFMADD213PS  TAYLOR5, Y2, Y4; \
	VFMADD213PS  TAYLOR4, Y2, Y4; \
	VFMADD213PS  TAYLOR3, Y2, Y4; \
	VFMADD213PS  TAYLOR2, Y2, Y4; \
	VFMADD213PS  Y11, Y2, Y4; \
	VMULPS       Y2, Y4, Y4; \
	VSUBPS       Y11, Y3, Y5; \
	VFMADD213PS  Y5, Y3, Y4; \
	VADDPS       TWO, Y4, Y3; \
	VDIVPS       Y3, Y4, Y4; \
	VANDNPS      Y4, Y8, Y4; \
	VORPS        Y4, Y0, Y0

// func tanhVectors(dst, x []float32, scale, offset float32, table *[8]float32)
TEXT ·tanhVectors(SB), NOSPLIT, $0-64
	MOVQ         dst_base+0(FP), DI
	MOVQ         x_base+24(FP), SI
	MOVQ         x_len+32(FP), CX
	VMOVSS       scale+48(FP), X6
	VMOVSS       offset+52(FP), X7
	VBROADCASTSS X6, Y6
	VBROADCASTSS X7, Y7
	MOVQ         table+56(FP), AX
	CONSTANTS
	XORQ         BX, BX

vector:
	VMULPS      (SI)(BX*4), Y6, Y0
	TANH
	VFMADD213PS Y7, Y6, Y0
	VMOVUPS     Y0, (DI)(BX*4)
	ADDQ        $8, BX
	CMPQ        BX, CX
	JLT         vector
	VZEROUPPER
	RET

// func logCoshVectors(slope, x []float32, sums, products, table *[8]float32)
TEXT ·logCoshVectors(SB), NOSPLIT, $0-72
	MOVQ    slope_base+0(FP), DI
	MOVQ    x_base+24(FP), SI
	MOVQ    x_len+32(FP), CX
	MOVQ    table+64(FP), AX
	CONSTANTS
	VXORPS  X6, X6, X6
	VMOVAPS Y11, Y7
	XORQ    BX, BX

vector:
	VMOVUPS (SI)(BX*4), Y0
	TANH
	VMOVUPS Y0, (DI)(BX*4)
	VADDPS  Y1, Y6, Y6
	VMULPS  Y3, Y7, Y7
	ADDQ    $8, BX
	CMPQ    BX, CX
	JLT     vector
	MOVQ    sums+48(FP), DI
	VMOVUPS Y6, (DI)
	MOVQ    products+56(FP), DI
	VMOVUPS Y7, (DI)
	VZEROUPPER
	RET
