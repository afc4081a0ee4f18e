#include "tools/doctor/column_profile.h"

#include "base/median.h"
#include "tools/common/fit.h"

#include <stdlib.h>

enum { MAX_LINES = 128 };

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

bool afe_profile_open(afe_column_profile *p, afe_analysis *analysis, afe_error *error)
{
    const afe_frame *frame = &analysis->frame;

    *p = (afe_column_profile){.analysis = analysis, .width = frame->width};
    p->levels = calloc(p->width, sizeof *p->levels);
    if (!p->levels)
        return afe_fail_memory(error);

    for (size_t x = 0; x < p->width; x++)
        p->levels[x] = afe_column_mean(analysis, x, frame->channels / 2);
    p->low = afe_profile_quantile(p, 0, p->width, 0.02);
    p->high = afe_profile_quantile(p, 0, p->width, 0.98);
    /* The second column is usually unlit, and the first is often stale. */
    p->noise = frame->height > 2 && p->width > 1 ? afe_profile_deviation(p, 1) : analysis->noise;
    p->noise = fmin(p->noise, analysis->noise) / sqrt((double)frame->height);
    return true;
}
