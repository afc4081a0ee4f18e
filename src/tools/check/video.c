/*
 * Decodes pixels from the ISL34341's parallel video pins. The datasheet assigns no colours to RGBA,
 * RGBB and RGBC, so they are taken as red, green and blue.
 */
#include "model/isl34341/isl34341.h"
#include "tools/check/recovery.h"

void afe_recovery_follow_video(afe_recovery *recovery, int64_t time_ps, afe_pins before,
                               afe_pins after, unsigned clock)
{
    const uint64_t was_low = before.driven & ~before.unknown & ~before.level;
    const uint32_t video = (uint32_t)((before.level & before.driven) >> ISL_RGB0);
    const bool is_active = (video & ISL_DE) != 0;

    if (!(was_low & after.level & AFE_PIN(clock)) || !(before.driven & AFE_PIN(ISL_DATAEN)))
        return;
    if (is_active && recovery->was_blanking && recovery->lines->mark == AFE_BY_PIN)
        afe_lines_start(recovery->lines, time_ps);
    recovery->was_blanking = !is_active;
    if (!is_active)
        return;

    afe_sample sample = {.time_ps = time_ps,
                         .column = afe_lines_take_pixel(recovery->lines, time_ps, true)};
    sample.line = recovery->lines->number;
    recovery->code_bits = 8;
    for (uint8_t colour = 0; recovery->present && colour < 3; colour++, recovery->count++) {
        sample.channel = sample.colour = colour;
        sample.code = (uint8_t)(video >> 8 * colour);
        recovery->sink.take(recovery->sink.context, &sample);
    }
}
