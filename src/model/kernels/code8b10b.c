/*
 * 8b/10b over vectors. A symbol depends on the running disparity, so a plain loop does one at a
 * time. But whether a data byte flips the disparity depends on the byte alone, so the disparities
 * of a whole vector are a running parity of those flips.
 */
#include "model/kernels.h"
#include "model/kernels/lanes.h"

#ifdef LANES
typedef struct blocks {
    lanes six, four;
} blocks;

static inline lanes choose(lanes mask, lanes if_set, lanes otherwise)
{
    return (mask & if_set) | (~mask & otherwise);
}

static inline lanes has_all(lanes bits, uint8_t flag)
{
    return (lanes)((bits & flag) == flag);
}

static inline lanes look_up_32(const uint8_t *table, lanes indices)
{
    return choose(has_all(indices, 16), look_up(table + 16, indices & 15),
                  look_up(table, indices & 15));
}

/* `first` and `middle` are the disparities before each byte's two blocks, as lane masks. */
static inline blocks encode_lanes(const afe_8b10b_blocks *tables, lanes bytes, bool *disparity)
{
    const lanes high = bytes >> 5;
    const lanes six_entry = look_up_32(tables->encode_5b6b, bytes);
    const lanes four_entry = look_up(tables->encode_3b4b, high);
    const lanes first = parity_before(six_entry ^ four_entry, disparity);
    const lanes middle = first ^ has_all(six_entry, AFE_BLOCK_FLIPS_DISPARITY);
    const lanes six = (six_entry ^ (first & has_all(six_entry, AFE_BLOCK_INVERTS))) & AFE_6B_MASK;
    const lanes needs_alternate = (lanes)(high == 7) & has_all(six ^ middle, AFE_EI_MASK);
    const lanes four = four_entry ^ (needs_alternate & AFE_ALTERNATE_SEVEN_XOR);

    return (blocks){six, (four ^ (middle & has_all(four_entry, AFE_BLOCK_INVERTS))) & AFE_4B_MASK};
}

static size_t encode_vectors(const afe_8b10b *code, const uint8_t *bytes,
                             uint16_t *restrict symbols, size_t count, bool *disparity)
{
    const afe_8b10b_blocks tables = code->blocks;
    bool running = *disparity;
    size_t done = 0;

    for (; count - done >= LANES; done += LANES) {
        uint8_t six[LANES];
        uint8_t four[LANES];
        lanes in;

        memcpy(&in, bytes + done, LANES);
        const blocks out = encode_lanes(&tables, in, &running);
        memcpy(six, &out.six, LANES);
        memcpy(four, &out.four, LANES);
        for (size_t i = 0; i < LANES; i++)
            symbols[done + i] = (uint16_t)(six[i] << 4 | four[i]);
    }
    *disparity = running;
    return done;
}

static inline bool is_zero(lanes bits)
{
    uint64_t words[LANES / 8];
    uint64_t any = 0;

    memcpy(words, &bits, LANES);
    for (size_t i = 0; i < LANES / 8; i++)
        any |= words[i];
    return any == 0;
}

/*
 * Stops before the first vector that has a bad symbol. It finds those by encoding the decoded bytes
 * again, and comparing.
 */
static size_t decode_vectors(const afe_8b10b *code, const uint16_t *symbols,
                             uint8_t *restrict bytes, size_t count, bool *disparity)
{
    const afe_8b10b_blocks tables = code->blocks;
    bool running = *disparity;
    size_t done = 0;

    for (; count - done >= LANES; done += LANES) {
        uint8_t six[LANES];
        uint8_t four[LANES];
        bool after = running;
        blocks in;

        for (size_t i = 0; i < LANES; i++) {
            six[i] = (uint8_t)(symbols[done + i] >> 4);
            four[i] = symbols[done + i] & AFE_4B_MASK;
        }
        memcpy(&in.six, six, LANES);
        memcpy(&in.four, four, LANES);
        const lanes out = choose(has_all(in.six, 32), look_up_32(tables.decode_6b + 32, in.six),
                                 look_up_32(tables.decode_6b, in.six)) |
                          look_up(tables.decode_4b, in.four);
        const blocks encoded = encode_lanes(&tables, out, &after);
        if (!is_zero((encoded.six ^ in.six) | (encoded.four ^ in.four)))
            break;
        memcpy(bytes + done, &out, LANES);
        running = after;
    }
    *disparity = running;
    return done;
}
#else
#define encode_vectors(...) 0
#define decode_vectors(...) 0
#endif

void AFE_FOR_TARGET(afe_encode_bytes)(const afe_8b10b *code, const uint8_t *bytes,
                                      uint16_t *symbols, size_t count, bool *disparity)
{
    size_t done = encode_vectors(code, bytes, symbols, count, disparity);
    bool running = *disparity;

    for (; done < count; done++)
        symbols[done] = (uint16_t)afe_8b10b_encode(code, bytes[done], &running);
    *disparity = running;
}

size_t AFE_FOR_TARGET(afe_decode_bytes)(const afe_8b10b *code, const uint16_t *symbols,
                                        uint8_t *bytes, size_t count, bool *disparity)
{
    size_t done = decode_vectors(code, symbols, bytes, count, disparity);

    for (bool running = *disparity; done < count; *disparity = running) {
        const unsigned character = afe_8b10b_decode(code, symbols[done], &running);
        if (character > UINT8_MAX)
            break;
        bytes[done++] = (uint8_t)character;
    }
    return done;
}
