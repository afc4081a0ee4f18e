/* The two formats that have no room for an exposure or a time: CSV and NumPy's. */
#include "format/array.h"
#include "format/recording/encoding.h"

#include <stdio.h>

/* snprintf() would take most of a fast capture's time. */
static uint8_t *put_decimal(uint8_t *out, unsigned value)
{
    const int digits = 1 + (value >= 10) + (value >= 100) + (value >= 1000) + (value >= 10000);

    for (int i = digits; i-- > 0; value /= 10)
        out[i] = (uint8_t)('0' + value % 10);
    return out + digits;
}

static uint8_t *put_csv_row(afe_recording_state *state, const void *row, uint8_t *out)
{
    for (size_t i = 0; i < afe_row_samples(&state->info); i++) {
        if (state->info.real_scale == 0)
            out = put_decimal(out, ((const uint16_t *)row)[i]);
        else
            out += snprintf((char *)out, AFE_RECORDING_SAMPLE_BYTES, "%.7g",
                            (double)((const float *)row)[i]);
        *out++ = ',';
    }
    out[-1] = '\n';
    return out;
}

static uint8_t *put_npy_header(const afe_recording_state *state, uint8_t *out)
{
    const afe_recording_info *info = &state->info;
    const afe_number_type type =
        info->real_scale == 0 ? (afe_number_type){'u', 2, false} : (afe_number_type){'f', 4, false};

    return afe_put_npy_header(out, type, state->height, info->width, info->channels);
}

const afe_recording_format afe_csv_recording = {.row = put_csv_row};
const afe_recording_format afe_npy_recording = {.header = put_npy_header,
                                                .row = afe_put_little_row};
