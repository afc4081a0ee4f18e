#include "tools/doctor/rules.h"

#include <stdlib.h>

static bool run_rules(afe_analysis *analysis, afe_error *error)
{
    afe_update_statistics(analysis);
    afe_detect_word_framing(analysis);
    afe_detect_miswiring(analysis);
    if (!afe_detect_line_length(analysis, error))
        return false;
    afe_find_mosaic(analysis);
    afe_detect_bad_first_lines(analysis);
    afe_detect_histogram_gaps(analysis);
    if (!afe_find_regions(analysis, error))
        return false;
    afe_detect_clipping(analysis);
    /* The remaining rules compare levels, which a stuck bit makes meaningless. */
    if (analysis->has_stuck_bits || afe_analysis_finding(analysis, "no-data"))
        return true;
    afe_detect_odd_even(analysis);
    if (!afe_detect_periodic_noise(analysis, error))
        return false;
    afe_detect_lag(analysis);
    return true;
}

afe_analysis *afe_analyze_frame(const afe_frame *frame, const afe_analysis_setup *setup,
                                afe_error *error)
{
    afe_analysis *analysis = calloc(1, sizeof *analysis);
    if (!analysis) {
        afe_error_set(error, "out of memory");
        return NULL;
    }

    analysis->setup = *setup;
    analysis->setup.bits = setup->bits ? setup->bits : frame->stated_bits;
    analysis->frame = *frame;
    analysis->odd_gain = 1;
    if (run_rules(analysis, error))
        return analysis;
    free(analysis);
    return NULL;
}
