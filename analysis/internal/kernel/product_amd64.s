//go:build !purego

#include "textflag.h"

// Both tiles keep the product in registers and add its terms in order of depth,
// so they round alike. SI and R8 point to rows 0 and 4 of a; BX is its stride in
// bytes and R9 three times that. DI and DX are dst and its stride; AX is the panel.
#define TILE_POINTERS \
	SHLQ $2, DX; \
	SHLQ $2, BX; \
	LEAQ (SI)(BX*4), R8; \
	LEAQ (BX)(BX*2), R9

#define ROW256(a, lo, hi) \
	VBROADCASTSS a, Y14; \
	VFMADD231PS  Y12, Y14, lo; \
	VFMADD231PS  Y13, Y14, hi

#define ROW512(a, lo, hi) \
	VBROADCASTSS a, Z18; \
	VFMADD231PS  Z16, Z18, lo; \
	VFMADD231PS  Z17, Z18, hi

#define CLEAR(a, b, c, d) \
	VXORPS a, a, a; \
	VXORPS b, b, b; \
	VXORPS c, c, c; \
	VXORPS d, d, d

#define ADD(bytes, lo, hi) \
	VADDPS (SI), lo, lo; \
	VADDPS bytes(SI), hi, hi; \
	ADDQ   DX, SI

#define STORE(bytes, lo, hi) \
	VMOVUPS lo, (DI); \
	VMOVUPS hi, bytes(DI); \
	ADDQ    DX, DI

// func tileAVX2(dst []float32, dstStride int, a []float32, aStride int, panel []float32, depth int, add bool)
TEXT ·tileAVX2(SB), NOSPLIT, $0-97
	MOVQ dst_base+0(FP), DI
	MOVQ dstStride+24(FP), DX
	MOVQ a_base+32(FP), SI
	MOVQ aStride+56(FP), BX
	MOVQ panel_base+64(FP), AX
	MOVQ depth+88(FP), CX
	TILE_POINTERS
	CLEAR(X0, X1, X2, X3)
	CLEAR(X4, X5, X6, X7)
	CLEAR(X8, X9, X10, X11)

	PCALIGN $32
term:
	VMOVUPS (AX), Y12
	VMOVUPS 32(AX), Y13
	ROW256((SI), Y0, Y1)
	ROW256((SI)(BX*1), Y2, Y3)
	ROW256((SI)(BX*2), Y4, Y5)
	ROW256((SI)(R9*1), Y6, Y7)
	ROW256((R8), Y8, Y9)
	ROW256((R8)(BX*1), Y10, Y11)
	ADDQ $64, AX
	ADDQ $4, SI
	ADDQ $4, R8
	DECQ CX
	JNZ  term

	CMPB add+96(FP), $0
	JEQ  store
	MOVQ DI, SI
	ADD(32, Y0, Y1)
	ADD(32, Y2, Y3)
	ADD(32, Y4, Y5)
	ADD(32, Y6, Y7)
	ADD(32, Y8, Y9)
	ADD(32, Y10, Y11)

store:
	STORE(32, Y0, Y1)
	STORE(32, Y2, Y3)
	STORE(32, Y4, Y5)
	STORE(32, Y6, Y7)
	STORE(32, Y8, Y9)
	STORE(32, Y10, Y11)
	VZEROUPPER
	RET

// func tileAVX512(dst []float32, dstStride int, a []float32, aStride int, panel []float32, depth int, add bool)
TEXT ·tileAVX512(SB), NOSPLIT, $0-97
	MOVQ dst_base+0(FP), DI
	MOVQ dstStride+24(FP), DX
	MOVQ a_base+32(FP), SI
	MOVQ aStride+56(FP), BX
	MOVQ panel_base+64(FP), AX
	MOVQ depth+88(FP), CX
	TILE_POINTERS
	CLEAR(X0, X1, X2, X3)
	CLEAR(X4, X5, X6, X7)
	CLEAR(X8, X9, X10, X11)
	CLEAR(X12, X13, X14, X15)

	PCALIGN $32
