/* odd-even, and the detection of a Bayer mosaic, which also makes neighbouring pixels differ. */
#include "base/median.h"
#include "tools/common/fit.h"
#include "tools/doctor/rules.h"

#define MIN_SIGMAS 6.0

/*
 * The steps are shares of full scale, and the mismatch is a share of the signal. The limits for an
 * error allow for a chip's gain steps of a few percent, which leave some mismatch between two
 * channels for shading correction to remove.
 */
#define WARNING_STEP 0.001
#define ERROR_STEP 0.025
#define ERROR_STEP_IN_DIM_FRAME 0.005
#define ERROR_MISMATCH 0.06

enum { MIN_PIXELS = 64, MOSAIC_LINES = 8 };

/* Which pixels are compared with their neighbours, and in which direction. */
typedef enum pattern {
    COLUMNS,
    COLUMNS_OF_EVEN_LINES,
    COLUMNS_OF_ODD_LINES,
    LINES_OF_EVEN_COLUMNS,
    LINES_OF_ODD_COLUMNS,
    FALLING_DIAGONAL, /* the pixels whose x + y is even */
    RISING_DIAGONAL
} pattern;

/* How far the odd pixels of a pattern lie above the even ones. */
typedef struct step {
    double size;
    double scatter;
    bool is_clear;
} step;

static bool is_in(pattern p, size_t x, size_t y)
{
    if (p == COLUMNS)
        return true;
    if (p <= COLUMNS_OF_ODD_LINES)
        return y % 2 == (p == COLUMNS_OF_ODD_LINES);
    if (p <= LINES_OF_ODD_COLUMNS)
        return x % 2 == (p == LINES_OF_ODD_COLUMNS);
    return (x + y) % 2 == (p == RISING_DIAGONAL);
}

static double neighbours_of(const afe_frame *frame, pattern p, size_t x, size_t y, unsigned channel)
{
    if (p <= COLUMNS_OF_ODD_LINES)
        return (afe_frame_at(frame, x - 1, y, channel) + afe_frame_at(frame, x + 1, y, channel)) /
               2;
    if (p <= LINES_OF_ODD_COLUMNS)
        return (afe_frame_at(frame, x, y - 1, channel) + afe_frame_at(frame, x, y + 1, channel)) /
               2;
    return (afe_frame_at(frame, x - 1, y - 1, channel) +
            afe_frame_at(frame, x + 1, y - 1, channel) +
            afe_frame_at(frame, x - 1, y + 1, channel) +
            afe_frame_at(frame, x + 1, y + 1, channel)) /
           4;
}

typedef void visitor(afe_analysis *analysis, void *context, double odd, double even);

/*
 * Calls `take` for a sample of the pattern's pixels, each paired with the mean of its neighbours.
 * It skips clipped areas, where all pixels are equal.
 */
static void visit(afe_analysis *analysis, pattern p, unsigned channel, visitor *take, void *context)
{
    const afe_frame *frame = &analysis->frame;
    const size_t margin = p > COLUMNS_OF_ODD_LINES;
    const size_t width = frame->width - 2;
    const size_t count = width * (frame->height - 2 * margin);

    for (size_t i = 0; i < count; i += afe_stride_for(count, AFE_SCRATCH_SIZE)) {
        const size_t x = 1 + i % width;
        const size_t y = margin + i / width;
        if (!is_in(p, x, y))
            continue;

        const double own = afe_frame_at(frame, x, y, channel);
        const double others = neighbours_of(frame, p, x, y, channel);
        const unsigned code = afe_code_of(&analysis->scale, own);
        const bool is_odd = (p == LINES_OF_EVEN_COLUMNS || p == LINES_OF_ODD_COLUMNS ? y : x) % 2;
        if (own != others || (code > 0 && code < afe_top_code(&analysis->scale)))
            take(analysis, context, is_odd ? own : others, is_odd ? others : own);
    }
}

static void store_difference(afe_analysis *analysis, void *count, double odd, double even)
{
    analysis->scratch[(*(size_t *)count)++] = odd - even;
}

static step step_of(afe_analysis *analysis, pattern p, unsigned channel)
{
    size_t count = 0;

    visit(analysis, p, channel, store_difference, &count);
    step s = {.size = afe_median(analysis->scratch, count)};
    for (size_t i = 0; i < count; i++)
        analysis->scratch[i] = fabs(analysis->scratch[i] - s.size);
    s.scatter = afe_median(analysis->scratch, count) * AFE_SIGMA_PER_MAD;

    /*
     * A line sensor's pixels differ in the same way in every line, so more lines add no independent
     * samples.
     */
    const double independent = fmin((double)count, (double)analysis->frame.width) / 2;
    s.is_clear = count >= MIN_PIXELS / 4 && fabs(s.size) >= WARNING_STEP * analysis->full_scale &&
                 fabs(s.size) > analysis->scale.step / 2 &&
                 fabs(s.size) >= MIN_SIGMAS * s.scatter / sqrt(independent);
    return s;
}

