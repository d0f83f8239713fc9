//go:build !purego

#include "textflag.h"

// The low lane holds bytes 0-15 of eight values and the high lane bytes 8-23.
// spread moves each value to the top three bytes of a 32-bit word.
DATA spread<>+0(SB)/8, $0x0504038002010080
DATA spread<>+8(SB)/8, $0x0B0A098008070680
DATA spread<>+16(SB)/8, $0x0908078006050480
DATA spread<>+24(SB)/8, $0x0F0E0D800C0B0A80
GLOBL spread<>(SB), RODATA|NOPTR, $32

// func decode24AVX2(dst *float32, b *byte, n int, gain, bias float32)
TEXT ·decode24AVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         b+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS gain+24(FP), Y1
	VBROADCASTSS bias+28(FP), Y2
	VMOVDQU      spread<>(SB), Y3

loop:
	VMOVDQU     (SI), X0
	VINSERTI128 $1, 8(SI), Y0, Y0
	VPSHUFB     Y3, Y0, Y0
	VPSRAD      $8, Y0, Y0
	VCVTDQ2PS   Y0, Y0
	VMULPS      Y1, Y0, Y0
	VADDPS      Y2, Y0, Y0
	VMOVUPS     Y0, (DI)
	ADDQ        $24, SI
	ADDQ        $32, DI
	SUBQ        $8, CX
	JNZ         loop
	VZEROUPPER
	RET
