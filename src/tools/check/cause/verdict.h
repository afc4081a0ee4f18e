/* Compares the replay of a capture as it is with one in which a mistake has been undone. */
#ifndef AFEKIT_TOOLS_CHECK_CAUSE_VERDICT_H
#define AFEKIT_TOOLS_CHECK_CAUSE_VERDICT_H

#include "tools/check/cause/mistake.h"
#include "tools/check/trial/trial.h"

typedef struct afe_cause {
    bool is_found;
    afe_mistake mistake;
    afe_severity severity;
    bool has_rival; /* another mistake explains the capture just as well */
    afe_mistake rival;

    afe_pin_map pin_map;   /* with the mistake undone */
    afe_findings symptoms; /* as the excerpt shows them */
    bool smooths_codes;

    /* The first writes as they were meant, if the chip got others. */
    afe_trial_write writes[AFE_TRIAL_WRITES];
    size_t write_count;
    size_t first_other_write;
    afe_trial_write received; /* in place of that one; its time is 0 if there was none */
} afe_cause;

typedef struct afe_comparison {
    const afe_trial *as_captured, *corrected;
    const afe_excerpt *excerpt;
    uint64_t moving_wires;
    uint64_t idle_levels; /* of each wire, during its longest pause */
} afe_comparison;

/*
 * `cause` comes with its mistake, its pin map and `smooths_codes`. This fills in the rest, and
 * returns whether the evidence is enough to blame the mistake.
 */
bool afe_is_to_blame(afe_cause *cause, const afe_comparison *comparison);

/* Ranks the mistakes that are to blame. The lowest is the likeliest. */
double afe_penalty_of(const afe_cause *cause, const afe_comparison *comparison);

#endif
