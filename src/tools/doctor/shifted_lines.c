/* lost-sample in repeated lines, which then slide against each other by whole pixels. */
#include "base/median.h"
#include "tools/common/fit.h"
#include "tools/doctor/rules.h"

#include <stdlib.h>

enum { MAX_SHIFT = 4, MIN_WIDTH = 32, MIN_LINES = 4, COMPARED_COLUMNS = 512 };

/* One shift must beat any other by this many variances of a difference, which is 7 sigma. */
#define MIN_ADVANTAGE 50.0

/* And it must leave no more than this many times the noise's variance. */
#define MAX_MISFIT 2.0

/* A shift that takes a narrow peak out of the compared columns must not pass as a lamp that went
 * out. */
#define MAX_DIMMING 0.5

/* The columns in which the first lines are steepest, and those lines' median there. */
typedef struct landmarks {
    size_t columns[COMPARED_COLUMNS];
    double levels[COMPARED_COLUMNS];
    size_t count;
} landmarks;

static double first_lines_at(const afe_frame *frame, size_t x)
{
    const double a = afe_frame_at(frame, x, 0, frame->channels / 2);
    const double b = afe_frame_at(frame, x, 1, frame->channels / 2);
    const double c = afe_frame_at(frame, x, 2, frame->channels / 2);

    return fmax(fmin(a, b), fmin(fmax(a, b), c));
}

/* The slopes come from the profile, so that the first lines' own noise picks no column. */
static void find_landmarks(const afe_column_profile *p, landmarks *marks)
{
    const size_t count = p->width - (size_t)2 * MAX_SHIFT;
    const size_t block = (count + COMPARED_COLUMNS / 4 - 1) / (COMPARED_COLUMNS / 4);

    marks->count = 0;
    for (size_t first = MAX_SHIFT; first + 4 <= MAX_SHIFT + count; first += block < 4 ? 4 : block) {
        size_t best = first;

        for (size_t x = first; x < first + block && x + 4 <= MAX_SHIFT + count; x++)
            best =
                fabs(p->levels[x + 3] - p->levels[x]) > fabs(p->levels[best + 3] - p->levels[best])
                    ? x
                    : best;
        for (size_t x = best; x < best + 4; x++) {
            marks->columns[marks->count] = x;
            marks->levels[marks->count++] = first_lines_at(&p->analysis->frame, x);
        }
    }
}

typedef struct line_fit {
    int shift;
    double misfit;    /* the variance that is left */
    double advantage; /* over the next best shift, as a sum of squares */
} line_fit;

static double rest_at(const afe_frame *frame, const landmarks *marks, size_t i, size_t y, int shift)
{
    return afe_frame_at(frame, marks->columns[i] + (size_t)shift, y, frame->channels / 2) -
           marks->levels[i];
}

static line_fit fit_line(const afe_frame *frame, const landmarks *marks, size_t y)
{
    double best = HUGE_VAL;
    double second = HUGE_VAL;
    int best_shift = 0;

    for (int shift = -MAX_SHIFT; shift <= MAX_SHIFT; shift++) {
        afe_fit fit = {0};

        /* The lamp may flicker, so each line has a gain and an offset of its own. */
        for (size_t i = 0; i < marks->count; i++)
            afe_fit_add(&fit, marks->levels[i], rest_at(frame, marks, i, y, shift));
        const double gain = fmax(afe_fit_slope(&fit), -MAX_DIMMING);
        const double squares = fit.yy - gain * (2 * fit.xy - gain * fit.xx);
        second = fmin(second, fmax(best, squares));
        best_shift = squares < best ? shift : best_shift;
        best = fmin(best, squares);
    }
    return (line_fit){best_shift, best / (double)marks->count, second - best};
}

static bool is_clear(const line_fit *fit, double variance)
{
    return fit->misfit <= MAX_MISFIT * variance && fit->advantage >= MIN_ADVANTAGE * variance;
}

/*
 * A drift or a slanted line passes through fractions of a pixel, where no shift fits or none is
 * clearly best. So nearly all lines must fit one whole shift, and clearly.
 */
