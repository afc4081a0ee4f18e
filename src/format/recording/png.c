/* 16 bits, with a chunk for each row. The rows are stored unpacked, which keeps up with any camera.
 */
#include "format/recording/encoding.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

enum { CHUNK_HEAD_BYTES = 8, BLOCK_HEAD_BYTES = 5, GREY = 0, RGB = 2 };

/* As many as fit a stored block of deflate, after a row's filter byte. */
enum { BLOCK_SAMPLES = (UINT16_MAX - 1) / 2 };

/* A chunk's data go CHUNK_HEAD_BYTES after its start. This fills in the rest. */
static uint8_t *close_chunk(uint8_t *chunk, const char type[4], uint8_t *end)
{
    afe_put_big(chunk, (uint32_t)(end - chunk - CHUNK_HEAD_BYTES), 4);
    memcpy(chunk + 4, type, 4);
    return afe_put_big(end, (uint32_t)crc32(0, chunk + 4, (uInt)(end - chunk - 4)), 4);
}

static uint8_t *put_text(uint8_t *chunk, const char *key, const char *text)
{
    uint8_t *out = chunk + CHUNK_HEAD_BYTES;

    return close_chunk(chunk, "tEXt", out + sprintf((char *)out, "%s%c%s", key, '\0', text));
}

static uint8_t *put_header(const afe_recording_state *state, uint8_t *out)
{
    const afe_recording_info *info = &state->info;
    char text[64];

    out = afe_put_big(afe_put_big(out, 0x89504E47, 4), 0x0D0A1A0A, 4);
    uint8_t *data = afe_put_big(out + CHUNK_HEAD_BYTES, (uint32_t)info->width, 4);
    data = afe_put_big(data, (uint32_t)state->height, 4);
    data = afe_put_big(data, 16 << 8 | (info->channels == 3 ? RGB : GREY), 2);
    out = close_chunk(out, "IHDR", afe_put_big(data, 0, 3));

    snprintf(text, sizeof text, "%sZ", afe_recording_date(info, true).text);
    out = put_text(out, "Creation Time", text);
    snprintf(text, sizeof text, "%.9g s", info->exposure_s);
    if (info->exposure_s > 0)
        out = put_text(out, "Exposure", text);
    if (info->instrument[0])
        out = put_text(out, "Source", info->instrument);
    return close_chunk(out, "IDAT",
                       afe_put_big(out + CHUNK_HEAD_BYTES, 0x7801, 2)); /* zlib's head */
}

static uint8_t *put_block_head(uint8_t *out, bool is_last, size_t length)
{
    *out = is_last;
    return afe_put_little(afe_put_little(out + 1, (uint32_t)length, 2), ~(uint32_t)length, 2);
}

static uint32_t sample_of(const afe_recording_info *info, const void *row, size_t index)
{
    if (info->real_scale == 0)
        return ((const uint16_t *)row)[index];
    return (uint32_t)fminf(UINT16_MAX,
                           fmaxf(0, ((const float *)row)[index] * info->real_scale + 0.5F));
}

static uint8_t *put_row(afe_recording_state *state, const void *row, uint8_t *chunk)
{
    const afe_recording_info info = state->info;
    const size_t count = afe_row_samples(&info);
    uint8_t *out = chunk + CHUNK_HEAD_BYTES;

    state->checksum = state->height == 0 ? 1 : state->checksum;
    for (size_t first = 0; first < count; first += BLOCK_SAMPLES) {
        uint8_t *block = out + BLOCK_HEAD_BYTES;

        out = afe_put_big(block, 0, first == 0); /* no filter */
        for (size_t i = first; i < count && i < first + BLOCK_SAMPLES; i++)
            out = afe_put_big(out, sample_of(&info, row, i), 2);
        put_block_head(block - BLOCK_HEAD_BYTES, false, (size_t)(out - block));
        state->checksum = (uint32_t)adler32(state->checksum, block, (uInt)(out - block));
    }
    return close_chunk(chunk, "IDAT", out);
}

static uint8_t *put_end(const afe_recording_state *state, uint8_t *out)
{
    out = close_chunk(
        out, "IDAT",
        afe_put_big(put_block_head(out + CHUNK_HEAD_BYTES, true, 0), state->checksum, 4));
    return close_chunk(out, "IEND", out + CHUNK_HEAD_BYTES);
}

/* A row has 20 bytes at least, so this keeps the height within PNG's 31 bits. */
const afe_recording_format afe_png_recording = {put_header, put_row, put_end,
                                                (uint64_t)20 * INT32_MAX};
