#include "tools/measure/part_test.h"

#include "driver/driver.h"
#include "tools/common/fft.h"
#include "tools/measure/tester.h"

/* Of full scale: the ramp's overdrive, and the sine's amplitude. */
#define OVERDRIVE 0.02
#define SINE_AMPLITUDE 0.49

/* A prime count of cycles, so that no phase comes twice. */
enum { SINE_SAMPLES = 1 << 16, SINE_CYCLES = 1021 };
enum {
    RAMP_SAMPLES = 1 << 24,
    MOST_HITS = 1 << 13,
    RETESTED_CODES = 16,
    RETEST_SAMPLES = 1 << 18,
    NOISE_BLOCKS = 16
};

typedef struct session {
    afe_tester tester;
    afe_part_test *result;
    uint32_t histogram[AFE_CODES];
    uint16_t record[SINE_SAMPLES];
    double noise_lsb; /* at the gain of the ramp */
} session;

typedef struct ramp {
    double first_v, step_v;
    size_t count;
} ramp;

/* A straight line through two levels that the chip's input can take. */
typedef struct transfer {
    double zero_v, lsb_v;
} transfer;

static afe_device *device_of(session *s)
{
    return &s->tester.fixture.socket.device;
}

static void climb_to(session *s, const afe_step_table *ladder, unsigned rung)
{
    (void)afe_steps_write(device_of(s), ladder, s->tester.channel, (uint16_t)rung);
}

/* The share of full scale that the chip's input range leaves. */
static double reach_of(const session *s)
{
    const double swing_v = (double)s->tester.fixture.hookup.max_swing_v;
    const afe_channel_state nominal = afe_tester_nominal(&s->tester);

    return swing_v > 0 ? fmin(1, swing_v * nominal.gain / nominal.range_v) : 1;
}

static transfer find_transfer(session *s)
{
    const double codes = s->tester.top_code + 1;
    const double high = reach_of(s) * 7 / 8;
    const double low_v = afe_tester_find_level(&s->tester, 1.0 / 16);
    const double lsb_v =
        (afe_tester_find_level(&s->tester, high) - low_v) / (high - 1.0 / 16) / codes;

    return (transfer){low_v - lsb_v * codes / 16, lsb_v};
}

/*
 * Two passes over one slow ramp differ by noise alone. Their mean difference is 2 sigma / sqrt(pi),
 * even for noise well under one code, where a steady level's deviation says little.
 */
