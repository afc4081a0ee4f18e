/*
 * The search has two stages. The first needs only a rough period: the highest point of a period
 * lies on a pulse, and a run of evenly spaced pulses gives the shape of a pixel. The second follows
 * the pulses by that shape, each against its own reference level, through jitter, pauses and drift.
 */
#include "tools/digitize/resets.h"

#include <math.h>

#define PERIOD_TOLERANCE 0.15
/* The ratio of one trial period to the last. A trial finds periods within 30 % of its own. */
#define TRIAL_RATIO 1.4

enum {
    MIN_SAMPLES_PER_PIXEL = 5,
    MIN_PIXELS = 3,
    MIN_RUN = 16, /* noise makes shorter runs by chance */
    MAX_RUN = 256,
    SEARCH_STEPS = 20, /* to a period */
    LEVEL_LAG = 7 /* pixels between two whose levels are compared; odd, to show an alternation */
};

typedef struct run {
    size_t count;
    double starts_s[MAX_RUN];
} run;

/* The mean level between two phases of a pixel, with the pulses pointing up. */
static double level_v(const afe_resets *r, afe_trace *trace, double start_s, double from, double to)
{
    const double phase_s = r->period_s / AFE_PHASES;
    return r->sign * afe_trace_mean(trace, start_s + from * phase_s, start_s + to * phase_s);
}

/* The steepest rise before the highest point of a span that is a little longer than a period. */
static double find_rise_s(const afe_resets *r, afe_trace *trace, double from_s)
{
    const double step_s = r->period_s / SEARCH_STEPS;
    double peak_s = from_s;
    double best_v = -HUGE_VAL;

    for (int i = 0; i < SEARCH_STEPS * 11 / 10; i++) {
        const double v = level_v(r, trace, from_s + step_s * i, -2, 2);
        peak_s = v > best_v ? from_s + step_s * i : peak_s;
        best_v = fmax(best_v, v);
    }

    double rise_s = peak_s;
    best_v = -HUGE_VAL;
    for (int i = 0; i < AFE_PHASES / 2; i++) {
        const double time_s = peak_s - r->period_s * i / AFE_PHASES;
        const double v = r->sign * afe_trace_rise(trace, time_s, step_s);
        rise_s = v > best_v ? time_s : rise_s;
        best_v = fmax(best_v, v);
    }
    return rise_s;
}

static double period_of(const run *pulses)
{
    return (pulses->starts_s[pulses->count - 1] - pulses->starts_s[0]) /
           (double)(pulses->count - 1);
}

static run find_longest_run(const afe_resets *r, afe_trace *trace, afe_span_s window)
{
    run longest = {0};
    run current = {0};

    for (double from_s = window.from;
         from_s + r->period_s < window.to && longest.count < MAX_RUN;) {
        const double rise_s = find_rise_s(r, trace, from_s);
        if (current.count > 1 &&
            fabs((rise_s - current.starts_s[current.count - 1]) / period_of(&current) - 1) >
                PERIOD_TOLERANCE) {
            current.starts_s[0] = current.starts_s[current.count - 1];
            current.count = 1;
        }
        current.starts_s[current.count++] = rise_s;
        if (current.count > longest.count)
            longest = current;
        from_s = fmax(rise_s + 0.55 * r->period_s, from_s + 0.5 * r->period_s);
    }
    return longest;
}

static void add_pixel(const afe_resets *r, afe_trace *trace, double start_s, afe_pixel_sums *sums)
{
    double levels_v[AFE_PHASES];

    for (int phase = 0; phase < AFE_PHASES; phase++)
        levels_v[phase] = level_v(r, trace, start_s, phase, phase + 1);
    afe_add_pixel(sums, levels_v);
}

/* The level of the middle of a part of a pixel. */
static double plateau_v(const afe_resets *r, afe_trace *trace, double start_s, size_t from,
                        size_t to)
{
    const double margin = (double)(to - from) / 4;
    return level_v(r, trace, start_s, (double)from + margin, (double)to - margin);
}

static double reference_v(const afe_resets *r, afe_trace *trace, double start_s)
{
    return plateau_v(r, trace, start_s, r->shape.pulse_end, r->shape.video_start);
}

/* The step to a video level also falls, but a higher pulse then follows within a period. */
static bool is_pulse(const afe_resets *r, afe_trace *trace, double start_s)
{
    const double width = (double)r->shape.pulse_end;
    /* After a bright pixel, a short pulse reaches its top late. */
    const double top_v = fmax(level_v(r, trace, start_s, width / 3, width),
                              level_v(r, trace, start_s, 2 * width / 3, width));

    if (top_v - reference_v(r, trace, start_s) < 0.4 * r->shape.pulse_v)
        return false;
    for (size_t phase = r->shape.pulse_end; phase + r->shape.pulse_end + 2 < AFE_PHASES; phase++) {
        /* The lower of two halves, so that an overshoot does not count. */
        const double middle = (double)phase + width / 2;
        if (fmin(level_v(r, trace, start_s, middle - width / 3, middle),
                 level_v(r, trace, start_s, middle, middle + width / 3)) >
            top_v + 0.6 * r->shape.pulse_v)
            return false;
    }
    return true;
}

/*
 * A pulse is timed where it falls through half its height, since its rise starts from the last
 * pixel's level, and since a controller may keep it high during a pause.
 */
