/*
 * A pixel's level is the mean of its two values. Their difference has twice the temporal variance,
 * and no fixed pattern. Flicker and a shift of the black level make the difference a straight line
 * against the level, which is taken off.
 */
#include "tools/measure/pair.h"

#include "base/median.h"
#include "tools/common/fit.h"

#include <math.h>
#include <stdint.h>

/* The light may change by this share, and by four standard errors of its estimate. */
#define MAX_FLICKER 0.15

/* Normal noise goes beyond 5 standard deviations once in 1.7 million values. */
#define OUTLIER_SIGMAS 5.0

/* More outliers than this share of the pixels are a change of scene, and no cosmic rays. */
#define MAX_OUTLIER_SHARE 0.02

/* A bin is at least this many standard deviations wide, so that noise alone fills only one. */
#define BIN_SIGMAS 8.0

/* An end starts this share of the pixels in, past any dead ones, and is END_SIGMAS wide. */
#define END_SHARE 0.005
#define END_SIGMAS 4.0

/* Residuals that share pixels are correlated by -2/3 and 1/6, and each counts for this much. */
#define SPECTRUM_DEGREES (18.0 / 35)

enum {
    MAX_SAMPLES = 4096,
    CLIPPING_ROUNDS = 3,
    NEIGHBOUR = 2 /* pixels away, since odd and even pixels may take different paths */
};

typedef struct sample {
    double level;
    double residual; /* the difference without flicker */
    size_t bin;
} sample;

typedef struct analysis {
    const afe_pair *pair;
    double median_level, median_difference;
    double difference_sigma;
    double end_levels[2];
    double lowest, highest; /* of the values */
    afe_fit flicker;        /* x is the level, and y the difference */
    double first_edge, bin_width;
    afe_fit bins[AFE_PAIR_BINS];  /* x is the level, and y the residual */
    double limits[AFE_PAIR_BINS]; /* of y, on either side of its mean */
} analysis;

void afe_noise_merge(afe_noise *into, const afe_noise *more)
{
    if (more->degrees <= 0)
        return;
    into->degrees += more->degrees;

    const double share = more->degrees / into->degrees;
    into->level += share * (more->level - into->level);
    into->variance += share * (more->variance - into->variance);
    into->clipped_share += share * (more->clipped_share - into->clipped_share);
}

static double level_at(const analysis *a, size_t i)
{
    return ((double)a->pair->first[i] + (double)a->pair->second[i]) / 2;
}

static double difference_at(const analysis *a, size_t i)
{
    return (double)a->pair->first[i] - (double)a->pair->second[i];
}

/* Differences of 0 stay out of the spread, which clipped pixels would otherwise bring to 0. */
static void take_quantiles(analysis *a)
{
    const size_t stride = ((a->pair->count - 1) / MAX_SAMPLES + 1) | 1U;
    double samples[MAX_SAMPLES];
    size_t count = 0;

    for (size_t i = 0; i < a->pair->count; i += stride)
        samples[count++] = level_at(a, i);
    a->median_level = afe_median(samples, count);
    a->end_levels[0] = afe_quantile(samples, count, END_SHARE);
    a->end_levels[1] = afe_quantile(samples, count, 1 - END_SHARE);

    count = 0;
    for (size_t i = 0; i < a->pair->count; i += stride) {
        if (difference_at(a, i) != 0)
            samples[count++] = difference_at(a, i);
    }
    a->difference_sigma =
        fmax(a->pair->is_codes, afe_robust_sigma(samples, count, &a->median_difference));
}

/* Whether a pixel has changed by more than noise and flicker explain, as under a cosmic ray. */
static bool is_outlier(const analysis *a, size_t i)
{
    return fabs(difference_at(a, i) - a->median_difference) >
           OUTLIER_SIGMAS * a->difference_sigma +
               2 * MAX_FLICKER * fabs(level_at(a, i) - a->median_level);
}

/* Returns whether the light is the same. */
static bool fit_flicker(analysis *a)
{
    const afe_fit *f = &a->flicker;

    a->lowest = a->highest = a->median_level;
    for (size_t i = 0; i < a->pair->count; i++) {
        if (is_outlier(a, i))
            continue;
        afe_fit_add(&a->flicker, level_at(a, i), difference_at(a, i));
        a->lowest = fmin(a->lowest, level_at(a, i) - fabs(difference_at(a, i)) / 2);
        a->highest = fmax(a->highest, level_at(a, i) + fabs(difference_at(a, i)) / 2);
    }
    const double sigma = sqrt(fmax(0, f->yy - afe_fit_slope(f) * f->xy) / f->weight);

    /* The median lies in the middle of a bin. */
    a->bin_width =
        fmax((a->highest - a->lowest) / (AFE_PAIR_BINS - 2), BIN_SIGMAS * sigma / sqrt(2));
    a->bin_width = a->bin_width > 0 ? a->bin_width : 1;
    a->first_edge = a->median_level -
                    a->bin_width * (round((a->median_level - a->lowest) / a->bin_width) + 0.5);

    if (f->weight < (1 - MAX_OUTLIER_SHARE) * (double)a->pair->count)
        return false;
    /* Equal values are a clipped pair if they are all one value, and otherwise a copy. */
    if (f->yy == 0 || f->xx == 0)
        return a->lowest == a->highest;
    return fabs(afe_fit_slope(f)) <= MAX_FLICKER + fmin(1, 4 * sigma / sqrt(f->xx));
}

