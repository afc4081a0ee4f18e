#include "tools/measure/emva.h"

#include "tools/common/fit.h"

#include <math.h>
#include <stdlib.h>

#define NONE ((double)NAN)

/* From EMVA 1288: the ranges of the fits as shares of saturation. */
#define FIT_END 0.7
#define LINEARITY_START 0.05
#define LINEARITY_END 0.95

static const afe_rule unsaturated = {"no-saturation", AFE_SEVERITY_WARNING, NULL,
                                     "the noise still rises at the brightest point, so saturation "
                                     "and dynamic range are lower bounds",
                                     "Add longer exposures, until the frames are clipped."};
static const afe_rule clipped_black = {"clipped-black", AFE_SEVERITY_WARNING, "%",
                                       "dark pixels lie at 0, so the dark noise comes out too low",
                                       "Raise the offset."};
static const afe_rule too_quiet = {
    "dark-noise-unresolved", AFE_SEVERITY_WARNING, NULL,
    "the dark noise is lost in the steps between codes, so its figure is an upper bound",
    "Raise the gain, or take more bits."};

/* A pair of frames measures temporal noise, and a longer series measures nonuniformity. */
static bool is_spatial(const afe_emva_series *series)
{
    return series->image_count > 2;
}

static int compare_photons(const void *a, const void *b)
{
    const afe_emva_point *p = a;
    const afe_emva_point *q = b;
    return (p->photons > q->photons) - (p->photons < q->photons);
}

static const afe_emva_series *dark_for(const afe_emva_descriptor *d, const afe_emva_series *bright)
{
    for (const afe_emva_series *s = d->series; s < d->series + d->series_count; s++) {
        if (s->is_dark && s->exposure_ns == bright->exposure_ns &&
            is_spatial(s) == is_spatial(bright))
            return s;
    }
    return NULL;
}

static bool measure_point(afe_emva_point *point, const afe_emva_descriptor *d,
                          const afe_emva_series *bright, afe_error *error)
{
    const afe_emva_series *dark = dark_for(d, bright);

    if (!dark)
        return afe_fail(error, "no dark %s has the exposure of %.15g ns that a bright one has",
                        is_spatial(bright) ? "series" : "pair", bright->exposure_ns);
    *point = (afe_emva_point){
        .exposure_ns = bright->exposure_ns, .photons = bright->photons, .deviation_percent = NONE};
    if (!afe_measure_flat_field(&point->bright, d, bright, error) ||
        !afe_measure_flat_field(&point->dark, d, dark, error))
        return false;
    point->signal = point->bright.mean - point->dark.mean;
    point->variance = point->bright.temporal_variance - point->dark.temporal_variance;
    return true;
}

/*
 * Saturation is the point with the most temporal noise. The search starts at the bright end, and
 * stops after two lower points, so that it does not take a stray peak among the dim points.
 */
static size_t find_saturation(const afe_emva *e)
{
    size_t peak = e->point_count - 1;

    for (size_t i = peak; i-- > 0 && peak - i <= 2;)
        peak = e->points[i].bright.temporal_variance >= e->points[peak].bright.temporal_variance
                   ? i
                   : peak;
    return peak;
}

static bool fit_photon_transfer(afe_emva *e, afe_error *error)
{
    afe_fit transfer = {0};
    afe_fit response = {0};

    e->saturated = find_saturation(e);
    for (; e->fitted < e->saturated &&
           e->points[e->fitted].signal <= FIT_END * e->points[e->saturated].signal;
         e->fitted++) {
        const afe_emva_point *p = &e->points[e->fitted];
        afe_fit_add(&transfer, p->signal, p->variance);
        afe_fit_add(&response, p->photons, p->signal);
    }
    e->system_gain = afe_fit_ratio(&transfer);
    e->responsivity = afe_fit_ratio(&response);
    e->quantum_efficiency_percent = 100 * e->responsivity / e->system_gain;
    return (e->system_gain > 0 && e->responsivity > 0) ||
           afe_fail(
               error,
               "signal and noise must rise with the light, in pairs under 70 %% of saturation");
}

