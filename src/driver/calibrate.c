/*
 * A channel obeys   output = gain * (input + offset),   and each acquisition improves the estimate
 * of its input for black or for white. A real part's slope is typically 5 % off. That cancels in
 * the gain, which is a ratio of two readings, and leaves the offset 5 % of its last move away.
 */
#include <afekit/calibrate.h>

#include "driver.h"
#include "line_stats.h"

enum {
    /* 5 % of this many steps, and half a step of rounding, stay under one step. */
    TRUSTED_TRIM_STEPS = 8,
    /* Lifts a black level that the slope's error has pushed under zero. */
    RESCUE_STEPS = 12,
    /* Keeps the division for the gain within 32 bits; no chip has the gain for so little. */
    MIN_SWING_UV = 4000,
    /* Of 65536: a black-level loop that ends up further off than this has run out of range. */
    LOOP_TOLERANCE = 512
};

/* Enough to lift most parts off the floor, and little enough to keep the next move short. */
#define FIRST_LIFT_UV INT32_C(100000)

typedef struct lane {
    afe_channel channel;
    uint16_t gain_step;
    uint16_t gain_ceiling; /* the highest step that has not been seen to clip */
    uint16_t offset_step;
    int32_t clipping_uv; /* the highest offset at which all of black has been seen to clip */
    int32_t black_uv;    /* at the input */
    int32_t swing_uv;    /* from black to white */
    afe_line_stats seen; /* in the last acquisition */
    bool responds;       /* it has given two different codes */
} lane;

typedef struct session {
    afe_device *device;
    const afe_step_table *gain;
    const afe_step_table *offset;
    const afe_line_source *source;
    afe_calibration *result;
    afe_status broken; /* a failure of the bus or of the callback, which ends it all */
    afe_format format;
    uint8_t shift; /* from codes to levels, whose full scale is 65536 */
    uint8_t lane_count;
    lane lanes[AFE_CHANNEL_COUNT];
    lane *suspect;           /* the lane behind the last verdict */
    int32_t black_target_uv; /* at the output */
    int32_t white_target_uv;
} session;

/*
 * Judges one lane after an acquisition, and moves its steps. AFE_ERROR_UNSTABLE asks for another.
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

static int32_t gain_milli(const session *s, uint16_t step)
{
    return s->gain->value(s->device, step);
}

/* From here on, a positive offset raises the code. */
static int32_t as_lift(const session *s, int32_t offset_uv)
{
    return s->offset->lowers_code ? -offset_uv : offset_uv;
}

static int32_t offset_uv(const session *s, uint16_t step)
{
    return as_lift(s, s->offset->value(s->device, step));
}

static uint16_t offset_step(const session *s, int32_t lift_uv)
{
    return afe_steps_nearest(s->device, s->offset, as_lift(s, lift_uv));
}

static int32_t offset_step_uv(const session *s)
{
    return distance(offset_uv(s, 1), offset_uv(s, 0));
}

/* Asks for another look, unless the offset is already at that end of its range. */
static afe_status move_offset(const session *s, lane *l, int32_t by_uv)
{
    const uint16_t step = l->offset_step;

    l->offset_step = offset_step(s, offset_uv(s, step) + by_uv);
    return l->offset_step == step ? AFE_ERROR_BLACK_LEVEL : AFE_ERROR_UNSTABLE;
}

/* The input that gives this output at the lane's present setting. */
static int32_t input_uv(const session *s, const lane *l, int32_t at_output_uv)
{
    return scale((uint32_t)at_output_uv, 1000, (uint32_t)gain_milli(s, l->gain_step)) -
           offset_uv(s, l->offset_step);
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
    if (s->device->driver->has_black_loop)
        return;
    (void)move_offset(s, l, black_error_uv(s, l));
    /* With a low target, the nearest step may be one that clips. */
    const int32_t lift_uv = offset_uv(s, l->offset_step);
    if (lift_uv <= -l->black_uv || lift_uv <= l->clipping_uv)
        (void)move_offset(s, l, offset_step_uv(s));
}

static void aim_gain_and_offset(const session *s, lane *l)
{
    const uint16_t step = afe_steps_nearest(s->device, s->gain, wanted_gain_milli(s, l));

    l->gain_step = step < l->gain_ceiling ? step : l->gain_ceiling;
    aim_offset(s, l);
}

static afe_status program(const session *s, const lane *l)
{
    const afe_status status = afe_steps_write(s->device, s->gain, l->channel, l->gain_step);
    if (status != AFE_OK)
        return status;
    return afe_steps_write(s->device, s->offset, l->channel, l->offset_step);
}

