/* bad-first-line: the first line differs from the next far more than later lines do. */
#include "base/median.h"
#include "tools/doctor/rules.h"

#define WARNING_RATIO 3.0
#define ERROR_RATIO 4.0
#define USUAL_QUANTILE 0.7

/* A longer run of unusual lines is a sensor's black rows, or part of the picture. */
enum { MAX_BAD_LINES = 2, COMPARED_LINES = 12 };

static double rms_difference(const afe_frame *frame, size_t y, size_t other_y)
{
    const float *line = afe_frame_line(frame, y);
    const float *other = afe_frame_line(frame, other_y);
    double squares = 0;

    for (size_t i = 0; i < afe_frame_line_length(frame); i++)
        squares += (double)(line[i] - other[i]) * (double)(line[i] - other[i]);
    return sqrt(squares / (double)afe_frame_line_length(frame));
}

/*
 * Compares each of the first `bad_lines` lines with the first good line of its colour. Returns the
 * smallest of those differences, over the usual difference between lines.
 */
static double outlier_ratio(afe_analysis *analysis, size_t bad_lines)
{
    const afe_frame *frame = &analysis->frame;
    const size_t pitch = afe_pitch(analysis);
    double least = HUGE_VAL;
    size_t count = 0;

    for (size_t y = bad_lines; y + pitch < frame->height && count < COMPARED_LINES; y++)
        analysis->scratch[count++] = rms_difference(frame, y, y + pitch);
    if (count == 0)
        return 0;

    /* A first line that trails off into the next ones is lag, or the picture. */
    const double next = analysis->scratch[0];
    const double usual = fmax(afe_quantile(analysis->scratch, count, USUAL_QUANTILE), next / 2);
    for (size_t y = 0; y < bad_lines; y++)
        least =
            fmin(least, rms_difference(frame, y, y + (bad_lines - y + pitch - 1) / pitch * pitch));
    return least / fmax(usual, fmax(analysis->noise, analysis->scale.step));
}

/* A test chart has equally large jumps between later lines, so its first one proves little. */
static bool has_similar_jumps(const afe_analysis *analysis, size_t bad_lines)
{
    const afe_frame *frame = &analysis->frame;
    const size_t pitch = afe_pitch(analysis);
    const double first = rms_difference(frame, bad_lines - 1, bad_lines - 1 + pitch);
    size_t count = 0;

    for (size_t y = bad_lines; y + pitch < frame->height; y++)
        count += rms_difference(frame, y, y + pitch) > first / 2;
    return count > pitch;
}

void afe_detect_bad_first_lines(afe_analysis *analysis)
{
    afe_frame *frame = &analysis->frame;

    for (size_t lines = MAX_BAD_LINES; lines > 0; lines--) {
        const double ratio = outlier_ratio(analysis, lines);
        if (ratio < WARNING_RATIO)
            continue;

        afe_add_defect(analysis,
                       (afe_defect){"bad-first-line",
                                    ratio >= ERROR_RATIO && !has_similar_jumps(analysis, lines),
                                    "A sensor gathers charge while it is idle, and a clamp needs "
                                    "time: read a line or two first, and throw them away.",
                                    (double)lines, "lines", true},
                       "the first %s from the next %.0f times as much as later ones differ",
                       lines == 1 ? "line differs" : "two lines differ", ratio);
        /* A mosaic loses two lines, so that its order of colours stays the same. */
        const size_t dropped = lines > afe_pitch(analysis) ? lines : afe_pitch(analysis);
        frame->values = afe_frame_line(frame, dropped);
        frame->height -= dropped;
        afe_update_statistics(analysis);
        return;
    }
}
