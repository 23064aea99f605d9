//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SPLAT fills y, whose lower half is x, with a 32-bit constant.
#define SPLAT(value, x, y) MOVL $value, AX; VMOVD AX, x; VPBROADCASTD x, y

// MEANS leaves in y the 16-bit means of the 16 squares at offset.
#define MEANS(offset, y) \
	VMOVDQU    offset(SI), y;  \
	VMOVDQU    offset(DX), Y2; \
	VPMADDUBSW Y14, y, y;      \
	VPMADDUBSW Y14, Y2, Y2;    \
	VPADDW     Y2, y, y;       \
	VPADDW     Y15, y, y;      \
	VPSRLW     $2, y, y

TEXT ·halveAsm(SB), NOSPLIT, $0-32
	MOVQ out+0(FP), DI
	MOVQ upper+8(FP), SI
	MOVQ lower+16(FP), DX
	MOVQ batches+24(FP), CX
	SPLAT(0x01010101, X14, Y14)
	SPLAT(0x00020002, X15, Y15)

batch:
	MEANS(0, Y0)
	MEANS(32, Y1)
	VPACKUSWB Y1, Y0, Y0
	VPERMQ    $0xd8, Y0, Y0
	VMOVDQU   Y0, (DI)
	ADDQ      $64, SI
	ADDQ      $64, DX
	ADDQ      $32, DI
	DECQ      CX
	JNZ       batch
	VZEROUPPER
	RET

// PAIR interleaves 8 pixels of rows n and n+1 in the lower half of y, and of the rows 16 further on in the upper.
#define PAIR(n, x, y) \
	MOVQ         (8*n)(DX), AX;       \
	MOVQ         (8*n+8)(DX), BX;     \
	MOVQ         (8*n+128)(DX), R8;   \
	MOVQ         (8*n+136)(DX), R9;   \
	VMOVQ        (SI)(AX*1), x;       \
	VMOVQ        (SI)(BX*1), X8;      \
	VPBROADCASTQ (SI)(R8*1), Y9;      \
	VPBROADCASTQ (SI)(R9*1), Y10;     \
	VPBLENDD     $0xf0, Y9, y, y;     \
	VPBLENDD     $0xf0, Y10, Y8, Y8;  \
	VPUNPCKLBW   Y8, y, y

#define ZIP(low, high, a, b, first, second) low b, a, first; high b, a, second

#define STORE(n, a, b) \
	ZIP(VPUNPCKLQDQ, VPUNPCKHQDQ, a, b, Y8, Y9); \
	VMOVDQU Y8, (32*n)(DI);                      \
	VMOVDQU Y9, (32*n+32)(DI)

TEXT ·transposeAsm(SB), NOSPLIT, $0-32
	MOVQ out+0(FP), DI
	MOVQ pix+8(FP), SI
	MOVQ starts+16(FP), DX
	MOVQ batches+24(FP), CX

batch:
	PAIR(0, X0, Y0)
	PAIR(2, X1, Y1)
	PAIR(4, X2, Y2)
	PAIR(6, X3, Y3)
	PAIR(8, X4, Y4)
	PAIR(10, X5, Y5)
	PAIR(12, X6, Y6)
	PAIR(14, X7, Y7)

	// Four rows together, of columns 0 to 3 and of 4 to 7.
	ZIP(VPUNPCKLWD, VPUNPCKHWD, Y0, Y1, Y8, Y9)
	ZIP(VPUNPCKLWD, VPUNPCKHWD, Y2, Y3, Y10, Y11)
	ZIP(VPUNPCKLWD, VPUNPCKHWD, Y4, Y5, Y12, Y13)
	ZIP(VPUNPCKLWD, VPUNPCKHWD, Y6, Y7, Y14, Y15)

	// Eight rows together, of two columns.
	ZIP(VPUNPCKLDQ, VPUNPCKHDQ, Y8, Y10, Y0, Y1)
	ZIP(VPUNPCKLDQ, VPUNPCKHDQ, Y9, Y11, Y2, Y3)
	ZIP(VPUNPCKLDQ, VPUNPCKHDQ, Y12, Y14, Y4, Y5)
	ZIP(VPUNPCKLDQ, VPUNPCKHDQ, Y13, Y15, Y6, Y7)
	STORE(0, Y0, Y4)
	STORE(2, Y1, Y5)
	STORE(4, Y2, Y6)
	STORE(6, Y3, Y7)
	ADDQ $8, SI
	ADDQ $256, DI
	DECQ CX
	JNZ  batch
	VZEROUPPER
	RET

