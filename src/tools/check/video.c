/*
 * Decodes pixels from the ISL34341's parallel video pins. The datasheet assigns no colours to RGBA,
 * RGBB and RGBC, so they are taken as red, green and blue.
 */
#include "model/isl34341/isl34341.h"
#include "tools/check/bus_decoder.h"

void afe_bus_decoder_follow_video(afe_bus_decoder *decoder, int64_t time_ps, afe_pins before,
                                  afe_pins after, unsigned clock)
{
    /* PCLKPOL makes the falling edge the one at which the video is valid. */
    const uint64_t inverted =
        (((const isl_chip *)decoder->chip)->core.control & ISL_PCLKPOL) ? AFE_PIN(clock) : 0;
    const uint64_t was_idle = before.driven & ~before.unknown & ~(before.level ^ inverted);
    const uint32_t video = (uint32_t)((before.level & before.driven) >> ISL_RGB0);
    const bool is_active = (video & ISL_DE) != 0;

    if (!(was_idle & (after.level ^ inverted) & AFE_PIN(clock)) ||
        !(before.driven & AFE_PIN(ISL_DATAEN)))
        return;
    if (is_active && decoder->was_blanking && decoder->lines->mark == AFE_BY_PIN)
        afe_lines_start(decoder->lines, time_ps);
    decoder->was_blanking = !is_active;
    if (!is_active)
        return;

    afe_sample sample = {.time_ps = time_ps,
                         .column = afe_lines_take_pixel(decoder->lines, time_ps, true)};
    sample.line = decoder->lines->number;
    decoder->code_bits = 8;
    for (uint8_t colour = 0; decoder->present && colour < 3; colour++, decoder->count++) {
        sample.channel = sample.colour = colour;
        sample.code = (uint8_t)(video >> 8 * colour);
        decoder->sink.take(decoder->sink.context, &sample);
    }
}
