/*
 * Assumed: the receiver has its rated error rate exactly at its limits. So its noise follows from
 * the 150 mV sensitivity, and a bit is wrong if an edge is off by half the jitter tolerance.
 */
#include "sim/link/eye.h"

#include <stdlib.h>

#define RANDOM_JITTER_S 13.4e-12
#define DETERMINISTIC_JITTER_S 40e-12
#define RATED_SIGMAS 6.361 /* a Gaussian exceeds this with a probability of 1e-10 */
#define NEGLIGIBLE_SIGMAS 12.0

/* The amplitude, the pre-emphasis and the equalizer have four bits each. */
enum { CODES = 16, MAX_CODE = CODES - 1, TXCN_AMPLITUDE_SHIFT = 4, TXCN_EMPHASIS_MASK = 0x0F };

enum { HALF_BIT = AFE_EYE_STEPS / 2 };

/* The received signal for one TXCN. Pre-emphasis subtracts a part of the previous bit. */
typedef struct signal {
    const afe_response *response;
    float main_tap_v;
    float post_tap_v;
} signal;

/* Interpolates between the datasheet's voltages for TXCN 0x00, 0x0F, 0xF0 and 0xFF. */
static double interpolate(const double corners_v[4], uint8_t txcn)
{
    const double amplitude = (txcn >> TXCN_AMPLITUDE_SHIFT) / (double)MAX_CODE;
    const double emphasis = (txcn & TXCN_EMPHASIS_MASK) / (double)MAX_CODE;

    return (1 - amplitude) * ((1 - emphasis) * corners_v[0] + emphasis * corners_v[1]) +
           amplitude * ((1 - emphasis) * corners_v[2] + emphasis * corners_v[3]);
}

/* The datasheet has limits at a TXCN of 0 only. Assumed: every setting is off by the same share. */
static signal signal_for(const afe_channel_setup *setup, const afe_response *response, afe_eye *eye)
{
    const double scale = 1 + setup->amplitude_error;

    eye->transition_v =
        scale * interpolate((const double[]){0.825, 1.170, 0.975, 1.300}, eye->settings.txcn);
    eye->steady_v =
        scale * interpolate((const double[]){0.825, 0.460, 0.975, 0.600}, eye->settings.txcn);
    return (signal){response, (float)(eye->transition_v + eye->steady_v) / 4,
                    (float)(eye->steady_v - eye->transition_v) / 4};
}

static double volts_at(const signal *s, size_t bit, int step)
{
    const size_t at = (size_t)((ptrdiff_t)(bit * AFE_EYE_STEPS + 2 * AFE_EYE_SAMPLES) + step);

    return (double)(s->main_tap_v * s->response->wave[at % AFE_EYE_SAMPLES] +
                    s->post_tap_v * s->response->wave[(at - AFE_EYE_STEPS) % AFE_EYE_SAMPLES]);
}

static double gaussian_tail(double sigmas)
{
    return sigmas > NEGLIGIBLE_SIGMAS ? 0 : erfc(sigmas / sqrt(2)) / 2;
}

/*
 * The time of the zero crossing into this bit, in unit intervals from its peak, and so negative.
 * NaN if there is none.
 */
static double crossing_ui(const signal *s, size_t bit)
{
    const double sign = (double)s->response->signs[bit];
    double later_v = sign * volts_at(s, bit, 0);

    for (int step = -1; later_v > 0 && step >= -AFE_EYE_STEPS - HALF_BIT; step--) {
        const double earlier_v = sign * volts_at(s, bit, step);
        if (earlier_v <= 0)
            return (step + earlier_v / (earlier_v - later_v)) / AFE_EYE_STEPS;
        later_v = earlier_v;
    }
    return (double)NAN;
}

typedef struct edges {
    double at_ui[AFE_EYE_BITS];
    size_t count;
    size_t missed;
    double earliest_ui;
    double latest_ui;
} edges;

static void find_edges(const signal *s, edges *found)
{
    const float *signs = s->response->signs;

    found->count = found->missed = 0;
    found->earliest_ui = HUGE_VAL;
    found->latest_ui = -HUGE_VAL;
    for (size_t bit = 0; bit < AFE_EYE_BITS; bit++) {
        if (signs[bit] == signs[(bit + AFE_EYE_BITS - 1) % AFE_EYE_BITS])
            continue;
        const double at_ui = crossing_ui(s, bit);
        found->missed += isnan(at_ui) != 0;
        if (isnan(at_ui))
            continue;
        found->at_ui[found->count++] = at_ui;
        found->earliest_ui = fmin(found->earliest_ui, at_ui);
        found->latest_ui = fmax(found->latest_ui, at_ui);
    }
}