#define FALLING Y0
#define BEST Y1
#define BEHIND Y2
#define FOOT Y3
#define AGE Y4
#define GREY Y5
#define DROP Y6
#define TURNED Y7
#define ONE Y13
#define CALM Y14
#define LEAST Y15

// ATLEAST sets the lanes of out in which a >= b.
#define ATLEAST(a, b, out) VPMAXUB a, b, out; VPCMPEQB a, out, out

TEXT ·turnsAsm(SB), NOSPLIT, $0-41
	MOVQ         c+0(FP), BX
	MOVQ         turned+8(FP), DX
	MOVQ         turns+16(FP), DI
	MOVQ         ranks+24(FP), SI
	MOVQ         count+32(FP), CX
	MOVBLZX      swing+40(FP), AX
	VMOVD        AX, X15
	VPBROADCASTB X15, LEAST
	SPLAT(0x01010101, X13, ONE)
	SPLAT(0x0f0f0f0f, X14, CALM) // ringingReach + 1
	VMOVDQU      Climb_Falling(BX), FALLING
	VMOVDQU      Climb_Best(BX), BEST
	VMOVDQU      Climb_Behind(BX), BEHIND
	VMOVDQU      Climb_Foot(BX), FOOT
	VMOVDQU      Climb_Age(BX), AGE

rank:
	VPXOR    (SI), FALLING, GREY
	VPMAXUB  GREY, BEST, BEST
	VPCMPEQB GREY, BEST, Y8
	VPADDUSB ONE, BEHIND, BEHIND
	VPANDN   BEHIND, Y8, BEHIND
	VPADDUSB ONE, AGE, AGE
	VPSUBB   GREY, BEST, DROP
	VPXOR    FALLING, BEST, Y8
	VMOVDQU  Y8, Turn_Grey(DI)
	VMOVDQU  BEHIND, Turn_Behind(DI)

	// Y8 is ringingShare times the drop.
	VPADDUSB  DROP, DROP, Y8
	VPADDUSB  Y8, Y8, Y9
	VPADDUSB  DROP, Y8, Y8
	VPADDUSB  Y9, Y8, Y8
	VPSUBUSB  FOOT, BEST, Y9
	ATLEAST(Y8, Y9, Y10)
	ATLEAST(AGE, CALM, Y11)
	VPOR      Y10, Y11, Y10
	ATLEAST(LEAST, DROP, Y11)
	VPANDN    Y10, Y11, TURNED
	VPMOVMSKB TURNED, AX
	MOVL      AX, (DX)

	VPBLENDVB TURNED, BEST, FOOT, FOOT
	VPBLENDVB TURNED, GREY, BEST, BEST
	VPXOR     TURNED, FOOT, FOOT
	VPXOR     TURNED, BEST, BEST
	VPXOR     TURNED, FALLING, FALLING
	VPANDN    BEHIND, TURNED, BEHIND
	VPANDN    AGE, TURNED, AGE
	ADDQ      $32, SI
	ADDQ      $Turn__size, DI
	ADDQ      $4, DX
	DECQ      CX
	JNZ       rank

	VMOVDQU FALLING, Climb_Falling(BX)
	VMOVDQU BEST, Climb_Best(BX)
	VMOVDQU BEHIND, Climb_Behind(BX)
	VMOVDQU FOOT, Climb_Foot(BX)
	VMOVDQU AGE, Climb_Age(BX)
	VZEROUPPER
	RET

// PLACE maps the points along one axis, and splits them into whole pixels and fractions.
#define PLACE(origin, perU, perV, last, whole, fraction) \
	VMULPS       (SI), perU, fraction;       \
	VMULPS       (DX), perV, Y4;             \
	VADDPS       fraction, origin, fraction; \
	VADDPS       Y4, fraction, fraction;     \
	VPXOR        Y4, Y4, Y4;                 \
	VMAXPS       Y4, fraction, fraction;     \
	VBROADCASTSS last(BX), Y4;               \
	VMINPS       Y4, fraction, fraction;     \
	VCVTTPS2DQ   fraction, whole;            \
	VCVTDQ2PS    whole, Y4;                  \
	VSUBPS       Y4, fraction, fraction