static bool are_whole_shifts(afe_analysis *analysis, const line_fit *fits, size_t height,
                             double *variance)
{
    size_t count = 0;
    size_t good = 0;

    for (size_t y = 3; y < height; y += afe_stride_for(height, AFE_SCRATCH_SIZE))
        analysis->scratch[count++] = fits[y].misfit;
    *variance =
        fmax(afe_quantile(analysis->scratch, count, 0.25), pow(afe_rounding_noise(analysis), 2));
    for (size_t y = 0; y < height; y++)
        good += is_clear(&fits[y], *variance);
    return 10 * (height - good) <= height + 10;
}

/* The column from which a line fits better with this shift than without, or 0 if there is none. */
static size_t find_loss(const afe_frame *frame, const landmarks *marks, size_t y, int shift,
                        double variance)
{
    double best = MIN_ADVANTAGE * variance;
    double advantage = 0;
    size_t column = 0;

    for (size_t i = marks->count; i-- > 0;) {
        advantage +=
            pow(rest_at(frame, marks, i, y, 0), 2) - pow(rest_at(frame, marks, i, y, shift), 2);
        column = advantage > best ? marks->columns[i] : column;
        best = fmax(best, advantage);
    }
    return column;
}

static void move_line(const afe_frame *frame, size_t y, size_t column, int shift)
{
    afe_move_values(afe_frame_line(frame, y) + column * frame->channels,
                    (frame->width - column) * frame->channels, shift * (ptrdiff_t)frame->channels,
                    frame->channels);
}

/* Lines that come back by themselves have lost nothing, and only start at another pixel. */
static void report_shifts(afe_analysis *analysis, const landmarks *marks, const line_fit *fits,
                          double variance)
{
    const afe_frame *frame = &analysis->frame;
    char lines[64] = "";
    size_t count = 0;
    size_t first = 0;

    for (size_t y = 0; y < frame->height; y++) {
        if (fits[y].shift != 0 && is_clear(&fits[y], variance)) {
            first = count == 0 ? y : first;
            afe_list_place(lines, sizeof lines, count++, y);
        }
    }
    if (count == 0)
        return;

    const int shift = fits[first].shift;
    const int size = abs(shift);
    if (count == 1 || 10 * count < 9 * (frame->height - first)) {
        afe_add_defect(
            analysis,
            (afe_defect){
                "lost-sample", false,
                "The first conversion races the line's start, or one is missed now and then. "
                "Start it from the timer that makes the sensor's clocks.",
                size, .unit = "pixels"},
            "%zu line%s off by whole pixels: %s", count, count == 1 ? " is" : "s are", lines);
        return;
    }
    for (size_t y = first; y < frame->height; y++)
        move_line(frame, y, 0, fits[y].shift);
    const size_t column = first > 0 ? find_loss(frame, marks, first - 1, shift, variance) : 0;
    if (column > 0)
        move_line(frame, --first, column, shift);
    afe_add_defect(analysis,
                   (afe_defect){"lost-sample", true, afe_lost_sample_remedy, size, "pixels",
                                .is_repaired = true},
                   "the lines from %zu on are %d pixel%s off", first, size, size == 1 ? "" : "s");
}

bool afe_detect_shifted_lines(const afe_column_profile *p, afe_error *error)
{
    afe_analysis *analysis = p->analysis;
    const afe_frame *frame = &analysis->frame;
    landmarks marks;
    double variance = 0;

    /* Lines that keep their wrong length, or show a moving thing, slide too. */
    if (analysis->repair_count == 0 && afe_analysis_finding(analysis, "line-length"))
        return true;
    if (frame->width < MIN_WIDTH || frame->height < MIN_LINES || analysis->is_mosaic ||
        !(p->has_alike_lines || frame->width > 4 * frame->height))
        return true;

    line_fit *fits = calloc(frame->height, sizeof *fits);
    if (!fits)
        return afe_fail_memory(error);
    find_landmarks(p, &marks);
    for (size_t y = 0; y < frame->height; y++)
        fits[y] = fit_line(frame, &marks, y);
    if (are_whole_shifts(analysis, fits, frame->height, &variance))
        report_shifts(analysis, &marks, fits, variance);
    free(fits);
    return true;
}
