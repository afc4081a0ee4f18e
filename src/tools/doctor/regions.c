/* Finds the unlit pixels at the ends of a line, and from them whether light raises the values. */
#include "base/median.h"
#include "tools/common/fit.h"
#include "tools/doctor/rules.h"

#include <stdlib.h>

/* Unlit pixels agree within this share of the profile's range, or within their noise. */
#define FLATNESS 0.008
#define MIN_SIGMAS 4.0

/* The least light that counts, as a share of full scale. Columns of a flat field differ by less. */
#define MIN_LIGHT 0.06

/* A spectrometer's peaks skew its values at least this much, in the direction of light. */
#define SPECTRUM_SKEW 2.0

enum { MIN_UNLIT = 4, MAX_UNLIT = 256, STEP_LENGTH = 4, MIN_LINE_LENGTH = 32, MAX_LINES = 128 };

/* The mean of each column. */
typedef struct profile {
    afe_analysis *analysis;
    size_t width;
    double *levels;
    double low, high; /* the 2nd and 98th percentiles of the levels */
    double noise;     /* of one level */
} profile;

static double median_of(const profile *p, size_t first, size_t count)
{
    memcpy(p->analysis->scratch, p->levels + first, count * sizeof *p->levels);
    return afe_median(p->analysis->scratch, count);
}

/* The standard deviation of one column, from line to line. */
static double column_deviation(const afe_analysis *analysis, size_t x)
{
    const size_t stride = afe_stride_for(analysis->frame.height, MAX_LINES);
    afe_fit fit = {0};

    for (size_t y = 0; y < analysis->frame.height; y += stride)
        afe_fit_add(&fit, afe_frame_at(&analysis->frame, x, y, analysis->frame.channels / 2), 0);
    return sqrt(fit.xx / fit.weight);
}

static void measure_profile(profile *p)
{
    afe_analysis *analysis = p->analysis;
    const size_t stride = afe_stride_for(p->width, AFE_SCRATCH_SIZE);
    size_t count = 0;

    for (size_t x = 0; x < p->width; x++)
        p->levels[x] = afe_column_mean(analysis, x, analysis->frame.channels / 2);
    for (size_t x = 0; x < p->width; x += stride)
        analysis->scratch[count++] = p->levels[x];
    p->low = afe_quantile(analysis->scratch, count, 0.02);
    p->high = afe_quantile(analysis->scratch, count, 0.98);
    p->noise = analysis->frame.height > 2 ? column_deviation(analysis, 1) : analysis->noise;
    p->noise = fmin(p->noise, analysis->noise) / sqrt((double)analysis->frame.height);
}

static double tolerance_of(const profile *p, double level)
{
    return fmax(FLATNESS * fmax(p->high - level, level - p->low), MIN_SIGMAS * p->noise / 2);
}

/*
 * Returns the first pixel at which the profile leaves the level that it has from `first` on, or 0
 * if it leaves gradually or not at all. `step` gets the height of the change.
 */
static size_t find_step(const profile *p, size_t first, size_t longest, double *step)
{
    for (size_t x = first + MIN_UNLIT; x < p->width / 2 && x <= first + longest; x++) {
        const double level = median_of(p, first, x - first);
        const double tolerance = tolerance_of(p, level);
        const double sign = p->levels[x] > level ? 1 : -1;
        double least = HUGE_VAL;

        for (size_t i = x; i < x + STEP_LENGTH; i++)
            least = fmin(least, sign * (p->levels[i] - level));
        if (least <= tolerance)
            continue;
        *step = median_of(p, x, (size_t)2 * STEP_LENGTH) - level;
        return sign * *step > 1.5 * tolerance ? x : 0;
    }
    return 0;
}

/*
 * Returns the first lit pixel, or 0 if there is no clear one. A small step before a large one is
 * the dark signal of shielded pixels, and is passed over.
 */
static size_t find_light(const profile *p, int *polarity)
{
    const double level = median_of(p, 0, MIN_UNLIT);
    double step = 0;
    double next_step = 0;
    const size_t first = find_step(p, 0, MAX_UNLIT, &step);

    *polarity = step > 0 ? 1 : -1;
    if (first == 0 || fmax(p->high - level, level - p->low) < MIN_LIGHT * p->analysis->full_scale ||
        (step > 0 ? level - p->low : p->high - level) > 2 * tolerance_of(p, level))
        return 0;
    const size_t second = find_step(p, first, MAX_UNLIT / 2, &next_step);
    return second > 0 && next_step / step > 4 ? second : first;
}

/*
 * Whether the first `count` pixels have the noise of unlit ones. A white margin is flat too, but
 * has more shot noise than the rest of the line, or in a drawing no noise at all.
 */
static bool is_unlit(const profile *p, size_t count, int polarity)
{
    afe_analysis *analysis = p->analysis;
    size_t taken = 0;

    if (analysis->frame.height <= 2)
        return true;
    const double scatter = column_deviation(analysis, count / 2);
    if (polarity > 0)
        return scatter <= 2 * analysis->noise;
    for (size_t x = count; x < p->width; x += afe_stride_for(p->width, MAX_UNLIT))
        analysis->scratch[taken++] = column_deviation(analysis, x);
    return scatter > 0 && scatter <= 1.2 * analysis->noise &&
           scatter <= 1.5 * afe_median(analysis->scratch, taken);
}

