#include "tools/measure/part_test.h"

#include "driver/driver.h"
#include "tools/common/fft.h"
#include "tools/measure/tester.h"

/* Shares of full scale: how far the ramp goes beyond each end, and the sine's amplitude. */
#define OVERDRIVE 0.02
#define SINE_AMPLITUDE 0.49

/* A prime count of cycles, so that no phase comes twice. */
enum { SINE_SAMPLES = 1 << 16, SINE_CYCLES = 1021 };
enum {
    RAMP_SAMPLES = 1 << 24,
    MAX_HITS = 1 << 13,
    RETESTED_CODES = 16,
    RETEST_SAMPLES = 1 << 18,
    NOISE_BLOCKS = 16
};

typedef struct test_run {
    afe_tester tester;
    afe_part_test *result;
    uint32_t histogram[AFE_CODES];
    uint16_t record[SINE_SAMPLES];
    double noise_lsb; /* at the gain of the ramp */
} test_run;

typedef struct ramp {
    double first_v, step_v;
    size_t count;
} ramp;

/*
 * The chip's transfer function as a straight line: the input for code 0, and the width of a code.
 */
typedef struct transfer {
    double zero_v, lsb_v;
} transfer;

static afe_device *device_of(test_run *s)
{
    return &s->tester.board.device;
}

static void set_step(test_run *s, const afe_step_table *steps, unsigned step)
{
    (void)afe_steps_write(device_of(s), steps, s->tester.channel, (uint16_t)step);
}

/* The share of full scale that can be reached within the chip's input range. */
static double usable_range(const test_run *s)
{
    const double swing_v = (double)s->tester.board.hookup.max_swing_v;
    const afe_channel_state nominal = afe_tester_nominal(&s->tester);

    return swing_v > 0 ? fmin(1, swing_v * nominal.gain / nominal.range_v) : 1;
}

static transfer find_transfer(test_run *s)
{
    const double codes = s->tester.top_code + 1;
    const double high = usable_range(s) * 7 / 8;
    const double low_v = afe_tester_find_level(&s->tester, 1.0 / 16);
    const double lsb_v =
        (afe_tester_find_level(&s->tester, high) - low_v) / (high - 1.0 / 16) / codes;

    return (transfer){low_v - lsb_v * codes / 16, lsb_v};
}

/*
 * Returns the rms noise in LSB. Two passes over one slow ramp differ by noise alone, and their mean
 * absolute difference is 2 sigma / sqrt(pi). That holds even for noise well under one code, which
 * the deviation at a constant level would not show.
 */
static double measure_noise(test_run *s, transfer t)
{
    const double span_v = t.lsb_v * s->tester.top_code * usable_range(s) / 2;
    const double step_v = span_v / (NOISE_BLOCKS * AFE_TESTER_BLOCK);
    double sum = 0;

    for (int block = 0; block < NOISE_BLOCKS; block++) {
        const double first_v = t.zero_v + span_v / 2 + block * AFE_TESTER_BLOCK * step_v;
        memcpy(s->record, afe_tester_ramp(&s->tester, first_v, step_v, AFE_TESTER_BLOCK),
               AFE_TESTER_BLOCK * sizeof *s->record);
        const uint16_t *again = afe_tester_convert(&s->tester, AFE_TESTER_BLOCK);
        for (size_t i = 0; i < AFE_TESTER_BLOCK; i++)
            sum += abs(again[i] - s->record[i]);
    }
    return sum / (NOISE_BLOCKS * AFE_TESTER_BLOCK) * sqrt(AFE_PI) / 2;
}

static void note_noise(const test_run *s, bool at_top_gain, double noise_lsb, transfer t)
{
    double *figures = s->result->figures;

    figures[at_top_gain ? AFE_NOISE_TOP_LSB : AFE_NOISE_LSB] = noise_lsb;
    figures[at_top_gain ? AFE_NOISE_TOP_MV : AFE_NOISE_MV] = noise_lsb * t.lsb_v * 1e3;
}

static void measure_gains(test_run *s)
{
    const afe_step_table *steps = device_of(s)->driver->gain;
    afe_curve *curve = &s->result->gains;

    curve->count = steps->top_step + 1U;
    for (unsigned step = 0; step <= steps->top_step; step++) {
        set_step(s, steps, step);
        const transfer t = find_transfer(s);
        curve->nominal[step] = afe_tester_nominal(&s->tester).gain;
        curve->measured[step] =
            curve->nominal[step] * afe_tester_nominal_lsb_v(&s->tester) / t.lsb_v;
        if (step > 0 && step < steps->top_step)
            continue;
        note_noise(s, step > 0, measure_noise(s, t), t);
    }
}

