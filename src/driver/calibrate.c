/*
 * Calibrates offset and gain. A channel obeys level = gain * (input + slope * offset), where a
 * level is a code on a full scale of 65536. The gain comes from the ratio of two levels, in which
 * the part's errors cancel. The slope of a real part is between half and twice the typical one, so
 * that only serves for the first move: dark lines at two offsets then measure it.
 *
 * A level "at the input" is a level divided by the gain, in sixteenths. An offset is a step of the
 * offset DAC, numbered so that a higher one raises the code.
 */
#include <afekit/calibrate.h>

#include "driver.h"
#include "line_stats.h"

enum {
    INPUT_SCALE = 16 * 1000, /* sixteenths, for a gain in thousandths */
    /*
     * Two dark lines measure the slope if they are this many steps apart, and this many codes. At
     * different gains they need more steps, since any offset behind the amplifier counts as well.
     */
    MIN_SPAN_STEPS = 4,
    MIN_SPAN_CODES = 4,
    MIN_SPAN_STEPS_ACROSS_GAINS = 16,
    /* The longest offset change that is ever made without another dark line to check it. */
    MAX_TRUSTED_STEPS = 8,
    /* A black-level loop that settles more levels than this off target has run out of range. */
    LOOP_TOLERANCE = 512
};

/* The first offset tried. It lifts most parts' black above code 0. */
#define FIRST_OFFSET_UV INT32_C(100000)

typedef struct channel_state {
    afe_channel channel;
    bool responds;         /* the channel has given at least two different codes */
    bool black_is_settled; /* at this gain, */
    bool black_is_off;     /* but no offset brings it to its target */
    afe_line_stats stats;  /* in the last acquisition */

    int gain_step;
    int gain_ceiling;     /* the highest step that has not been seen to clip */
    int missed_gain_step; /* the last one at which white missed its target, */
    int32_t missed_by;    /* and by how many levels */

    int offset;
    int offset_floor;  /* the lowest that has not been seen to clip at this gain */
    int32_t slope;     /* of one offset step, at the input */
    int trusted_steps; /* how far the slope can be relied on; 0 until it is measured */

    int32_t dark;       /* the last usable dark line's level at the input, */
    int dark_offset;    /* its offset, */
    int dark_gain_step; /* and its gain */
} channel_state;

typedef struct calibration_run {
    afe_device *device;
    const afe_step_table *gain;
    const afe_step_table *offset;
    const afe_line_source *source;
    afe_calibration *result;
    afe_status io_status; /* a failure of the bus or of the callback, which ends the run */
    afe_format format;
    uint8_t shift; /* turns a code into a level */
    uint8_t channel_count;
    bool has_black_loop;
    uint16_t black_target; /* as levels */
    uint16_t white_target;
    channel_state *failed; /* the channel that last failed a check */
    channel_state channels[AFE_CHANNEL_COUNT];
} calibration_run;

/*
 * Checks one channel after an acquisition, and adjusts its gain or offset. Returns
 * AFE_ERROR_UNSTABLE to ask for another acquisition.
 */
typedef afe_status check_fn(calibration_run *run, channel_state *state);

static int32_t distance(int32_t a, int32_t b)
{
    return a > b ? a - b : b - a;
}

static int32_t clamp(int32_t value, int32_t low, int32_t high)
{
    const int32_t raised = value > low ? value : low;
    return raised < high ? raised : high;
}

static uint32_t magnitude(int32_t value)
{
    return value < 0 ? 0U - (uint32_t)value : (uint32_t)value;
}

/* dividend / divisor, without the signed division routine, which a small core must link. */
static int32_t divide(int32_t dividend, int32_t divisor)
{
    const int32_t size = (int32_t)(magnitude(dividend) / magnitude(divisor));
    return (dividend < 0) != (divisor < 0) ? -size : size;
}

static int32_t divide_rounded(int32_t dividend, int32_t divisor)
{
    const int32_t halves = divide(2 * dividend, divisor);
    return halves - halves / 2;
}

static int32_t gain_milli(const calibration_run *run, int step)
{
    return run->gain->value(run->device, (uint16_t)step);
}

static int32_t at_input(const calibration_run *run, int gain_step, int32_t level)
{
    return divide(level * INPUT_SCALE, gain_milli(run, gain_step));
}

/* Converts between an offset and the chip's own step number, in either direction. */
static uint16_t chip_step(const calibration_run *run, int offset)
{
    return (uint16_t)(run->format.offset_lowers_code ? (int)run->offset->top_step - offset
                                                     : offset);
}

/* Black at the input, as the slope predicts it for the present offset. */
static int32_t predicted_black(const channel_state *state)
{
    return state->dark + state->slope * (state->offset - state->dark_offset);
}

