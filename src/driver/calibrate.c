/*
 * Calibrates offset and gain. A channel obeys output = gain * (input + offset), and each
 * acquisition improves the estimate of its input for black or for white. A real part's slope is
 * typically 5 % off. That error cancels in the gain, which comes from a ratio of two readings. It
 * leaves the offset wrong by 5 % of its last change.
 */
#include <afekit/calibrate.h>

#include "driver.h"
#include "line_stats.h"

enum {
    /*
     * An offset change of up to this many steps needs no further acquisition: its 5 % error, and
     * half a step of rounding, stay under one step.
     */
    TRUSTED_TRIM_STEPS = 8,
    /* Extra offset steps that raise a black level which the slope's error has pushed under zero. */
    UNCLIP_STEPS = 12,
    /* Keeps the gain's division within 32 bits. No chip has enough gain for a smaller swing. */
    MIN_SWING_UV = 4000,
    /* Of 65536. A black-level loop that settles further from its target is out of range. */
    LOOP_TOLERANCE = 512
};

/* The first offset tried. It lifts most parts' black above code 0, yet is near the final one. */
#define FIRST_OFFSET_UV INT32_C(100000)

typedef struct channel_state {
    afe_channel channel;
    uint16_t gain_step;
    uint16_t gain_ceiling; /* the highest step that has not been seen to clip */
    uint16_t offset_step;
    int32_t clipping_uv;  /* the highest offset at which all of black has been seen to clip */
    int32_t black_uv;     /* at the input */
    int32_t swing_uv;     /* from black to white */
    afe_line_stats stats; /* in the last acquisition */
    bool responds;        /* the channel has given at least two different codes */
} channel_state;

typedef struct calibration_run {
    afe_device *device;
    const afe_step_table *gain;
    const afe_step_table *offset;
    const afe_line_source *source;
    afe_calibration *result;
    afe_status io_status; /* a failure of the bus or of the callback, which ends the run */
    afe_format format;
    uint8_t shift; /* turns a code into a level, whose full scale is 65536 */
    uint8_t channel_count;
    channel_state channels[AFE_CHANNEL_COUNT];
    channel_state *failed;   /* the channel that last failed a check */
    int32_t black_target_uv; /* at the output */
    int32_t white_target_uv;
} calibration_run;

/*
 * Checks one channel after an acquisition, and adjusts its gain or offset step. Returns
 * AFE_ERROR_UNSTABLE to ask for another acquisition.
 */
typedef afe_status check_fn(calibration_run *run, channel_state *state);

/* value * multiplier / divisor, without the 64-bit division that a small core lacks. */
static int32_t scale(uint32_t value, uint32_t multiplier, uint32_t divisor)
{
    return (int32_t)(value / divisor * multiplier + value % divisor * multiplier / divisor);
}

static int32_t distance(int32_t a, int32_t b)
{
    return a > b ? a - b : b - a;
}

/* A level in microvolts: 125 / 8192 is 1000 / 65536. */
static int32_t output_uv(const calibration_run *run, uint32_t level)
{
    return scale(level * run->format.full_scale_mv, 125, 8192);
}

static int32_t gain_milli(const calibration_run *run, uint16_t step)
{
    return run->gain->value(run->device, step);
}

/* Converts between the chip's sign and this file's, in which a positive offset raises the code. */
static int32_t signed_offset(const calibration_run *run, int32_t offset_uv)
{
    return run->offset->lowers_code ? -offset_uv : offset_uv;
}

static int32_t offset_uv(const calibration_run *run, uint16_t step)
{
    return signed_offset(run, run->offset->value(run->device, step));
}

static uint16_t offset_step(const calibration_run *run, int32_t added_uv)
{
    return afe_steps_nearest(run->device, run->offset, signed_offset(run, added_uv));
}

static int32_t offset_step_uv(const calibration_run *run)
{
    return distance(offset_uv(run, 1), offset_uv(run, 0));
}

/* Changes the offset step and asks for another acquisition. Fails if the step cannot move. */
static afe_status move_offset(const calibration_run *run, channel_state *state, int32_t by_uv)
{
    const uint16_t step = state->offset_step;

    state->offset_step = offset_step(run, offset_uv(run, step) + by_uv);
    return state->offset_step == step ? AFE_ERROR_BLACK_LEVEL : AFE_ERROR_UNSTABLE;
}

