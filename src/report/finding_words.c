#include "report/finding_words.h"

#include "base/quantity.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static const char *const severity_names[] = {[AFE_SEVERITY_WARNING] = "warning",
                                             [AFE_SEVERITY_ERROR] = "error",
                                             [AFE_SEVERITY_UNDECIDABLE] = "undecidable"};

afe_finding_words afe_describe_finding(const afe_finding *finding)
{
    const bool has_time = finding->first_time_ps != AFE_NO_TIME;
    /* Without a time, an undecidable finding is about the whole capture and has its own remedy. */
    const bool is_in_doubt = finding->severity == AFE_SEVERITY_UNDECIDABLE && has_time;
    afe_finding_words words = {
        .severity = severity_names[finding->severity],
        .remedy = is_in_doubt ? "The samples are too far apart to tell. Capture faster."
                              : finding->remedy};
    char measurement[96] = "";
    int length = 0;

    if (finding->unit && !isnan(finding->limit))
        snprintf(measurement, sizeof measurement, " (%.6g %s, limit %.6g)", finding->measured,
                 finding->unit, finding->limit);
    snprintf(words.problem, sizeof words.problem, "%s%s%s", is_in_doubt ? "perhaps " : "",
             finding->problem, measurement);

    if (finding->count > 1)
        length = snprintf(words.occurrences, sizeof words.occurrences, ", %" PRIu64 " times",
                          finding->count);
    if (has_time)
        snprintf(words.occurrences + length, sizeof words.occurrences - (size_t)length, ", %sat %s",
                 finding->count > 1 ? "first " : "",
                 afe_format_quantity((double)finding->first_time_ps * 1e-12, "s").text);
    return words;
}
