/*
 * Faults that show in the shape of a line: a plateau where the sensor saturates, flanks of one
 * slope where an amplifier slews, and no shape at all.
 */
#include "base/median.h"
#include "tools/doctor/rules.h"

enum { MIN_WIDTH = 64, SMOOTHING = 9, MIN_PLATEAU = 16 };

/* A plateau is flat within this many sigmas, and stands at least this many above the darkest part.
 */
#define FLAT_SIGMAS 3.0
#define SIGNAL_SIGMAS 20.0
#define DOME_SIGMAS 0.8

/*
 * From a corner, a flank falls in proportion to the distance, so the way from 1/8 to 1/4 of its
 * height is twice that from 1/16 to 1/8. On a rounded top it is 1.41 times that at most.
 */
#define CORNER_RATIO 1.7

/* Shot noise grows with the light. A plateau with this share of its flank's noise has lost that. */
#define COLLAPSED_NOISE 0.5

#define ERROR_SHARE 0.1

/* On a lower plateau the corner, at 1/16 of its height, lies within the noise. It is no error. */
#define CLEAR_SIGMAS (16 * FLAT_SIGMAS)

typedef struct plateau {
    const afe_column_profile *p;
    double sign; /* of light */
    double level, height;
    size_t first, end;
} plateau;

/* How far the smoothed profile lies under the plateau. */
static double depth_at(const plateau *top, size_t x)
{
    const size_t first = x > SMOOTHING / 2 ? x - SMOOTHING / 2 : 0;
    const size_t count = first + SMOOTHING <= top->p->width ? SMOOTHING : top->p->width - first;

    return top->sign * (top->level - afe_profile_median(top->p, first, count));
}

static void find_longest_run(plateau *top, double tolerance)
{
    const afe_area *active = &top->p->analysis->active;

    for (size_t x = active->x, first = x; x < active->x + active->width; x++) {
        first = fabs(depth_at(top, x)) <= tolerance ? first : x + 1;
        if (x + 1 - first > top->end - top->first) {
            top->first = first;
            top->end = x + 1;
        }
    }
}

/* Sets the distances from the plateau at which the flank is down by 1/16, 1/8 and 1/4. */
static bool follow_flank(const plateau *top, int direction, double distances[3])
{
    const afe_area *active = &top->p->analysis->active;
    size_t x = direction > 0 ? top->end - 1 : top->first;
    double before = 0;
    size_t found = 0;

    for (size_t way = 1; found < 3 && (x += (size_t)direction) - active->x < active->width; way++) {
        const double depth = depth_at(top, x);

        for (; found < 3 && depth >= ldexp(top->height, (int)found - 4); found++)
            distances[found] =
                (double)way - (depth - ldexp(top->height, (int)found - 4)) / (depth - before);
        before = fmin(depth, ldexp(top->height, (int)found - 4));
    }
    return found == 3;
}

/* The noise of a line itself, since the profile's is averaged down. */
static double roughness_of(const afe_column_profile *p, size_t first, size_t count)
{
    const afe_frame *frame = &p->analysis->frame;
    const unsigned channel = frame->channels / 2;
    size_t taken = 0;

    for (size_t i = 0; i < count * frame->height;
         i += afe_stride_for(count * frame->height, AFE_SCRATCH_SIZE)) {
        const size_t x = first + i % count;
        const size_t y = i / count;

        if (x + 4 < first + count)
            p->analysis->scratch[taken++] = fabs(afe_frame_at(frame, x, y, channel) -
                                                 2 * afe_frame_at(frame, x + 2, y, channel) +
                                                 afe_frame_at(frame, x + 4, y, channel));
    }
    return afe_median(p->analysis->scratch, taken);
}

/* An edge of the scene is sharp or rounded. Only saturation cuts a long flank off with a corner. */
static bool is_cut_off(const plateau *top, int direction)
{
    enum { MIN_FLANK = 3, MIN_NOISE_FLANK = 40 };
    double way[3];

    if (!follow_flank(top, direction, way) || way[2] - way[0] < MIN_FLANK)
        return false;
    const size_t length = (size_t)way[2];
    const size_t flank = direction > 0 ? top->end - 1 : top->first - length;
    return (way[2] - way[1] >= CORNER_RATIO * (way[1] - way[0]) &&
            way[0] <= 2 * (way[1] - way[0]) &&
            (double)(top->end - top->first) >= 4 * (way[1] - way[0])) ||
           (length >= MIN_NOISE_FLANK && top->end - top->first >= MIN_NOISE_FLANK &&
            roughness_of(top->p, top->first, top->end - top->first) <
                COLLAPSED_NOISE * roughness_of(top->p, flank, length));
}

