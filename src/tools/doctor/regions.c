/*
 * Divides a frame into active and unlit pixels. The file's word counts first, then the sensor's
 * layout, and then what the ends of the lines show.
 */
#include "base/median.h"
#include "tools/common/fit.h"
#include "tools/doctor/rules.h"

/* Unlit pixels agree within this share of the profile's range, or within their noise. */
#define FLATNESS 0.008
#define MIN_SIGMAS 4.0

/* The least light that counts, as a share of full scale. Columns of a flat field differ by less. */
#define MIN_LIGHT 0.06

enum { MIN_UNLIT = 4, MAX_UNLIT = 256, STEP_LENGTH = 4, MIN_LINE_LENGTH = 32 };

/* Light that has begun lasts for this many pixels. A spectral line is narrower. */
enum { LIT_LENGTH = 64 };

static double tolerance_of(const afe_column_profile *p, double level)
{
    return fmax(FLATNESS * fmax(p->high - level, level - p->low), MIN_SIGMAS * p->noise / 2);
}

/* Whether the pixels before `x` already climb towards a step, so that it is only a slope. */
static bool climbs_to(const afe_column_profile *p, size_t x, double step)
{
    for (size_t i = x - MIN_UNLIT + 2; i < x; i++) {
        if ((p->levels[i] - p->levels[i - 1]) / step < 1.0 / (4 * STEP_LENGTH))
            return false;
    }
    return true;
}

/*
 * Returns the first pixel at which the profile leaves the level that it has from `first` on, or 0
 * if it leaves gradually or not at all. `step` gets the height of the change.
 */
static size_t find_step(const afe_column_profile *p, size_t first, size_t longest, double *step)
{
    for (size_t x = first + MIN_UNLIT; x < p->width / 2 && x <= first + longest; x++) {
        const double level = afe_profile_median(p, first, x - first);
        const double tolerance = tolerance_of(p, level);
        const double sign = p->levels[x] > level ? 1 : -1;
        double least = HUGE_VAL;

        for (size_t i = x; i < x + STEP_LENGTH; i++)
            least = fmin(least, sign * (p->levels[i] - level));
        if (least <= tolerance)
            continue;
        *step = afe_profile_median(p, x, (size_t)2 * STEP_LENGTH) - level;
        return sign * *step > 1.5 * tolerance && !climbs_to(p, x, *step) ? x : 0;
    }
    return 0;
}

/* Whether three quarters of the pixels that follow `first` stay on the lit side of `level`. */
static bool stays_lit(const afe_column_profile *p, size_t first, double level, int polarity)
{
    const size_t count = p->width - first < LIT_LENGTH ? p->width - first : LIT_LENGTH;
    const double dim = afe_profile_quantile(p, first, count, polarity > 0 ? 0.25 : 0.75);

    return polarity * (dim - level) > tolerance_of(p, level);
}

/*
 * Returns the first lit pixel, or 0 if there is no clear one. A small step before a large one is
 * the dark signal of shielded pixels, and is passed over.
 */
static size_t find_light(const afe_column_profile *p, int *polarity)
{
    const double level = afe_profile_median(p, 0, MIN_UNLIT);
    double step = 0;
    double next_step = 0;
    const size_t first = find_step(p, 0, MAX_UNLIT, &step);

    *polarity = step > 0 ? 1 : -1;
    if (first == 0 || fmax(p->high - level, level - p->low) < MIN_LIGHT * p->analysis->full_scale ||
        (step > 0 ? level - p->low : p->high - level) > 2 * tolerance_of(p, level) ||
        !stays_lit(p, first, level, *polarity))
        return 0;
    const size_t second = find_step(p, first, MAX_UNLIT / 2, &next_step);
    return second > 0 && next_step / step > 4 && stays_lit(p, second, level + step, *polarity)
               ? second
               : first;
}

/*
 * Whether the first `count` pixels have the noise of unlit ones. A white margin is flat too, but
 * has more shot noise than the rest of the line, or in a drawing no noise at all.
 */
static bool is_unlit(const afe_column_profile *p, size_t count, int polarity)
{
    afe_analysis *analysis = p->analysis;
    size_t taken = 0;

    if (analysis->frame.height <= 2)
        return true;
    const double scatter = afe_profile_deviation(p, count / 2);
    if (polarity > 0)
        return scatter <= 2 * analysis->noise;
    for (size_t x = count; x < p->width; x += afe_stride_for(p->width, MAX_UNLIT))
        analysis->scratch[taken++] = afe_profile_deviation(p, x);
    return scatter > 0 && scatter <= 1.2 * analysis->noise &&
           scatter <= 1.5 * afe_median(analysis->scratch, taken);
}

