//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Go's assembler lacks these instructions. Each takes the numbers of its
// registers, in Go's order: the second operand, the first, the result.
#define OP(code, m, n, d) WORD $(code | (m)<<16 | (n)<<5 | (d))
#define FADD4S(m, n, d) OP(0x4e20d400, m, n, d)
#define FSUB4S(m, n, d) OP(0x4ea0d400, m, n, d)
#define FMUL4S(m, n, d) OP(0x6e20dc00, m, n, d)
#define FMAXNM4S(m, n, d) OP(0x4e20c400, m, n, d)
#define FMIN4S(m, n, d) OP(0x4ea0f400, m, n, d)
#define FCVTZS4S(n, d) OP(0x4ea1b800, 0, n, d)
#define SCVTF4S(n, d) OP(0x4e21d800, 0, n, d)
#define MLA4S(m, n, d) OP(0x4ea09400, m, n, d)
#define UQADD16B(m, n, d) OP(0x6e200c00, m, n, d)
#define UQSUB16B(m, n, d) OP(0x6e202c00, m, n, d)
#define CMHI16B(m, n, d) OP(0x6e203400, m, n, d)
#define CMHS16B(m, n, d) OP(0x6e203c00, m, n, d)
#define BIC16B(m, n, d) OP(0x4e601c00, m, n, d)
#define UADDLP8H(n, d) OP(0x6e202800, 0, n, d)
#define UADALP8H(n, d) OP(0x6e206800, 0, n, d)
#define RSHRN8B_BY2(n, d) OP(0x0f0e8c00, 0, n, d)
#define RSHRN2_16B_BY2(n, d) OP(0x4f0e8c00, 0, n, d)

#define SUMS(upper, lower) UADDLP8H(upper, upper); UADALP8H(lower, upper)

TEXT ·halveAsm(SB), NOSPLIT, $0-32
	MOVD out+0(FP), R0
	MOVD upper+8(FP), R1
	MOVD lower+16(FP), R2
	MOVD batches+24(FP), R3

batch:
	VLD1.P 64(R1), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R2), [V4.B16, V5.B16, V6.B16, V7.B16]
	SUMS(0, 4)
	SUMS(1, 5)
	SUMS(2, 6)
	SUMS(3, 7)
	RSHRN8B_BY2(0, 4)
	RSHRN2_16B_BY2(1, 4)
	RSHRN8B_BY2(2, 5)
	RSHRN2_16B_BY2(3, 5)
	VST1.P [V4.B16, V5.B16], 32(R0)
	SUBS   $1, R3
	BNE    batch
	RET

// PAIR interleaves 8 pixels of the next two rows.
#define PAIR(f, v) \
	LDP.P 16(R4), (R5, R6); \
	FMOVD (R1)(R5), f;      \
	FMOVD (R1)(R6), F8;     \
	VZIP1 V8.B16, v.B16, v.B16

#define ZIP(a, b, first, second) VZIP1 b, a, first; VZIP2 b, a, second

// SIXTEEN leaves the 8 columns of the next 16 rows in c0 to c7.
#define SIXTEEN(c0, c1, c2, c3, c4, c5, c6, c7) \
	PAIR(F0, V0); PAIR(F1, V1); PAIR(F2, V2); PAIR(F3, V3); \
	PAIR(F4, V4); PAIR(F5, V5); PAIR(F6, V6); PAIR(F7, V7); \
	ZIP(V0.H8, V1.H8, V8.H8, V9.H8);   \
	ZIP(V2.H8, V3.H8, V10.H8, V11.H8); \
	ZIP(V4.H8, V5.H8, V12.H8, V13.H8); \
	ZIP(V6.H8, V7.H8, V14.H8, V15.H8); \
	ZIP(V8.S4, V10.S4, V0.S4, V1.S4);  \
	ZIP(V9.S4, V11.S4, V2.S4, V3.S4);  \
	ZIP(V12.S4, V14.S4, V4.S4, V5.S4); \
	ZIP(V13.S4, V15.S4, V6.S4, V7.S4); \
	ZIP(V0.D2, V4.D2, c0.D2, c1.D2);   \
	ZIP(V1.D2, V5.D2, c2.D2, c3.D2);   \
	ZIP(V2.D2, V6.D2, c4.D2, c5.D2);   \
	ZIP(V3.D2, V7.D2, c6.D2, c7.D2)

TEXT ·transposeAsm(SB), NOSPLIT, $0-32
	MOVD out+0(FP), R0
	MOVD pix+8(FP), R1
	MOVD batches+24(FP), R3

batch:
	MOVD   starts+16(FP), R4
	SIXTEEN(V16, V18, V20, V22, V24, V26, V28, V30)
	SIXTEEN(V17, V19, V21, V23, V25, V27, V29, V31)
	VST1.P [V16.B16, V17.B16, V18.B16, V19.B16], 64(R0)
	VST1.P [V20.B16, V21.B16, V22.B16, V23.B16], 64(R0)
	VST1.P [V24.B16, V25.B16, V26.B16, V27.B16], 64(R0)
	VST1.P [V28.B16, V29.B16, V30.B16, V31.B16], 64(R0)
	ADD    $8, R1
	SUBS   $1, R3
	BNE    batch
	RET

