/* One image with the first line first. Planes cannot grow, so a line's colours stay interleaved. */
#include "format/fits_header.h"
#include "format/recording/encoding.h"

#include <stdio.h>
#include <string.h>

enum { SIGN_BIT = 0x8000 };

static uint8_t *put_header(const afe_recording_state *state, uint8_t *start)
{
    const afe_recording_info *info = &state->info;
    uint8_t *out = afe_begin_fits_header(start);
    char exposure[24];

    out = afe_put_fits_integer(out, "BITPIX", info->real_scale == 0 ? 16 : -32, "");
    out = afe_put_fits_integer(out, "NAXIS", 2, "");
    out = afe_put_fits_integer(out, "NAXIS1", (int64_t)afe_row_samples(info),
                               info->channels == 3 ? "red, green and blue in turn" : "");
    out = afe_put_fits_integer(out, "NAXIS2", (int64_t)state->height, "lines");
    if (info->real_scale == 0) {
        out = afe_put_fits_integer(out, "BZERO", SIGN_BIT, "");
        out = afe_put_fits_integer(out, "BSCALE", 1, "");
        out = afe_put_fits_string(out, "BUNIT", "adu", "ADC codes");
    }
    out = afe_put_fits_string(out, "ROWORDER", "TOP-DOWN", "");
    out = afe_put_fits_string(out, "DATE-OBS", afe_recording_date(info, true).text,
                              "UTC, as the lines began");
    snprintf(exposure, sizeof exposure, "%.9E", info->exposure_s);
    if (info->exposure_s > 0)
        out = afe_put_fits_card(out, "EXPTIME", exposure, "[s] of each line");
    out = afe_put_fits_integer(out, "NCOMBINE", info->averaged, "exposures averaged for each line");
    if (info->instrument[0])
        out = afe_put_fits_string(out, "INSTRUME", info->instrument, "");
    afe_end_fits_header(out);
    return start + AFE_FITS_RECORD_BYTES;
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
    const size_t count = afe_fits_padding(state->row_bytes);

    return (uint8_t *)memset(out, 0, count) + count;
}

const afe_recording_format afe_fits_recording = {put_header, put_row, put_padding, 0};