/* Changes the offset and asks for another acquisition. Fails if the offset cannot move. */
static afe_status move_offset(const calibration_run *run, channel_state *state, int32_t steps)
{
    const int earlier = state->offset;

    state->offset = (int)clamp(earlier + steps, state->offset_floor, run->offset->top_step);
    return state->offset == earlier ? AFE_ERROR_BLACK_LEVEL : AFE_ERROR_UNSTABLE;
}

static void choose_offset(const calibration_run *run, channel_state *state)
{
    const int32_t error =
        at_input(run, state->gain_step, run->black_target) - predicted_black(state);

    if (run->has_black_loop)
        return;
    (void)move_offset(run, state, divide_rounded(error, state->slope));
    /* With a low target, the nearest step may be one that clips. */
    if (predicted_black(state) <= 0)
        (void)move_offset(run, state, 1);
}

/* The gain step that gives the last white line the swing between the two targets. */
static int wanted_gain_step(const calibration_run *run, const channel_state *state)
{
    const int32_t swing =
        at_input(run, state->gain_step, state->stats.brightest) - predicted_black(state);
    const int32_t wanted_milli = divide(
        (int32_t)(run->white_target - run->black_target) * INPUT_SCALE, swing > 0 ? swing : 1);

    return (int)clamp(afe_steps_nearest(run->device, run->gain, wanted_milli), 0,
                      state->gain_ceiling);
}

static void change_gain(const calibration_run *run, channel_state *state, int step)
{
    state->gain_step = step;
    state->offset_floor = 0;
    state->black_is_settled = false;
    choose_offset(run, state);
}

static void keep_dark_line(const calibration_run *run, channel_state *state)
{
    state->dark = at_input(run, state->gain_step, state->stats.mean);
    state->dark_offset = state->offset;
    state->dark_gain_step = state->gain_step;
}

/* How many offset steps make MIN_SPAN_CODES at the kept dark line's gain, rounded down. */
static int32_t steps_in_min_codes(const calibration_run *run, const channel_state *state)
{
    return divide(at_input(run, state->dark_gain_step, (int32_t)MIN_SPAN_CODES << run->shift),
                  state->slope);
}

/* Measures the slope from the kept dark line to the new one, if they are far enough apart. */
static void learn_slope(const calibration_run *run, channel_state *state)
{
    const bool same_gain = state->gain_step == state->dark_gain_step;
    const int32_t span = distance(state->offset, state->dark_offset);

    if (state->stats.clipped_high || span < steps_in_min_codes(run, state) ||
        span < (same_gain ? MIN_SPAN_STEPS : MIN_SPAN_STEPS_ACROSS_GAINS))
        return;
    const int32_t slope = divide(at_input(run, state->gain_step, state->stats.mean) - state->dark,
                                 state->offset - state->dark_offset);
    if (slope <= 0 || (!same_gain && (slope * 3 < state->slope || slope > state->slope * 3)))
        return;
    state->slope = slope;
    /* Across gains, only a trim so small that it bears out the earlier slope is trusted. */
    state->trusted_steps =
        (int)clamp(same_gain ? span : span / MIN_SPAN_STEPS_ACROSS_GAINS, 1, MAX_TRUSTED_STEPS);
}

static afe_status write_steps(const calibration_run *run, const channel_state *state)
{
    const afe_status status =
        afe_steps_write(run->device, run->gain, state->channel, (uint16_t)state->gain_step);
    if (status != AFE_OK)
        return status;
    return afe_steps_write(run->device, run->offset, state->channel, chip_step(run, state->offset));
}

static void measure(const calibration_run *run, channel_state *state, uint8_t position,
                    afe_light light)
{
    afe_levels *levels = &run->result->levels[state->channel];
    const uint16_t earlier_code = state->stats.first_code;

    afe_measure_line(run->source, position, run->channel_count, run->format.bits, &state->stats);
    state->responds |= state->stats.varies ||
                       (run->result->acquisitions > 1 && state->stats.first_code != earlier_code);
    if (light == AFE_DARK)
        levels->black = (uint16_t)(state->stats.mean >> run->shift);
    else
        levels->white = (uint16_t)(state->stats.brightest >> run->shift);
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
    const int32_t all_steps = run->offset->top_step;

    keep_dark_line(run, state);
    if (!state->stats.clipped_low && !state->stats.clipped_high)
        return AFE_OK;
    return move_offset(run, state, state->stats.clipped_low ? all_steps : -all_steps);
}

/* White may be clipped only because of the offset that lifted black, so then the gain stays. */
static afe_status find_white(calibration_run *run, channel_state *state)
{
    change_gain(run, state, state->stats.clipped_high ? 0 : wanted_gain_step(run, state));
    return AFE_OK;
}

