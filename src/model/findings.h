/* Collects violations of rules. Repeats of one rule are counted in a single finding. */
#ifndef AFEKIT_MODEL_FINDINGS_H
#define AFEKIT_MODEL_FINDINGS_H

#include <afekit/finding.h>

#include <stddef.h>

/* More than any part has rules. */
#define AFE_MAX_FINDINGS 64

typedef struct afe_rule {
    const char *name;
    afe_severity severity;
    const char *unit; /* NULL for a rule that measures nothing */
    const char *problem;
    const char *remedy;
} afe_rule;

typedef struct afe_findings {
    afe_finding items[AFE_MAX_FINDINGS];
    size_t count;
} afe_findings;

void afe_flag(afe_findings *findings, const afe_rule *rule, int64_t time_ps);
void afe_flag_value(afe_findings *findings, const afe_rule *rule, int64_t time_ps, double measured,
                    double limit);

/* Reports `measured` if it lies outside the limits. */
static inline void afe_check_range(afe_findings *findings, const afe_rule *rule, int64_t time_ps,
                                   double measured, double low, double high)
{
    if (measured < low || measured > high)
        afe_flag_value(findings, rule, time_ps, measured, measured < low ? low : high);
}

void afe_findings_add(afe_findings *findings, const afe_finding *finding);
void afe_findings_merge(afe_findings *into, const afe_findings *from);

#endif