static void measure_offsets(test_run *s)
{
    const afe_step_table *steps = device_of(s)->driver->offset;
    const double sign = s->tester.board.format.offset_lowers_code ? 1 : -1;
    afe_curve *curve = &s->result->offsets_mv;
    double lowest_v = 0;

    curve->count = steps->top_step + 1U;
    for (unsigned step = 0; step <= steps->top_step; step++) {
        set_step(s, steps, step);
        const double level_v = afe_tester_find_level(&s->tester, 0.25);
        lowest_v = step == 0 ? level_v : lowest_v;
        curve->nominal[step] = afe_tester_nominal(&s->tester).offset_v * 1e3;
        curve->measured[step] = curve->nominal[0] + sign * (level_v - lowest_v) * 1e3;
    }
}

static void count_codes(test_run *s, ramp r)
{
    for (size_t done = 0; done < r.count; done += AFE_TESTER_BLOCK) {
        const size_t count = r.count - done < AFE_TESTER_BLOCK ? r.count - done : AFE_TESTER_BLOCK;
        const uint16_t *codes =
            afe_tester_ramp(&s->tester, r.first_v + (double)done * r.step_v, r.step_v, count);
        for (size_t i = 0; i < count; i++)
            s->histogram[codes[i]]++;
    }
}

static double level_of(const void *context, uint64_t samples)
{
    const ramp *r = context;
    return r->first_v + r->step_v * (double)samples;
}

/* Returns one code's DNL, from a slow ramp over that code and the reach of the noise around it. */
static double retest(test_run *s, size_t index)
{
    const afe_linearity *l = &s->result->linearity;
    const double reach_lsb = 4.5 * s->noise_lsb + 3;
    const ramp r = {l->first_level + l->lsb * ((double)index + l->inl[index] - reach_lsb),
                    l->lsb * (2 * reach_lsb + 1) / RETEST_SAMPLES, RETEST_SAMPLES};

    s->histogram[l->first_code + index] = 0;
    count_codes(s, r);
    return s->histogram[l->first_code + index] * r.step_v / l->lsb - 1;
}

/*
 * The extremes of many noisy counts are partly chance, so the worst codes are measured again with a
 * slower ramp. Returns the highest DNL if `direction` is 1, and the lowest if it is -1.
 */
static double retest_extremes(test_run *s, double direction)
{
    const afe_linearity *l = &s->result->linearity;
    double bound = HUGE_VAL;
    double worst = 0;
    size_t last = 0;

    for (int round = 0; round < RETESTED_CODES; round++) {
        size_t best = l->count;
        for (size_t i = 0; i < l->count; i++) {
            const double size = direction * l->dnl[i];
            if ((size < bound || (size == bound && i > last)) &&
                (best == l->count || size > direction * l->dnl[best]))
                best = i;
        }
        bound = direction * l->dnl[best];
        last = best;
        worst = fmax(worst, direction * retest(s, best));
    }
    return direction * worst;
}

static void measure_errors(test_run *s)
{
    const afe_linearity *l = &s->result->linearity;
    const afe_driver *driver = device_of(s)->driver;
    const afe_channel_state nominal = afe_tester_nominal(&s->tester);
    const double lsb_v = afe_tester_nominal_lsb_v(&s->tester);
    /* A black-level loop cancels the offset register, and holds black at its own code. */
    const size_t zero = driver->has_black_loop ? nominal.code : nominal.zero_code;
    /* The top codes have no threshold above them, so the last one that does stands in. */
    const size_t black = zero < l->count ? zero : l->count - 1;
    const double offset_v = driver->has_black_loop ? 0 : nominal.offset_v;
    const double ideal_v = lsb_v * (0.5 - (double)(zero - black)) +
                           (s->tester.board.format.offset_lowers_code ? offset_v : -offset_v);

    s->result->figures[AFE_GAIN_ERROR_PERCENT] = 100 * (lsb_v / l->lsb - 1);
    s->result->figures[AFE_OFFSET_ERROR_MV] =
        1e3 * (ideal_v - l->first_level - l->lsb * ((double)black + l->inl[black]));
}

