/*
 * Random numbers without state: each is a function of a stream and a position, so that samples can
 * be converted in any order. Only 32-bit integer and exactly rounded float operations are used,
 * which vector units have and on which all machines agree.
 */
#ifndef AFEKIT_MODEL_NOISE_H
#define AFEKIT_MODEL_NOISE_H

#include <math.h>
#include <stdint.h>
#include <string.h>

/* The fields of an IEEE 754 float. */
#define AFE_FLOAT_SIGN 0x80000000U
#define AFE_FLOAT_MANTISSA 0x7FFFFFU
enum { AFE_FLOAT_MANTISSA_BITS = 23, AFE_FLOAT_EXPONENT_BIAS = 127 };

/* The kernels draw this many numbers at a time. */
enum { AFE_NOISE_BLOCK = 256 };

typedef struct afe_stream {
    uint32_t start;
    uint32_t key; /* keeps two streams from being shifted copies of each other */
} afe_stream;

/* Streams of different seeds, or purposes, are independent. */
afe_stream afe_stream_for(uint64_t seed, const char *purpose);

/* Hashes the position with two rounds of xorshift and multiply. */
static inline uint32_t afe_random_bits(afe_stream stream, uint32_t position)
{
    uint32_t bits = position + stream.start;
    bits = (bits ^ bits >> 16) * 0x7FEB352DU;
    bits = (bits ^ bits >> 15 ^ stream.key) * 0x846CA68BU;
    return bits ^ bits >> 16;
}

/* Uniform from -1 to 1. */
static inline float afe_uniform(afe_stream stream, uint32_t position)
{
    return (float)(int32_t)(afe_random_bits(stream, position) >> 8) * 0x1p-23F - 1.0F;
}

/*
 * A standard normal number, out to 6.2 sigma, is made by inverting the distribution. That takes
 * the two steps below, which a kernel runs as separate loops. Both polynomials are least-squares
 * fits; the result is within 0.002 sigma of the exact inverse.
 */

/* -log2 of the tail's probability, which is in the low 31 bits. */
static inline float afe_tail_log(uint32_t bits)
{
    const float tail = (float)(int32_t)((bits & ~AFE_FLOAT_SIGN) | 1U); /* probability times 2^31 */
    uint32_t word;
    memcpy(&word, &tail, sizeof word);

    const float m = (float)(int32_t)(word & AFE_FLOAT_MANTISSA) * 0x1p-23F;
    const float log2_mantissa =
        m + m * (1.0F - m) * (0.43807325F + m * (-0.23669342F + m * 0.0803073F));
    return (float)(AFE_FLOAT_EXPONENT_BIAS + 31 - (int32_t)(word >> AFE_FLOAT_MANTISSA_BITS)) -
           log2_mantissa;
}

/* The top bit gives the sign. */
static inline float afe_tail_sigmas(float tail_log, uint32_t bits)
{
    const float s = sqrtf(tail_log + 0.75F) - 0.8660254F;
    float sigmas = s * (1.5147856F + s * (-0.09060374F + s * (0.01441811F + s * -0.00096202F)));
    uint32_t word;

    memcpy(&word, &sigmas, sizeof word);
    word ^= bits & AFE_FLOAT_SIGN;
    memcpy(&sigmas, &word, sizeof word);
    return sigmas;
}

static inline float afe_gaussian(afe_stream stream, uint32_t position)
{
    const uint32_t bits = afe_random_bits(stream, position);

    return afe_tail_sigmas(afe_tail_log(bits), bits);
}

/* A production spread from -1 to 1: normal, with the limits at three sigma. */
static inline float afe_spread(afe_stream stream, uint32_t position)
{
    const float share = afe_gaussian(stream, position) / 3.0F;
    const float capped = share < 1.0F ? share : 1.0F;

    return capped > -1.0F ? capped : -1.0F;
}

#endif