/*
 * Shielded pixels have a dark signal, and dummy ones have none. This returns the split between them
 * that has the best t statistic, or 0 if no split is significant.
 */
static size_t count_dummies(const afe_column_profile *p, size_t unlit, int polarity)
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

static size_t count_trailing(const afe_column_profile *p, size_t unlit)
{
    const double level = afe_profile_median(p, 0, MIN_UNLIT);
    const double reach = fabs(afe_profile_median(p, 0, unlit) - level) + 2 * tolerance_of(p, level);
    size_t count = 0;

    /* A run of fewer than STEP_LENGTH pixels at another level is a defect, and is passed over. */
    for (size_t i = 0; i < MAX_UNLIT && i < p->width / 4 && i < count + STEP_LENGTH; i++)
        count = fabs(p->levels[p->width - 1 - i] - level) <= reach ? i + 1 : count;
    /* Trailing pixels follow a sharp edge, which a scene that fades to black does not have. */
    return fabs(afe_profile_median(p, p->width - count - STEP_LENGTH, STEP_LENGTH) - level) >
                   3 * reach
               ? count
               : 0;
}

/* A sensor's layout in pixels of the frame, where a monochrome sensor's outputs are interleaved. */
static afe_sensor_layout layout_of(const afe_sensor_class *kind)
{
    const size_t times = kind->colour == AFE_MONOCHROME ? kind->outputs : 1;
    const afe_sensor_layout *one = &kind->layout;

    return (afe_sensor_layout){one->dummy * times,  one->shielded * times, one->transition * times,
                               one->active * times, one->trailing * times, 0};
}

/*
 * For a line that starts in the light. Its end must be darker than the rest and follow a sharp
 * edge, since a picture's margin or a fading spectrum is flat too.
 */
static size_t count_trailing_alone(afe_column_profile *p, int *polarity)
{
    afe_profile_reverse(p);
    size_t count = find_light(p, polarity);
    if (count > 0) {
        const double level = afe_profile_median(p, 0, count);
        const double lit = afe_profile_median(p, count, (size_t)2 * STEP_LENGTH) - level;
        const bool is_sharp = (p->levels[count + 1] - level) / lit > 0.75;
        const bool is_dark = *polarity > 0 || afe_polarity_of_spectrum(p) < 0;
        count = is_sharp && is_dark && is_unlit(p, count, *polarity) ? count : 0;
    }
    afe_profile_reverse(p);
    return count;
}

static afe_area columns(const afe_analysis *analysis, size_t first, size_t count)
{
    return (afe_area){first, 0, count, analysis->frame.height};
}

/* Shielded pixels are the better black, because they have the dark signal of active ones. */
static void set_layout(afe_analysis *analysis, afe_sensor_layout layout)
{
    analysis->regions = layout;
    analysis->active = columns(analysis, afe_first_active(&layout), layout.active);
    analysis->black = layout.shielded > 0 ? columns(analysis, layout.dummy, layout.shielded)
                                          : columns(analysis, 0, layout.dummy);
}

/* Overscan before the active columns is counted as shielded. */
static bool take_stated_sections(afe_analysis *analysis)
{
    const afe_sections stated = afe_frame_sections(&analysis->frame);
    const afe_area *active = &stated.active;
    const afe_area *overscan = &stated.overscan;
    const bool leads = overscan->width > 0 && overscan->x + overscan->width <= active->x;

    if (active->width == 0 ||
        (active->width == analysis->frame.width && active->height == analysis->frame.height))
        return false;
    analysis->active = *active;
    analysis->black = *overscan;
    analysis->regions =
        (afe_sensor_layout){.dummy = leads ? overscan->x : active->x,
                            .shielded = leads ? overscan->width : 0,
                            .transition = leads ? active->x - overscan->x - overscan->width : 0,
                            .active = active->width,
                            .trailing = analysis->frame.width - active->x - active->width,
                            .black_rows = active->y};
    return true;
}

/*
 * Where the lines are alike, even a small step shows: one from a flat run to a smooth one, within a
 * pixel and by 12 times the noise. No lens is that sharp. The step may go either way, since unlit
 * pixels can have an offset of their own.
 */
static size_t find_small_step(const afe_column_profile *p)
{
    enum { MIN_RUN = 6, MAX_RUN = 64, AFTER = 8, SIGMAS = 12 };
    const double *v = p->levels;

    for (size_t x = MIN_RUN; p->has_alike_lines && x <= MAX_RUN && x < p->width / 4; x++) {
        const double step = fabs(v[x] - v[x - 1]);
        double most = 0;

        for (size_t i = 2; i < x + AFTER; i++)
            most = i == x ? most : fmax(most, fabs(v[i] - v[i < x ? x - 1 : i - 1]));
        if (step > 4 * most && step >= SIGMAS * afe_profile_roughness(p, 0, x + (size_t)3 * AFTER))
            return x;
    }
    return 0;
}