/* The input that gives this output at the channel's present gain and offset. */
static int32_t input_uv(const calibration_run *run, const channel_state *state,
                        int32_t at_output_uv)
{
    return scale((uint32_t)at_output_uv, 1000, (uint32_t)gain_milli(run, state->gain_step)) -
           offset_uv(run, state->offset_step);
}

static int32_t wanted_gain_milli(const calibration_run *run, const channel_state *state)
{
    const int32_t swing_uv = state->swing_uv > MIN_SWING_UV ? state->swing_uv : MIN_SWING_UV;
    return scale((uint32_t)(run->white_target_uv - run->black_target_uv), 250,
                 (uint32_t)swing_uv / 4);
}

/* How far black lies under its target, at the input. */
static int32_t black_error_uv(const calibration_run *run, const channel_state *state)
{
    return input_uv(run, state, run->black_target_uv) - state->black_uv;
}

static void choose_offset(const calibration_run *run, channel_state *state)
{
    if (run->device->driver->has_black_loop)
        return;
    (void)move_offset(run, state, black_error_uv(run, state));
    /* With a low target, the nearest step may be one that clips. */
    const int32_t added_uv = offset_uv(run, state->offset_step);
    if (added_uv <= -state->black_uv || added_uv <= state->clipping_uv)
        (void)move_offset(run, state, offset_step_uv(run));
}

static void choose_gain_and_offset(const calibration_run *run, channel_state *state)
{
    const uint16_t step = afe_steps_nearest(run->device, run->gain, wanted_gain_milli(run, state));

    state->gain_step = step < state->gain_ceiling ? step : state->gain_ceiling;
    choose_offset(run, state);
}

static afe_status write_steps(const calibration_run *run, const channel_state *state)
{
    const afe_status status =
        afe_steps_write(run->device, run->gain, state->channel, state->gain_step);
    if (status != AFE_OK)
        return status;
    return afe_steps_write(run->device, run->offset, state->channel, state->offset_step);
}

static void measure(const calibration_run *run, channel_state *state, uint8_t position,
                    afe_light light)
{
    afe_levels *levels = &run->result->levels[state->channel];
    const uint16_t earlier_code = state->stats.first_code;

    afe_measure_line(run->source, position, run->channel_count, run->format.bits, &state->stats);
    state->responds |= state->stats.varies ||
                       (run->result->acquisitions > 1 && state->stats.first_code != earlier_code);
    if (light == AFE_DARK) {
        levels->black = (uint16_t)(state->stats.mean >> run->shift);
        state->black_uv = input_uv(run, state, output_uv(run, state->stats.mean));
    } else {
        levels->white = (uint16_t)(state->stats.brightest >> run->shift);
        state->swing_uv =
            input_uv(run, state, output_uv(run, state->stats.brightest)) - state->black_uv;
    }
}

static void acquire(calibration_run *run, afe_light light)
{
    for (uint8_t i = 0; run->io_status == AFE_OK && i < run->channel_count; i++)
        run->io_status = write_steps(run, &run->channels[i]);
    if (run->io_status != AFE_OK)
        return;

    run->result->acquisitions++;
    run->io_status = run->source->acquire(run->source->context, light, run->source->line);
    for (uint8_t i = 0; run->io_status == AFE_OK && i < run->channel_count; i++)
        measure(run, &run->channels[i], i, light);
}

static bool may_acquire(const calibration_run *run)
{
    return run->io_status == AFE_OK && run->result->acquisitions < AFE_MAX_ACQUISITIONS;
}

/* Acquires a line and checks each channel. A failure outranks a request for another acquisition. */
static afe_status acquire_and_check(calibration_run *run, afe_light light, check_fn *check)
{
    afe_status worst = AFE_OK;

    if (!may_acquire(run))
        return AFE_ERROR_UNSTABLE;
    acquire(run, light);
    if (run->io_status != AFE_OK)
        return run->io_status;

    for (uint8_t i = 0; i < run->channel_count; i++) {
        const afe_status status = check(run, &run->channels[i]);
        if (status != AFE_OK && (worst == AFE_OK || worst == AFE_ERROR_UNSTABLE)) {
            worst = status;
            run->failed = &run->channels[i];
        }
    }
    return worst;
}

