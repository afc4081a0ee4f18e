#include "tools/digitize/step_fit.h"

#include "base/median.h"

#include <math.h>

/* A change between pixels is a step if it is this many times the rms change within one. */
#define STEP_SIGMAS 5
/* The levels must span this many times the rms ripple, since aliased ripple can look like steps. */
#define MIN_SWING 8
/* How far the pixels may drift where there are no steps: a standard deviation, in pixels. */
#define MAX_DRIFT 0.06

enum { MAX_STRIDE = 16 };

typedef struct levels {
    const afe_held_pixel *pixels;
    size_t count;
    double *scratch;
    double tilt_v;   /* what a clock's feedthrough adds within each pixel, and takes away between */
    double ripple_v; /* rms, of single samples within a pixel */
    double min_step_v;
} levels;

static double within_v(const levels *l, size_t i)
{
    return l->pixels[i].late_v - l->pixels[i].early_v - l->tilt_v;
}

static double between_v(const levels *l, size_t i)
{
    return i == 0 ? 0 : l->pixels[i].early_v - l->pixels[i - 1].late_v + l->tilt_v;
}

static double median_size_v(const levels *l, double (*change_v)(const levels *, size_t),
                            size_t first, size_t stride)
{
    size_t count = 0;

    for (size_t i = first; i < l->count; i += stride)
        l->scratch[count++] = fabs(change_v(l, i));
    return afe_median(l->scratch, count);
}

/* Returns false if the levels hardly differ. */
static bool measure_noise(levels *l)
{
    double lowest_v = HUGE_VAL;
    double highest_v = -HUGE_VAL;
    double ripple = 0;
    double squares = 0;

    for (size_t i = 0; i < l->count; i++)
        l->scratch[i] = within_v(l, i);
    l->tilt_v = afe_median(l->scratch, l->count);
    for (size_t i = 0; i < l->count; i++) {
        lowest_v = fmin(lowest_v, l->pixels[i].late_v);
        highest_v = fmax(highest_v, l->pixels[i].late_v);
        ripple += pow(l->pixels[i].sample_v - l->pixels[i].late_v, 2);
        squares += pow(within_v(l, i), 2);
    }
    /* The floor is for a simulator's waveform, which has no noise. */
    l->min_step_v =
        fmax(STEP_SIGMAS * sqrt(squares / (double)l->count), (highest_v - lowest_v) / 1000);
    l->ripple_v = sqrt(ripple / (double)l->count);
    return highest_v - lowest_v > MIN_SWING * l->ripple_v;
}

/*
 * Corrects the period by a straight line through the times of the steps, with a new offset after
 * each pause. Returns the standard deviation of the drift over the longest stretch without steps.
 */
static double fit_period(const levels *l, double *period_s)
{
    double xx = 0;
    double xy = 0;
    double yy = 0;
    double mean_x = 0;
    double mean_y = 0;
    double in_run = 0;
    double freedom = -1;
    size_t last = 0;
    size_t gap = 0;

    for (size_t i = 0; i < l->count; i++) {
        in_run = l->pixels[i].follows_pause ? 0 : in_run;
        gap = i - last > gap ? i - last : gap;
        if (fabs(between_v(l, i)) <= l->min_step_v)
            continue;

        /* Welford's update. */
        const double dx = (double)i - mean_x;
        const double dy =
            (l->pixels[i].step_s - l->pixels[0].step_s) / *period_s - (double)i - mean_y;
        const double weight = in_run / (in_run + 1);
        freedom += in_run > 0;
        mean_x += dx / ++in_run;
        mean_y += dy / in_run;
        xx += weight * dx * dx;
        xy += weight * dx * dy;
        yy += weight * dy * dy;
        last = i;
    }
    if (freedom < AFE_MIN_STEPS / 2.0)
        return HUGE_VAL;
    *period_s *= 1 + xy / xx;
    return (double)gap * sqrt(fmax(0, yy - xy * xy / xx) / freedom / xx);
}

static size_t find_stride(const levels *l, size_t steps)
{
    for (size_t stride = MAX_STRIDE; stride > 1; stride--) {
        size_t multiples = 0;
        size_t last = 0;
        for (size_t i = 0; i < l->count; i++) {
            if (fabs(between_v(l, i)) > l->min_step_v) {
                multiples += (i - last) % stride == 0;
                last = i;
            }
        }
        if (5 * multiples >= 4 * steps)
            return stride;
    }
    return 1;
}

afe_step_fit afe_fit_steps(const afe_held_pixel *pixels, size_t count, double period_s,
                           double *scratch)
{
    levels l = {.pixels = pixels, .count = count};
    afe_step_fit fit = {.period_s = period_s, .stride = 1};
    size_t steps = 0;
    size_t returns = 0; /* steps that undo the one before, as in a square wave */
    size_t pauses = 0;
    double last_v = 0;

    l.scratch = scratch;
    if (count < 2 * (size_t)AFE_MIN_STEPS || !measure_noise(&l))
        return fit;
    for (size_t i = 0; i < count; i++) {
        const double v = between_v(&l, i);
        pauses += pixels[i].follows_pause;
        if (fabs(v) > l.min_step_v) {
            steps++;
            returns += fabs(v + last_v) < fabs(v) / 4;
            last_v = v;
        }
    }

    /* Odd and even pixels are taken apart, since at half the period only one kind has steps. */
    const bool is_dense =
        fmin(median_size_v(&l, between_v, 1, 2), median_size_v(&l, between_v, 2, 2)) >
        fmax(3 * median_size_v(&l, within_v, 0, 1), fmax(l.min_step_v / 2, l.ripple_v));
    if (8 * pauses > (is_dense ? count : steps) || (!is_dense && steps < AFE_MIN_STEPS))
        return fit;

    const double drift = fit_period(&l, &fit.period_s);
    fit.steps = steps;
    fit.stride = is_dense ? 1 : find_stride(&l, steps);
    if (is_dense)
        fit.verdict = 2 * returns > count ? AFE_UNSURE : AFE_ALL_STEPS;
    else if (fit.stride > 1 || 3 * returns > 2 * steps || drift > MAX_DRIFT)
        fit.verdict = AFE_UNSURE;
    else
        fit.verdict = AFE_SOME_STEPS;
    return fit;
}