// BLEND moves a toward b by a fraction, and spoils b.
#define BLEND(a, b, fraction) VSUBPS a, b, b; VMULPS fraction, b, b; VADDPS b, a, a

#define GATHER(base, y) VPCMPEQD Y4, Y4, Y4; VPXOR y, y, y; VPGATHERDD Y4, (base)(Y0*1), y

// ACROSS interpolates between the two lowest bytes of each lane of y.
#define ACROSS(y) \
	VPSRLD    $8, y, Y4;  \
	VPAND     Y8, y, y;   \
	VPAND     Y8, Y4, Y4; \
	VCVTDQ2PS y, y;       \
	VCVTDQ2PS Y4, Y4;     \
	BLEND(y, Y4, Y1)

TEXT ·sampleAsm(SB), NOSPLIT, $0-48
	MOVQ         greys+0(FP), DI
	MOVQ         us+8(FP), SI
	MOVQ         vs+16(FP), DX
	MOVQ         pix+24(FP), R8
	MOVQ         s+32(FP), BX
	MOVQ         batches+40(FP), CX
	SPLAT(0xff, X8, Y8)
	VPBROADCASTD sampling_stride(BX), Y9
	VBROADCASTSS Affine_X(BX), Y10
	VBROADCASTSS Affine_UX(BX), Y11
	VBROADCASTSS Affine_VX(BX), Y12
	VBROADCASTSS Affine_Y(BX), Y13
	VBROADCASTSS Affine_UY(BX), Y14
	VBROADCASTSS Affine_VY(BX), Y15

	// A gather takes four bytes. In the lower row they end with the two that
	// are wanted, so as not to run past the picture's last pixel.
	MOVLQSX sampling_stride(BX), AX
	LEAQ    -2(R8)(AX*1), R9

batch:
	PLACE(Y10, Y11, Y12, sampling_lastX, Y0, Y1)
	PLACE(Y13, Y14, Y15, sampling_lastY, Y2, Y3)
	VPMULLD Y9, Y2, Y2
	VPADDD  Y2, Y0, Y0
	GATHER(R8, Y5)
	GATHER(R9, Y6)
	VPSRLD  $16, Y6, Y6
	ACROSS(Y5)
	ACROSS(Y6)
	BLEND(Y5, Y6, Y3)
	VMOVUPS Y5, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DX
	ADDQ    $32, DI
	DECQ    CX
	JNZ     batch
	VZEROUPPER
	RET

#define TERM(offset, sum) VMULPS offset(SI)(AX*4), Y4, Y5; VADDPS Y5, sum, sum

TEXT ·filterAsm(SB), NOSPLIT, $0-48
	MOVQ out+0(FP), DI
	MOVQ in+8(FP), SI
	MOVQ origin+16(FP), AX
	LEAQ (SI)(AX*4), SI
	MOVQ batches+40(FP), CX

batch:
	MOVQ   taps+24(FP), BX
	MOVQ   count+32(FP), DX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3

tap:
	MOVLQSX      Tap_Offset(BX), AX
	VBROADCASTSS Tap_Weight(BX), Y4
	TERM(0, Y0)
	TERM(32, Y1)
	TERM(64, Y2)
	TERM(96, Y3)
	ADDQ         $Tap__size, BX
	DECQ         DX
	JNZ          tap

	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	ADDQ    $128, SI
	ADDQ    $128, DI
	DECQ    CX
	JNZ     batch
	VZEROUPPER
	RET

TEXT ·dotAsm(SB), NOSPLIT, $0-32
	MOVQ   sums+0(FP), DI
	MOVQ   a+8(FP), SI
	MOVQ   b+16(FP), DX
	MOVQ   batches+24(FP), CX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1

batch:
	VMOVUPS (SI), Y2
	VMOVUPS 32(SI), Y3
	VMULPS  (DX), Y2, Y2
	VMULPS  32(DX), Y3, Y3
	VADDPS  Y2, Y0, Y0
	VADDPS  Y3, Y1, Y1
	ADDQ    $64, SI
	ADDQ    $64, DX
	DECQ    CX
	JNZ     batch
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VZEROUPPER
	RET
