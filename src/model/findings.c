#include "model/findings.h"

#include <math.h>

void afe_findings_add(afe_findings *findings, const afe_finding *finding)
{
    for (size_t i = 0; i < findings->count; i++) {
        afe_finding *known = &findings->items[i];
        if (known->rule != finding->rule || known->problem != finding->problem ||
            known->severity != finding->severity)
            continue;

        known->count += finding->count;
        if (fabs(finding->measured - finding->limit) > fabs(known->measured - known->limit)) {
            known->measured = finding->measured;
            known->limit = finding->limit;
        }
        return;
    }
    if (findings->count < AFE_MAX_FINDINGS)
        findings->items[findings->count++] = *finding;
}

void afe_flag_value(afe_findings *findings, const afe_rule *rule, int64_t time_ps, double measured,
                    double limit)
{
    afe_findings_add(findings, &(afe_finding){.rule = rule->name,
                                              .severity = rule->severity,
                                              .problem = rule->problem,
                                              .remedy = rule->remedy,
                                              .first_time_ps = time_ps,
                                              .count = 1,
                                              .unit = rule->unit,
                                              .measured = measured,
                                              .limit = limit});
}

void afe_flag(afe_findings *findings, const afe_rule *rule, int64_t time_ps)
{
    afe_flag_value(findings, rule, time_ps, 0, 0);
}

void afe_findings_merge(afe_findings *into, const afe_findings *from)
{
    for (size_t i = 0; i < from->count; i++)
        afe_findings_add(into, &from->items[i]);
}
