/*
 * Drives one model from a capture. The model checks its rules as if it had every pin and exact
 * times. The monitor drops the findings that depend on a missing pin, and marks those that the
 * sample rate cannot decide.
 */
#ifndef AFEKIT_TOOLS_CHECK_MONITOR_H
#define AFEKIT_TOOLS_CHECK_MONITOR_H

#include "model/part.h"

enum { AFE_HISTORY_EDGES = 64 };

/* In place of a mask of missing pins: no logic capture can show the rule. */
#define AFE_NOT_CAPTURABLE UINT64_MAX

/* A ring buffer of a pin's latest edges. */
typedef struct afe_edge_history {
    int64_t edges_ps[AFE_HISTORY_EDGES];
    uint64_t count;
    bool high;              /* the level after the latest edge */
    uint64_t short_pulses;  /* of a single sample, */
    int64_t first_short_ps; /* and when the first one ended */
} afe_edge_history;

enum { AFE_SNAPSHOT_PINS = 4 };

/* The edges on a rule's pins around its first violation, for a timing diagram. */
typedef struct afe_snapshot {
    const char *problem; /* identifies the finding */
    int64_t time_ps, end_ps;
    uint64_t pins;
    unsigned edges_left; /* to wait for, before the histories are copied */
    afe_edge_history histories[AFE_SNAPSHOT_PINS];
} afe_snapshot;

typedef struct afe_monitor {
    afe_model *model;  /* NULL if the replay has no such part */
    uint64_t present;  /* the pins that the capture has */
    int64_t period_ps; /* the sample period; 0 if times are exact */

    afe_findings findings;
    afe_snapshot snapshots[AFE_MAX_FINDINGS];
    size_t snapshot_count;

    afe_edge_history histories[64];
    uint64_t moved;        /* the pins that changed in this step */
    uint64_t undersampled; /* pins with a pulse of one sample, which may hide others */
} afe_monitor;

/* Runs the model's own scheduled events up to this time. */
void afe_monitor_advance(afe_monitor *monitor, int64_t time_ps);
void afe_monitor_step(afe_monitor *monitor, int64_t time_ps, const afe_pins *inputs);
void afe_monitor_finish(afe_monitor *monitor);

/* The pins of `required` that are not in the capture, or AFE_NOT_CAPTURABLE. */
uint64_t afe_monitor_missing_pins(const afe_monitor *monitor, const afe_rule_pins *required);
bool afe_monitor_can_check(const afe_monitor *monitor, const char *rule);

/* Which pins a rule needs to be checked. NULL if it needs none. */
const afe_rule_pins *afe_find_rule_pins(const afe_part *part, const char *rule);

#endif