double afe_next_reset_s(const afe_resets *resets, afe_trace *trace, afe_span_s span)
{
    const double step_s = resets->period_s / AFE_PHASES;
    const double width = (double)resets->shape.pulse_end;
    double last_v = 0;

    for (uint64_t i = 0; span.from + step_s * (double)i < span.to; i++) {
        const double start_s = span.from + step_s * ((double)i - width);
        const double above_v = level_v(resets, trace, start_s, 0.6 * width, 1.4 * width) -
                               reference_v(resets, trace, start_s) - resets->shape.pulse_v / 2;
        if (last_v > 0 && above_v <= 0 && is_pulse(resets, trace, start_s))
            return start_s - step_s * above_v / (above_v - last_v);
        last_v = above_v;
    }
    return (double)NAN;
}

double afe_after_reset_s(const afe_resets *resets, double start_s)
{
    return start_s + resets->period_s * ((double)resets->shape.pulse_end / AFE_PHASES + 0.7);
}

/*
 * Follows the pulses through the window, and takes the period and the video level's start from all
 * of them. Returns false if they are irregular, or if they ride on the signal. Those are a clock's
 * feedthrough on an output that holds its level.
 */
static bool confirm(afe_resets *r, afe_trace *trace, afe_span_s window)
{
    afe_pixel_sums sums = {0};
    double past_v[LEVEL_LAG][2] = {{0}};
    double changes[2] = {0}; /* squared, of the reference and of the video level */
    double regular = 0;
    double regular_s = 0;
    double last_s = -HUGE_VAL;
    double start_s = afe_next_reset_s(r, trace, window);

    while (start_s + r->period_s <= window.to) {
        const double now_v[] = {reference_v(r, trace, start_s),
                                plateau_v(r, trace, start_s, r->shape.video_start, AFE_PHASES)};
        for (size_t i = 0; i < 2; i++) {
            double *past = &past_v[sums.count % LEVEL_LAG][i];
            changes[i] += sums.count < LEVEL_LAG ? 0 : pow(now_v[i] - *past, 2);
            *past = now_v[i];
        }
        add_pixel(r, trace, start_s, &sums);
        if (fabs((start_s - last_s) / r->period_s - 1) < PERIOD_TOLERANCE) {
            regular++;
            regular_s += start_s - last_s;
        }
        last_s = start_s;
        start_s = afe_next_reset_s(r, trace, (afe_span_s){afe_after_reset_s(r, last_s), window.to});
    }
    if (regular < MIN_PIXELS - 1 || regular < 0.8 * (double)(sums.count - 1))
        return false;

    r->period_s = regular_s / regular;
    r->count = sums.count;
    r->shape = afe_find_pixel_shape(&sums);
    return r->shape.pulse_v > 0 && (changes[0] < changes[1] / 4 ||
                                    changes[0] < (double)sums.count * pow(r->shape.pulse_v / 4, 2));
}

/* Returns a count of 0 if there are none. */
static afe_resets try_period(afe_trace *trace, afe_span_s window, double period_s, double sign)
{
    afe_resets r = {.period_s = period_s, .sign = sign};
    const run pulses = find_longest_run(&r, trace, window);
    afe_pixel_sums sums = {0};

    if (pulses.count < MIN_PIXELS)
        return r;
    r.period_s = period_of(&pulses);
    if (fabs(r.period_s / period_s - 1) > 2 * PERIOD_TOLERANCE ||
        (pulses.count < MIN_RUN &&
         (double)(pulses.count + 2) * r.period_s < window.to - window.from))
        return r;

    for (size_t i = 0; i + 1 < pulses.count; i++)
        add_pixel(&r, trace, pulses.starts_s[i], &sums);
    r.shape = afe_find_pixel_shape(&sums);
    if (r.shape.pulse_v <= 0 || !confirm(&r, trace, window))
        r = (afe_resets){0};
    return r;
}

/*
 * Upside down, an even video level can pass for a pulse, and leaves no signal. On a dark line,
 * ringing can pass for one, and is lower than the true pulse.
 */
static double merit_v(const afe_resets *r)
{
    return r->shape.signal_v + 0.75 * r->shape.pulse_v;
}

/* False pulses come only with some of the pixels, unless the line is even. */
static bool is_better(const afe_resets *a, const afe_resets *b)
{
    const double ratio = (double)(a->count + 2) / (double)(b->count + 2);
    return fabs(ratio - 1) > 0.2 ? ratio > 1 : merit_v(a) > merit_v(b);
}

bool afe_find_resets(afe_resets *resets, afe_trace *trace, afe_span_s window, double period_s,
                     bool may_point_down)
{
    const double longest_s = period_s > 0 ? period_s : (window.to - window.from) / MIN_PIXELS;
    double trial_s = fmax(period_s, MIN_SAMPLES_PER_PIXEL * trace->step_s);
    afe_resets found[2] = {{0}}; /* pointing up, and down */

    /* The shortest period comes first, since a pattern in the scene may repeat too. */
    while (trial_s <= longest_s) {
        for (size_t i = 0; i < (may_point_down ? 2 : 1); i++)
            found[i] = try_period(trace, window, trial_s, i == 0 ? 1 : -1);
        if (found[0].count > 0 || found[1].count > 0)
            break;
        trial_s *= TRIAL_RATIO;
    }

    const bool is_up = found[0].count > 0;
    if (!is_up && found[1].count == 0)
        return false;
    /* The other polarity gets a second trial, at the exact period. */
    if (may_point_down && found[is_up].count == 0)
        found[is_up] = try_period(trace, window, found[!is_up].period_s, is_up ? -1 : 1);

    *resets = found[is_better(&found[1], &found[0])];
    return true;
}