static double larger_clear_step(afe_analysis *analysis, pattern first, pattern second)
{
    const step a = step_of(analysis, first, 0);
    const step b = step_of(analysis, second, 0);
    return fmax(a.is_clear * fabs(a.size), b.is_clear * fabs(b.size));
}

/* Two amplifiers make only the columns alternate. A mosaic makes the lines alternate as well. */
void afe_find_mosaic(afe_analysis *analysis)
{
    const afe_frame *frame = &analysis->frame;

    if (frame->channels > 1 || frame->width < MOSAIC_LINES || frame->height < MOSAIC_LINES)
        return;
    if (analysis->setup.sensor) {
        analysis->is_mosaic = analysis->setup.sensor->sensor->colour == AFE_BAYER;
        return;
    }
    const double columns = larger_clear_step(analysis, COLUMNS_OF_EVEN_LINES, COLUMNS_OF_ODD_LINES);
    analysis->is_mosaic = columns > 0 && larger_clear_step(analysis, LINES_OF_EVEN_COLUMNS,
                                                           LINES_OF_ODD_COLUMNS) > columns / 8;
}

/* In a mosaic only the two greens can be compared. They lie on the diagonal that agrees better. */
static pattern pattern_for(afe_analysis *analysis)
{
    if (!analysis->is_mosaic)
        return COLUMNS;

    const step falling = step_of(analysis, FALLING_DIAGONAL, 0);
    const step rising = step_of(analysis, RISING_DIAGONAL, 0);
    return fabs(falling.size) + 3 * falling.scatter < fabs(rising.size) + 3 * rising.scatter
               ? FALLING_DIAGONAL
               : RISING_DIAGONAL;
}

typedef struct match {
    step step;
    afe_fit fit; /* the difference against the level */
} match;

/* Pairs far from the median difference, such as those on an edge, get little weight. */
static void add_to_match(afe_analysis *analysis, void *context, double odd, double even)
{
    match *m = context;
    const double distance =
        (odd - even - m->step.size) / (4 * m->step.scatter + analysis->scale.step);

    afe_fit_add_weighted(&m->fit, (odd + even) / 2, odd - even, 1 / (1 + distance * distance));
}

/*
 * Fits a gain and an offset to the odd pixels. A frame with only one level
 * cannot tell a gain from an offset, and gets an offset alone.
 */
static void fit_odd_pixels(afe_analysis *analysis, pattern p, unsigned channel, step s)
{
    match m = {.step = s};

    visit(analysis, p, channel, add_to_match, &m);
    const bool has_levels = m.fit.xx > m.fit.weight * pow(4 * analysis->noise, 2);
    const double slope = has_levels ? fmax(-1, fmin(1, afe_fit_slope(&m.fit))) : 0;
    analysis->odd_gain = (2 + slope) / (2 - slope);
    analysis->odd_offset = (m.fit.mean_y - slope * m.fit.mean_x) * 2 / (2 - slope);
}

static void correct_odd_pixels(afe_analysis *analysis, unsigned channel)
{
    afe_frame *frame = &analysis->frame;

    for (size_t y = 0; y < frame->height; y++) {
        for (size_t x = 1; x < frame->width; x += 2) {
            float *value = &afe_frame_line(frame, y)[x * frame->channels + channel];
            *value = afe_representable(&analysis->scale, ((double)*value - analysis->odd_offset) /
                                                             analysis->odd_gain);
        }
    }
}

void afe_detect_odd_even(afe_analysis *analysis)
{
    const afe_frame *frame = &analysis->frame;
    step steps[3];
    double largest = 0;

    if (frame->width < 8 || frame->width * frame->height < MIN_PIXELS)
        return;
    const pattern p = pattern_for(analysis);
    for (unsigned channel = 0; channel < frame->channels; channel++) {
        steps[channel] = step_of(analysis, p, channel);
        if (steps[channel].is_clear && fabs(steps[channel].size) > fabs(largest))
            largest = steps[channel].size;
    }
    if (largest == 0)
        return;

    const double share = fabs(largest) / analysis->full_scale;
    const double level = analysis->high - analysis->scale.zero;
    const bool is_error = share >= ERROR_STEP || (share >= ERROR_STEP_IN_DIM_FRAME &&
                                                  fabs(largest) >= ERROR_MISMATCH * level);
    for (unsigned channel = 0; channel < frame->channels; channel++) {
        if (steps[channel].is_clear)
            fit_odd_pixels(analysis, p, channel, steps[channel]);
        if (steps[channel].is_clear && is_error)
            correct_odd_pixels(analysis, channel);
    }
    afe_add_defect(analysis,
                   (afe_defect){"odd-even", is_error,
                                "The sensor's two registers, or the two channels that take them, "
                                "differ: calibrate offset and gain for each, and then shade.",
                                100 * share, "%", .is_repaired = is_error},
                   "odd pixels lie %.5g %s even ones, which is %.2g %% of full scale",
                   fabs(largest), largest > 0 ? "above" : "under", 100 * share);
}