/* The top of a lamp's falloff is flat within the pixels' spread too, but it sags toward both ends.
 */
static bool is_domed(const plateau *top, double sigma)
{
    const size_t quarter = (top->end - top->first) / 4;
    const double middle = afe_profile_median(top->p, top->first + quarter, 2 * quarter);
    const double ends = (afe_profile_median(top->p, top->first, quarter) +
                         afe_profile_median(top->p, top->end - quarter, quarter)) /
                        2;

    return top->sign * (middle - ends) > DOME_SIGMAS * sigma;
}

void afe_detect_saturation(const afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;
    const afe_area *active = &analysis->active;
    const double sign = analysis->polarity < 0 ? -1 : 1;

    if (!p->is_line_camera || active->width < MIN_WIDTH || analysis->is_noiseless ||
        afe_analysis_finding(analysis, "clipped-white"))
        return;
    /* The brightest pixels are the plateau's, with their noise on top. */
    const double sigma = afe_profile_roughness(p, active->x, active->width);
    plateau top = {p, sign,
                   .level = afe_profile_quantile(p, active->x, active->width, 0.5 + sign * 0.495) -
                            sign * sigma};
    find_longest_run(&top, FLAT_SIGMAS * sigma);
    if (top.end - top.first < MIN_PLATEAU)
        return;
    top.level = afe_profile_median(p, top.first, top.end - top.first);
    top.height =
        sign * (top.level - afe_profile_quantile(p, active->x, active->width, 0.5 - sign * 0.48));
    if (top.height < SIGNAL_SIGMAS * sigma || is_domed(&top, sigma) ||
        !(is_cut_off(&top, -1) || is_cut_off(&top, 1)))
        return;

    size_t count = 0;
    for (size_t x = active->x; x < active->x + active->width; x++)
        count += depth_at(&top, x) <= FLAT_SIGMAS * sigma;
    const double share = (double)count / (double)active->width;
    afe_add_defect(analysis,
                   (afe_defect){"clipped-white",
                                share >= ERROR_SHARE && top.height >= CLEAR_SIGMAS * sigma,
                                "The sensor or its buffer saturates before the converter does, so "
                                "less gain is no cure. Shorten the exposure, or dim the light.",
                                100 * share, .unit = "%"},
                   "%.3g %% of the pixels lie on a plateau at %.6g, so highlights are lost",
                   100 * share, top.level);
}

/* Steps within this share of the steepest, or within their noise, are at the limit. */
#define LIMIT_TOLERANCE 0.03

/* Noise makes no three steps in a row of this size. */
#define LIMIT_SIGMAS 5.0

/* A sine spends 2.4 times as long at 0.5 to 0.9 of its top slope as within 3 % of it. */
enum { LIMIT_RUN = 3, MIN_FLANKS = 3, STEPS_AT_LIMIT_PER_OTHER = 2 };

static double step_at(const afe_frame *frame, size_t x, size_t y)
{
    return afe_frame_at(frame, x + 1, y, frame->channels / 2) -
           afe_frame_at(frame, x, y, frame->channels / 2);
}

/* The slope at which this line's flanks are limited, or 0. A limit may hold for one direction only.
 */
