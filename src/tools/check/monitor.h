/*
 * A model under a capture. The model judges as if it had every pin and exact times; this keeps only
 * what the capture can bear out.
 */
#ifndef AFEKIT_TOOLS_CHECK_MONITOR_H
#define AFEKIT_TOOLS_CHECK_MONITOR_H

#include "model/part.h"

enum { AFE_KEPT_EDGES = 64 };

/* A pin's last edges. */
typedef struct afe_history {
    int64_t edges_ps[AFE_KEPT_EDGES];
    uint64_t count;
    bool high; /* after the last */
} afe_history;

enum { AFE_SCENE_PINS = 4 };

/* The pins of a rule, around its first breach. */
typedef struct afe_snapshot {
    const char *problem; /* the finding's */
    int64_t time_ps, end_ps;
    uint64_t pins;
    unsigned edges_to_come;
    afe_history histories[AFE_SCENE_PINS];
} afe_snapshot;

typedef struct afe_monitor {
    afe_model *model; /* NULL for none */
    uint64_t present;
    int64_t period_ps; /* of the samples; 0 if times are exact */

    afe_findings findings;
    afe_snapshot scenes[AFE_MAX_FINDINGS];
    size_t scene_count;

    afe_history histories[64];
    uint64_t moved;   /* in this step */
    uint64_t blurred; /* have had a pulse of one sample, so others may have been missed */
} afe_monitor;

/* Lets the model act on its own up to this time. */
void afe_monitor_advance(afe_monitor *monitor, int64_t time_ps);
void afe_monitor_step(afe_monitor *monitor, int64_t time_ps, const afe_pins *inputs);
void afe_monitor_finish(afe_monitor *monitor);

/* The pins that a row of needs lacks; all of them for one that no capture can meet. */
uint64_t afe_monitor_lacks(const afe_monitor *monitor, const afe_rule_pins *need);
bool afe_monitor_can_judge(const afe_monitor *monitor, const char *rule);

/* NULL for a rule that needs no pins. */
const afe_rule_pins *afe_find_need(const afe_part *part, const char *rule);

#endif