/* Returns the number of unlit pixels at the start of a line. */
static size_t find_unlit_ends(afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;
    afe_sensor_layout found = {0};
    int polarity = 0;
    size_t unlit = find_light(p, &polarity);
    unlit = unlit > 0 && is_unlit(p, unlit, polarity) ? unlit : 0;
    if (unlit == 0 && !analysis->setup.sensor) {
        unlit = find_small_step(p);
        polarity = 0;
    }
    found.dummy = count_dummies(p, unlit, polarity);
    found.shielded = unlit - found.dummy;
    found.trailing = unlit > 0 ? count_trailing(p, unlit) : count_trailing_alone(p, &polarity);
    found.active = p->width - unlit - found.trailing;
    set_layout(analysis, found);
    if (unlit == 0)
        analysis->black = columns(analysis, found.active, found.trailing);
    analysis->polarity = analysis->black.width > 0 ? polarity : 0;
    return unlit;
}

/*
 * `unlit` pixels were found before a step. That step may be the light's, or the dark signal's after
 * the dummy pixels. One in the very first pixels is the board's settling, and one that comes later
 * than any pipeline could make it belongs to the scene.
 */
static void take_sensor_layout(afe_analysis *analysis, size_t unlit)
{
    afe_sensor_layout known = layout_of(analysis->setup.sensor->sensor);
    const size_t expected = known.dummy + known.shielded;
    const size_t first = afe_first_active(&known);
    const size_t width = analysis->frame.width;
    const bool agrees =
        unlit > 0 && (unlit == known.dummy || (unlit >= expected && unlit <= first));
    const bool is_whole = known.active ? width >= first + known.active + known.trailing
                                       : unlit > 0 && width > first + known.trailing;
    const bool lacks_only_trailing = agrees && known.active && width >= first + known.active;

    if (!is_whole && !lacks_only_trailing)
        return;
    if (agrees || unlit <= expected / 4 || unlit > first + AFE_SENSOR_OVERRUN) {
        known.active = known.active ? known.active : width - first - known.trailing;
        known.trailing = width - first - known.active;
        set_layout(analysis, known);
        return;
    }
    afe_add_defect(analysis,
                   (afe_defect){"dummy-count", false,
                                "Drop as many conversions as the chip's pipeline is long, and then "
                                "the sensor's dummy pixels.",
                                (double)unlit, "pixels", .is_repaired = false},
                   "light starts after %zu pixels, where the %s has %zu unlit ones", unlit,
                   analysis->setup.sensor->name, expected);
}

/* The mean of the unlit pixels that lie within MIN_SIGMAS of their median. */
static double black_level_of(afe_analysis *analysis, unsigned channel)
{
    const afe_area *black = &analysis->black;
    const size_t total = black->width * black->height;
    double *values = analysis->scratch;
    double *distances = analysis->scratch + AFE_SCRATCH_SIZE / 2;
    size_t count = 0;
    afe_fit kept = {0};

    if (total == 0)
        return (double)NAN;
    for (size_t i = 0; i < total; i += afe_stride_for(total, AFE_SCRATCH_SIZE / 2))
        values[count++] = afe_frame_at(&analysis->frame, black->x + i / black->height,
                                       black->y + i % black->height, channel);
    const double median = afe_median(values, count);
    for (size_t i = 0; i < count; i++)
        distances[i] = fabs(values[i] - median);
    const double sigma =
        fmax(analysis->resolution, AFE_SIGMA_PER_MAD * afe_median(distances, count));
    for (size_t i = 0; i < count; i++) {
        if (fabs(values[i] - median) <= MIN_SIGMAS * sigma)
            afe_fit_add(&kept, values[i], 0);
    }
    return kept.mean_x;
}

void afe_find_regions(afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;
    const bool is_long = p->width >= MIN_LINE_LENGTH;

    set_layout(analysis, (afe_sensor_layout){.active = p->width});
    if (!take_stated_sections(analysis) && is_long) {
        const size_t unlit = find_unlit_ends(p);
        if (analysis->setup.sensor)
            take_sensor_layout(analysis, unlit);
    }
    for (unsigned channel = 0; channel < analysis->frame.channels; channel++)
        analysis->black_level[channel] = black_level_of(analysis, channel);
    if (analysis->polarity == 0 && is_long)
        afe_find_polarity(p);
}
