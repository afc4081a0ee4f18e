/* stray-lines and row-noise: whole lines that differ from their neighbours. */
#include "base/median.h"
#include "tools/doctor/rules.h"

#include <stdlib.h>

enum { SAMPLES = 256, SEGMENTS = 8, MIN_WIDTH = 32, MIN_LINES = 5, LONGEST_STRAY_RUN = 3 };

/* A stray line differs from both neighbours this many times as much as they do from each other. */
#define STRAY_RATIO 8.0

/*
 * A shift is the whole line's if it is this many times the scatter between the line's parts. A
 * scene's edge would be stronger in some parts than in others.
 */
#define UNIFORM_RATIO 4.0

/* Shifts at random count from the pixels' own noise on, and single ones from this many times that.
 */
#define STEP_SIGMAS 3.0

/* A larger step, as a share of full scale, is more likely an edge in the scene. */
#define LARGEST_STEP 0.05

static double median_difference(const afe_analysis *analysis, size_t y, size_t other_y)
{
    const afe_frame *frame = &analysis->frame;
    const size_t length = afe_frame_line_length(frame);
    const float *line = afe_frame_line(frame, y);
    const float *other = afe_frame_line(frame, other_y);
    double differences[SAMPLES];
    size_t count = 0;

    for (size_t i = 0; i < length; i += afe_stride_for(length, SAMPLES))
        differences[count++] = fabs((double)(line[i] - other[i]));
    return afe_median(differences, count);
}

/* How many lines from `y` on are stray. `steps` has each line's difference from the one before. */
static size_t stray_run(const afe_analysis *analysis, const double *steps, size_t y, double usual)
{
    const size_t pitch = afe_pitch(analysis);

    for (size_t run = 1; run <= LONGEST_STRAY_RUN && y + run * pitch < analysis->frame.height;
         run++) {
        const double least = fmin(steps[y], steps[y + run * pitch]);

        if (least >= STRAY_RATIO * usual &&
            least >= STRAY_RATIO * median_difference(analysis, y - pitch, y + run * pitch))
            return run;
    }
    return 0;
}

static void report_strays(const afe_column_profile *p, size_t count, const char *lines)
{
    afe_add_defect(
        p->analysis,
        (afe_defect){
            "stray-lines", false,
            p->has_alike_lines
                ? "Look for a missed or late shift pulse, which makes the next exposure long "
                  "enough to saturate, and for interrupts during the readout."
                : "They may be ruled lines in the picture. Take a white frame to tell.",
            (double)count, "lines", false, !p->has_alike_lines},
        "%zu of %zu lines %s unlike the lines on both sides: %s", count, p->analysis->frame.height,
        count == 1 ? "is" : "are", lines);
}

bool afe_detect_stray_lines(const afe_column_profile *p, afe_error *error)
{
    afe_analysis *analysis = p->analysis;
    const size_t height = analysis->frame.height;
    const size_t pitch = afe_pitch(analysis);
    char lines[64] = "";
    size_t count = 0;
    size_t taken = 0;

    if (p->width < MIN_WIDTH || height < MIN_LINES * pitch || analysis->is_noiseless)
        return true;
    double *steps = calloc(height, sizeof *steps);
    if (!steps)
        return afe_fail_memory(error);

    for (size_t y = pitch; y < height; y++) {
        steps[y] = median_difference(analysis, y, y - pitch);
        if (y % afe_stride_for(height, AFE_SCRATCH_SIZE) == 0)
            analysis->scratch[taken++] = steps[y];
    }
    const double usual = fmax(afe_quantile(analysis->scratch, taken, 0.4), analysis->resolution);
    for (size_t y = pitch; y < height; y++) {
        const size_t run = stray_run(analysis, steps, y, usual);

        for (size_t i = 0; i < run; i++)
            afe_list_place(lines, sizeof lines, count++, y + i * pitch);
        /* The line after them differs from a stray one, and not by its own fault. */
        if (run > 0)
            steps[y + run * pitch] = 0;
    }
    if (count > 0)
        report_strays(p, count, lines);
    free(steps);
    return true;
}

/* By how much a line lies above the one before, in each of its parts. */
typedef struct line_step {
    double parts[SEGMENTS];
} line_step;

static line_step step_to(const afe_analysis *analysis, size_t y)
{
    enum { SAMPLES_PER_PART = 32 };
    const afe_frame *frame = &analysis->frame;
    const size_t length = afe_frame_line_length(frame) / SEGMENTS;
    const float *line = afe_frame_line(frame, y);
    const float *before = afe_frame_line(frame, y - afe_pitch(analysis));
    line_step step;

    for (size_t part = 0; part < SEGMENTS; part++) {
        double differences[SAMPLES_PER_PART];
        size_t count = 0;

        for (size_t i = 0; i < length; i += afe_stride_for(length, SAMPLES_PER_PART))
            differences[count++] = (double)(line[part * length + i] - before[part * length + i]);
        step.parts[part] = afe_clipped_mean(analysis, differences, count);
    }
    return step;
}