static afe_status repeat_until_settled(calibration_run *run, afe_light light, check_fn *check)
{
    afe_status status = acquire_and_check(run, light, check);
    while (status == AFE_ERROR_UNSTABLE && may_acquire(run))
        status = acquire_and_check(run, light, check);
    return status;
}

/* A clipped line shows only which way to move the offset, so try that end of its range. */
static afe_status find_black(calibration_run *run, channel_state *state)
{
    if (!state->stats.clipped_low && !state->stats.clipped_high)
        return AFE_OK;

    const int32_t beyond_range_uv = INT32_C(2000000);
    return move_offset(run, state, state->stats.clipped_low ? beyond_range_uv : -beyond_range_uv);
}

static afe_status find_white(calibration_run *run, channel_state *state)
{
    const int32_t earlier_uv = offset_uv(run, state->offset_step);
    if (!state->stats.clipped_high)
        return AFE_OK;

    /* White may be clipped only because of the offset that lifted black above code 0. */
    choose_offset(run, state);
    return offset_uv(run, state->offset_step) < earlier_uv ? AFE_ERROR_UNSTABLE
                                                           : AFE_ERROR_SATURATED;
}

static afe_status check_loop(calibration_run *run, channel_state *state)
{
    const int32_t target = (int32_t)run->result->target.black << run->shift;

    if (distance(state->stats.mean, target) <= LOOP_TOLERANCE)
        return AFE_OK;
    return move_offset(run, state,
                       state->stats.mean < target ? offset_step_uv(run) : -offset_step_uv(run));
}

static afe_status check_black(calibration_run *run, channel_state *state)
{
    if (run->device->driver->has_black_loop)
        return check_loop(run, state);
    if (state->stats.mean == 0) {
        state->clipping_uv = offset_uv(run, state->offset_step);
        return move_offset(run, state,
                           black_error_uv(run, state) + UNCLIP_STEPS * offset_step_uv(run));
    }

    const uint16_t step = state->offset_step;
    choose_offset(run, state);
    if (distance(state->offset_step, step) > TRUSTED_TRIM_STEPS)
        return AFE_ERROR_UNSTABLE;
    const int32_t offset_black_uv = state->black_uv + offset_uv(run, state->offset_step);
    const bool at_end = state->offset_step == 0 || state->offset_step == run->offset->top_step;
    if (offset_black_uv <= 0 ||
        (at_end && distance(black_error_uv(run, state), 0) > offset_step_uv(run)))
        return AFE_ERROR_BLACK_LEVEL;

    /* Report the black level that the last change of offset will give. */
    const int32_t at_output_uv =
        scale((uint32_t)offset_black_uv, (uint32_t)gain_milli(run, state->gain_step), 1000);
    run->result->levels[state->channel].black =
        (uint16_t)((uint32_t)scale((uint32_t)at_output_uv, 8192, 125) / run->format.full_scale_mv >>
                   run->shift);
    return AFE_OK;
}

static afe_status check_white(calibration_run *run, channel_state *state)
{
    const uint16_t step = state->gain_step;
    const uint16_t lower = (uint16_t)(step > 0 ? step - 1U : 0U);
    const int32_t step_milli = gain_milli(run, (uint16_t)(lower + 1U)) - gain_milli(run, lower);
    const int32_t step_uv = scale((uint32_t)run->white_target_uv, (uint32_t)step_milli,
                                  (uint32_t)gain_milli(run, step));
    const int32_t white_uv = output_uv(run, state->stats.brightest);
    const bool too_bright = state->stats.clipped_high || white_uv > run->white_target_uv;

    if (!state->stats.clipped_high && distance(white_uv, run->white_target_uv) <= step_uv)
        return AFE_OK;
    if (too_bright && step == 0)
        return AFE_ERROR_SATURATED;
    if (!too_bright && step == state->gain_ceiling)
        return step == run->gain->top_step ? AFE_ERROR_TOO_DIM : AFE_OK;

    /* A clipped line understates the swing, and might ask for the same gain again. */
    if (state->stats.clipped_high)
        state->gain_ceiling = lower;
    choose_gain_and_offset(run, state);
    return AFE_ERROR_UNSTABLE;
}

