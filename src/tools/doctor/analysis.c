#include "tools/doctor/analysis.h"

#include "base/median.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

/* The share of the values that lies under `low`, and the share that lies over `high`. */
#define OUTLIER_SHARE 0.005

void afe_add_defect(afe_analysis *analysis, afe_defect defect, const char *format, ...)
{
    assert(analysis->findings.count < AFE_MAX_DEFECTS);
    char *problem = analysis->problems[analysis->findings.count];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(problem, sizeof analysis->problems[0], format, arguments);
    va_end(arguments);
    const afe_rule rule = {defect.rule, defect.is_error ? AFE_SEVERITY_ERROR : AFE_SEVERITY_WARNING,
                           defect.unit, problem, defect.remedy};
    afe_flag_value(&analysis->findings, &rule, AFE_NO_TIME, defect.measured, (double)NAN);
    if (defect.is_repaired)
        analysis->repairs[analysis->repair_count++] = defect.rule;
}

const afe_finding *afe_analysis_finding(const afe_analysis *analysis, const char *rule)
{
    for (size_t i = 0; i < analysis->findings.count; i++) {
        if (strcmp(analysis->findings.items[i].rule, rule) == 0)
            return &analysis->findings.items[i];
    }
    return NULL;
}

double afe_column_mean(const afe_analysis *analysis, size_t x, unsigned channel)
{
    enum { MAX_LINES = 512 };
    const size_t stride = afe_stride_for(analysis->frame.height, MAX_LINES);
    double sum = 0;
    size_t count = 0;

    for (size_t y = 0; y < analysis->frame.height; y += stride, count++)
        sum += afe_frame_at(&analysis->frame, x, y, channel);
    return sum / (double)count;
}

static double quantile_of(const afe_analysis *analysis, double share)
{
    double left = share * (double)afe_frame_count(&analysis->frame);
    unsigned code = 0;

    while (code < afe_top_code(&analysis->scale) && (left -= analysis->histogram[code]) >= 0)
        code++;
    return analysis->scale.zero + analysis->scale.step * code;
}

/*
 * Compares pixels two apart, which have the same colour and the same amplifier. Detail in the scene
 * makes the estimate a little too high.
 */
static double estimate_noise(afe_analysis *analysis)
{
    const size_t distance = (size_t)2 * analysis->frame.channels;
    const size_t total = afe_frame_count(&analysis->frame);
    const size_t stride = afe_stride_for(total, AFE_SCRATCH_SIZE);
    const double rounding =
        analysis->scale.alignment == AFE_NOT_CODES ? 0 : analysis->scale.step / 2;
    size_t count = 0;

    for (size_t i = distance; i < total; i += stride)
        analysis->scratch[count++] =
            fabs((double)(analysis->frame.values[i] - analysis->frame.values[i - distance]));
    return fmax(rounding, afe_median(analysis->scratch, count) * AFE_SIGMA_PER_MAD / sqrt(2));
}

/*
 * Compares values that lie `distance` apart. With noise, they differ by a code or two at least as
 * often as they are equal. Without it, equal pairs are more than twice as common as those, and make
 * up over 2 % of all pairs.
 */
static bool is_noiseless(const afe_analysis *analysis, size_t distance)
{
    const size_t total = afe_frame_count(&analysis->frame);
    const size_t stride = afe_stride_for(total, AFE_SCRATCH_SIZE);
    size_t equal = 0;
    size_t near = 0;

    for (size_t i = distance; i < total; i += stride) {
        const double value = (double)analysis->frame.values[i];
        const double steps =
            fabs(value - (double)analysis->frame.values[i - distance]) / analysis->scale.step;
        equal += steps == 0 && value > analysis->low && value < analysis->high;
        near += steps > 0 && steps < 2.5;
    }
    return equal > 2 * near && equal * 50 * stride > total;
}

void afe_update_statistics(afe_analysis *analysis)
{
    analysis->scale = afe_find_scale(&analysis->frame, analysis->setup.bits, analysis->histogram);
    analysis->full_scale = analysis->scale.step * afe_top_code(&analysis->scale);
    analysis->low = quantile_of(analysis, OUTLIER_SHARE);
    analysis->high = quantile_of(analysis, 1 - OUTLIER_SHARE);
    analysis->noise = estimate_noise(analysis);
    analysis->is_noiseless = is_noiseless(analysis, 2 * afe_frame_line_length(&analysis->frame)) ||
                             is_noiseless(analysis, (size_t)2 * analysis->frame.channels);
}
