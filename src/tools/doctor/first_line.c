/* bad-first-line: it differs from the next far more than the lines after it do from each other. */
#include "tools/doctor/rules.h"

#define WARNING_RATIO 3.0
#define ERROR_RATIO 4.0

/* More odd lines than this are a sensor's black rows, or the picture. */
enum { MOST_BAD_LINES = 2, COMPARED_LINES = 12 };

static double distance(const afe_frame *frame, size_t y, size_t other_y)
{
    const float *line = afe_frame_line(frame, y);
    const float *other = afe_frame_line(frame, other_y);
    double squares = 0;

    for (size_t i = 0; i < afe_frame_line_length(frame); i++)
        squares += (double)(line[i] - other[i]) * (double)(line[i] - other[i]);
    return sqrt(squares / (double)afe_frame_line_length(frame));
}

/* Of the line that is least unlike the first good one of its colour. */
static double oddness(afe_exam *exam, size_t bad_lines)
{
    const afe_frame *frame = &exam->frame;
    const size_t pitch = afe_pitch(exam);
    double least = HUGE_VAL;
    size_t count = 0;

    for (size_t y = bad_lines; y + pitch < frame->height && count < COMPARED_LINES; y++)
        exam->samples[count++] = distance(frame, y, y + pitch);
    if (count == 0)
        return 0;

    /* A first line that trails off into the next ones is lag, or the picture. */
    const double next = exam->samples[0];
    const double usual = fmax(afe_quantile(exam->samples, count, 0.7), next / 2);
    for (size_t y = 0; y < bad_lines; y++)
        least = fmin(least, distance(frame, y, y + (bad_lines - y + pitch - 1) / pitch * pitch));
    return least / fmax(usual, fmax(exam->noise, exam->scale.step));
}

/* A chart has such jumps all over. */
static bool has_like_jumps(const afe_exam *exam, size_t bad_lines)
{
    const afe_frame *frame = &exam->frame;
    const size_t pitch = afe_pitch(exam);
    const double first = distance(frame, bad_lines - 1, bad_lines - 1 + pitch);
    size_t count = 0;

    for (size_t y = bad_lines; y + pitch < frame->height; y++)
        count += distance(frame, y, y + pitch) > first / 2;
    return count > pitch;
}

void afe_examine_first_lines(afe_exam *exam)
{
    afe_frame *frame = &exam->frame;

    for (size_t lines = MOST_BAD_LINES; lines > 0; lines--) {
        const double ratio = oddness(exam, lines);
        if (ratio < WARNING_RATIO)
            continue;

        afe_diagnose(exam,
                     (afe_verdict){"bad-first-line",
                                   ratio >= ERROR_RATIO && !has_like_jumps(exam, lines),
                                   "A sensor gathers charge while it is idle, and a clamp needs "
                                   "time: read a line or two first, and throw them away.",
                                   (double)lines, "lines", true},
                     "the first %s from the next %.0f times as much as later ones differ",
                     lines == 1 ? "line differs" : "two lines differ", ratio);
        /* A mosaic keeps its order of colours. */
        const size_t dropped = lines > afe_pitch(exam) ? lines : afe_pitch(exam);
        frame->values = afe_frame_line(frame, dropped);
        frame->height -= dropped;
        afe_survey_frame(exam);
        return;
    }
}