/* The part of a step that the whole line shares, and the scatter of the rest. */
typedef struct shift {
    double size, scatter;
} shift;

static shift shift_of(const line_step *step, const line_step *earlier)
{
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    double sum = 0;

    for (size_t part = 0; part < SEGMENTS; part++) {
        const double size = step->parts[part] - (earlier ? earlier->parts[part] : 0);

        lowest = fmin(lowest, size);
        highest = fmax(highest, size);
        sum += size;
    }
    /* Eight normal values span 2.85 sigma. */
    return (shift){sum / SEGMENTS, (highest - lowest) / 2.85};
}

/*
 * The rms of shifts at random. It is taken from second differences, in which a smooth scene has no
 * part, and which have 6 times the variance. 0 unless the shifts are uniform.
 */
static double random_shift(afe_analysis *analysis, const line_step *steps, size_t count)
{
    const size_t pitch = afe_pitch(analysis);
    double *sizes = analysis->scratch;
    double *scatters = analysis->scratch + AFE_SCRATCH_SIZE / 2;
    size_t taken = 0;

    for (size_t i = pitch; i < count; i++, taken++) {
        const shift s = shift_of(&steps[i], &steps[i - pitch]);

        sizes[taken] = fabs(s.size);
        scatters[taken] = s.scatter;
    }
    const double size = afe_median(sizes, taken) * AFE_SIGMA_PER_MAD;
    return size >= UNIFORM_RATIO / 2 * afe_median(scatters, taken) ? size / sqrt(6) : 0;
}

/* Counts sudden steps of the whole line. `size` gets their median. */
static size_t count_steps(const afe_column_profile *p, const line_step *steps, size_t count,
                          double *size)
{
    afe_analysis *analysis = p->analysis;
    const double largest = LARGEST_STEP * analysis->full_scale;
    size_t found = 0;

    for (size_t i = 1; i + 1 < count; i++) {
        const shift s = shift_of(&steps[i], NULL);
        const double beside = fmin(fabs(shift_of(&steps[i - 1], NULL).size),
                                   fabs(shift_of(&steps[i + 1], NULL).size));

        if (fabs(s.size) >=
                fmax(STEP_SIGMAS * p->line_noise, UNIFORM_RATIO * fmax(s.scatter, beside)) &&
            (fabs(s.size) <= largest || !analysis->scale.bits_are_known))
            analysis->scratch[found++] = fabs(s.size);
    }
    *size = afe_median(analysis->scratch, found);
    return found;
}

bool afe_detect_row_noise(const afe_column_profile *p, afe_error *error)
{
    static const char remedy[] = "The black level moves from line to line. Clamp on the unlit "
                                 "pixels or subtract their mean, "
                                 "and check the reference, the supplies and the lamp.";
    enum { MAX_LINES = 1024, MIN_RANDOM_LINES = 8 };
    afe_analysis *analysis = p->analysis;
    const size_t pitch = afe_pitch(analysis);
    const size_t height = analysis->active.height < MAX_LINES ? analysis->active.height : MAX_LINES;
    double size = 0;

    if (p->width < MIN_WIDTH || height < MIN_LINES * pitch || analysis->is_noiseless ||
        afe_analysis_finding(analysis, "periodic-noise") || afe_analysis_finding(analysis, "lag"))
        return true;
    const size_t count = height - pitch;
    line_step *steps = calloc(count, sizeof *steps);
    if (!steps)
        return afe_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        steps[i] = step_to(analysis, analysis->active.y + pitch + i);

    const double rms = count >= MIN_RANDOM_LINES ? random_shift(analysis, steps, count) : 0;
    /* One step alone may be where two amplifiers meet. */
    const size_t step_count = p->has_alike_lines && !afe_analysis_finding(analysis, "stray-lines")
                                  ? count_steps(p, steps, count, &size)
                                  : 0;
    if (rms >= fmin(p->line_noise, analysis->noise))
        afe_add_defect(
            analysis, (afe_defect){"row-noise", false, remedy, rms, .unit = "codes"},
            "whole lines shift in level at random, by %.4g rms, where the pixels' noise is %.3g",
            rms, p->line_noise);
    else if (step_count >= 2)
        afe_add_defect(
            analysis, (afe_defect){"row-noise", false, remedy, size, .unit = "codes"},
            "whole lines shift in level %zu times, by about %.4g, where the pixels' noise is %.3g",
            step_count, size, p->line_noise);
    free(steps);
    return true;
}
