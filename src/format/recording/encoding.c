#include "format/recording/encoding.h"

#include <stdio.h>
#include <string.h>

uint8_t *afe_put_little_row(afe_recording_state *state, const void *row, uint8_t *out)
{
    const size_t count = afe_row_samples(&state->info);

    for (size_t i = 0; state->info.real_scale == 0 && i < count; i++)
        out = afe_put_little(out, ((const uint16_t *)row)[i], 2);
    for (size_t i = 0; state->info.real_scale != 0 && i < count; i++) {
        uint32_t bits = 0;

        memcpy(&bits, (const float *)row + i, sizeof bits);
        out = afe_put_little(out, bits, 4);
    }
    return out;
}

afe_date_text afe_recording_date(const afe_recording_info *info, bool is_iso)
{
    afe_date_text date = {""};
    struct tm time = {0};

    gmtime_r(&info->start.tv_sec, &time);
    if (!is_iso) {
        strftime(date.text, sizeof date.text, "%Y:%m:%d %H:%M:%S", &time);
        return date;
    }

    const size_t length = strftime(date.text, sizeof date.text, "%Y-%m-%dT%H:%M:%S", &time);
    snprintf(date.text + length, sizeof date.text - length, ".%03d",
             (int)(info->start.tv_nsec / 1000000));
    return date;
}