#define EOR16B(m, n, d) OP(0x6e201c00, m, n, d)
#define ORR16B(m, n, d) OP(0x4ea01c00, m, n, d)
#define AND16B(m, n, d) OP(0x4e201c00, m, n, d)
#define BIT16B(m, n, d) OP(0x6ea01c00, m, n, d)
#define UMAX16B(m, n, d) OP(0x6e206400, m, n, d)

// The registers of the lower 16 lanes, which CLIMB needs by number. The upper 16 have the next of each.
#define FALLING 0
#define BEST 2
#define BEHIND 4
#define FOOT 6
#define AGE 8
#define GREY 10
#define TURN_GREY 12
#define TURN_BEHIND 14
#define TURNED 16
#define DROP 18
#define A 20
#define B 22

// The constants, the same for both halves.
#define BITS 28
#define ONE 29
#define REACH 30
#define SWING 31

#define CLIMB(h) \
	EOR16B(FALLING+h, GREY+h, GREY+h);         \
	CMHS16B(BEST+h, GREY+h, A+h);              \
	UMAX16B(GREY+h, BEST+h, BEST+h);           \
	UQADD16B(ONE, BEHIND+h, BEHIND+h);         \
	BIC16B(A+h, BEHIND+h, TURN_BEHIND+h);      \
	UQADD16B(ONE, AGE+h, AGE+h);               \
	UQSUB16B(GREY+h, BEST+h, DROP+h);          \
	EOR16B(FALLING+h, BEST+h, TURN_GREY+h);    \
	UQADD16B(DROP+h, DROP+h, A+h);             \
	UQADD16B(A+h, A+h, B+h);                   \
	UQADD16B(DROP+h, A+h, A+h);                \
	UQADD16B(B+h, A+h, A+h);                   \
	UQSUB16B(FOOT+h, BEST+h, B+h);             \
	CMHS16B(B+h, A+h, A+h);                    \
	CMHI16B(REACH, AGE+h, B+h);                \
	ORR16B(B+h, A+h, A+h);                     \
	CMHI16B(SWING, DROP+h, B+h);               \
	AND16B(B+h, A+h, TURNED+h);                \
	BIT16B(TURNED+h, BEST+h, FOOT+h);          \
	BIT16B(TURNED+h, GREY+h, BEST+h);          \
	EOR16B(TURNED+h, FOOT+h, FOOT+h);          \
	EOR16B(TURNED+h, BEST+h, BEST+h);          \
	EOR16B(TURNED+h, FALLING+h, FALLING+h);    \
	BIC16B(TURNED+h, TURN_BEHIND+h, BEHIND+h); \
	BIC16B(TURNED+h, AGE+h, AGE+h);            \
	AND16B(BITS, TURNED+h, TURNED+h)

TEXT ·turnsAsm(SB), NOSPLIT, $0-41
	MOVD   c+0(FP), R0
	MOVD   turned+8(FP), R1
	MOVD   turns+16(FP), R2
	MOVD   ranks+24(FP), R3
	MOVD   count+32(FP), R4
	MOVBU  swing+40(FP), R5
	VDUP   R5, V31.B16
	VMOVI  $const_ringingReach, V30.B16
	VMOVI  $1, V29.B16
	MOVD   $0x8040201008040201, R5
	VDUP   R5, V28.D2
	MOVD   R0, R5
	VLD1.P 64(R5), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R5), [V4.B16, V5.B16, V6.B16, V7.B16]
	VLD1   (R5), [V8.B16, V9.B16]

rank:
	VLD1.P 32(R3), [V10.B16, V11.B16]
	CLIMB(0)
	CLIMB(1)
	VST1.P [V12.B16, V13.B16, V14.B16, V15.B16], 64(R2)

	// Each lane now holds its own bit of a byte, so sums of eight make the mask.
	VADDP   V17.B16, V16.B16, V16.B16
	VADDP   V16.B16, V16.B16, V16.B16
	VADDP   V16.B16, V16.B16, V16.B16
	FMOVS.P F16, 4(R1)
	SUBS    $1, R4
	BNE     rank

	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0)
	VST1.P [V4.B16, V5.B16, V6.B16, V7.B16], 64(R0)
	VST1   [V8.B16, V9.B16], (R0)
	RET

// PLACE maps the points in V0 and V1 along one axis, and splits them into whole pixels and fractions.
#define PLACE(origin, perU, perV, last, whole, fraction) \
	FMUL4S(perU, 0, fraction);          \
	FMUL4S(perV, 1, 6);                 \
	FADD4S(fraction, origin, fraction); \
	FADD4S(6, fraction, fraction);      \
	FMAXNM4S(26, fraction, fraction);   \
	FMIN4S(last, fraction, fraction);   \
	FCVTZS4S(fraction, whole);          \
	SCVTF4S(whole, 6);                  \
	FSUB4S(6, fraction, fraction)