static bool measure_ramp(test_run *s, transfer t, afe_error *error)
{
    afe_linearity *l = &s->result->linearity;
    double *figures = s->result->figures;
    const double codes = s->tester.top_code + 1;
    const double hits = fmin(MAX_HITS, RAMP_SAMPLES / codes);
    const double spare = OVERDRIVE * codes + 6 * s->noise_lsb;
    const ramp r = {t.zero_v - spare * t.lsb_v, t.lsb_v / hits,
                    (size_t)((codes + 2 * spare) * hits)};

    count_codes(s, r);
    afe_measure_linearity(l, s->histogram, 1, s->tester.top_code - 1, level_of, &r);
    if (l->count == 0 || s->histogram[0] == 0 || s->histogram[s->tester.top_code] == 0)
        return afe_fail(error, "with these settings a ramp does not cover the chip's codes");

    measure_errors(s);
    figures[AFE_DNL_MIN_LSB] = hits < MAX_HITS ? retest_extremes(s, -1) : l->dnl_min;
    figures[AFE_DNL_MAX_LSB] = hits < MAX_HITS ? retest_extremes(s, 1) : l->dnl_max;
    figures[AFE_DNL_LSB] = fmax(-figures[AFE_DNL_MIN_LSB], figures[AFE_DNL_MAX_LSB]);
    figures[AFE_INL_LSB] = fmax(-l->inl_min, l->inl_max);
    figures[AFE_MISSING_CODES] = (double)l->missing_codes;
    return true;
}

static bool measure_sine(test_run *s, afe_error *error)
{
    const afe_linearity *l = &s->result->linearity;
    const double span_v = l->lsb * (double)l->count;

    for (size_t first = 0; first < SINE_SAMPLES; first += AFE_TESTER_BLOCK) {
        for (size_t i = 0; i < AFE_TESTER_BLOCK; i++)
            afe_tester_set(
                &s->tester, i,
                l->first_level +
                    span_v * (0.5 + SINE_AMPLITUDE * sin(2 * AFE_PI * SINE_CYCLES *
                                                         (double)(first + i) / SINE_SAMPLES)));
        memcpy(s->record + first, afe_tester_convert(&s->tester, AFE_TESTER_BLOCK),
               AFE_TESTER_BLOCK * sizeof *s->record);
    }
    if (!afe_fit_sine(&s->result->sine, s->record, SINE_SAMPLES, s->tester.board.format.bits,
                      error))
        return false;
    s->result->figures[AFE_SINAD_DB] = s->result->sine.sinad_db;
    s->result->figures[AFE_ENOB] = s->result->sine.enob;
    return true;
}

/* Raises the gain until full scale lies within the chip's input range. */
static void raise_gain(test_run *s)
{
    const afe_step_table *gain = device_of(s)->driver->gain;
    int32_t gain_milli = 0;

    (void)afe_get_gain(device_of(s), s->tester.channel, &gain_milli);
    for (unsigned step = afe_steps_nearest(device_of(s), gain, gain_milli);
         step < gain->top_step && usable_range(s) < 1;)
        set_step(s, gain, ++step);
}

static bool run_tests(test_run *s, afe_error *error)
{
    const bool is_adjustable = afe_has_gain_and_offset(device_of(s)->driver);
    afe_model *chip = s->tester.board.chip;

    if (is_adjustable)
        raise_gain(s);
    s->result->channel = s->tester.channel;
    s->result->gain = afe_tester_nominal(&s->tester).gain;
    if (chip->part->frontend->audit)
        chip->part->frontend->audit(chip);
    afe_tester_settle(&s->tester);

    const transfer t = find_transfer(s);
    s->noise_lsb = measure_noise(s, t);
    if (!measure_ramp(s, t, error) || !measure_sine(s, error))
        return false;
    if (is_adjustable) {
        measure_offsets(s);
        measure_gains(s);
    } else {
        /* The only gain is both the lowest and the highest. */
        note_noise(s, false, s->noise_lsb, t);
        note_noise(s, true, s->noise_lsb, t);
    }
    s->result->findings = chip->findings;
    return true;
}

bool afe_test_part(afe_part_test *result, const afe_part_info *chip, const afe_config *request,
                   afe_model_setup model, afe_error *error)
{
    test_run *s = calloc(1, sizeof *s);
    if (!s)
        return afe_fail_memory(error);

    s->result = result;
    const bool done =
        afe_tester_open(&s->tester, chip, request, model, error) && run_tests(s, error);
    afe_board_close(&s->tester.board);
    free(s);
    return done;
}