static afe_status solve(calibration_run *run)
{
    afe_status status = repeat_until_settled(run, AFE_DARK, find_black);
    if (status == AFE_OK)
        status = repeat_until_settled(run, AFE_WHITE, find_white);
    if (status != AFE_OK)
        return status;

    for (uint8_t i = 0; i < run->channel_count; i++)
        choose_gain_and_offset(run, &run->channels[i]);
    do {
        status = repeat_until_settled(run, AFE_DARK, check_black);
        if (status == AFE_OK)
            status = acquire_and_check(run, AFE_WHITE, check_white);
    } while (status == AFE_ERROR_UNSTABLE && may_acquire(run));
    return status;
}

/*
 * A dead data bus looks like a level out of range. To tell them apart, a channel whose code has
 * never changed gets one more acquisition, with the lamp on.
 */
static afe_status final_status(calibration_run *run, afe_status status)
{
    run->result->failed_channel = run->failed->channel;
    if (status != AFE_OK && !run->failed->responds && may_acquire(run))
        acquire(run, AFE_WHITE);
    if (run->io_status != AFE_OK)
        return run->io_status;
    return status == AFE_OK || run->failed->responds ? status : AFE_ERROR_NO_DATA;
}

static afe_status begin(calibration_run *run, const afe_levels *target)
{
    const afe_status status = afe_get_format(run->device, &run->format);
    if (status != AFE_OK)
        return status;

    run->shift = (uint8_t)(16U - run->format.bits);
    /* Black at 1/32 of full scale, and white at 7/8. */
    const afe_levels default_target = {(uint16_t)(0x0800U >> run->shift),
                                       (uint16_t)(0xE000U >> run->shift)};
    const afe_levels wanted = target ? *target : default_target;
    if (wanted.black == 0 || wanted.white <= wanted.black || wanted.white >= 0xFFFFU >> run->shift)
        return AFE_ERROR_RANGE;
    run->result->target = wanted;
    run->black_target_uv = output_uv(run, (uint32_t)wanted.black << run->shift);
    run->white_target_uv = output_uv(run, (uint32_t)wanted.white << run->shift);

    const bool has_black_loop = run->device->driver->has_black_loop;
    const uint16_t first_offset =
        has_black_loop ? run->offset->top_step / 2 : offset_step(run, FIRST_OFFSET_UV);
    for (uint8_t channel = 0; channel < run->device->driver->channel_count; channel++) {
        if ((unsigned)run->source->channels >> channel & 1U)
            run->channels[run->channel_count++] =
                (channel_state){.channel = (afe_channel)channel,
                                .gain_ceiling = run->gain->top_step,
                                .clipping_uv = INT32_MIN,
                                .offset_step = first_offset};
    }
    if (run->channel_count == 0 ||
        run->source->channels >> run->device->driver->channel_count != 0 ||
        run->source->sample_count < run->channel_count)
        return AFE_ERROR_ARGUMENT;
    run->failed = &run->channels[0];

    const afe_setting black = {AFE_OPTION_BLACK_CODE, wanted.black};
    return has_black_loop ? afe_configure(run->device, &black, 1) : AFE_OK;
}

afe_status afe_calibrate(afe_device *device, const afe_line_source *source,
                         const afe_levels *target, afe_calibration *result)
{
    if (!source || !source->acquire || !source->line || !result)
        return AFE_ERROR_ARGUMENT;
    *result = (afe_calibration){0};
    if (!afe_has_gain_and_offset(device->driver))
        return AFE_ERROR_UNSUPPORTED;

    calibration_run run = {.device = device,
                           .gain = device->driver->gain,
                           .offset = device->driver->offset,
                           .source = source,
                           .result = result};
    const afe_status status = begin(&run, target);
    return status == AFE_OK ? final_status(&run, solve(&run)) : status;
}
