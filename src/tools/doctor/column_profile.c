#include "tools/doctor/column_profile.h"

#include "base/median.h"
#include "tools/common/fit.h"

#include <stdlib.h>

enum { MAX_LINES = 128, COMPARED_LINES = 16, COMPARED_COLUMNS = 512 };

/*
 * Optics spread even a point of light over its neighbours, by a fifth or more. At 10 sigma, noise
 * makes no spike in any frame.
 */
#define SPIKE_SPILL 0.1
#define SPIKE_SIGMAS 10.0

enum { WIDEST_SPIKE = 4, SPIKE_CONTEXT = 3, ROUGHNESS_REACH = 24 };

/* Noise alone makes a line stray from the profile as much as it makes the line rough. */
#define ALIKE_RATIO 2.5

/* No area sensor is this much wider than it is high. */
enum { LINE_CAMERA_ASPECT = 12 };

double afe_profile_quantile(const afe_column_profile *p, size_t first, size_t count, double share)
{
    const size_t stride = afe_stride_for(count, AFE_SCRATCH_SIZE);
    size_t taken = 0;

    for (size_t x = first; x < first + count; x += stride)
        p->analysis->scratch[taken++] = p->levels[x];
    return afe_quantile(p->analysis->scratch, taken, share);
}

double afe_profile_deviation(const afe_column_profile *p, size_t x)
{
    const afe_frame *frame = &p->analysis->frame;
    const size_t column = p->is_reversed ? p->width - 1 - x : x;
    afe_fit fit = {0};

    for (size_t y = 0; y < frame->height; y += afe_stride_for(frame->height, MAX_LINES))
        afe_fit_add(&fit, afe_frame_at(frame, column, y, frame->channels / 2), 0);
    return sqrt(fit.xx / fit.weight);
}

void afe_profile_reverse(afe_column_profile *p)
{
    for (size_t x = 0; x < p->width / 2; x++) {
        const double level = p->levels[x];
        p->levels[x] = p->levels[p->width - 1 - x];
        p->levels[p->width - 1 - x] = level;
    }
    p->is_reversed = !p->is_reversed;
}

double afe_profile_roughness(const afe_column_profile *p, size_t first, size_t count)
{
    const double *v = p->levels + first;
    size_t taken = 0;

    for (size_t x = 0; x + 4 < count; x += afe_stride_for(count, AFE_SCRATCH_SIZE))
        p->analysis->scratch[taken++] = fabs(v[x] - 2 * v[x + 2] + v[x + 4]);
    return fmax(afe_median(p->analysis->scratch, taken) * AFE_SIGMA_PER_MAD / sqrt(6),
                afe_rounding_noise(p->analysis) / sqrt((double)p->analysis->frame.height));
}

/* Whether these columns are a spike, but for the test against the noise. */
static bool stands_apart(const afe_column_profile *p, afe_spike *spike)
{
    const double *v = p->levels;
    const size_t end = spike->x + spike->width;
    double least = HUGE_VAL;
    double spill = 0;

    spike->surroundings = (v[spike->x - 1] + v[end]) / 2;
    spike->level = v[spike->x + spike->width / 2];
    for (size_t x = spike->x; x < end; x++)
        least = fmin(least, copysign(1, spike->level - spike->surroundings) *
                                (v[x] - spike->surroundings));
    for (size_t x = spike->x > SPIKE_CONTEXT ? spike->x - SPIKE_CONTEXT : 0;
         x < end + SPIKE_CONTEXT; x++)
        spill = x >= spike->x && x < end ? spill : fmax(spill, fabs(v[x] - spike->surroundings));
    /* The neighbours may stray by their noise as well, which is at most a third of the spike. */
    if (least <= 3 * spill || least < fabs(spike->level - spike->surroundings) / 2)
        return false;

    const size_t first = spike->x > ROUGHNESS_REACH ? spike->x - ROUGHNESS_REACH : 0;
    const size_t last = end + ROUGHNESS_REACH < p->width ? end + ROUGHNESS_REACH : p->width;
    spike->roughness = afe_profile_roughness(p, first, last - first);
    return least >= SPIKE_SIGMAS * spike->roughness &&
           spill <= SPIKE_SPILL * least + 3 * spike->roughness;
}

