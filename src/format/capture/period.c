/* Guesses the sample period. Most exports omit it, but their edges still lie on its grid. */
#include "format/capture/format.h"

#include <math.h>

/* Exports round their times to this. */
#define ROUNDING_PS 1000.0

enum { LOWEST_DECADE = 3, DECADES = 7, MAX_INSTANTS = 20000 };

static const double mantissas[] = {1,     1.2, 1.25, 1.5, 1.6, 2, 2.4,  2.5, 3,
                                   3.125, 3.2, 4,    4.8, 5,   6, 6.25, 8};
enum { MANTISSAS = sizeof mantissas / sizeof mantissas[0] };

typedef struct candidates {
    double periods_ps[DECADES * MANTISSAS]; /* those that still fit, longest first */
    size_t count;
    size_t instants;
    int64_t last_ps;
} candidates;

/*
 * Drops the periods that do not divide the time since the last instant. The first interval is not
 * used, since it may start at a trigger that is off the grid.
 */
static bool drop_misfits(void *context, int64_t time_ps, const size_t *changed, size_t count)
{
    candidates *g = context;
    size_t kept = 0;

    (void)changed;
    (void)count;
    for (size_t i = 0; i < g->count; i++) {
        const double off_ps = fabs(remainder((double)(time_ps - g->last_ps), g->periods_ps[i]));
        if (g->instants < 2 || off_ps <= fmin(ROUNDING_PS, g->periods_ps[i] / 5))
            g->periods_ps[kept++] = g->periods_ps[i];
    }
    g->count = kept;
    g->last_ps = time_ps;
    return ++g->instants < MAX_INSTANTS && g->count > 0;
}

bool afe_capture_find_period(afe_capture *capture, int64_t *period_ps, bool *is_guessed,
                             afe_error *error)
{
    candidates g = {0};

    *period_ps = capture->is_sampled ? llround(afe_capture_tick_s(capture) * 1e12) : 0;
    *is_guessed = capture->is_sampled && capture->period_s == 0 && capture->has_time_base;
    if (!*is_guessed)
        return true;
    for (int decade = LOWEST_DECADE; decade < LOWEST_DECADE + DECADES; decade++) {
        for (size_t i = 0; i < MANTISSAS; i++)
            g.periods_ps[g.count++] = 1e12 / (mantissas[i] * pow(10, decade));
    }
    if (!afe_capture_play(capture, drop_misfits, &g, error))
        return false;
    *period_ps = llround(g.count > 0 ? g.periods_ps[0] : ROUNDING_PS);
    return true;
}
