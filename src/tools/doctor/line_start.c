/*
 * lost-sample and first-sample, from the values around a line's start. A picture shows a stream
 * that is out of step by where its seam lies.
 */
#include "base/median.h"
#include "tools/doctor/rules.h"

#include <stdlib.h>

enum { MAX_SHIFT = 4, MIN_WIDTH = 32, MIN_LINES = 4, SEAM_LINES = 48 };

/* A seam's step is this many times the usual one between pixels, and no other is half as large. */
#define SEAM_RATIO 5.0

/* A first sample is off if it is this many times as far from its neighbours as they are apart. */
#define STALE_RATIO 8.0

const char afe_lost_sample_remedy[] =
    "The host has lost or gained a sample. Mark each line's start, count its samples, and empty "
    "the FIFO before it.";

/*
 * Over the last lines, the upper quartile of |a - b|, for two places counted from a line's start.
 * A seam then shows even if half of the lines have the same backdrop at both ends.
 */
static double typical_step(afe_analysis *analysis, ptrdiff_t a, ptrdiff_t b, size_t lines_apart)
{
    const afe_frame *frame = &analysis->frame;
    size_t count = 0;

    for (size_t y = frame->height - 1; y > lines_apart && count < SEAM_LINES; y--)
        analysis->scratch[count++] =
            fabs((double)(afe_frame_line(frame, y)[a] - afe_frame_line(frame, y - lines_apart)[b]));
    return afe_quantile(analysis->scratch, count, 0.75);
}

/*
 * Where one line ends and the next begins, a picture jumps in every colour. Returns by how many
 * values that seam lies after a line's start, or 0 if it is not clearly elsewhere.
 */
static ptrdiff_t find_seam(afe_analysis *analysis)
{
    const ptrdiff_t apart = (ptrdiff_t)(analysis->frame.channels * afe_pitch(analysis));
    const ptrdiff_t reach = (MAX_SHIFT + 2) * apart;
    double steps[2 * (MAX_SHIFT + 2) * 3];
    double sorted[AFE_COUNT(steps)];

    for (ptrdiff_t i = 0; i < 2 * reach; i++)
        sorted[i] = steps[i] = typical_step(analysis, i - reach, i - reach - apart, 0);
    const double usual = fmax(afe_median(sorted, (size_t)(2 * reach)), analysis->resolution);

    for (ptrdiff_t seam = -MAX_SHIFT * apart; seam <= MAX_SHIFT * apart; seam++) {
        double least = HUGE_VAL;
        double most_elsewhere = 0;

        for (ptrdiff_t i = -reach; i < reach; i++) {
            if (i >= seam && i < seam + apart)
                least = fmin(least, steps[i + reach]);
            else
                most_elsewhere = fmax(most_elsewhere, steps[i + reach]);
        }
        /* Unlit pixels make a seam too, but do not change with the picture as wrapped ones do. */
        const ptrdiff_t wrapped = seam > 0 ? 0 : -1;
        if (seam != 0 && least >= fmax(SEAM_RATIO * usual, 2 * most_elsewhere) &&
            typical_step(analysis, wrapped, wrapped, analysis->frame.height / 4) > least / 2)
            return seam;
    }
    return 0;
}

void afe_move_values(float *values, size_t count, ptrdiff_t shift, unsigned channels)
{
    const size_t size = (size_t)labs(shift);

    memmove(values + (shift < 0 ? size : 0), values + (shift > 0 ? size : 0),
            (count - size) * sizeof *values);
    for (size_t i = 0; i < size; i++) {
        if (shift > 0)
            values[count - size + i] = values[count - size + i - channels];
        else
            values[size - 1 - i] = values[size - 1 - i + channels];
    }
}

/* If the first lines of a grey frame have their seam in its place, the sample was lost on the way.
 */
static bool is_off_in_first_lines(afe_analysis *analysis, ptrdiff_t seam)
{
    const size_t height = analysis->frame.height;

    analysis->frame.height = (size_t)4 * MIN_LINES;
    const bool is_off = find_seam(analysis) != 0 || typical_step(analysis, 0, -1, 0) <
                                                        typical_step(analysis, seam, seam - 1, 0);
    analysis->frame.height = height;
    return is_off;
}

void afe_detect_shifted_stream(afe_analysis *analysis)
{
    afe_frame *frame = &analysis->frame;

    if (frame->width < MIN_WIDTH || frame->height < (size_t)4 * MIN_LINES || analysis->is_mosaic)
        return;
    /* A slip or a wrong length that has been mended may leave the stream a little off. */
    if (analysis->found_width || analysis->repair_count > 0)
        return;
    const ptrdiff_t seam = find_seam(analysis);
    /* One stale value at the start of a grey line has a rule of its own. */
    if (seam == 0 || (seam == 1 && frame->channels == 1))
        return;

    const bool is_everywhere =
        frame->channels > 1 || frame->height <= SEAM_LINES || is_off_in_first_lines(analysis, seam);

    afe_add_defect(
        analysis,
        (afe_defect){"lost-sample", true, afe_lost_sample_remedy, (double)labs(seam), "values",
                     .is_repaired = is_everywhere},
        "%s %ld value%s %s%s", is_everywhere ? "the stream starts" : "the later lines start",
        labs(seam), labs(seam) == 1 ? "" : "s", seam < 0 ? "late" : "early",
        frame->channels > 1 && seam % (ptrdiff_t)frame->channels != 0 ? ", so the colours rotate"
                                                                      : "");
    if (is_everywhere)
        afe_move_values(frame->values, afe_frame_count(frame), seam, frame->channels);
}

/* Pixels are compared with the next but one, which has the same colour and the same amplifier. */
void afe_detect_first_sample(afe_analysis *analysis)
{
    const afe_frame *frame = &analysis->frame;
    const ptrdiff_t pixel = frame->channels;
    double usual = fmax(analysis->noise, analysis->resolution);

    if (frame->width < MIN_WIDTH || frame->height < MIN_LINES ||
        (afe_frame_sections(frame).active.width > 0 && analysis->active.x > 0))
        return;
    for (ptrdiff_t x = 1; x <= 3; x++)
        usual = fmax(usual, typical_step(analysis, x * pixel, (x + 2) * pixel, 0));

    const double step = typical_step(analysis, 0, 2 * pixel, 0);
    if (step >= STALE_RATIO * usual)
        afe_add_defect(
            analysis,
            (afe_defect){"first-sample", false,
                         "The converter still holds an old sample, or has not settled. "
                         "Convert once before each line, and throw that away.",
                         step, "codes", .is_repaired = false},
            "each line's first value lies %.5g from its neighbours, which differ by %.3g", step,
            usual);
}
