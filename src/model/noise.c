#include "model/noise.h"

/* The finalizer of SplitMix64, in which every input bit affects every output bit. */
static uint64_t avalanche(uint64_t bits)
{
    bits += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

afe_stream afe_stream_for(uint64_t seed, const char *purpose)
{
    uint64_t key = avalanche(seed);
    for (; *purpose; purpose++)
        key = avalanche(key ^ (unsigned char)*purpose);
    return (afe_stream){.start = (uint32_t)key, .key = (uint32_t)(key >> 32)};
}
