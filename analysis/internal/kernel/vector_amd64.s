//go:build !purego

#include "textflag.h"

#define CLEAR8 \
	VXORPS X0, X0, X0; VXORPS X1, X1, X1; VXORPS X2, X2, X2; VXORPS X3, X3, X3; \
	VXORPS X4, X4, X4; VXORPS X5, X5, X5; VXORPS X6, X6, X6; VXORPS X7, X7, X7

#define DOT(offset, sum) \
	VMOVUPS     offset(SI), Y8; \
	VFMADD231PS offset(DI), Y8, sum

// func dotAVX2(x, y []float32) float32
TEXT ·dotAVX2(SB), NOSPLIT, $0-52
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	CLEAR8

by32:
	CMPQ CX, $32
	JLT  by8
	DOT(0, Y0)
	DOT(32, Y1)
	DOT(64, Y2)
	DOT(96, Y3)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $32, CX
	JMP  by32

by8:
	CMPQ CX, $8
	JLT  fold
	DOT(0, Y0)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $8, CX
	JMP  by8

fold:
	VADDPS       Y1, Y0, Y0
	VADDPS       Y3, Y2, Y2
	VADDPS       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VHADDPS      X0, X0, X0
	VHADDPS      X0, X0, X0

by1:
	TESTQ       CX, CX
	JZ          done
	VMOVSS      (SI), X8
	VFMADD231SS (DI), X8, X0
	ADDQ        $4, SI
	ADDQ        $4, DI
	DECQ        CX
	JMP         by1

done:
	VMOVSS X0, ret+48(FP)
	VZEROUPPER
	RET

// func axpyAVX2(dst []float32, a float32, x []float32)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	LEAQ         a+24(FP), AX
	VBROADCASTSS (AX), Y8
	MOVQ         x_base+32(FP), SI

by8:
	CMPQ        CX, $8
	JLT         by1
	VMOVUPS     (DI), Y0
	VFMADD231PS (SI), Y8, Y0
	VMOVUPS     Y0, (DI)
	ADDQ        $32, SI
	ADDQ        $32, DI
	SUBQ        $8, CX
	JMP         by8

by1:
	TESTQ       CX, CX
	JZ          done
	VMOVSS      (DI), X0
	VFMADD231SS (SI), X8, X0
	VMOVSS      X0, (DI)
	ADDQ        $4, SI
	ADDQ        $4, DI
	DECQ        CX
	JMP         by1

done:
	VZEROUPPER
	RET

