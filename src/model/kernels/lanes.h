/*
 * A vector of bytes, and the two things that C's vector operators cannot do with it. LANES is not
 * defined for plain C.
 */
#ifndef AFEKIT_MODEL_KERNELS_LANES_H
#define AFEKIT_MODEL_KERNELS_LANES_H

#include <stdbool.h>
#include <stdint.h>

#if defined(AFE_PLAIN_C)
#elif defined(__AVX512BW__)
#define LANES 64
#elif defined(__AVX2__)
#define LANES 32
#elif defined(__ARM_NEON)
#define LANES 16
#endif

#ifdef LANES
typedef uint8_t lanes __attribute__((vector_size(LANES)));

/* Looks up each lane in a table of 16 bytes. Every index must be under 16. */
static inline lanes look_up(const uint8_t *table, lanes indices);

/*
 * A running XOR. A lane of the result is all ones if `*parity`, XORed with the top bits of all
 * earlier lanes, is 1. `*parity` becomes the XOR after the last lane.
 */
static inline lanes parity_before(lanes flips, bool *parity);
#endif

#if !defined(LANES)
#elif LANES > 16
#include <immintrin.h>

static inline uint64_t parity_of_bits(uint64_t flips, bool *parity)
{
    uint64_t prefix = flips;

    for (unsigned shift = 1; shift < LANES; shift *= 2)
        prefix ^= prefix << shift;
    prefix ^= *parity ? UINT64_MAX : 0;
    *parity = prefix >> (LANES - 1) & 1;
    return prefix ^ flips;
}

static inline __m128i load_table(const uint8_t *table)
{
    return _mm_loadu_si128((const __m128i_u *)table);
}
#endif

#if !defined(LANES)
#elif LANES == 64
static inline lanes look_up(const uint8_t *table, lanes indices)
{
    return (lanes)_mm512_shuffle_epi8(_mm512_broadcast_i32x4(load_table(table)), (__m512i)indices);
}

static inline lanes parity_before(lanes flips, bool *parity)
{
    return (lanes)_mm512_movm_epi8(parity_of_bits(_mm512_movepi8_mask((__m512i)flips), parity));
}
#elif LANES == 32
static inline lanes look_up(const uint8_t *table, lanes indices)
{
    return (lanes)_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load_table(table)),
                                      (__m256i)indices);
}

static inline lanes parity_before(lanes flips, bool *parity)
{
    const int64_t each = 0x0101010101010101;
    const uint64_t bits = parity_of_bits((uint32_t)_mm256_movemask_epi8((__m256i)flips), parity);
    const lanes bytes = (lanes)_mm256_shuffle_epi8(_mm256_set1_epi32((int)bits),
                                                   _mm256_set_epi64x(3 * each, 2 * each, each, 0));
    const lanes own_bit = (lanes)_mm256_set1_epi64x((int64_t)0x8040201008040201U);

    return (lanes)((bytes & own_bit) == own_bit);
}
#else
#include <arm_neon.h>

static inline lanes look_up(const uint8_t *table, lanes indices)
{
    return vqtbl1q_u8(vld1q_u8(table), indices);
}

static inline lanes parity_before(lanes flips, bool *parity)
{
    const lanes none = {0};
    const lanes own = (lanes)(flips >= 0x80);
    lanes prefix = own ^ vextq_u8(none, own, 15);

    prefix ^= vextq_u8(none, prefix, 14);
    prefix ^= vextq_u8(none, prefix, 12);
    prefix ^= vextq_u8(none, prefix, 8) ^ vdupq_n_u8(*parity ? 0xFF : 0);
    *parity = prefix[LANES - 1] != 0;
    return prefix ^ own;
}
#endif

#endif
