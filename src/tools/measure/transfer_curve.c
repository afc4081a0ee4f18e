/* Gathers the pairs' bins into one curve, and finds its direction, its straight part and its end.
 */
#include "tools/measure/transfer.h"

#include <math.h>

/* As in EMVA 1288, the line is fitted up to this share of saturation. */
#define FIT_END 0.7

/* The fitted points cover at least this share of the levels, if any points below the peak do. */
#define MIN_FIT_SHARE 0.2

/* Saturation brings the variance under this share of its peak. */
#define COLLAPSE 0.7

/* With fewer degrees of freedom, a variance is uncertain by more than half. */
#define MIN_DEGREES 8.0

static void gather_points(afe_transfer_curve *c, const afe_exposures *e)
{
    const afe_pair_noise *const end = e->pairs + e->pair_count;
    afe_noise points[AFE_TRANSFER_POINTS] = {{0}};
    double dimmest = HUGE_VAL;
    double brightest = -HUGE_VAL;

    for (const afe_pair_noise *pair = e->pairs; pair < end; pair++) {
        for (const afe_noise *bin = pair->bins; bin < pair->bins + AFE_PAIR_BINS; bin++) {
            dimmest = bin->degrees > 0 ? fmin(dimmest, c->polarity * bin->level) : dimmest;
            brightest = bin->degrees > 0 ? fmax(brightest, c->polarity * bin->level) : brightest;
        }
    }
    for (const afe_pair_noise *pair = e->pairs; pair < end; pair++) {
        for (const afe_noise *bin = pair->bins; bin < pair->bins + AFE_PAIR_BINS; bin++) {
            const double share = (c->polarity * bin->level - dimmest) / (brightest - dimmest);
            afe_noise_merge(&points[lround(fmin(1, fmax(0, share)) * (AFE_TRANSFER_POINTS - 1))],
                            bin);
        }
    }
    for (size_t i = 0; i < AFE_TRANSFER_POINTS; i++) {
        if (points[i].degrees >= MIN_DEGREES)
            c->points[c->count++] = points[i];
    }
}

static double height_of(const afe_transfer_curve *c, size_t index)
{
    return fabs(c->points[index].level - c->points[0].level);
}

/* The logarithm of a variance has a standard deviation of sqrt(2 / degrees). */
static double variance_bound(const afe_noise *point, double sigmas)
{
    return point->variance * exp(sigmas * sqrt(2 / point->degrees));
}

static void find_straight_part(afe_transfer_curve *c)
{
    size_t peak = 0;

    for (size_t i = 1; i < c->count; i++)
        peak = variance_bound(&c->points[i], -2) > variance_bound(&c->points[peak], -2) ? i : peak;
    const double collapsed = COLLAPSE * variance_bound(&c->points[peak], -2);
    c->saturated = c->fitted = c->count;
    while (c->saturated > peak + 1 && variance_bound(&c->points[c->saturated - 1], 2) < collapsed)
        c->saturated--;
    if (c->saturated == c->count)
        return;

    const double full = height_of(c, c->saturated);
    for (c->fitted = 1; c->fitted <= peak; c->fitted++) {
        if (height_of(c, c->fitted) > FIT_END * full &&
            height_of(c, c->fitted - 1) >= MIN_FIT_SHARE * full)
            break;
    }
}

/*
 * Each pixel has the same weight, as in EMVA 1288. A point's variance has a variance of twice its
 * square over its degrees of freedom. Points that scatter more than that widen the uncertainty.
 */
static void fit_line(afe_transfer_curve *c)
{
    const afe_noise *const end = c->points + c->fitted;
    double slope_squares = 0;
    double chi_squared = 0;

    for (const afe_noise *p = c->points; p < end; p++)
        afe_fit_add_weighted(&c->line, p->level, p->variance, p->degrees);
    for (const afe_noise *p = c->points; p < end; p++) {
        const double expected = afe_fit_at(&c->line, p->level);
        const double spread = 2 * pow(fmax(expected, p->variance), 2) / p->degrees;
        const double leverage = p->degrees * (p->level - c->line.mean_x) / c->line.xx;

        slope_squares += leverage * leverage * spread;
        /* The line's own error counts too, or the quiet dark points would always seem far off. */
        chi_squared +=
            pow(p->variance - expected, 2) / (spread + 2 * pow(c->line.mean_y, 2) / c->line.weight);
    }
    c->misfit = c->fitted > 2 ? sqrt(chi_squared / (double)(c->fitted - 2)) : 0;
    c->gain = (afe_estimate){c->polarity * afe_fit_slope(&c->line),
                             2 * sqrt(slope_squares) * fmax(1, c->misfit)};
}

/* How far the gain stands out of its uncertainty, for the share of the levels that it explains. */
static double merit_of(const afe_transfer_curve *c)
{
    if (c->fitted < 2)
        return 0;
    return fmin(10, c->gain.value / c->gain.uncertainty) * height_of(c, c->saturated - 1);
}

void afe_fit_transfer_curve(afe_transfer_curve *curve, const afe_exposures *exposures)
{
    afe_transfer_curve curves[] = {{.polarity = 1}, {.polarity = -1}};

    for (afe_transfer_curve *c = curves; c < curves + 2; c++) {
        gather_points(c, exposures);
        find_straight_part(c);
        fit_line(c);
    }
    *curve = curves[merit_of(&curves[1]) > fmax(0, merit_of(&curves[0]))];
}