term:
	VMOVUPS (AX), Z16
	VMOVUPS 64(AX), Z17
	ROW512((SI), Z0, Z1)
	ROW512((SI)(BX*1), Z2, Z3)
	ROW512((SI)(BX*2), Z4, Z5)
	ROW512((SI)(R9*1), Z6, Z7)
	ROW512((R8), Z8, Z9)
	ROW512((R8)(BX*1), Z10, Z11)
	ROW512((R8)(BX*2), Z12, Z13)
	ROW512((R8)(R9*1), Z14, Z15)
	ADDQ $128, AX
	ADDQ $4, SI
	ADDQ $4, R8
	DECQ CX
	JNZ  term

	CMPB add+96(FP), $0
	JEQ  store
	MOVQ DI, SI
	ADD(64, Z0, Z1)
	ADD(64, Z2, Z3)
	ADD(64, Z4, Z5)
	ADD(64, Z6, Z7)
	ADD(64, Z8, Z9)
	ADD(64, Z10, Z11)
	ADD(64, Z12, Z13)
	ADD(64, Z14, Z15)

store:
	STORE(64, Z0, Z1)
	STORE(64, Z2, Z3)
	STORE(64, Z4, Z5)
	STORE(64, Z6, Z7)
	STORE(64, Z8, Z9)
	STORE(64, Z10, Z11)
	STORE(64, Z12, Z13)
	STORE(64, Z14, Z15)
	VZEROUPPER
	RET

// func copyVectors(dst []float32, dstStride int, src []float32, srcStride, rows, cols int)
TEXT ·copyVectors(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dstStride+24(FP), DX
	MOVQ src_base+32(FP), SI
	MOVQ srcStride+56(FP), BX
	MOVQ rows+64(FP), CX
	MOVQ cols+72(FP), R8

row:
	XORQ AX, AX

vector:
	PREFETCHT1 256(SI)(AX*4) // for a later panel
	VMOVUPS (SI)(AX*4), Y0
	VMOVUPS Y0, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, R8
	JLT     vector
	LEAQ    (SI)(BX*4), SI
	LEAQ    (DI)(DX*4), DI
	DECQ    CX
	JNZ     row
	VZEROUPPER
	RET

// func transposeStrip(dst []float32, dstStride int, src []float32, srcStride, cols int)
TEXT ·transposeStrip(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dstStride+24(FP), DX
	MOVQ src_base+32(FP), SI
	MOVQ srcStride+56(FP), BX
	MOVQ cols+64(FP), CX
	TILE_POINTERS
	LEAQ (DX)(DX*2), R10

columns:
	// Rows 0-3 go to the low halves and rows 4-7 to the high: two 4×4 transposes at once.
	VMOVUPS     (SI), X0
	VMOVUPS     (SI)(BX*1), X1
	VMOVUPS     (SI)(BX*2), X2
	VMOVUPS     (SI)(R9*1), X3
	VINSERTF128 $1, (R8), Y0, Y0
	VINSERTF128 $1, (R8)(BX*1), Y1, Y1
	VINSERTF128 $1, (R8)(BX*2), Y2, Y2
	VINSERTF128 $1, (R8)(R9*1), Y3, Y3
	VUNPCKLPS   Y1, Y0, Y4
	VUNPCKHPS   Y1, Y0, Y5
	VUNPCKLPS   Y3, Y2, Y6
	VUNPCKHPS   Y3, Y2, Y7
	VUNPCKLPD   Y6, Y4, Y0
	VUNPCKHPD   Y6, Y4, Y1
	VUNPCKLPD   Y7, Y5, Y2
	VUNPCKHPD   Y7, Y5, Y3
	VMOVUPS     Y0, (DI)
	VMOVUPS     Y1, (DI)(DX*1)
	VMOVUPS     Y2, (DI)(DX*2)
	VMOVUPS     Y3, (DI)(R10*1)
	LEAQ        (DI)(DX*4), DI
	ADDQ        $16, SI
	ADDQ        $16, R8
	SUBQ        $4, CX
	JNZ         columns
	VZEROUPPER
	RET
