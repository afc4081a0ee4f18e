/*
 * A channel obeys   output = gain * (input + offset),   and each acquisition improves the estimate
 * of its input for black or for white. A real part's slope is off by up to 5 %. That cancels in
 * the gain, which is a ratio of two readings, and leaves the offset 5 % of its last move away.
 */
#include <afekit/calibrate.h>

#include "driver.h"
#include "survey.h"

enum {
    /* 5 % of this many steps, and half a step of rounding, stay under one step. */
    TRUSTED_TRIM_STEPS = 8,
    /* Keeps the division for the gain within 32 bits; no chip has the gain for so little. */
    MIN_SWING_UV = 4000
};

typedef struct lane {
    afe_channel channel;
    uint16_t gain_rung;
    uint16_t offset_rung;
    int32_t black_uv; /* at the input */
    int32_t swing_uv; /* from black to white */
    afe_survey seen;  /* in the last acquisition */
    bool responds;    /* it has given two different codes */
} lane;

typedef struct session {
    afe_device *device;
    const afe_ladder *gain;
    const afe_ladder *offset;
    const afe_line_source *source;
    afe_calibration *result;
    afe_format format;
    uint8_t shift; /* from codes to levels, whose full scale is 65536 */
    uint8_t lane_count;
    lane lanes[AFE_CHANNEL_COUNT];
    lane *suspect;           /* the lane behind the last verdict */
    int32_t black_target_uv; /* at the output */
    int32_t white_target_uv;
} session;

/* Judges one lane after an acquisition, and moves its rungs. AFE_ERROR_UNSTABLE asks for another.
 */
typedef afe_status judge_fn(session *s, lane *l);

/* value * multiplier / divisor, without the 64-bit division that a small core lacks. */
static int32_t scale(uint32_t value, uint32_t multiplier, uint32_t divisor)
{
    return (int32_t)(value / divisor * multiplier + value % divisor * multiplier / divisor);
}

static int32_t distance(int32_t a, int32_t b)
{
    return a > b ? a - b : b - a;
}

static int32_t output_uv(const session *s, uint32_t level)
{
    return scale(level * s->format.full_scale_mv, 125, 8192);
}

static int32_t gain_milli(const session *s, uint16_t rung)
{
    return s->gain->value(s->device, rung);
}

static int32_t offset_uv(const session *s, uint16_t rung)
{
    return s->offset->value(s->device, rung);
}

static int32_t offset_step_uv(const session *s)
{
    return offset_uv(s, 1) - offset_uv(s, 0);
}

/* The input that gives this output at the lane's present setting. */
static int32_t input_uv(const session *s, const lane *l, int32_t at_output_uv)
{
    return scale((uint32_t)at_output_uv, 1000, (uint32_t)gain_milli(s, l->gain_rung)) -
           offset_uv(s, l->offset_rung);
}

static int32_t wanted_gain_milli(const session *s, const lane *l)
{
    const int32_t swing_uv = l->swing_uv > MIN_SWING_UV ? l->swing_uv : MIN_SWING_UV;
    return scale((uint32_t)(s->white_target_uv - s->black_target_uv), 250, (uint32_t)swing_uv / 4);
}

/* How far black lies under its target, at the input. */
static int32_t black_error_uv(const session *s, const lane *l)
{
    return input_uv(s, l, s->black_target_uv) - l->black_uv;
}

static void aim_offset(const session *s, lane *l)
{
    const int32_t wanted_uv = offset_uv(s, l->offset_rung) + black_error_uv(s, l);
    l->offset_rung = afe_ladder_nearest(s->device, s->offset, wanted_uv);
}

static void aim_gain_and_offset(const session *s, lane *l)
{
    l->gain_rung = afe_ladder_nearest(s->device, s->gain, wanted_gain_milli(s, l));
    aim_offset(s, l);
}

static afe_status program(const session *s, const lane *l)
{
    const afe_status status = afe_ladder_write(s->device, s->gain, l->channel, l->gain_rung);
    if (status != AFE_OK)
        return status;
    return afe_ladder_write(s->device, s->offset, l->channel, l->offset_rung);
}

