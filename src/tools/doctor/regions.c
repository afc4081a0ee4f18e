/* The unlit pixels at the ends of a line, and from them which way light goes. */
#include "tools/common/fit.h"
#include "tools/doctor/rules.h"

#include <stdlib.h>

/* Unlit pixels agree within this share of the profile's range, or within their noise. */
#define FLATNESS 0.008
#define LEAST_SIGMAS 4.0

/* Of full scale. The edge columns of a flat field differ by less. */
#define LEAST_LIGHT 0.06

/* The peaks of a spectrum skew its values this much, toward the light. */
#define SPECTRUM_SKEW 2.0

enum { FEWEST_UNLIT = 4, MOST_UNLIT = 256, RUN = 4, SHORTEST_LINE = 32, MOST_LINES = 128 };

typedef struct profile {
    afe_exam *exam;
    size_t width;
    double *levels;
    double low, high;
    double noise; /* of a level */
} profile;

static double median_of(const profile *p, size_t first, size_t count)
{
    memcpy(p->exam->samples, p->levels + first, count * sizeof *p->levels);
    return afe_median(p->exam->samples, count);
}

/* From line to line. */
static double scatter_of_column(const afe_exam *exam, size_t x)
{
    const size_t stride = afe_stride_for(exam->frame.height, MOST_LINES);
    afe_fit fit = {0};

    for (size_t y = 0; y < exam->frame.height; y += stride)
        afe_fit_add(&fit, afe_frame_at(&exam->frame, x, y, exam->frame.channels / 2), 0);
    return sqrt(fit.xx / fit.weight);
}

static void measure(profile *p)
{
    afe_exam *exam = p->exam;
    const size_t stride = afe_stride_for(p->width, AFE_EXAM_SAMPLES);
    size_t count = 0;

    for (size_t x = 0; x < p->width; x++)
        p->levels[x] = afe_exam_profile(exam, x, exam->frame.channels / 2);
    for (size_t x = 0; x < p->width; x += stride)
        exam->samples[count++] = p->levels[x];
    p->low = afe_quantile(exam->samples, count, 0.02);
    p->high = afe_quantile(exam->samples, count, 0.98);
    p->noise = exam->frame.height > 2 ? scatter_of_column(exam, 1) : exam->noise;
    p->noise = fmin(p->noise, exam->noise) / sqrt((double)exam->frame.height);
}

static double tolerance_of(const profile *p, double level)
{
    return fmax(FLATNESS * fmax(p->high - level, level - p->low), LEAST_SIGMAS * p->noise / 2);
}

/* Where the profile first leaves the level that it has from `first` on; 0 unless that is sudden. */
static size_t find_step(const profile *p, size_t first, size_t longest, double *step)
{
    for (size_t x = first + FEWEST_UNLIT; x < p->width / 2 && x <= first + longest; x++) {
        const double level = median_of(p, first, x - first);
        const double tolerance = tolerance_of(p, level);
        const double sign = p->levels[x] > level ? 1 : -1;
        double least = HUGE_VAL;

        for (size_t i = x; i < x + RUN; i++)
            least = fmin(least, sign * (p->levels[i] - level));
        if (least <= tolerance)
            continue;
        *step = median_of(p, x, (size_t)2 * RUN) - level;
        return sign * *step > 1.5 * tolerance ? x : 0;
    }
    return 0;
}

/* A small step before a large one is the dark signal of shielded pixels. Returns 0 for no light. */
static size_t find_light(const profile *p, int *polarity)
{
    const double level = median_of(p, 0, FEWEST_UNLIT);
    double step = 0;
    double next_step = 0;
    const size_t first = find_step(p, 0, MOST_UNLIT, &step);

    *polarity = step > 0 ? 1 : -1;
    if (first == 0 || fmax(p->high - level, level - p->low) < LEAST_LIGHT * p->exam->full_scale ||
        (step > 0 ? level - p->low : p->high - level) > 2 * tolerance_of(p, level))
        return 0;
    const size_t second = find_step(p, first, MOST_UNLIT / 2, &next_step);
    return second > 0 && next_step / step > 4 ? second : first;
}

/* A white margin is flat too, but has the most shot noise, or in a drawing none. */
static bool is_unlit(const profile *p, size_t count, int polarity)
{
    afe_exam *exam = p->exam;
    size_t taken = 0;

    if (exam->frame.height <= 2)
        return true;
    const double scatter = scatter_of_column(exam, count / 2);
    if (polarity > 0)
        return scatter <= 2 * exam->noise;
    for (size_t x = count; x < p->width; x += afe_stride_for(p->width, MOST_UNLIT))
        exam->samples[taken++] = scatter_of_column(exam, x);
    return scatter > 0 && scatter <= 1.2 * exam->noise &&
           scatter <= 1.5 * afe_median(exam->samples, taken);
}