static afe_status check_loop(calibration_run *run, channel_state *state)
{
    keep_dark_line(run, state);
    if (distance(state->stats.mean, run->black_target) <= LOOP_TOLERANCE)
        return AFE_OK;
    return move_offset(run, state, state->stats.mean < run->black_target ? 1 : -1);
}

/* Black is near zero or under it: go halfway back to the kept dark line, or at least rise. */
static afe_status unclip_black(const calibration_run *run, channel_state *state)
{
    const int32_t least =
        divide(at_input(run, state->gain_step, run->black_target), 2 * state->slope) +
        MIN_SPAN_STEPS;
    const int32_t halfway = (state->dark_offset - state->offset) / 2;

    state->offset_floor = state->offset + 1;
    return move_offset(run, state, halfway > least ? halfway : least);
}

/*
 * If the slope is still unmeasured, makes sure that the next dark line is far enough away to
 * measure it. Returns false if there is no need, or no room.
 */
static bool probe_slope(const calibration_run *run, channel_state *state)
{
    const int top = (int)run->offset->top_step;
    const int span = (int)clamp(steps_in_min_codes(run, state), MAX_TRUSTED_STEPS, top);
    const bool can_fall = state->dark_offset - span >= state->offset_floor;
    const bool can_rise = state->dark_offset + span <= top;

    if (state->trusted_steps > 0 || (!can_fall && !can_rise))
        return false;
    if (distance(state->offset, state->dark_offset) < span)
        state->offset =
            state->dark_offset +
            (can_fall && (state->offset < state->dark_offset || !can_rise) ? -span : span);
    return true;
}

/*
 * How many steps the offset may move from the kept dark line, without another to check it. None,
 * where a step is finer than a code or black is near zero: there the mean rises unevenly.
 */
static int trusted_trim(const calibration_run *run, const channel_state *state)
{
    const bool is_even = steps_in_min_codes(run, state) <= MIN_SPAN_CODES / 2 &&
                         !state->stats.clipped_low && predicted_black(state) >= state->slope;
    return is_even ? state->trusted_steps : 0;
}

/* Reports the level that the last change of offset will give. */
static void accept_black(const calibration_run *run, channel_state *state, int32_t target)
{
    const int32_t black = predicted_black(state);
    const int32_t trim =
        divide((black - state->dark) * gain_milli(run, state->gain_step), INPUT_SCALE);

    state->black_is_settled = true;
    state->black_is_off = (state->offset == 0 || state->offset == (int)run->offset->top_step) &&
                          distance(black, target) > state->slope;
    run->result->levels[state->channel].black =
        (uint16_t)(clamp(state->stats.mean + trim, 0, UINT16_MAX) >> run->shift);
}

static afe_status check_black(calibration_run *run, channel_state *state)
{
    if (state->stats.clipped_low && state->stats.mean <= run->black_target / 2)
        return unclip_black(run, state);

    const int32_t target = at_input(run, state->gain_step, run->black_target);
    const int measured = state->offset;
    const int earlier = state->dark_gain_step == state->gain_step ? state->dark_offset : measured;
    const int32_t earlier_error = state->dark - target;
    learn_slope(run, state);
    keep_dark_line(run, state);
    choose_offset(run, state);
    if (probe_slope(run, state))
        return AFE_ERROR_UNSTABLE;

    if (distance(state->offset, measured) > trusted_trim(run, state)) {
        const int32_t error = state->dark - target;
        /* Noise must not unsettle a channel again while the others catch up. */
        const int32_t tolerance = state->slope * (state->black_is_settled ? 8 : 5) / 8;
        /* A narrow code makes the mean jump, so between two lines their own slope is better. */
        const bool is_between = earlier != measured && (error < 0) != (earlier_error < 0) &&
                                predicted_black(state) >= state->slope;

        if (is_between)
            state->offset =
                measured + (int)divide_rounded((earlier - measured) * error, error - earlier_error);
        if (distance(error, 0) <= tolerance)
            state->offset = measured;
        /* The last acquisition is needed for white, so then one step goes unchecked. */
        const bool is_last = run->result->acquisitions == AFE_MAX_ACQUISITIONS - 1;
        if (distance(state->offset, measured) > (is_last ? 1 : 0) &&
            !(is_between && distance(earlier, measured) == 1))
            return AFE_ERROR_UNSTABLE;
    }
    accept_black(run, state, target);
    return AFE_OK;
}

/* How many levels one gain step moves white by. */
static int32_t white_step(const calibration_run *run, int step)
{
    const int upper = step > 0 ? step : 1;

    return divide((gain_milli(run, upper) - gain_milli(run, upper - 1)) * run->white_target,
                  gain_milli(run, step));
}

