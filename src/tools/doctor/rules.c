#include "tools/doctor/rules.h"

#include <stdlib.h>

/* The rules that put the values back in their words, and the words in their lines. */
static bool check_stream(afe_analysis *analysis, afe_error *error)
{
    afe_update_statistics(analysis);
    afe_detect_word_framing(analysis);
    afe_detect_miswiring(analysis);
    if (!afe_detect_line_length(analysis, error))
        return false;
    afe_find_mosaic(analysis);
    afe_detect_shifted_stream(analysis);
    return true;
}

static bool check_lines(afe_column_profile *p, afe_analysis *analysis, afe_error *error)
{
    const size_t repair_count = analysis->repair_count;

    if (!afe_profile_measure(p, analysis, error) || !afe_detect_shifted_lines(p, error) ||
        !afe_detect_stray_lines(p, error))
        return false;
    afe_detect_bad_first_lines(p);
    return analysis->repair_count == repair_count || afe_profile_measure(p, analysis, error);
}

static bool check_levels(afe_column_profile *p, afe_analysis *analysis, afe_error *error)
{
    afe_detect_histogram_gaps(analysis);
    afe_find_regions(p);
    afe_detect_clipping(p);
    /* The remaining rules compare levels, which a stuck bit makes meaningless. */
    if (analysis->has_stuck_bits || afe_analysis_finding(analysis, "no-data"))
        return true;
    afe_detect_saturation(p);
    afe_detect_first_sample(analysis);
    afe_detect_defective_pixels(p);
    afe_detect_odd_even(analysis);
    if (!afe_detect_periodic_noise(analysis, error))
        return false;
    afe_detect_lag(p);
    if (!afe_detect_row_noise(p, error))
        return false;
    afe_detect_slew(p);
    afe_detect_flat_line(p);
    afe_measure_scene(p);
    return true;
}

static bool run_rules(afe_analysis *analysis, afe_error *error)
{
    afe_column_profile profile = {0};
    const bool done = check_stream(analysis, error) && check_lines(&profile, analysis, error) &&
                      check_levels(&profile, analysis, error);

    free(profile.levels);
    afe_sort_findings(&analysis->findings);
    return done;
}

void afe_sort_findings(afe_findings *findings)
{
    static const afe_severity order[] = {AFE_SEVERITY_ERROR, AFE_SEVERITY_WARNING,
                                         AFE_SEVERITY_UNDECIDABLE};
    const afe_findings found = *findings;

    findings->count = 0;
    for (size_t rank = 0; rank < AFE_COUNT(order); rank++) {
        for (size_t i = 0; i < found.count; i++) {
            if (found.items[i].severity == order[rank])
                findings->items[findings->count++] = found.items[i];
        }
    }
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