static void take_in(const session *s, lane *l, uint8_t position, afe_light light)
{
    afe_levels *levels = &s->result->levels[l->channel];
    const uint16_t earlier_code = l->seen.first_code;

    afe_survey_line(s->source, position, s->lane_count, s->format.bits, &l->seen);
    l->responds |=
        l->seen.varies || (s->result->acquisitions > 1 && l->seen.first_code != earlier_code);
    if (light == AFE_DARK) {
        levels->black = (uint16_t)(l->seen.mean >> s->shift);
        l->black_uv = input_uv(s, l, output_uv(s, l->seen.mean));
    } else {
        levels->white = (uint16_t)(l->seen.brightest >> s->shift);
        l->swing_uv = input_uv(s, l, output_uv(s, l->seen.brightest)) - l->black_uv;
    }
}

static afe_status acquire(session *s, afe_light light)
{
    afe_status status = AFE_OK;
    for (uint8_t i = 0; status == AFE_OK && i < s->lane_count; i++)
        status = program(s, &s->lanes[i]);
    if (status != AFE_OK)
        return status;

    s->result->acquisitions++;
    status = s->source->acquire(s->source->context, light, s->source->line);
    for (uint8_t i = 0; status == AFE_OK && i < s->lane_count; i++)
        take_in(s, &s->lanes[i], i, light);
    return status;
}

static bool may_acquire(const session *s)
{
    return s->result->acquisitions < AFE_MAX_ACQUISITIONS;
}

/* One acquisition, with the worst verdict of any lane. */
static afe_status look(session *s, afe_light light, judge_fn *judge)
{
    afe_status worst = may_acquire(s) ? acquire(s, light) : AFE_ERROR_UNSTABLE;
    if (worst != AFE_OK)
        return worst;

    for (uint8_t i = 0; i < s->lane_count; i++) {
        const afe_status verdict = judge(s, &s->lanes[i]);
        if (verdict != AFE_OK && (worst == AFE_OK || worst == AFE_ERROR_UNSTABLE)) {
            worst = verdict;
            s->suspect = &s->lanes[i];
        }
    }
    return worst;
}

static afe_status look_until_settled(session *s, afe_light light, judge_fn *judge)
{
    afe_status status = look(s, light, judge);
    while (status == AFE_ERROR_UNSTABLE && may_acquire(s))
        status = look(s, light, judge);
    return status;
}

/* A clipped line tells only the direction, so try the end of the range. */
static afe_status find_black(session *s, lane *l)
{
    if (!l->seen.clipped_low && !l->seen.clipped_high)
        return AFE_OK;

    const uint16_t end = l->seen.clipped_low ? s->offset->top_rung : 0;
    if (l->offset_rung == end)
        return AFE_ERROR_BLACK_LEVEL;
    l->offset_rung = end;
    return AFE_ERROR_UNSTABLE;
}

static afe_status find_white(session *s, lane *l)
{
    const uint16_t rung = l->offset_rung;
    if (!l->seen.clipped_high)
        return AFE_OK;

    /* The offset that lifted black off the floor may be all that clips white. */
    aim_offset(s, l);
    return l->offset_rung < rung ? AFE_ERROR_UNSTABLE : AFE_ERROR_SATURATED;
}

static afe_status check_black(session *s, lane *l)
{
    if (l->seen.clipped_high || l->seen.mean == 0)
        return find_black(s, l);

    const uint16_t rung = l->offset_rung;
    aim_offset(s, l);
    if (distance(l->offset_rung, rung) > TRUSTED_TRIM_STEPS)
        return AFE_ERROR_UNSTABLE;
    if (distance(black_error_uv(s, l), 0) > offset_step_uv(s))
        return AFE_ERROR_BLACK_LEVEL;

    /* The level after the trim. */
    const int32_t at_output_uv = scale((uint32_t)(l->black_uv + offset_uv(s, l->offset_rung)),
                                       (uint32_t)gain_milli(s, l->gain_rung), 1000);
    s->result->levels[l->channel].black =
        (uint16_t)(scale((uint32_t)at_output_uv, 8192, 125) / s->format.full_scale_mv >> s->shift);
    return AFE_OK;
}