/* Shielded pixels have a dark signal, and dummy ones none. Returns 0 if no step shows. */
static size_t count_dummies(const profile *p, size_t unlit, int polarity)
{
    size_t best = 0;
    double best_score = LEAST_SIGMAS + 1;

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
    const double level = median_of(p, 0, FEWEST_UNLIT);
    const double reach = fabs(median_of(p, 0, unlit) - level) + 2 * tolerance_of(p, level);
    size_t count = 0;

    while (count < MOST_UNLIT && count < p->width / 4 &&
           fabs(p->levels[p->width - 1 - count] - level) <= reach)
        count++;
    /* A scene that fades to black has no such edge. */
    return fabs(median_of(p, p->width - count - RUN, RUN) - level) > 3 * reach ? count : 0;
}

static int polarity_of_spectrum(const profile *p)
{
    afe_fit fit = {0};
    double cubes = 0;

    for (size_t x = 0; x < p->width; x++)
        afe_fit_add(&fit, p->levels[x], 0);
    for (size_t x = 0; x < p->width; x++)
        cubes += pow(p->levels[x] - fit.mean_x, 3);

    const double skew = cubes / fit.weight / pow(fit.xx / fit.weight, 1.5);
    const bool lines_are_alike = p->high - p->low > (p->exam->high - p->exam->low) / 8 &&
                                 scatter_of_column(p->exam, p->width / 2) < (p->high - p->low) / 8;
    return lines_are_alike ? (skew > SPECTRUM_SKEW) - (skew < -SPECTRUM_SKEW) : 0;
}

/* In pixels of a line, where the outputs of a monochrome sensor take turns. */
static afe_sensor_layout layout_of(const afe_sensor_class *kind)
{
    const size_t times = kind->colour == AFE_MONOCHROME ? kind->outputs : 1;
    const afe_sensor_layout *one = &kind->layout;

    return (afe_sensor_layout){one->dummy * times,  one->shielded * times, one->transition * times,
                               one->active * times, one->trailing * times, 0};
}

static void compare_with_sensor(afe_exam *exam, size_t unlit)
{
    const afe_sensor_layout known = layout_of(exam->setup.sensor->sensor);
    const size_t expected = known.dummy + known.shielded;
    const size_t width = exam->frame.width;
    const size_t outside = afe_first_active(&known) + known.trailing;
    const bool is_whole =
        known.active ? width >= outside + known.active : unlit > 0 && width > outside;

    if (!is_whole)
        return;
    if (unlit == 0 || (unlit >= expected && unlit <= afe_first_active(&known))) {
        exam->regions = known;
        exam->regions.active = known.active ? known.active : width - outside;
        exam->regions.trailing = width - afe_first_active(&known) - exam->regions.active;
        return;
    }
    afe_diagnose(exam,
                 (afe_verdict){"dummy-count", false,
                               "Drop as many conversions as the chip's pipeline is long, and then "
                               "the sensor's dummy pixels.",
                               (double)unlit, "pixels", false},
                 "light starts after %zu pixels, where the %s has %zu unlit ones", unlit,
                 exam->setup.sensor->name, expected);
}

static void find_regions(profile *p)
{
    afe_exam *exam = p->exam;
    afe_sensor_layout *regions = &exam->regions;
    int polarity = 0;

    measure(p);
    size_t unlit = find_light(p, &polarity);
    unlit = unlit > 0 && is_unlit(p, unlit, polarity) ? unlit : 0;
    exam->polarity = unlit > 0 ? polarity : polarity_of_spectrum(p);
    if (unlit > 0) {
        regions->dummy = count_dummies(p, unlit, polarity);
        regions->shielded = unlit - regions->dummy;
        regions->trailing = count_trailing(p, unlit);
        regions->active = p->width - unlit - regions->trailing;
    }
    if (exam->setup.sensor)
        compare_with_sensor(exam, unlit);
}

bool afe_find_regions(afe_exam *exam, afe_error *error)
{
    profile p = {.exam = exam, .width = exam->frame.width};

    exam->regions = (afe_sensor_layout){.active = p.width};
    if (p.width < SHORTEST_LINE)
        return true;
    p.levels = calloc(p.width, sizeof *p.levels);
    if (!p.levels)
        return afe_fail_memory(error);
    find_regions(&p);
    free(p.levels);
    return true;
}
