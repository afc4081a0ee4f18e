#include "tools/digitize/pixel_shape.h"

#include "base/median.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Lengths in phases. A pulse lasts under 45 % of a pixel, and a plateau at least 10 %. */
enum { MIN_PULSE = 2, MAX_PULSE = 22, MIN_PLATEAU = 5 };

/* A pulse that is lower than this share of the step after it is taken for a part of that step. */
#define MIN_PULSE_SHARE 0.04

void afe_add_pixel(afe_pixel_sums *sums, const double *level_v)
{
    sums->count++;
    for (size_t phase = 0; phase < AFE_PHASES; phase++)
        sums->level_v[phase] += level_v[phase];
    for (size_t phase = MIN_PLATEAU; phase + MIN_PLATEAU <= AFE_PHASES; phase++) {
        double fall_v = 0;
        for (size_t i = 0; i < MIN_PLATEAU; i++)
            fall_v += level_v[phase - 1 - i] - level_v[phase + i];
        sums->squared_fall[phase] += fall_v > 0 ? fall_v * fall_v : 0;
    }
}

/* The median, which neither the edges of a part nor their ringing move far. */
static double level_of(const afe_pixel_sums *sums, size_t from, size_t to)
{
    double levels_v[AFE_PHASES];

    memcpy(levels_v, &sums->level_v[from], (to - from) * sizeof *levels_v);
    return afe_median(levels_v, to - from) / (double)sums->count;
}

static double misfit(const afe_pixel_sums *sums, size_t from, size_t to)
{
    const double level_v = level_of(sums, from, to);
    double sum_v = 0;

    for (size_t phase = from; phase < to; phase++)
        sum_v += fabs(sums->level_v[phase] / (double)sums->count - level_v);
    return sum_v;
}

/* Skips the phases in which the pulse is still rising from the last pixel's video level. */
static size_t find_pulse_top(const afe_pixel_sums *sums)
{
    size_t phase = 0;

    while (phase < MIN_PULSE && sums->level_v[phase] / (double)sums->count <
                                    level_of(sums, MIN_PULSE, MIN_PULSE + MIN_PLATEAU))
        phase++;
    return phase;
}

/* Fits three falling levels to the mean pixel. */
static size_t find_pulse_end(const afe_pixel_sums *sums, size_t top)
{
    size_t first = top + MIN_PULSE;
    size_t second = first + MIN_PLATEAU;
    double least = HUGE_VAL;

    for (size_t a = top + MIN_PULSE; a <= MAX_PULSE; a++) {
        for (size_t b = a + MIN_PULSE; b + MIN_PLATEAU <= AFE_PHASES; b++) {
            const double total =
                misfit(sums, top, a) + misfit(sums, a, b) + misfit(sums, b, AFE_PHASES);
            if (total < least && level_of(sums, top, a) > level_of(sums, a, b)) {
                least = total;
                first = a;
                second = b;
            }
        }
    }

    /*
     * A dark pixel has only two levels, so the first of the three may be the overshoot of the
     * pulse. It is, if the pulse's fall undershoots by as much.
     */
    const double middle_v = level_of(sums, first, second);
    const double last_v = level_of(sums, second, AFE_PHASES);
    const double overshoot_v = level_of(sums, top, first) - middle_v;
    if (second > MAX_PULSE || middle_v - last_v < overshoot_v)
        return first;

    double undershoot_v = 0;
    for (size_t phase = second; phase < second + first + 1; phase++)
        undershoot_v = fmax(undershoot_v, last_v - level_of(sums, phase, phase + 1));
    return second < first + MIN_PLATEAU ||
                   overshoot_v - undershoot_v < MIN_PULSE_SHARE * (middle_v - last_v)
               ? second
               : first;
}

/*
 * The video level starts at the highest peak of the squared falls, in which a few lit pixels stand
 * out among dark ones. The weight favours the middle where all are dark. A small fall soon after
 * the pulse is its ringing.
 */
static size_t find_video_start(const afe_pixel_sums *sums, size_t pulse_end)
{
    const double *fall = sums->squared_fall;
    const double pulse_fall = fall[pulse_end > MIN_PLATEAU ? pulse_end : MIN_PLATEAU];
    size_t found = (pulse_end + AFE_PHASES) / 2;
    double highest = 0;

    for (size_t phase = pulse_end + MIN_PLATEAU; phase + MIN_PLATEAU <= AFE_PHASES; phase++) {
        const double weighted =
            fall[phase] * pow((double)((phase - pulse_end) * (AFE_PHASES - phase)), 2);
        const bool is_ringing = phase < pulse_end + 2 * (size_t)MIN_PLATEAU &&
                                fall[phase] < pow(MIN_PULSE_SHARE, 2) * pulse_fall;
        if (!is_ringing && fall[phase] > fall[phase - 1] && fall[phase] >= fall[phase + 1] &&
            weighted > highest) {
            highest = weighted;
            found = phase;
        }
    }
    return found;
}

afe_pixel_shape afe_find_pixel_shape(const afe_pixel_sums *sums)
{
    const size_t top = find_pulse_top(sums);
    const size_t pulse_end = find_pulse_end(sums, top);
    const size_t video_start = find_video_start(sums, pulse_end);
    const double reference_v = level_of(sums, pulse_end, video_start);
    const double video_v = level_of(sums, video_start, AFE_PHASES);
    const double pulse_v = level_of(sums, top, pulse_end) - reference_v;

    /* The return from the video level overshoots by as much as the step to it undershoots. */
    const size_t ringing_end =
        video_start + pulse_end < AFE_PHASES ? video_start + pulse_end : AFE_PHASES;
    const double undershoot_v = fmax(0, video_v - level_of(sums, video_start, ringing_end));
    const bool is_ringing = pulse_v < 2 * undershoot_v + MIN_PULSE_SHARE * (reference_v - video_v);

    size_t high_phases = 0;
    for (size_t phase = 0; phase < AFE_PHASES; phase++)
        high_phases += level_of(sums, phase, phase + 1) > reference_v + pulse_v / 2;

    return (afe_pixel_shape){pulse_end, video_start,
                             is_ringing || high_phases > MAX_PULSE + 1 ? 0 : pulse_v,
                             reference_v - video_v};
}
