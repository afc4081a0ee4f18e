#include "tools/doctor/advice.h"

#include "catalog/offline_device.h"
#include "driver/driver.h"

/* Shares of full scale. The depth of a clip is only an estimate, so the correction is limited. */
#define HEADROOM 0.03
#define MAX_BLACK_DEPTH 0.2
#define MAX_WHITE_DEPTH 1.0

typedef struct adviser {
    afe_advice *advice;
    afe_device device;
    afe_format format;
} adviser;

static void set_nearest_step(adviser *a, const afe_step_table *steps, afe_channel channel,
                             double value)
{
    const int32_t wanted = (int32_t)lround(fmax(-1e9, fmin(1e9, value)));

    a->advice->is_out_of_range |=
        wanted < steps->value(&a->device, 0) || wanted > steps->value(&a->device, steps->top_step);
    (void)afe_steps_write(&a->device, steps, channel, afe_steps_nearest(&a->device, steps, wanted));
}

static double gain_of(const adviser *a, afe_channel channel)
{
    int32_t gain_milli = 0;

    (void)afe_get_gain(&a->device, channel, &gain_milli);
    return gain_milli / 1000.0;
}

/* Moves the target of the black-level loop by a share of full scale, or as far as it goes. */
static void move_black_code(adviser *a, double share)
{
    afe_setting black = {AFE_OPTION_BLACK_CODE, 0};
    const int32_t now = afe_option_or(&a->device, black.option, 0);

    black.value = now + (int32_t)lround(share * (1U << a->format.bits));
    for (; black.value != now && afe_configure(&a->device, &black, 1) != AFE_OK;
         black.value += black.value > now ? -1 : 1)
        a->advice->is_out_of_range = true;
}

/* Moves a channel's codes by a share of full scale. */
static void move_offset(adviser *a, afe_channel channel, double share)
{
    const afe_step_table *steps = a->device.driver->offset;
    const double change_uv = share * a->format.full_scale_mv * 1e3 / gain_of(a, channel);
    int32_t offset_uv = 0;

    if (a->device.driver->has_black_loop) {
        move_black_code(a, share);
        return;
    }
    (void)afe_get_offset(&a->device, channel, &offset_uv);
    set_nearest_step(a, steps, channel,
                     offset_uv + (a->format.offset_lowers_code ? -change_uv : change_uv));
}

static void scale_gain(adviser *a, afe_channel channel, double factor)
{
    set_nearest_step(a, a->device.driver->gain, channel, gain_of(a, channel) * factor * 1000);
}

static void correct_clipping(adviser *a, const afe_analysis *analysis, unsigned colour,
                             afe_channel channel)
{
    if (analysis->at_zero.share[colour] > 0)
        move_offset(a, channel, HEADROOM + fmin(MAX_BLACK_DEPTH, analysis->at_zero.depth[colour]));
    if (analysis->at_top.share[colour] > 0)
        scale_gain(a, channel,
                   (1 - HEADROOM) / (1 + fmin(MAX_WHITE_DEPTH, analysis->at_top.depth[colour])));
}

/* The chip adds its offset before its gain, so the offset is corrected at the old gain. */
static void match_odd_channel(adviser *a, const afe_analysis *analysis, afe_channel channel)
{
    const double at_zero = analysis->odd_offset + (analysis->odd_gain - 1) * analysis->scale.zero;

    move_offset(a, channel, -at_zero / analysis->full_scale);
    scale_gain(a, channel, 1 / analysis->odd_gain);
}

static void copy_words(const afe_device *device, uint16_t *words)
{
    for (unsigned slot = 0; slot < device->driver->register_count; slot++)
        words[slot] = afe_shadow_word(device, slot);
}

bool afe_advise(afe_advice *advice, const afe_analysis *analysis, const afe_part_info *chip,
                const afe_config *request, afe_error *error)
{
    adviser a = {.advice = advice, .device = afe_offline_device(chip->driver)};

    *advice = (afe_advice){0};
    if (!afe_config_program(request, chip, &a.device, error))
        return false;
    if (afe_get_format(&a.device, &a.format) != AFE_OK)
        return afe_fail(
            error, "the registers leave the chip in no defined mode; 'afekit regs' explains them");
    if (!afe_has_gain_and_offset(chip->driver))
        return true;
    copy_words(&a.device, advice->before);

    const bool is_colour = analysis->frame.channels == 3 && chip->driver->channel_count == 3;
    const unsigned channels = is_colour ? AFE_USE_RGB : a.format.channels;
    unsigned taken = 0;
    for (unsigned channel = 0;
         analysis->scale.alignment != AFE_NOT_CODES && channel < AFE_CHANNEL_COUNT; channel++) {
        if (!(channels >> channel & 1U))
            continue;
        if (taken++ == 1 && a.format.channel_count == 2 &&
            afe_analysis_finding(analysis, "odd-even"))
            match_odd_channel(&a, analysis, (afe_channel)channel);
        /* Raising a colour that clips already would only clip more of it. */
        if (is_colour && afe_analysis_finding(analysis, "colour-cast") &&
            !afe_analysis_finding(analysis, "clipped-white") &&
            analysis->figures.gains[channel] > 1)
            scale_gain(&a, (afe_channel)channel, analysis->figures.gains[channel]);
        correct_clipping(&a, analysis, is_colour ? channel : analysis->frame.channels / 2,
                         (afe_channel)channel);
    }
    copy_words(&a.device, advice->after);
    return true;
}
