//go:build !purego

#include "textflag.h"

// func advanceAVX2(redundant, row, relevance *float32, n int, mask int32) int32
TEXT ·advanceAVX2(SB), NOSPLIT, $0-44
	MOVQ redundant+0(FP), DI
	MOVQ row+8(FP), SI
	MOVQ relevance+16(FP), DX
	MOVQ n+24(FP), CX
	MOVL mask+32(FP), AX
	VMOVD AX, X1
	VPBROADCASTD X1, Y1  // the mask
	MOVQ $0x0706050403020100, AX
	VMOVQ AX, X2
	VPMOVZXBD X2, Y2     // the indices
	VPCMPEQD Y0, Y0, Y0
	VPSLLD $31, Y0, Y0   // the best so far: the lowest integer
	VPSRLD $28, Y0, Y3   // eight
	XORQ AX, AX

loop:
	VMOVUPS (DI)(AX*4), Y4
	VADDPS (SI)(AX*4), Y4, Y4
	VMOVUPS Y4, (DI)(AX*4)
	VMOVUPS (DX)(AX*4), Y5
	VDIVPS Y4, Y5, Y5
	VPANDN Y5, Y1, Y5
	VPOR Y2, Y5, Y5
	VPMAXSD Y5, Y0, Y0
	VPADDD Y3, Y2, Y2
	ADDQ $8, AX
	CMPQ AX, CX
	JLT loop

	VEXTRACTI128 $1, Y0, X1
	VPMAXSD X1, X0, X0
	VPSHUFD $0x4e, X0, X1
	VPMAXSD X1, X0, X0
	VPSHUFD $0xb1, X0, X1
	VPMAXSD X1, X0, X0
	VMOVD X0, AX
	VZEROUPPER
	MOVL AX, ret+40(FP)
	RET
