/* Means, and straight lines by least squares. Each struct starts zeroed. */
#ifndef AFEKIT_TOOLS_COMMON_FIT_H
#define AFEKIT_TOOLS_COMMON_FIT_H

/* Updated by Welford's method, which keeps a small variance accurate beside a large mean. */
typedef struct afe_fit {
    double weight;
    double mean_x, mean_y;
    double xx, xy, yy; /* sums of products, about the means */
} afe_fit;

static inline void afe_fit_add_weighted(afe_fit *fit, double x, double y, double weight)
{
    const double dx = x - fit->mean_x;
    const double dy = y - fit->mean_y;

    fit->weight += weight;
    fit->mean_x += dx * weight / fit->weight;
    fit->mean_y += dy * weight / fit->weight;
    fit->xx += weight * dx * (x - fit->mean_x);
    fit->xy += weight * dx * (y - fit->mean_y);
    fit->yy += weight * dy * (y - fit->mean_y);
}

static inline void afe_fit_add(afe_fit *fit, double x, double y)
{
    afe_fit_add_weighted(fit, x, y, 1);
}

static inline double afe_fit_slope(const afe_fit *fit)
{
    return fit->xx > 0 ? fit->xy / fit->xx : 0;
}

static inline double afe_fit_at(const afe_fit *fit, double x)
{
    return fit->mean_y + afe_fit_slope(fit) * (x - fit->mean_x);
}

/* The slope of the best line through the origin. */
static inline double afe_fit_ratio(const afe_fit *fit)
{
    return (fit->xy + fit->weight * fit->mean_x * fit->mean_y) /
           (fit->xx + fit->weight * fit->mean_x * fit->mean_x);
}

#endif
