/* One image with the first line first. Planes cannot grow, so a line's colours stay interleaved. */
#include "format/recording/encoding.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { CARD_BYTES = 80, RECORD_BYTES = 2880, SIGN_BIT = 0x8000 };

/* A number ends in column 30, and a string starts in column 11. */
static uint8_t *put_card(uint8_t *out, const char *key, const char *value, const char *comment)
{
    char card[2 * CARD_BYTES];
    const int length =
        snprintf(card, sizeof card, "%-8s= %*s%s%s", key, value[0] == '\'' ? -20 : 20, value,
                 comment[0] ? " / " : "", comment);

    memcpy(out, card, (size_t)(length < CARD_BYTES ? length : CARD_BYTES));
    return out + CARD_BYTES;
}

static uint8_t *put_integer(uint8_t *out, const char *key, int64_t value, const char *comment)
{
    char text[24];

    snprintf(text, sizeof text, "%" PRId64, value);
    return put_card(out, key, text, comment);
}

/* A quote would have to be doubled, and no name needs one. */
static uint8_t *put_string(uint8_t *out, const char *key, const char *value, const char *comment)
{
    char text[CARD_BYTES];
    const int length = snprintf(text, sizeof text, "'%-8.68s'", value);

    for (int i = 1; i < length - 1; i++) {
        if (text[i] == '\'' || text[i] < ' ' || text[i] > '~')
            text[i] = '_';
    }
    return put_card(out, key, text, comment);
}

static uint8_t *put_header(const afe_recording_state *state, uint8_t *start)
{
    const afe_recording_info *info = &state->info;
    uint8_t *out = memset(start, ' ', RECORD_BYTES);
    char exposure[24];

    out = put_card(out, "SIMPLE", "T", "");
    out = put_integer(out, "BITPIX", info->real_scale == 0 ? 16 : -32, "");
    out = put_integer(out, "NAXIS", 2, "");
    out = put_integer(out, "NAXIS1", (int64_t)afe_row_samples(info),
                      info->channels == 3 ? "red, green and blue in turn" : "");
    out = put_integer(out, "NAXIS2", (int64_t)state->height, "lines");
    if (info->real_scale == 0) {
        out = put_integer(out, "BZERO", SIGN_BIT, "");
        out = put_integer(out, "BSCALE", 1, "");
        out = put_string(out, "BUNIT", "adu", "ADC codes");
    }
    out = put_string(out, "ROWORDER", "TOP-DOWN", "");
    out =
        put_string(out, "DATE-OBS", afe_recording_date(info, true).text, "UTC, as the lines began");
    snprintf(exposure, sizeof exposure, "%.9E", info->exposure_s);
    if (info->exposure_s > 0)
        out = put_card(out, "EXPTIME", exposure, "[s] of each line");
    out = put_integer(out, "NCOMBINE", info->averaged, "exposures averaged for each line");
    if (info->instrument[0])
        out = put_string(out, "INSTRUME", info->instrument, "");
    out[snprintf((char *)out, CARD_BYTES, "END")] = ' ';
    return start + RECORD_BYTES;
}

static uint8_t *put_row(afe_recording_state *state, const void *row, uint8_t *out)
{
    const size_t count = afe_row_samples(&state->info);

    for (size_t i = 0; state->info.real_scale == 0 && i < count; i++)
        out = afe_put_big(out, ((const uint16_t *)row)[i] ^ (unsigned)SIGN_BIT, 2);
    for (size_t i = 0; state->info.real_scale != 0 && i < count; i++) {
        uint32_t bits = 0;

        memcpy(&bits, (const float *)row + i, sizeof bits);
        out = afe_put_big(out, bits, 4);
    }
    return out;
}

static uint8_t *put_padding(const afe_recording_state *state, uint8_t *out)
{
    const size_t count = (RECORD_BYTES - state->row_bytes % RECORD_BYTES) % RECORD_BYTES;

    return (uint8_t *)memset(out, 0, count) + count;
}

const afe_recording_format afe_fits_recording = {put_header, put_row, put_padding, 0};