/*
 * Fills in the eye's figures. The recovered clock samples half a bit after the middle of the edges'
 * spread. Returns that point, in steps from a bit's peak.
 */
static int evaluate_eye(const afe_channel_setup *setup, const signal *s, afe_eye *eye)
{
    const double bit_s = 1 / (setup->pclk_hz * AFE_WORD_BITS);
    const double random_ui = RANDOM_JITTER_S / bit_s;
    const double allowed_ui = (AFE_JITTER_TOLERANCE_UI - DETERMINISTIC_JITTER_S / bit_s) / 2;
    const double noise_v = AFE_SENSITIVITY_V / 2 / RATED_SIGMAS;
    double lowest_v = HUGE_VAL;
    double errors = 0;
    edges found;

    find_edges(s, &found);
    const double middle_ui = found.count > 0 ? (found.earliest_ui + found.latest_ui) / 2 : -0.5;
    const int step = (int)lround((middle_ui + 0.5) * AFE_EYE_STEPS);
    for (size_t i = 0; i < found.count; i++)
        errors += gaussian_tail((allowed_ui - fabs(found.at_ui[i] - middle_ui)) / random_ui) / 2;
    for (size_t bit = 0; bit < AFE_EYE_BITS; bit++) {
        const double level_v = (double)s->response->signs[bit] * volts_at(s, bit, step);
        lowest_v = fmin(lowest_v, level_v);
        errors += gaussian_tail(level_v / noise_v);
    }

    const double spread_ui = found.missed > 0 ? 1 : found.latest_ui - found.earliest_ui;
    eye->jitter_ui =
        fmin(1, spread_ui + DETERMINISTIC_JITTER_S / bit_s + 2 * RATED_SIGMAS * random_ui);
    eye->width_ui = 1 - eye->jitter_ui;
    eye->height_v = fmax(0, 2 * lowest_v);
    eye->margin = fmin(eye->height_v / AFE_SENSITIVITY_V, AFE_JITTER_TOLERANCE_UI / eye->jitter_ui);
    eye->error_rate = fmin(0.5, fmax(AFE_LOWEST_ERROR_RATE, errors / AFE_EYE_BITS));
    return step;
}

bool afe_eye_measure(const afe_channel_setup *setup, afe_serio_settings settings, afe_eye *eye,
                     float *wave_v, afe_error *error)
{
    afe_response *response = malloc(sizeof *response);
    const bool done = response ? afe_response_compute(setup, settings.equalizer, response, error)
                               : afe_fail_memory(error);

    if (done) {
        eye->settings = settings;
        const signal s = signal_for(setup, response, eye);
        const int step = evaluate_eye(setup, &s, eye);
        for (size_t i = 0; wave_v && i < AFE_EYE_SAMPLES; i++)
            wave_v[i] = (float)volts_at(&s, i / AFE_EYE_STEPS, step + (int)(i % AFE_EYE_STEPS));
    }
    free(response);
    return done;
}

bool afe_eye_tune(const afe_channel_setup *setup, afe_serio_settings *best, afe_error *error)
{
    afe_response *response = malloc(sizeof *response);
    afe_eye best_eye = {.error_rate = HUGE_VAL};
    bool done = response || afe_fail_memory(error);

    for (unsigned code = 0; done && code < CODES * CODES * CODES; code++) {
        afe_eye eye = {.settings = {.txcn = (uint8_t)code, .equalizer = (uint8_t)(code >> 8)}};
        if (eye.settings.txcn == 0)
            done = afe_response_compute(setup, eye.settings.equalizer, response, error);
        if (!done)
            break;

        const signal s = signal_for(setup, response, &eye);
        evaluate_eye(setup, &s, &eye);
        if (eye.error_rate < best_eye.error_rate ||
            (eye.error_rate == best_eye.error_rate && eye.margin > best_eye.margin))
            best_eye = eye;
    }
    *best = best_eye.settings;
    free(response);
    return done;
}