static double slew_limit(const afe_analysis *analysis, size_t y, double sign)
{
    const afe_frame *frame = &analysis->frame;
    const size_t first = analysis->active.x;
    const size_t end = first + analysis->active.width - 1;
    double limit = 0;
    size_t counts[3] = {0}; /* of steps well under the limit, at it, and over it */
    size_t flanks = 0;

    for (size_t x = first; x + LIMIT_RUN <= end; x++)
        limit = fmax(limit, fmin(fmin(sign * step_at(frame, x, y), sign * step_at(frame, x + 1, y)),
                                 sign * step_at(frame, x + 2, y)));
    if (limit < LIMIT_SIGMAS * analysis->noise)
        return 0;
    const double tolerance = fmax(LIMIT_TOLERANCE * limit, fmin(4 * analysis->noise, limit / 10));

    double sum = 0;
    for (size_t x = first, run = 0; x < end; x++) {
        const double step = sign * step_at(frame, x, y);
        const bool is_at_limit = fabs(step - limit) <= tolerance;

        counts[0] += step >= 0.5 * limit && step <= 0.9 * limit;
        counts[1] += is_at_limit;
        counts[2] += step > limit + 2 * tolerance;
        sum += is_at_limit ? step : 0;
        run = is_at_limit ? run + 1 : 0;
        flanks += run == 2;
    }
    return flanks >= MIN_FLANKS && counts[1] >= STEPS_AT_LIMIT_PER_OTHER * counts[0] &&
                   counts[2] <= 1
               ? sum / (double)counts[1]
               : 0;
}

void afe_detect_slew(const afe_column_profile *p)
{
    enum { LINES = 16 };
    afe_analysis *analysis = p->analysis;
    const size_t height = analysis->frame.height;
    double limits[LINES];
    size_t lines = 0;
    size_t count = 0;

    if (analysis->active.width < MIN_WIDTH || analysis->is_mosaic || analysis->is_noiseless)
        return;
    for (size_t y = 0; y < height; y += afe_stride_for(height, LINES), lines++) {
        limits[count] = fmax(slew_limit(analysis, y, 1), slew_limit(analysis, y, -1));
        count += limits[count] > 0;
    }
    if (3 * count < lines || count == 0)
        return;

    const double limit = afe_median(limits, count);
    afe_add_defect(
        analysis,
        (afe_defect){"slew", false,
                     "An amplifier cannot follow the pixels, so narrow peaks come out low "
                     "and late. Use a faster one, less gain, or a slower pixel clock.",
                     limit, .unit = "codes"},
        "the steep flanks all have one slope, %.5g for each pixel", limit);
}

/* Noise makes neighbours differ as much as pixels two apart. In a smooth signal it is half. */
static bool is_smooth(const afe_column_profile *p)
{
    double next = 0;
    double next_but_one = 0;

    for (size_t x = 0; x + 2 < p->width; x++) {
        next += fabs(p->levels[x + 1] - p->levels[x]);
        next_but_one += fabs(p->levels[x + 2] - p->levels[x]);
    }
    return next < 0.65 * next_but_one;
}

/* Noise alone keeps the medians of three pixels within 8 sigma of each other, in any line. */
void afe_detect_flat_line(const afe_column_profile *p)
{
    enum { END = 16 }; /* pixels in which a board may still settle */
    afe_analysis *analysis = p->analysis;
    const afe_area *active = &analysis->active;
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;

    if (!p->is_line_camera || analysis->setup.scene != AFE_ANY_SCENE ||
        active->width < (size_t)2 * MIN_WIDTH || afe_analysis_finding(analysis, "clipped-black") ||
        afe_analysis_finding(analysis, "clipped-white") ||
        afe_analysis_finding(analysis, "stray-lines") || analysis->hot_pixels > 0)
        return;
    for (size_t x = active->x + END; x + END < active->x + active->width; x++) {
        const double level = afe_profile_median(p, x - 1, 3);

        lowest = fmin(lowest, level);
        highest = fmax(highest, level);
    }

    const double sigma = fmax(analysis->noise, afe_rounding_noise(analysis));
    const double black = analysis->black_level[analysis->frame.channels / 2];
    if (highest - lowest > 8 * sigma || fabs((lowest + highest) / 2 - black) > 4 * sigma ||
        analysis->high - analysis->low > 12 * sigma || is_smooth(p))
        return;
    afe_add_defect(
        analysis,
        (afe_defect){"flat-line", false,
                     "It is saturated, unlit or not clocked. Shade half of the sensor, and "
                     "then light it: a step that follows the shadow means it works. If none "
                     "comes, shorten the exposure, and then check its clocks.",
                     (lowest + highest) / 2, .unit = "codes"},
        "the line is flat at %.5g, with nothing in it but noise", (lowest + highest) / 2);
}
