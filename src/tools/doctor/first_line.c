/* bad-first-line: the first line differs from the next far more than later lines do. */
#include "base/median.h"
#include "tools/doctor/rules.h"

#define WARNING_RATIO 3.0
#define ERROR_RATIO 4.0
#define USUAL_QUANTILE 0.7

/* Many sound area sensors have a first row that is a little off. An error needs this share of full
 * scale. */
#define ERROR_DIFFERENCE 0.01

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
    return least / fmax(usual, fmax(analysis->noise, analysis->resolution));
}

static double largest_later_jump(const afe_analysis *analysis, size_t bad_lines)
{
    enum { MAX_LINES = 512 };
    const afe_frame *frame = &analysis->frame;
    const size_t pitch = afe_pitch(analysis);
    double largest = 0;

    for (size_t y = bad_lines; y + pitch < frame->height && y < MAX_LINES; y++)
        largest = fmax(largest, rms_difference(frame, y, y + pitch));
    return largest;
}

static void drop_lines(afe_analysis *analysis, size_t lines)
{
    /* A mosaic loses two lines, so that its order of colours stays the same. */
    const size_t dropped = lines > afe_pitch(analysis) ? lines : afe_pitch(analysis);

    analysis->frame.values = afe_frame_line(&analysis->frame, dropped);
    analysis->frame.height -= dropped;
    afe_update_statistics(analysis);
}

void afe_detect_bad_first_lines(const afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;
    const size_t unused = afe_frame_sections(&analysis->frame).active.y;

    for (size_t lines = MAX_BAD_LINES; lines > unused; lines--) {
        const double ratio = outlier_ratio(analysis, lines);
        if (ratio < WARNING_RATIO)
            continue;

        /* If later lines jump as much, the light or the picture changes, and may do so here too. */
        const double jump =
            rms_difference(&analysis->frame, lines - 1, lines - 1 + afe_pitch(analysis));
        const double later = largest_later_jump(analysis, lines) / jump;
        if (later > 0.8 && p->has_alike_lines)
            return;
        const bool is_error =
            ratio >= ERROR_RATIO && later <= 0.5 && jump >= ERROR_DIFFERENCE * analysis->full_scale;
        afe_add_defect(
            analysis,
            (afe_defect){"bad-first-line", is_error,
                         later > 1 ? "If the picture has no edge there, read a line or two first, "
                                     "and throw them away. A white frame would tell."
                                   : "A sensor gathers charge while it is idle, and a clamp needs "
                                     "time: read a line or two first, and throw them away.",
                         (double)lines, "lines", is_error, later > 1},
            "the first %s from the next %.0f times as much as later ones differ",
            lines == 1 ? "line differs" : "two lines differ", ratio);
        if (is_error)
            drop_lines(analysis, lines);
        return;
    }
}
