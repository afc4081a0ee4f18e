/* odd-even, and the Bayer mosaic that looks like it. */
#include "tools/common/fit.h"
#include "tools/doctor/rules.h"

#define LEAST_SIGMAS 6.0

/*
 * Shares of full scale, and of the signal. Gain steps of a few percent leave some mismatch
 * between two channels, which shading takes out.
 */
#define WARNING_STEP 0.001
#define ERROR_STEP 0.025
#define ERROR_STEP_IN_DIM_FRAME 0.005
#define ERROR_MISMATCH 0.06

enum { FEWEST_PIXELS = 64, MOSAIC_LINES = 8 };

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

typedef void visitor(afe_exam *exam, void *context, double odd, double even);

/* Pixels in clipped areas are all alike, and say nothing. */
static void visit(afe_exam *exam, pattern p, unsigned channel, visitor *take, void *context)
{
    const afe_frame *frame = &exam->frame;
    const size_t margin = p > COLUMNS_OF_ODD_LINES;
    const size_t width = frame->width - 2;
    const size_t count = width * (frame->height - 2 * margin);

    for (size_t i = 0; i < count; i += afe_stride_for(count, AFE_EXAM_SAMPLES)) {
        const size_t x = 1 + i % width;
        const size_t y = margin + i / width;
        if (!is_in(p, x, y))
            continue;

        const double own = afe_frame_at(frame, x, y, channel);
        const double others = neighbours_of(frame, p, x, y, channel);
        const unsigned code = afe_code_of(&exam->scale, own);
        const bool is_odd = (p == LINES_OF_EVEN_COLUMNS || p == LINES_OF_ODD_COLUMNS ? y : x) % 2;
        if (own != others || (code > 0 && code < afe_top_code(&exam->scale)))
            take(exam, context, is_odd ? own : others, is_odd ? others : own);
    }
}

static void note_difference(afe_exam *exam, void *count, double odd, double even)
{
    exam->samples[(*(size_t *)count)++] = odd - even;
}

static step step_of(afe_exam *exam, pattern p, unsigned channel)
{
    size_t count = 0;

    visit(exam, p, channel, note_difference, &count);
    step s = {.size = afe_median(exam->samples, count)};
    for (size_t i = 0; i < count; i++)
        exam->samples[i] = fabs(exam->samples[i] - s.size);
    s.scatter = afe_median(exam->samples, count) * AFE_SIGMA_PER_MEDIAN;

    /* A line sensor's pixels differ in the same way in every line, so only one line's count. */
    const double independent = fmin((double)count, (double)exam->frame.width) / 2;
    s.is_clear = count >= FEWEST_PIXELS / 4 && fabs(s.size) >= WARNING_STEP * exam->full_scale &&
                 fabs(s.size) > exam->scale.step / 2 &&
                 fabs(s.size) >= LEAST_SIGMAS * s.scatter / sqrt(independent);
    return s;
}

static double clear_size(afe_exam *exam, pattern first, pattern second)
{
    const step a = step_of(exam, first, 0);
    const step b = step_of(exam, second, 0);
    return fmax(a.is_clear * fabs(a.size), b.is_clear * fabs(b.size));
}

/* Two amplifiers make columns alternate. A mosaic makes lines do so as well. */
void afe_find_mosaic(afe_exam *exam)
{
    const afe_frame *frame = &exam->frame;

    if (frame->channels > 1 || frame->width < MOSAIC_LINES || frame->height < MOSAIC_LINES)
        return;
    if (exam->setup.sensor) {
        exam->is_mosaic = exam->setup.sensor->sensor->colour == AFE_BAYER;
        return;
    }
    const double columns = clear_size(exam, COLUMNS_OF_EVEN_LINES, COLUMNS_OF_ODD_LINES);
    exam->is_mosaic =
        columns > 0 && clear_size(exam, LINES_OF_EVEN_COLUMNS, LINES_OF_ODD_COLUMNS) > columns / 8;
}

/* Of a mosaic only the greens compare. They are the diagonal whose pixels agree better. */
static pattern pattern_for(afe_exam *exam)
{
    if (!exam->is_mosaic)
        return COLUMNS;

    const step falling = step_of(exam, FALLING_DIAGONAL, 0);
    const step rising = step_of(exam, RISING_DIAGONAL, 0);
    return fabs(falling.size) + 3 * falling.scatter < fabs(rising.size) + 3 * rising.scatter
               ? FALLING_DIAGONAL
               : RISING_DIAGONAL;
}

typedef struct match {
    step step;
    afe_fit fit; /* the difference against the level */
} match;

static void add_to_match(afe_exam *exam, void *context, double odd, double even)
{
    match *m = context;
    const double distance = (odd - even - m->step.size) / (4 * m->step.scatter + exam->scale.step);

    afe_fit_add_weighted(&m->fit, (odd + even) / 2, odd - even, 1 / (1 + distance * distance));
}

/* A frame of one level cannot tell a gain from an offset. */
static void equalize(afe_exam *exam, pattern p, unsigned channel, step s)
{
    afe_frame *frame = &exam->frame;
    match m = {.step = s};

    visit(exam, p, channel, add_to_match, &m);
    const bool has_levels = m.fit.xx > m.fit.weight * pow(4 * exam->noise, 2);
    const double slope = has_levels ? fmax(-1, fmin(1, afe_fit_slope(&m.fit))) : 0;
    exam->odd_gain = (2 + slope) / (2 - slope);
    exam->odd_offset = (m.fit.mean_y - slope * m.fit.mean_x) * 2 / (2 - slope);

    for (size_t y = 0; y < frame->height; y++) {
        for (size_t x = 1; x < frame->width; x += 2) {
            float *value = &afe_frame_line(frame, y)[x * frame->channels + channel];
            *value = afe_representable(&exam->scale,
                                       ((double)*value - exam->odd_offset) / exam->odd_gain);
        }
    }
}

void afe_examine_odd_even(afe_exam *exam)
{
    const afe_frame *frame = &exam->frame;
    double largest = 0;

    if (frame->width < 8 || frame->width * frame->height < FEWEST_PIXELS)
        return;
    const pattern p = pattern_for(exam);
    for (unsigned channel = 0; channel < frame->channels; channel++) {
        const step s = step_of(exam, p, channel);
        if (!s.is_clear)
            continue;
        largest = fabs(s.size) > fabs(largest) ? s.size : largest;
        equalize(exam, p, channel, s);
    }
    if (largest == 0)
        return;

    const double share = fabs(largest) / exam->full_scale;
    const double level = exam->high - exam->scale.zero;
    afe_diagnose(exam,
                 (afe_verdict){"odd-even",
                               share >= ERROR_STEP || (share >= ERROR_STEP_IN_DIM_FRAME &&
                                                       fabs(largest) >= ERROR_MISMATCH * level),
                               "The sensor's two registers, or the two channels that take them, "
                               "differ: calibrate offset and gain for each, and then shade.",
                               100 * share, "%", true},
                 "odd pixels lie %.5g %s even ones, which is %.2g %% of full scale", fabs(largest),
                 largest > 0 ? "above" : "under", 100 * share);
}