static void take_in(const session *s, lane *l, uint8_t position, afe_light light)
{
    afe_levels *levels = &s->result->levels[l->channel];
    const uint16_t earlier_code = l->seen.first_code;

    afe_measure_line(s->source, position, s->lane_count, s->format.bits, &l->seen);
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

static void acquire(session *s, afe_light light)
{
    for (uint8_t i = 0; s->broken == AFE_OK && i < s->lane_count; i++)
        s->broken = program(s, &s->lanes[i]);
    if (s->broken != AFE_OK)
        return;

    s->result->acquisitions++;
    s->broken = s->source->acquire(s->source->context, light, s->source->line);
    for (uint8_t i = 0; s->broken == AFE_OK && i < s->lane_count; i++)
        take_in(s, &s->lanes[i], i, light);
}

static bool may_acquire(const session *s)
{
    return s->broken == AFE_OK && s->result->acquisitions < AFE_MAX_ACQUISITIONS;
}

/* One acquisition, with the worst verdict of any lane. */
static afe_status look(session *s, afe_light light, judge_fn *judge)
{
    afe_status worst = AFE_OK;

    if (!may_acquire(s))
        return AFE_ERROR_UNSTABLE;
    acquire(s, light);
    if (s->broken != AFE_OK)
        return s->broken;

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

    const int32_t far_uv = INT32_C(2000000);
    return move_offset(s, l, l->seen.clipped_low ? far_uv : -far_uv);
}

static afe_status find_white(session *s, lane *l)
{
    const int32_t earlier_uv = offset_uv(s, l->offset_step);
    if (!l->seen.clipped_high)
        return AFE_OK;

    /* The offset that lifted black off the floor may be all that clips white. */
    aim_offset(s, l);
    return offset_uv(s, l->offset_step) < earlier_uv ? AFE_ERROR_UNSTABLE : AFE_ERROR_SATURATED;
}

static afe_status check_loop(session *s, lane *l)
{
    const int32_t target = (int32_t)s->result->target.black << s->shift;

    if (distance(l->seen.mean, target) <= LOOP_TOLERANCE)
        return AFE_OK;
    return move_offset(s, l, l->seen.mean < target ? offset_step_uv(s) : -offset_step_uv(s));
}

static afe_status check_black(session *s, lane *l)
{
    if (s->device->driver->has_black_loop)
        return check_loop(s, l);
    if (l->seen.mean == 0) {
        l->clipping_uv = offset_uv(s, l->offset_step);
        return move_offset(s, l, black_error_uv(s, l) + RESCUE_STEPS * offset_step_uv(s));
    }

    const uint16_t step = l->offset_step;
    aim_offset(s, l);
    if (distance(l->offset_step, step) > TRUSTED_TRIM_STEPS)
        return AFE_ERROR_UNSTABLE;
    const int32_t lifted_uv = l->black_uv + offset_uv(s, l->offset_step);
    const bool at_end = l->offset_step == 0 || l->offset_step == s->offset->top_step;
    if (lifted_uv <= 0 || (at_end && distance(black_error_uv(s, l), 0) > offset_step_uv(s)))
        return AFE_ERROR_BLACK_LEVEL;

    /* The level after the trim. */
    const int32_t at_output_uv =
        scale((uint32_t)lifted_uv, (uint32_t)gain_milli(s, l->gain_step), 1000);
    s->result->levels[l->channel].black =
        (uint16_t)((uint32_t)scale((uint32_t)at_output_uv, 8192, 125) / s->format.full_scale_mv >>
                   s->shift);
    return AFE_OK;
}

static afe_status check_white(session *s, lane *l)
{
    const uint16_t step = l->gain_step;
    const uint16_t lower = (uint16_t)(step > 0 ? step - 1U : 0U);
    const int32_t step_milli = gain_milli(s, (uint16_t)(lower + 1U)) - gain_milli(s, lower);
    const int32_t step_uv =
        scale((uint32_t)s->white_target_uv, (uint32_t)step_milli, (uint32_t)gain_milli(s, step));
    const int32_t white_uv = output_uv(s, l->seen.brightest);
    const bool too_bright = l->seen.clipped_high || white_uv > s->white_target_uv;

    if (!l->seen.clipped_high && distance(white_uv, s->white_target_uv) <= step_uv)
        return AFE_OK;
    if (too_bright && step == 0)
        return AFE_ERROR_SATURATED;
    if (!too_bright && step == l->gain_ceiling)
        return step == s->gain->top_step ? AFE_ERROR_TOO_DIM : AFE_OK;

    /* A clipped line understates the swing, and might ask for the same gain again. */
    if (l->seen.clipped_high)
        l->gain_ceiling = lower;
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
    if (status != AFE_OK && !s->suspect->responds && may_acquire(s))
        acquire(s, AFE_WHITE);
    if (s->broken != AFE_OK)
        return s->broken;
    return status == AFE_OK || s->suspect->responds ? status : AFE_ERROR_NO_DATA;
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

    const bool has_black_loop = s->device->driver->has_black_loop;
    const uint16_t first_offset =
        has_black_loop ? s->offset->top_step / 2 : offset_step(s, FIRST_LIFT_UV);
    for (uint8_t channel = 0; channel < s->device->driver->channel_count; channel++) {
        if ((unsigned)s->source->channels >> channel & 1U)
            s->lanes[s->lane_count++] = (lane){.channel = (afe_channel)channel,
                                               .gain_ceiling = s->gain->top_step,
                                               .clipping_uv = INT32_MIN,
                                               .offset_step = first_offset};
    }
    if (s->lane_count == 0 || s->source->channels >> s->device->driver->channel_count != 0 ||
        s->source->sample_count < s->lane_count)
        return AFE_ERROR_ARGUMENT;
    s->suspect = &s->lanes[0];

    const afe_setting black = {AFE_OPTION_BLACK_CODE, wanted.black};
    return has_black_loop ? afe_configure(s->device, &black, 1) : AFE_OK;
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