static void remove_spikes(afe_column_profile *p)
{
    p->spike_count = 0;
    for (size_t x = 1; x + WIDEST_SPIKE + SPIKE_CONTEXT <= p->width; x++) {
        afe_spike spike = {.x = x, .width = 1};

        while (spike.width <= WIDEST_SPIKE && !stands_apart(p, &spike))
            spike.width++;
        if (spike.width > WIDEST_SPIKE || p->spike_count == AFE_MAX_SPIKES)
            continue;
        p->spikes[p->spike_count++] = spike;
        for (size_t i = 0; i < spike.width; i++)
            p->levels[x + i] = spike.surroundings;
    }
}

/* How far a line lies from the best fit of the profile to it, and how rough that rest is. */
static void compare_line(const afe_column_profile *p, size_t y, double *distance, double *roughness)
{
    const afe_frame *frame = &p->analysis->frame;
    const unsigned channel = frame->channels / 2;
    const size_t stride = afe_stride_for(p->width - 2, COMPARED_COLUMNS);
    double rests[COMPARED_COLUMNS];
    double steps[COMPARED_COLUMNS];
    afe_fit fit = {0};
    size_t count = 0;

    for (size_t x = 0; x + 2 < p->width; x += stride)
        afe_fit_add(&fit, p->levels[x], afe_frame_at(frame, x, y, channel));
    /* Stars would tilt the fit to a profile that has no shape. */
    const double gain = p->high - p->low > 8 * p->analysis->noise ? afe_fit_slope(&fit) : 1;
    for (size_t x = 0; x + 2 < p->width; x += stride, count++) {
        rests[count] = afe_frame_at(frame, x, y, channel) - gain * p->levels[x];
        steps[count] =
            fabs(afe_frame_at(frame, x + 2, y, channel) - gain * p->levels[x + 2] - rests[count]);
    }
    *distance = afe_robust_sigma(rests, count, NULL);
    *roughness = afe_median(steps, count) * AFE_SIGMA_PER_MAD / sqrt(2);
}

static void compare_lines(afe_column_profile *p)
{
    const afe_analysis *analysis = p->analysis;
    const size_t height = analysis->frame.height;
    const afe_sensor_class *sensor = analysis->setup.sensor ? analysis->setup.sensor->sensor : NULL;
    double distances[COMPARED_LINES];
    double roughnesses[COMPARED_LINES];
    size_t count = 0;

    for (size_t y = 0; height > 1 && p->width > 2 && y < height;
         y += afe_stride_for(height, COMPARED_LINES), count++)
        compare_line(p, y, &distances[count], &roughnesses[count]);
    /* Each line is part of the profile, which hides a share of its noise. */
    const double roughness = fmax(afe_median(roughnesses, count), afe_rounding_noise(analysis));
    p->line_noise =
        count > 0 ? roughness * sqrt((double)height / (double)(height - 1)) : analysis->noise;
    p->has_alike_lines = afe_median(distances, count) <= ALIKE_RATIO * roughness &&
                         roughness <= ALIKE_RATIO * analysis->noise;
    p->is_line_camera = p->has_alike_lines && (sensor ? sensor->layout.black_rows == 0
                                                      : p->width >= LINE_CAMERA_ASPECT * height);
}

bool afe_profile_measure(afe_column_profile *p, afe_analysis *analysis, afe_error *error)
{
    const afe_frame *frame = &analysis->frame;

    p->analysis = analysis;
    p->width = frame->width;
    if (!p->levels && !(p->levels = calloc(p->width, sizeof *p->levels)))
        return afe_fail_memory(error);

    for (size_t x = 0; x < p->width; x++)
        p->levels[x] = afe_column_mean(analysis, x, frame->channels / 2);
    remove_spikes(p);
    p->low = afe_profile_quantile(p, 0, p->width, 0.02);
    p->high = afe_profile_quantile(p, 0, p->width, 0.98);
    /* The second column is usually unlit, and the first is often stale. */
    p->noise = frame->height > 2 && p->width > 1 ? afe_profile_deviation(p, 1) : analysis->noise;
    p->noise =
        fmin(p->noise, analysis->noise) / sqrt(fmin((double)frame->height, AFE_AVERAGED_LINES));
    compare_lines(p);
    return true;
}