static size_t bin_of(const analysis *a, double level)
{
    return (size_t)fmin(AFE_PAIR_BINS - 1, fmax(0, (level - a->first_edge) / a->bin_width));
}

static double residual_at(const analysis *a, size_t i)
{
    return difference_at(a, i) - afe_fit_slope(&a->flicker) * level_at(a, i);
}

/*
 * A lamp's spectral lines flicker apart, so in a spectrum the neighbours' residual is taken off
 * too. The level is mixed as the variances are. Returns false for a pixel that does not count.
 */
static bool take_sample(const analysis *a, size_t i, sample *s)
{
    if (is_outlier(a, i))
        return false;
    *s = (sample){level_at(a, i), residual_at(a, i), 0};
    if (a->pair->is_spectrum) {
        const size_t left = i - NEIGHBOUR;
        const size_t right = i + NEIGHBOUR;

        if (i < NEIGHBOUR || right >= a->pair->count || is_outlier(a, left) || is_outlier(a, right))
            return false;
        s->level = (4 * s->level + level_at(a, left) + level_at(a, right)) / 6;
        s->residual = (2 * s->residual - residual_at(a, left) - residual_at(a, right)) / sqrt(6);
    }
    s->bin = bin_of(a, s->level);
    return fabs(s->residual - a->bins[s->bin].mean_y) <= a->limits[s->bin];
}

/* Each bin has its own mean, because flicker is no straight line where the sensor saturates. */
static void fill_bins(analysis *a)
{
    for (size_t bin = 0; bin < AFE_PAIR_BINS; bin++)
        a->limits[bin] = HUGE_VAL;
    for (int pass = 0; pass < CLIPPING_ROUNDS; pass++) {
        afe_fit bins[AFE_PAIR_BINS] = {{0}};

        for (size_t i = 0; i < a->pair->count; i++) {
            sample s;
            if (take_sample(a, i, &s))
                afe_fit_add(&bins[s.bin], s.level, s.residual);
        }
        for (size_t bin = 0; bin < AFE_PAIR_BINS; bin++) {
            a->bins[bin] = bins[bin];
            a->limits[bin] = OUTLIER_SIGMAS * sqrt(bins[bin].yy / fmax(1, bins[bin].weight - 1)) +
                             a->pair->is_codes;
        }
    }
}

/* The converter's last code is not known. It is a highest value of all ones that comes twice. */
static double clipped_share_at(const analysis *a, size_t i)
{
    const float first = a->pair->first[i];
    const float second = a->pair->second[i];
    int exponent;

    if (!a->pair->is_codes)
        return 0;
    if (first == second && (double)first == a->highest && frexpf(first + 1, &exponent) == 0.5F)
        return first >= UINT8_MAX || first == 0;
    return ((first == 0) + (second == 0)) / 2.0;
}

/* A pixel's share of the noise of its bin. Outside a spectrum, the bin's mean takes one degree. */
static afe_noise noise_of(const analysis *a, const sample *s)
{
    const afe_fit *bin = &a->bins[s->bin];
    const double degrees = 1 - 1 / bin->weight;

    if (a->pair->is_spectrum)
        return (afe_noise){s->level, pow(s->residual, 2) / 2, SPECTRUM_DEGREES, 0};
    return (afe_noise){s->level, pow(s->residual - bin->mean_y, 2) / 2 / degrees, degrees, 0};
}

bool afe_measure_pair(afe_pair_noise *noise, const afe_pair *pair)
{
    analysis a = {.pair = pair};
    double end_widths[2];

    *noise = (afe_pair_noise){0};
    take_quantiles(&a);
    if (!fit_flicker(&a))
        return false;
    fill_bins(&a);

    for (size_t end = 0; end < 2; end++) {
        const afe_fit *bin = &a.bins[bin_of(&a, a.end_levels[end])];
        end_widths[end] = END_SIGMAS * sqrt(bin->yy / 2 / fmax(1, bin->weight - 1));
    }
    for (size_t i = 0; i < pair->count; i++) {
        sample s;
        if (!take_sample(&a, i, &s) || a.bins[s.bin].weight < 2)
            continue;
        afe_noise pixel = noise_of(&a, &s);
        pixel.clipped_share = clipped_share_at(&a, i);
        afe_noise_merge(&noise->bins[s.bin], &pixel);
        for (size_t end = 0; end < 2; end++) {
            if (fabs(pixel.level - a.end_levels[end]) > end_widths[end])
                continue;
            afe_noise_merge(&noise->ends[end], &pixel);
            noise->end_shares[end] += 1 / (double)pair->count;
        }
    }
    return true;
}