static double measure_noise(session *s, transfer t)
{
    const double span_v = t.lsb_v * s->tester.top_code * reach_of(s) / 2;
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

static void measure_gains(session *s)
{
    const afe_step_table *ladder = device_of(s)->driver->gain;
    afe_curve *curve = &s->result->gains;
    double *figures = s->result->figures;

    curve->count = ladder->top_step + 1U;
    for (unsigned rung = 0; rung <= ladder->top_step; rung++) {
        climb_to(s, ladder, rung);
        const transfer t = find_transfer(s);
        curve->nominal[rung] = afe_tester_nominal(&s->tester).gain;
        curve->measured[rung] =
            curve->nominal[rung] * afe_tester_nominal_lsb_v(&s->tester) / t.lsb_v;
        if (rung > 0 && rung < ladder->top_step)
            continue;
        const double noise_lsb = measure_noise(s, t);
        figures[rung == 0 ? AFE_NOISE_LSB : AFE_NOISE_TOP_LSB] = noise_lsb;
        figures[rung == 0 ? AFE_NOISE_MV : AFE_NOISE_TOP_MV] = noise_lsb * t.lsb_v * 1e3;
    }
}

static void measure_offsets(session *s)
{
    const afe_step_table *ladder = device_of(s)->driver->offset;
    const double sign = ladder->lowers_code ? 1 : -1;
    afe_curve *curve = &s->result->offsets_mv;
    double lowest_v = 0;

    curve->count = ladder->top_step + 1U;
    for (unsigned rung = 0; rung <= ladder->top_step; rung++) {
        climb_to(s, ladder, rung);
        const double level_v = afe_tester_find_level(&s->tester, 0.25);
        lowest_v = rung == 0 ? level_v : lowest_v;
        curve->nominal[rung] = afe_tester_nominal(&s->tester).offset_v * 1e3;
        curve->measured[rung] = curve->nominal[0] + sign * (level_v - lowest_v) * 1e3;
    }
}

static void count_codes(session *s, ramp r)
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

static double retest(session *s, size_t index)
{
    const afe_linearity *l = &s->result->linearity;
    const double reach_lsb = 4.5 * s->noise_lsb + 3;
    const ramp r = {l->first_level + l->lsb * ((double)index + l->inl[index] - reach_lsb),
                    l->lsb * (2 * reach_lsb + 1) / RETEST_SAMPLES, RETEST_SAMPLES};

    s->histogram[l->first_code + index] = 0;
    count_codes(s, r);
    return s->histogram[l->first_code + index] * r.step_v / l->lsb - 1;
}

/* Of many noisy counts, the extremes are partly luck. So those codes get a slower ramp. */
static double retest_extremes(session *s, double direction)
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

static void measure_errors(session *s)
{
    const afe_linearity *l = &s->result->linearity;
    const afe_driver *driver = device_of(s)->driver;
    const afe_channel_state nominal = afe_tester_nominal(&s->tester);
    const double lsb_v = afe_tester_nominal_lsb_v(&s->tester);
    /* A loop takes the offset register out again, and holds black at its own code. */
    const size_t black = driver->has_black_loop ? nominal.code : 0;
    const double offset_v = driver->has_black_loop ? 0 : nominal.offset_v;
    const double ideal_v = lsb_v / 2 + (driver->offset->lowers_code ? offset_v : -offset_v);

    s->result->figures[AFE_GAIN_ERROR_PERCENT] = 100 * (lsb_v / l->lsb - 1);
    s->result->figures[AFE_OFFSET_ERROR_MV] =
        1e3 * (ideal_v - l->first_level - l->lsb * ((double)black + l->inl[black]));
}

static bool measure_ramp(session *s, transfer t, afe_error *error)
{
    afe_linearity *l = &s->result->linearity;
    double *figures = s->result->figures;
    const double codes = s->tester.top_code + 1;
    const double hits = fmin(MOST_HITS, RAMP_SAMPLES / codes);
    const double spare = OVERDRIVE * codes + 6 * s->noise_lsb;
    const ramp r = {t.zero_v - spare * t.lsb_v, t.lsb_v / hits,
                    (size_t)((codes + 2 * spare) * hits)};

    count_codes(s, r);
    afe_measure_linearity(l, s->histogram, 1, s->tester.top_code - 1, level_of, &r);
    if (l->count == 0 || s->histogram[0] == 0 || s->histogram[s->tester.top_code] == 0)
        return afe_fail(error, "with these settings a ramp does not cover the chip's codes");

    measure_errors(s);
    figures[AFE_DNL_MIN_LSB] = hits < MOST_HITS ? retest_extremes(s, -1) : l->dnl_min;
    figures[AFE_DNL_MAX_LSB] = hits < MOST_HITS ? retest_extremes(s, 1) : l->dnl_max;
    figures[AFE_DNL_LSB] = fmax(-figures[AFE_DNL_MIN_LSB], figures[AFE_DNL_MAX_LSB]);
    figures[AFE_INL_LSB] = fmax(-l->inl_min, l->inl_max);
    figures[AFE_MISSING_CODES] = (double)l->missing_codes;
    return true;
}

static bool measure_sine(session *s, afe_error *error)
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
    if (!afe_fit_sine(&s->result->sine, s->record, SINE_SAMPLES, s->tester.fixture.format.bits,
                      error))
        return false;
    s->result->figures[AFE_SINAD_DB] = s->result->sine.sinad_db;
    s->result->figures[AFE_ENOB] = s->result->sine.enob;
    return true;
}

static bool run_tests(session *s, afe_error *error)
{
    const afe_step_table *gain = device_of(s)->driver->gain;
    afe_model *chip = s->tester.fixture.socket.bench.chip;
    int32_t gain_milli = 0;

    (void)afe_get_gain(device_of(s), s->tester.channel, &gain_milli);
    for (unsigned rung = afe_steps_nearest(device_of(s), gain, gain_milli);
         rung < gain->top_step && reach_of(s) < 1;)
        climb_to(s, gain, ++rung);
    s->result->channel = s->tester.channel;
    s->result->gain = afe_tester_nominal(&s->tester).gain;
    chip->part->frontend->audit(chip);
    afe_tester_settle(&s->tester);

    const transfer t = find_transfer(s);
    s->noise_lsb = measure_noise(s, t);
    if (!measure_ramp(s, t, error) || !measure_sine(s, error))
        return false;
    measure_offsets(s);
    measure_gains(s);
    s->result->findings = chip->findings;
    return true;
}

bool afe_test_part(afe_part_test *result, const afe_chip *chip, const afe_config *request,
                   afe_model_setup model, afe_error *error)
{
    session *s = calloc(1, sizeof *s);
    if (!s)
        return afe_fail_memory(error);

    s->result = result;
    const bool done =
        afe_tester_open(&s->tester, chip, request, model, error) && run_tests(s, error);
    afe_socket_close(&s->tester.fixture.socket);
    free(s);
    return done;
}
