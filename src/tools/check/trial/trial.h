/*
 * Replays an excerpt under one pin map, to see how well the models like it. That is how wiring
 * mistakes are tried, and how unnamed channels are matched to pins.
 */
#ifndef AFEKIT_TOOLS_CHECK_TRIAL_TRIAL_H
#define AFEKIT_TOOLS_CHECK_TRIAL_TRIAL_H

#include "tools/check/replay.h"
#include "tools/check/trial/excerpt.h"

enum { AFE_TRIAL_WRITES = 64 };

typedef struct afe_trial_setup {
    afe_capture *capture;
    afe_replay_setup replay; /* its sinks are not used */
    const afe_excerpt *excerpt;
    size_t limit; /* how many instants to replay; 0 for all */

    const afe_model *preset; /* the chip starts with this one's registers. Optional */
    /* The trial is given up at an error that is not among these; or if NULL, at many errors. */
    const afe_findings *known;
    bool is_never_given_up;
} afe_trial_setup;

typedef struct afe_trial_write {
    int64_t time_ps; /* the capture's */
    unsigned address, value;
    afe_phrases meaning;
} afe_trial_write;

typedef struct afe_trial {
    afe_replay *replay;
    bool was_given_up;
    uint64_t access_count;   /* writes and reads */
    uint64_t transfer_count; /* on I2C, to any address */
    afe_trial_write writes[AFE_TRIAL_WRITES];
    size_t write_count; /* of the first ones */
} afe_trial;

/* Close the trial even if this fails. */
bool afe_trial_replay(afe_trial *trial, const afe_trial_setup *setup, const afe_pin_map *pin_map,
                      afe_error *error);
void afe_trial_close(afe_trial *trial);

/* How many rows of the timing tables came up. */
int afe_trial_rules_judged(const afe_trial *trial);

/* How strongly a finding speaks against a pin map. A time that is only a bit short says little. */
enum { AFE_NO_EVIDENCE, AFE_SLIGHT_EVIDENCE, AFE_GOOD_EVIDENCE, AFE_STRONG_EVIDENCE = 4 };
int afe_evidence_of(const afe_finding *finding);
int afe_evidence_in(const afe_findings *findings);

/* The finding about the same problem, of any severity; or NULL. */
const afe_finding *afe_find_same_problem(const afe_findings *findings, const afe_finding *finding);

#endif
