/* The two formats that have no room for an exposure or a time: CSV and NumPy's. */
#include "format/recording/encoding.h"

#include <inttypes.h>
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
    enum { PREAMBLE = 10, SIZE = 128 };
    char text[SIZE - PREAMBLE];

    snprintf(text, sizeof text,
             "{'descr': '<%s', 'fortran_order': False, 'shape': (%" PRIu64 ", %zu%s)}",
             state->info.real_scale == 0 ? "u2" : "f4", state->height, state->info.width,
             state->info.channels == 3 ? ", 3" : "");
    return out + snprintf((char *)out, SIZE + 1, "\x93NUMPY%c%c%c%c%-*s\n", 1, 0, SIZE - PREAMBLE,
                          0, SIZE - PREAMBLE - 1, text);
}

const afe_recording_format afe_csv_recording = {.row = put_csv_row};
const afe_recording_format afe_npy_recording = {.header = put_npy_header,
                                                .row = afe_put_little_row};
