// The inverse DCT, by Arai, Agui and Nakajima's factorisation, on four columns
// at a time. The compiler's vector types give SSE2 on amd64, NEON on arm64, and
// plain code elsewhere.
#include <stdint.h>
#include <string.h>

typedef float floats __attribute__((vector_size(16)));
typedef int32_t ints __attribute__((vector_size(16)));
typedef int16_t shorts __attribute__((vector_size(16)));

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 8")

#ifdef __clang__
#define PICK(type, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define PICK(type, a, b, ...) __builtin_shuffle(a, b, (type){__VA_ARGS__})
#endif

#if defined(__SSE2__)
#include <emmintrin.h>
INLINE void store_row(uint8_t *to, floats left, floats right) {
	__m128i words = _mm_packs_epi32(_mm_cvttps_epi32(left), _mm_cvttps_epi32(right));
	_mm_storel_epi64((__m128i *)to, _mm_packus_epi16(words, words));
}
#elif defined(__ARM_NEON)
#include <arm_neon.h>
INLINE void store_row(uint8_t *to, floats left, floats right) {
	vst1_u8(to, vqmovun_s16(vcombine_s16(vqmovn_s32(vcvtq_s32_f32(left)), vqmovn_s32(vcvtq_s32_f32(right)))));
}
#else
INLINE void store_row(uint8_t *to, floats left, floats right) {
	for (int x = 0; x < 8; x++) {
		float grey = x < 4 ? left[x] : right[x - 4];
		to[x] = grey < 0 ? 0 : grey > 255 ? 255 : (uint8_t)grey;
	}
}
#endif

// synthesise turns eight frequencies into eight samples, in each lane.
INLINE void synthesise(floats v[8]) {
	const float root2 = 1.414213562f, cos8 = 1.847759065f, sin8 = 0.765366865f; // the last two doubled

	floats sum04 = v[0] + v[4], gap04 = v[0] - v[4], sum26 = v[2] + v[6];
	floats turn26 = (v[2] - v[6]) * root2 - sum26;
	floats even[4] = {sum04 + sum26, gap04 + turn26, gap04 - turn26, sum04 - sum26};

	floats sum17 = v[1] + v[7], gap17 = v[1] - v[7], sum53 = v[5] + v[3], gap53 = v[5] - v[3];
	floats odd[4];
	odd[0] = sum17 + sum53;
	odd[1] = gap17 * cos8 - gap53 * sin8 - odd[0];
	odd[2] = (sum17 - sum53) * root2 - odd[1];
	odd[3] = gap17 * sin8 + gap53 * cos8 - odd[2];

	UNROLLED for (int i = 0; i < 4; i++) {
		v[i] = even[i] + odd[i];
		v[7 - i] = even[i] - odd[i];
	}
}

INLINE void transpose(floats to[4], const floats from[4]) {
	floats low01 = PICK(ints, from[0], from[1], 0, 4, 1, 5), high01 = PICK(ints, from[0], from[1], 2, 6, 3, 7);
	floats low23 = PICK(ints, from[2], from[3], 0, 4, 1, 5), high23 = PICK(ints, from[2], from[3], 2, 6, 3, 7);
	to[0] = PICK(ints, low01, low23, 0, 1, 4, 5);
	to[1] = PICK(ints, low01, low23, 2, 3, 6, 7);
	to[2] = PICK(ints, high01, high23, 0, 1, 4, 5);
	to[3] = PICK(ints, high01, high23, 2, 3, 6, 7);
}

// dequantise takes one half of a block's row. Doubling each coefficient and
// shifting it back widens it, in either byte order.
INLINE floats dequantise(const int16_t *row, int half, const float *quant) {
	shorts all;
	floats steps;
	memcpy(&all, row, sizeof all);
	memcpy(&steps, quant + 4 * half, sizeof steps);
	shorts doubled = half ? PICK(shorts, all, all, 4, 4, 5, 5, 6, 6, 7, 7) : PICK(shorts, all, all, 0, 0, 1, 1, 2, 2, 3, 3);
	return __builtin_convertvector((ints)doubled >> 16, floats) * steps;
}

// inverse_transform writes eight rows of 8*count pixels.
void inverse_transform(uint8_t *pixels, const int16_t *blocks, int count, const float *quant) {
	for (int i = 0; i < count; i++) {
		floats left[8], right[8];
		UNROLLED for (int half = 0; half < 2; half++) {
			floats v[8];
			UNROLLED for (int row = 0; row < 8; row++) v[row] = dequantise(blocks + 64 * i + 8 * row, half, quant + 8 * row);
			synthesise(v);
			transpose(left + 4 * half, v);
			transpose(right + 4 * half, v + 4);
		}
		// Mid-grey, and a half for rounding.
		left[0] += 128.5f;
		right[0] += 128.5f;
		synthesise(left);
		synthesise(right);
		UNROLLED for (int y = 0; y < 8; y++) store_row(pixels + 8 * (y * count + i), left[y], right[y]);
	}
}