/*
 * Shielded pixels have a dark signal, and dummy ones have none. This returns the split between them
 * that has the best t statistic, or 0 if no split is significant.
 */
static size_t count_dummies(const profile *p, size_t unlit, int polarity)
{
    size_t best = 0;
    double best_score = MIN_SIGMAS + 1;

    for (size_t split = 2; split + 2 <= unlit; split++) {
        afe_fit sides[2] = {{0}};
        for (size_t x = 0; x < unlit; x++)
            afe_fit_add(&sides[x >= split], p->levels[x], 0);
        const double variance =
            (sides[0].xx + sides[1].xx) / (double)(unlit - 2) + pow(p->noise / 4, 2);
        const double score = polarity * (sides[1].mean_x - sides[0].mean_x) /
                             sqrt(variance * (1 / sides[0].weight + 1 / sides[1].weight));
        if (score > best_score) {
            best_score = score;
            best = split;
        }
    }
    return best;
}

static size_t count_trailing(const profile *p, size_t unlit)
{
    const double level = median_of(p, 0, MIN_UNLIT);
    const double reach = fabs(median_of(p, 0, unlit) - level) + 2 * tolerance_of(p, level);
    size_t count = 0;

    while (count < MAX_UNLIT && count < p->width / 4 &&
           fabs(p->levels[p->width - 1 - count] - level) <= reach)
        count++;
    /* Trailing pixels follow a sharp edge, which a scene that fades to black does not have. */
    return fabs(median_of(p, p->width - count - STEP_LENGTH, STEP_LENGTH) - level) > 3 * reach
               ? count
               : 0;
}

/* For a line without unlit pixels. Returns 0 unless it looks like a spectrometer's. */
static int polarity_of_spectrum(const profile *p)
{
    afe_fit fit = {0};
    double cubes = 0;

    for (size_t x = 0; x < p->width; x++)
        afe_fit_add(&fit, p->levels[x], 0);
    for (size_t x = 0; x < p->width; x++)
        cubes += pow(p->levels[x] - fit.mean_x, 3);

    const double skew = cubes / fit.weight / pow(fit.xx / fit.weight, 1.5);
    const bool lines_are_alike =
        p->high - p->low > (p->analysis->high - p->analysis->low) / 8 &&
        column_deviation(p->analysis, p->width / 2) < (p->high - p->low) / 8;
    return lines_are_alike ? (skew > SPECTRUM_SKEW) - (skew < -SPECTRUM_SKEW) : 0;
}

/* A sensor's layout in pixels of the frame, where a monochrome sensor's outputs are interleaved. */
static afe_sensor_layout layout_of(const afe_sensor_class *kind)
{
    const size_t times = kind->colour == AFE_MONOCHROME ? kind->outputs : 1;
    const afe_sensor_layout *one = &kind->layout;

    return (afe_sensor_layout){one->dummy * times,  one->shielded * times, one->transition * times,
                               one->active * times, one->trailing * times, 0};
}

static void compare_with_sensor(afe_analysis *analysis, size_t unlit)
{
    const afe_sensor_layout known = layout_of(analysis->setup.sensor->sensor);
    const size_t expected = known.dummy + known.shielded;
    const size_t width = analysis->frame.width;
    const size_t outside = afe_first_active(&known) + known.trailing;
    const bool is_whole =
        known.active ? width >= outside + known.active : unlit > 0 && width > outside;

    if (!is_whole)
        return;
    if (unlit == 0 || (unlit >= expected && unlit <= afe_first_active(&known))) {
        analysis->regions = known;
        analysis->regions.active = known.active ? known.active : width - outside;
        analysis->regions.trailing = width - afe_first_active(&known) - analysis->regions.active;
        return;
    }
    afe_add_defect(analysis,
                   (afe_defect){"dummy-count", false,
                                "Drop as many conversions as the chip's pipeline is long, and then "
                                "the sensor's dummy pixels.",
                                (double)unlit, "pixels", false},
                   "light starts after %zu pixels, where the %s has %zu unlit ones", unlit,
                   analysis->setup.sensor->name, expected);
}

static void find_regions(profile *p)
{
    afe_analysis *analysis = p->analysis;
    afe_sensor_layout *regions = &analysis->regions;
    int polarity = 0;

    measure_profile(p);
    size_t unlit = find_light(p, &polarity);
    unlit = unlit > 0 && is_unlit(p, unlit, polarity) ? unlit : 0;
    analysis->polarity = unlit > 0 ? polarity : polarity_of_spectrum(p);
    if (unlit > 0) {
        regions->dummy = count_dummies(p, unlit, polarity);
        regions->shielded = unlit - regions->dummy;
        regions->trailing = count_trailing(p, unlit);
        regions->active = p->width - unlit - regions->trailing;
    }
    if (analysis->setup.sensor)
        compare_with_sensor(analysis, unlit);
}

bool afe_find_regions(afe_analysis *analysis, afe_error *error)
{
    profile p = {.analysis = analysis, .width = analysis->frame.width};

    analysis->regions = (afe_sensor_layout){.active = p.width};
    if (p.width < MIN_LINE_LENGTH)
        return true;
    p.levels = calloc(p.width, sizeof *p.levels);
    if (!p.levels)
        return afe_fail_memory(error);
    find_regions(&p);
    free(p.levels);
    return true;
}
