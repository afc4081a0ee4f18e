/*
 * Black is the highest or the lowest level of a line, depending on the sensor and on whether a
 * buffer inverts it. The dark pixels make a flat run at that end, but so does saturation. Only
 * black comes both before and after the active pixels.
 */
#include "tools/digitize/black_level.h"

#include "base/median.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Pixels that differ by more than this are no flat run, however noisy the rest is. */
#define MAX_NOISE_V 0.05

enum { MAX_PIXELS = 1 << 15, MIN_RUN = 4, MAX_RUN = 16 };

typedef struct line {
    double *levels_v;
    size_t count;
    size_t run;         /* how many dark pixels in a row to look for */
    size_t to_trailing; /* from the last such run to the end of the line; 0 if unknown */
    double tolerance_v;
} line;

typedef struct candidate {
    double volts;
    int evidence; /* 1 for a flat run, and 2 for one at each end of a line */
    bool starts_waveform;
} candidate;

static double median_of(const line *l, size_t first)
{
    double levels_v[MAX_RUN];

    memcpy(levels_v, l->levels_v + first, l->run * sizeof *levels_v);
    return afe_median(levels_v, l->run);
}

/* The level that runs of pixels reach at the end that is dark with this polarity. */
static double extreme_v(const line *l, double polarity)
{
    double least_v = HUGE_VAL;

    for (size_t i = 0; i + l->run <= l->count; i++)
        least_v = fmin(least_v, polarity * median_of(l, i));
    return polarity * least_v;
}

/* The spread of the flattest run, which is one or two standard deviations of the noise. */
static double least_spread_v(const line *l)
{
    double least_v = HUGE_VAL;

    for (size_t first = 0; first + l->run <= l->count; first++) {
        double lowest_v = HUGE_VAL;
        double highest_v = -HUGE_VAL;
        for (size_t i = first; i < first + l->run; i++) {
            lowest_v = fmin(lowest_v, l->levels_v[i]);
            highest_v = fmax(highest_v, l->levels_v[i]);
        }
        least_v = fmin(least_v, highest_v - lowest_v);
    }
    return least_v;
}

static bool is_run_at(const line *l, size_t first, size_t count, double level_v)
{
    for (size_t i = first; i < first + count; i++) {
        if (i >= l->count || fabs(l->levels_v[i] - level_v) > l->tolerance_v)
            return false;
    }
    return true;
}

static candidate examine(const line *l, double level_v)
{
    candidate c = {level_v, .starts_waveform = is_run_at(l, 0, l->run, level_v)};

    for (size_t i = 0; c.evidence < 2 && i < l->count; i++) {
        if (!is_run_at(l, i, l->run, level_v))
            continue;
        const bool ends_line =
            l->to_trailing > 0 && is_run_at(l, i + l->to_trailing - MIN_RUN, MIN_RUN, level_v);
        if (c.evidence == 0 || ends_line)
            c.volts = median_of(l, i);
        c.evidence = 1 + ends_line;
    }
    return c;
}

static afe_black_level choose(line *l, double polarity, bool may_be_inverted, bool has_dark_pixels)
{
    const double dark_v = extreme_v(l, polarity);
    const double light_v = extreme_v(l, -polarity);

    l->tolerance_v = fabs(light_v - dark_v) / 50 + fmin(MAX_NOISE_V, 3 * least_spread_v(l));

    const candidate usual = examine(l, dark_v);
    const candidate inverted = examine(l, light_v);
    const bool is_inverted =
        may_be_inverted && has_dark_pixels && (inverted.evidence > usual.evidence);
    const candidate c = is_inverted ? inverted : usual;
    const bool is_only_line =
        c.evidence == 2 && (!may_be_inverted || usual.evidence != inverted.evidence);

    return (afe_black_level){c.volts, is_inverted ? -polarity : polarity,
                             !has_dark_pixels ||
                                 !(is_only_line || (c.starts_waveform && !is_inverted))};
}

bool afe_find_black_level(afe_black_level *black, afe_pixel_clock clock, double video_s,
                          const afe_clock_hints *hints, double given_v, afe_error *error)
{
    const afe_sensor_layout layout = hints->sensor ? hints->sensor->layout : (afe_sensor_layout){0};
    const size_t dark = layout.dummy + layout.shielded;
    line l = {.levels_v = calloc(MAX_PIXELS, sizeof *l.levels_v),
              .run = dark < MAX_RUN ? dark : MAX_RUN};
    double start_s = 0;

    if (!l.levels_v)
        return afe_fail_memory(error);
    /* The mean over a quarter of a pixel has less of the oscilloscope's noise than one sample. */
    while (l.count < MAX_PIXELS && afe_pixel_clock_next(&clock, &start_s))
        l.levels_v[l.count++] =
            afe_trace_mean(clock.trace, start_s + video_s - clock.period_s / 4, start_s + video_s);
    l.run = l.run < MIN_RUN ? MIN_RUN : l.run;
    l.run = l.run < l.count ? l.run : l.count;
    if (layout.active > 0 && layout.trailing >= MIN_RUN)
        l.to_trailing = l.run + layout.transition + layout.active + layout.trailing;

    if (isnan(given_v)) {
        *black = choose(&l, hints->sensor ? (double)hints->sensor->polarity : 1,
                        !hints->is_inverted, dark >= MIN_RUN);
    } else {
        const bool rises = extreme_v(&l, -1) - given_v > given_v - extreme_v(&l, 1);
        *black = (afe_black_level){given_v, rises ? 1 : -1, false};
    }
    free(l.levels_v);
    return true;
}