// BLEND moves a toward b by a fraction, and spoils b.
#define BLEND(a, b, fraction) FSUB4S(a, b, b); FMUL4S(fraction, b, b); FADD4S(b, a, a)

// FETCH puts the four pixels about one point into its lane of V7.
#define FETCH(lane) \
	VMOV  V2.S[lane], R7;   \
	MOVHU (R3)(R7), R8;     \
	MOVHU (R6)(R7), R9;     \
	ORR   R9<<16, R8, R8;   \
	VMOV  R8, V7.S[lane]

TEXT ·sampleAsm(SB), NOSPLIT, $0-48
	MOVD    greys+0(FP), R0
	MOVD    us+8(FP), R1
	MOVD    vs+16(FP), R2
	MOVD    pix+24(FP), R3
	MOVD    s+32(FP), R4
	MOVD    batches+40(FP), R5
	LSL     $1, R5 // four points at a time
	MOVW    sampling_stride(R4), R6
	VDUP    R6, V24.S4
	ADD     R3, R6
	VLD4R.P 16(R4), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD4R   (R4), [V20.S4, V21.S4, V22.S4, V23.S4]
	MOVD    $0xff, R7
	VDUP    R7, V25.S4
	VEOR    V26.B16, V26.B16, V26.B16

four:
	VLD1.P 16(R1), [V0.S4]
	VLD1.P 16(R2), [V1.S4]
	PLACE(16, 17, 18, 22, 2, 3)
	PLACE(19, 20, 21, 23, 4, 5)
	MLA4S(24, 4, 2)
	FETCH(0)
	FETCH(1)
	FETCH(2)
	FETCH(3)
	VUSHR  $8, V7.S4, V8.S4
	VUSHR  $16, V7.S4, V9.S4
	VUSHR  $24, V7.S4, V10.S4
	VAND   V25.B16, V7.B16, V7.B16
	VAND   V25.B16, V8.B16, V8.B16
	VAND   V25.B16, V9.B16, V9.B16
	SCVTF4S(7, 7)
	SCVTF4S(8, 8)
	SCVTF4S(9, 9)
	SCVTF4S(10, 10)
	BLEND(7, 8, 3)
	BLEND(9, 10, 3)
	BLEND(7, 9, 5)
	VST1.P [V7.S4], 16(R0)
	SUBS   $1, R5
	BNE    four
	RET

#define ZERO4(a, b, c, d) EOR16B(a, a, a); EOR16B(b, b, b); EOR16B(c, c, c); EOR16B(d, d, d)

// TERM adds the product of a and b to sum, and spoils a.
#define TERM(a, b, sum) FMUL4S(b, a, a); FADD4S(a, sum, sum)

TEXT ·filterAsm(SB), NOSPLIT, $0-48
	MOVD out+0(FP), R0
	MOVD in+8(FP), R1
	MOVD origin+16(FP), R2
	ADD  R2<<2, R1
	MOVD batches+40(FP), R5

batch:
	MOVD taps+24(FP), R3
	MOVD count+32(FP), R4
	ZERO4(0, 1, 2, 3)
	ZERO4(4, 5, 6, 7)

tap:
	MOVW.P  4(R3), R2
	VLD1R.P 4(R3), [V16.S4]
	ADD     R2<<2, R1, R2
	VLD1.P  64(R2), [V8.S4, V9.S4, V10.S4, V11.S4]
	VLD1    (R2), [V12.S4, V13.S4, V14.S4, V15.S4]
	TERM(8, 16, 0)
	TERM(9, 16, 1)
	TERM(10, 16, 2)
	TERM(11, 16, 3)
	TERM(12, 16, 4)
	TERM(13, 16, 5)
	TERM(14, 16, 6)
	TERM(15, 16, 7)
	SUBS    $1, R4
	BNE     tap

	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R0)
	VST1.P [V4.S4, V5.S4, V6.S4, V7.S4], 64(R0)
	ADD    $128, R1
	SUBS   $1, R5
	BNE    batch
	RET

TEXT ·dotAsm(SB), NOSPLIT, $0-32
	MOVD sums+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD batches+24(FP), R3
	ZERO4(0, 1, 2, 3)

batch:
	VLD1.P 64(R1), [V4.S4, V5.S4, V6.S4, V7.S4]
	VLD1.P 64(R2), [V8.S4, V9.S4, V10.S4, V11.S4]
	TERM(4, 8, 0)
	TERM(5, 9, 1)
	TERM(6, 10, 2)
	TERM(7, 11, 3)
	SUBS   $1, R3
	BNE    batch
	VST1   [V0.S4, V1.S4, V2.S4, V3.S4], (R0)
	RET