/* With three exposure times or more, the dark noise is extrapolated to an exposure of zero. */
static void fit_dark(afe_emva *e)
{
    afe_fit variance = {0};
    afe_fit mean = {0};
    size_t exposures = 0;

    for (size_t i = 0; i < e->point_count; i++) {
        const afe_emva_point *p = &e->points[i];
        afe_fit_add(&variance, p->exposure_ns, p->dark.temporal_variance);
        afe_fit_add(&mean, p->exposure_ns, p->dark.mean);
        exposures += i == 0 || p->exposure_ns != p[-1].exposure_ns;
        afe_check_range(&e->findings, &clipped_black, AFE_NO_TIME, 100 * p->dark.share_at_zero, 0,
                        AFE_MAX_PERCENT_CLIPPED);
    }

    const double dark_variance =
        exposures > 2 ? afe_fit_at(&variance, 0) : e->points[0].dark.temporal_variance;
    if (dark_variance < AFE_MIN_DARK_VARIANCE)
        afe_flag(&e->findings, &too_quiet, AFE_NO_TIME);
    e->dark_noise_dn = sqrt(fmax(dark_variance, AFE_MIN_DARK_VARIANCE));
    e->dark_noise_e = sqrt(pow(e->dark_noise_dn, 2) - AFE_QUANTIZATION_VARIANCE) / e->system_gain;
    e->dark_current_e_per_s = exposures > 2 ? afe_fit_slope(&mean) * 1e9 / e->system_gain : NONE;
}

static bool is_in_linear_range(const afe_emva *e, size_t index)
{
    const double share = e->points[index].signal / e->points[e->saturated].signal;
    return index < e->saturated && share >= LINEARITY_START && share <= LINEARITY_END;
}

/* Weights of 1 / signal^2 give the line with the least relative deviations. */
static void fit_linearity(afe_emva *e)
{
    afe_fit line = {0};
    size_t count = 0;

    for (size_t i = 0; i < e->point_count; i++) {
        if (is_in_linear_range(e, i))
            afe_fit_add_weighted(&line, e->points[i].photons, e->points[i].signal,
                                 pow(e->points[i].signal, -2));
        count += is_in_linear_range(e, i);
    }
    e->linearity_min_percent = e->linearity_max_percent = NONE;
    for (size_t i = 0; count > 2 && i < e->point_count; i++) {
        afe_emva_point *p = &e->points[i];
        if (!is_in_linear_range(e, i))
            continue;
        p->deviation_percent = 100 * (p->signal / afe_fit_at(&line, p->photons) - 1);
        e->linearity_min_percent = fmin(e->linearity_min_percent, p->deviation_percent);
        e->linearity_max_percent = fmax(e->linearity_max_percent, p->deviation_percent);
    }
}

static bool compute_figures(afe_emva *e, const afe_emva_point *spatial, afe_error *error)
{
    if (e->point_count < 2)
        return afe_fail(error, "it takes two bright pairs or more");
    qsort(e->points, e->point_count, sizeof *e->points, compare_photons);
    if (!fit_photon_transfer(e, error))
        return false;
    fit_dark(e);
    fit_linearity(e);

    const double efficiency = e->quantum_efficiency_percent / 100;
    const double most_photons = e->points[e->saturated].photons;
    e->threshold_photons = (e->dark_noise_dn / e->system_gain + 0.5) / efficiency;
    e->saturation_e = efficiency * most_photons;
    e->snr_max_db = 10 * log10(e->saturation_e);
    e->dynamic_range_db = 20 * log10(most_photons / e->threshold_photons);
    e->dsnu_e = sqrt(spatial->dark.spatial_variance) / e->system_gain;
    e->prnu_percent = 100 *
                      sqrt(spatial->bright.spatial_variance - spatial->dark.spatial_variance) /
                      spatial->signal;
    if (e->saturated + 1 == e->point_count)
        afe_flag(&e->findings, &unsaturated, AFE_NO_TIME);
    return true;
}

afe_emva *afe_measure_emva(const afe_emva_descriptor *descriptor, const afe_context *context,
                           afe_error *error)
{
    afe_emva *e = calloc(1, sizeof *e);
    afe_emva_point spatial = {.dark.spatial_variance = NONE};
    bool done = e || afe_fail_memory(error);

    for (size_t i = 0; done && i < descriptor->series_count; i++) {
        const afe_emva_series *series = &descriptor->series[i];
        done = series->is_dark ||
               (afe_context_continue(context, error) &&
                measure_point(is_spatial(series) ? &spatial : &e->points[e->point_count++],
                              descriptor, series, error));
    }
    if (done && compute_figures(e, &spatial, error))
        return e;
    free(e);
    return NULL;
}
