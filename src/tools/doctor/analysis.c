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
    const afe_severity lesser =
        defect.is_undecidable ? AFE_SEVERITY_UNDECIDABLE : AFE_SEVERITY_WARNING;
    const afe_rule rule = {defect.rule, defect.is_error ? AFE_SEVERITY_ERROR : lesser, defect.unit,
                           problem, defect.remedy};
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

void afe_list_place(char *text, size_t size, size_t index, size_t place)
{
    enum { MOST_LISTED = 6 };
    const size_t used = strlen(text);

    if (index < MOST_LISTED)
        snprintf(text + used, size - used, "%s%zu", index > 0 ? ", " : "", place);
    else if (index == MOST_LISTED)
        snprintf(text + used, size - used, " and more");
}

double afe_clipped_mean(const afe_analysis *analysis, double *values, size_t count)
{
    /* The quartiles of a normal distribution lie 1.35 sigma apart. */
    const double lower = afe_quantile(values, count, 0.25);
    const double upper = afe_quantile(values, count, 0.75);
    const double reach = 4 * fmax((upper - lower) / 1.35, analysis->resolution);
    double sum = 0;
    size_t kept = 0;

    for (size_t i = 0; i < count; i++) {
        if (fabs(values[i] - (lower + upper) / 2) <= reach) {
            sum += values[i];
            kept++;
        }
    }
    return kept > 0 ? sum / (double)kept : 0;
}

double afe_column_mean(const afe_analysis *analysis, size_t x, unsigned channel)
{
    const size_t stride = afe_stride_for(analysis->frame.height, AFE_AVERAGED_LINES);
    double values[AFE_AVERAGED_LINES];
    size_t count = 0;

    for (size_t y = 0; y < analysis->frame.height; y += stride)
        values[count++] = afe_frame_at(&analysis->frame, x, y, channel);
    return afe_clipped_mean(analysis, values, count);
}

static double quantile_of(const afe_analysis *analysis, double share)
{
    double left = share * (double)afe_frame_count(&analysis->frame);
    unsigned code = 0;

    while (code < afe_top_code(&analysis->scale) && (left -= analysis->histogram[code]) >= 0)
        code++;
    return analysis->scale.zero + analysis->scale.step * code;
}

/* A drawing has gaps between its values too, but few values, or gaps of all sizes. */
static double find_resolution(afe_analysis *analysis)
{
    enum { MIN_GAPS = 32 };
    const unsigned last = afe_code_of(&analysis->scale, analysis->high);
    unsigned before = afe_code_of(&analysis->scale, analysis->low);
    size_t count = 0;

    for (unsigned code = before + 1; code <= last && count < AFE_SCRATCH_SIZE; code++) {
        if (analysis->histogram[code] > 0) {
            analysis->scratch[count++] = code - before;
            before = code;
        }
    }
    const double gap = afe_quantile(analysis->scratch, count, 0.1);
    const bool is_regular = count >= MIN_GAPS && afe_median(analysis->scratch, count) <= 1.1 * gap;
    return analysis->scale.step * (is_regular ? gap : 1);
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
        analysis->scale.alignment == AFE_NOT_CODES ? 0 : afe_rounding_noise(analysis);
    size_t count = 0;

    for (size_t i = distance; i < total; i += stride)
        analysis->scratch[count++] =
            fabs((double)(analysis->frame.values[i] - analysis->frame.values[i - distance]));
    return fmax(rounding, afe_median(analysis->scratch, count) * AFE_SIGMA_PER_MAD / sqrt(2));
}

/* A converter with missing codes steps over them, so only codes that occur are counted. */
static bool are_near(const afe_analysis *analysis, double a, double b)
{
    enum { WIDEST_GAP = 256 };
    const unsigned first = afe_code_of(&analysis->scale, fmin(a, b));
    const unsigned last = afe_code_of(&analysis->scale, fmax(a, b));
    unsigned between = 0;

    if (a == b || last - first > WIDEST_GAP)
        return false;
    for (unsigned code = first + 1; code < last && between < 2; code++)
        between += analysis->histogram[code] > 0;
    return between < 2;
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

    for (size_t i = distance; i + 1 < total; i += stride) {
        const double value = (double)analysis->frame.values[i];
        const double other = (double)analysis->frame.values[i - distance];

        /* The next pair must be equal too, since one wide code of a converter makes many that are.
         */
        equal += value == other &&
                 analysis->frame.values[i + 1] == analysis->frame.values[i + 1 - distance] &&
                 value > analysis->low && value < analysis->high;
        near += are_near(analysis, value, other);
    }
    return equal > 2 * near && equal * 50 * stride > total;
}

void afe_update_statistics(afe_analysis *analysis)
{
    analysis->scale = afe_find_scale(&analysis->frame, analysis->setup.bits, analysis->histogram);
    analysis->full_scale = analysis->scale.step * afe_top_code(&analysis->scale);
    analysis->low = quantile_of(analysis, OUTLIER_SHARE);
    analysis->high = quantile_of(analysis, 1 - OUTLIER_SHARE);
    analysis->resolution = find_resolution(analysis);
    analysis->noise = estimate_noise(analysis);
    analysis->is_noiseless = is_noiseless(analysis, 2 * afe_frame_line_length(&analysis->frame)) ||
                             is_noiseless(analysis, (size_t)2 * analysis->frame.channels);
}