static afe_status check_white(session *s, lane *l)
{
    const uint16_t rung = l->gain_rung;
    const uint16_t lower = (uint16_t)(rung > 0 ? rung - 1U : 0U);
    const int32_t step_milli = gain_milli(s, (uint16_t)(lower + 1U)) - gain_milli(s, lower);
    const int32_t step_uv =
        scale((uint32_t)s->white_target_uv, (uint32_t)step_milli, (uint32_t)gain_milli(s, rung));
    const int32_t white_uv = output_uv(s, l->seen.brightest);
    const bool too_bright = l->seen.clipped_high || white_uv > s->white_target_uv;

    if (!l->seen.clipped_high && distance(white_uv, s->white_target_uv) <= step_uv)
        return AFE_OK;
    if (too_bright && rung == 0)
        return AFE_ERROR_SATURATED;
    if (!too_bright && rung == s->gain->top_rung)
        return AFE_ERROR_TOO_DIM;
    aim_gain_and_offset(s, l);
    return AFE_ERROR_UNSTABLE;
}

static afe_status solve(session *s)
{
    afe_status status = look_until_settled(s, AFE_DARK, find_black);
    if (status == AFE_OK)
        status = look_until_settled(s, AFE_WHITE, find_white);
    if (status != AFE_OK)
        return status;

    for (uint8_t i = 0; i < s->lane_count; i++)
        aim_gain_and_offset(s, &s->lanes[i]);
    do {
        status = look_until_settled(s, AFE_DARK, check_black);
        if (status == AFE_OK)
            status = look(s, AFE_WHITE, check_white);
    } while (status == AFE_ERROR_UNSTABLE && may_acquire(s));
    return status;
}

/* A dead bus looks like a level out of reach, until the lamp too fails to move it. */
static afe_status explain(session *s, afe_status status)
{
    s->result->failed_channel = s->suspect->channel;
    if (status < AFE_ERROR_TOO_DIM || s->suspect->responds)
        return status;

    const afe_status acquired = may_acquire(s) ? acquire(s, AFE_WHITE) : AFE_OK;
    if (acquired != AFE_OK)
        return acquired;
    return s->suspect->responds ? status : AFE_ERROR_NO_DATA;
}

static afe_status begin(session *s, const afe_levels *target)
{
    const afe_status status = afe_get_format(s->device, &s->format);
    if (status != AFE_OK)
        return status;

    s->shift = (uint8_t)(16U - s->format.bits);
    const afe_levels usual = {(uint16_t)(0x0800U >> s->shift), (uint16_t)(0xE000U >> s->shift)};
    const afe_levels wanted = target ? *target : usual;
    if (wanted.black == 0 || wanted.white <= wanted.black || wanted.white >= 0xFFFFU >> s->shift)
        return AFE_ERROR_RANGE;
    s->result->target = wanted;
    s->black_target_uv = output_uv(s, (uint32_t)wanted.black << s->shift);
    s->white_target_uv = output_uv(s, (uint32_t)wanted.white << s->shift);

    /* High enough to lift most parts off the floor, low enough to keep the next move short. */
    const uint16_t first_offset = (uint16_t)(s->offset->top_rung / 3U * 2U);
    for (uint8_t channel = 0; channel < s->device->driver->channel_count; channel++) {
        if (s->source->channels >> channel & 1U)
            s->lanes[s->lane_count++] =
                (lane){.channel = (afe_channel)channel, .offset_rung = first_offset};
    }
    if (s->lane_count == 0 || s->source->channels >> s->device->driver->channel_count != 0 ||
        s->source->sample_count < s->lane_count)
        return AFE_ERROR_ARGUMENT;
    s->suspect = &s->lanes[0];
    return AFE_OK;
}

afe_status afe_calibrate(afe_device *device, const afe_line_source *source,
                         const afe_levels *target, afe_calibration *result)
{
    if (!source || !source->acquire || !source->line || !result)
        return AFE_ERROR_ARGUMENT;
    *result = (afe_calibration){0};

    session s = {.device = device,
                 .gain = device->driver->gain,
                 .offset = device->driver->offset,
                 .source = source,
                 .result = result};
    const afe_status status = begin(&s, target);
    return status == AFE_OK ? explain(&s, solve(&s)) : status;
}