/* Part of a step is left for noise, which makes a line's brightest run read up to 1 % high. */
static int32_t white_tolerance(const calibration_run *run, int step, bool too_bright)
{
    const int32_t whole = white_step(run, step);

    /* A change of gain takes up to three dark lines and a white one. */
    if (run->result->acquisitions > AFE_MAX_ACQUISITIONS - 4)
        return whole * 7 / 8;
    return clamp(too_bright ? whole : whole - divide(run->white_target, 100), whole / 2,
                 whole * 3 / 4);
}

/* White is off target and the gain cannot move. That will do only under a step that clips. */
static afe_status gain_limit(const calibration_run *run, int step, bool too_bright)
{
    if (too_bright)
        return AFE_ERROR_SATURATED;
    return step == (int)run->gain->top_step ? AFE_ERROR_TOO_DIM : AFE_OK;
}

/* A real step may be wider than it should be: then the nearer of its two sides will do. */
static bool is_white_near_enough(const calibration_run *run, const channel_state *state, int next,
                                 int32_t error)
{
    const int step = state->gain_step;

    return error <= white_tolerance(run, step, next < step) ||
           (next == state->missed_gain_step && error <= state->missed_by &&
            error <= white_step(run, step) * 2);
}

static afe_status check_white(calibration_run *run, channel_state *state)
{
    const int step = state->gain_step;
    const bool clipped = state->stats.clipped_high;
    const bool too_bright = clipped || state->stats.brightest > run->white_target;
    const int32_t error = distance(state->stats.brightest, run->white_target);

    /* A clipped line understates the swing, and might ask for the same gain again. */
    if (clipped && step > 0)
        state->gain_ceiling = step - 1;
    int wanted = wanted_gain_step(run, state);

    /* The offset that black needs depends on the gain, so it is judged only at the right one. */
    if (state->black_is_off) {
        if (clipped || distance(wanted, step) <= 1)
            return AFE_ERROR_BLACK_LEVEL;
    } else if (step == (too_bright ? 0 : state->gain_ceiling)) {
        return !clipped && error <= white_step(run, step) ? AFE_OK
                                                          : gain_limit(run, step, too_bright);
    } else {
        const int next = too_bright ? step - 1 : step + 1;
        if (!clipped && is_white_near_enough(run, state, next, error))
            return AFE_OK;
        wanted = wanted == step ? next : wanted;
    }
    state->missed_gain_step = step;
    state->missed_by = error;
    change_gain(run, state, wanted);
    return AFE_ERROR_UNSTABLE;
}

static afe_status solve(calibration_run *run)
{
    afe_status status = repeat_until_settled(run, AFE_DARK, find_black);
    if (status == AFE_OK)
        status = acquire_and_check(run, AFE_WHITE, find_white);
    if (status != AFE_OK)
        return status;

    do {
        status =
            repeat_until_settled(run, AFE_DARK, run->has_black_loop ? check_loop : check_black);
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

static void add_channel(calibration_run *run, afe_channel channel)
{
    const afe_step_table *table = run->offset;
    const int32_t step_uv = table->value(run->device, 1) - table->value(run->device, 0);
    const int32_t first_uv = run->format.offset_lowers_code ? -FIRST_OFFSET_UV : FIRST_OFFSET_UV;
    const uint16_t first_step =
        run->has_black_loop ? table->top_step / 2 : afe_steps_nearest(run->device, table, first_uv);
    /* Full scale at the input is 16 * 65536, and 1049 is a thousandth of that. */
    const int32_t typical_slope = divide(step_uv * 1049, run->format.full_scale_mv);

    run->channels[run->channel_count++] =
        (channel_state){.channel = channel,
                        .gain_ceiling = (int)run->gain->top_step,
                        .offset = (int)chip_step(run, (int)first_step),
                        .slope = typical_slope};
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
    run->black_target = (uint16_t)(wanted.black << run->shift);
    run->white_target = (uint16_t)(wanted.white << run->shift);

    for (uint8_t channel = 0; channel < run->device->driver->channel_count; channel++) {
        if ((unsigned)run->source->channels >> channel & 1U)
            add_channel(run, (afe_channel)channel);
    }
    if (run->channel_count == 0 ||
        run->source->channels >> run->device->driver->channel_count != 0 ||
        run->source->sample_count < run->channel_count)
        return AFE_ERROR_ARGUMENT;
    run->failed = &run->channels[0];

    const afe_setting black = {AFE_OPTION_BLACK_CODE, wanted.black};
    return run->has_black_loop ? afe_configure(run->device, &black, 1) : AFE_OK;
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
                           .result = result,
                           .has_black_loop = device->driver->has_black_loop};
    const afe_status status = begin(&run, target);
    return status == AFE_OK ? final_status(&run, solve(&run)) : status;
}