// func firEvery(dst, x, taps []float32)
TEXT ·firEvery(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ taps_base+48(FP), BX
	MOVQ taps_len+56(FP), DX

by64:
	CMPQ CX, $64
	JLT  by8
	CLEAR8
	XORQ AX, AX

tap64:
	VBROADCASTSS (BX)(AX*4), Y8
	VFMADD231PS  (SI)(AX*4), Y8, Y0
	VFMADD231PS  32(SI)(AX*4), Y8, Y1
	VFMADD231PS  64(SI)(AX*4), Y8, Y2
	VFMADD231PS  96(SI)(AX*4), Y8, Y3
	VFMADD231PS  128(SI)(AX*4), Y8, Y4
	VFMADD231PS  160(SI)(AX*4), Y8, Y5
	VFMADD231PS  192(SI)(AX*4), Y8, Y6
	VFMADD231PS  224(SI)(AX*4), Y8, Y7
	INCQ         AX
	CMPQ         AX, DX
	JLT          tap64
	VMOVUPS      Y0, (DI)
	VMOVUPS      Y1, 32(DI)
	VMOVUPS      Y2, 64(DI)
	VMOVUPS      Y3, 96(DI)
	VMOVUPS      Y4, 128(DI)
	VMOVUPS      Y5, 160(DI)
	VMOVUPS      Y6, 192(DI)
	VMOVUPS      Y7, 224(DI)
	ADDQ         $256, SI
	ADDQ         $256, DI
	SUBQ         $64, CX
	JMP          by64

by8:
	CMPQ   CX, $8
	JLT    by1
	VXORPS X0, X0, X0
	XORQ   AX, AX

tap8:
	VBROADCASTSS (BX)(AX*4), Y8
	VFMADD231PS  (SI)(AX*4), Y8, Y0
	INCQ         AX
	CMPQ         AX, DX
	JLT          tap8
	VMOVUPS      Y0, (DI)
	ADDQ         $32, SI
	ADDQ         $32, DI
	SUBQ         $8, CX
	JMP          by8

by1:
	TESTQ  CX, CX
	JZ     done
	VXORPS X0, X0, X0
	XORQ   AX, AX

tap1:
	VMOVSS      (BX)(AX*4), X8
	VFMADD231SS (SI)(AX*4), X8, X0
	INCQ        AX
	CMPQ        AX, DX
	JLT         tap1
	VMOVSS      X0, (DI)
	ADDQ        $4, SI
	ADDQ        $4, DI
	DECQ        CX
	JMP         by1

done:
	VZEROUPPER
	RET

#define MASKED(x, sum) \
	VMASKMOVPS  x, Y9, Y10; \
	VFMADD231PS Y10, Y8, sum

// func firStepped(dst, x, taps []float32, step int, mask *int32)
TEXT ·firStepped(SB), NOSPLIT, $0-88
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    x_base+24(FP), R10
	MOVQ    step+72(FP), BX
	MOVQ    mask+80(FP), AX
	VMOVUPS (AX), Y9
	SHLQ    $2, BX
	LEAQ    (BX)(BX*2), R9

outputs:
	// SI and R8 point to the inputs of outputs 0 and 4.
	CLEAR8
	MOVQ taps_base+48(FP), AX
	MOVQ taps_len+56(FP), DX
	MOVQ R10, SI
	LEAQ (SI)(BX*4), R8

taps:
	CMPQ        DX, $8
	JLT         tail
	VMOVUPS     (AX), Y8
	VFMADD231PS (SI), Y8, Y0
	VFMADD231PS (SI)(BX*1), Y8, Y1
	VFMADD231PS (SI)(BX*2), Y8, Y2
	VFMADD231PS (SI)(R9*1), Y8, Y3
	VFMADD231PS (R8), Y8, Y4
	VFMADD231PS (R8)(BX*1), Y8, Y5
	VFMADD231PS (R8)(BX*2), Y8, Y6
	VFMADD231PS (R8)(R9*1), Y8, Y7
	ADDQ        $32, AX
	ADDQ        $32, SI
	ADDQ        $32, R8
	SUBQ        $8, DX
	JMP         taps

tail:
	TESTQ      DX, DX
	JZ         fold
	VMASKMOVPS (AX), Y9, Y8
	MASKED((SI), Y0)
	MASKED((SI)(BX*1), Y1)
	MASKED((SI)(BX*2), Y2)
	MASKED((SI)(R9*1), Y3)
	MASKED((R8), Y4)
	MASKED((R8)(BX*1), Y5)
	MASKED((R8)(BX*2), Y6)
	MASKED((R8)(R9*1), Y7)

fold:
	VHADDPS    Y1, Y0, Y0
	VHADDPS    Y3, Y2, Y2
	VHADDPS    Y5, Y4, Y4
	VHADDPS    Y7, Y6, Y6
	VHADDPS    Y2, Y0, Y0
	VHADDPS    Y6, Y4, Y4
	VPERM2F128 $0x20, Y4, Y0, Y1
	VPERM2F128 $0x31, Y4, Y0, Y2
	VADDPS     Y2, Y1, Y0
	VMOVUPS    Y0, (DI)
	ADDQ       $32, DI
	LEAQ       (R10)(BX*8), R10
	SUBQ       $8, CX
	JNZ        outputs
	VZEROUPPER
	RET
