/*
 * A model under a capture. The model judges as if it had every pin and exact times; this keeps only
 * what the capture can bear out.
 */
#ifndef AFEKIT_REPLAY_SUBJECT_H
#define AFEKIT_REPLAY_SUBJECT_H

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
typedef struct afe_scene {
    const char *problem; /* the finding's */
    int64_t time_ps, end_ps;
    uint64_t pins;
    unsigned edges_to_come;
    afe_history histories[AFE_SCENE_PINS];
} afe_scene;

typedef struct afe_subject {
    afe_model *model; /* NULL for none */
    uint64_t present;
    int64_t period_ps; /* of the samples; 0 if times are exact */

    afe_findings findings;
    afe_scene scenes[AFE_MAX_FINDINGS];
    size_t scene_count;

    afe_history histories[64];
    uint64_t moved;   /* in this step */
    uint64_t blurred; /* have had a pulse of one sample, so others may have been missed */
} afe_subject;

/* Lets the model act on its own up to this time. */
void afe_subject_advance(afe_subject *subject, int64_t time_ps);
void afe_subject_step(afe_subject *subject, int64_t time_ps, const afe_pins *inputs);
void afe_subject_finish(afe_subject *subject);

/* The pins that a row of needs lacks; all of them for one that no capture can meet. */
uint64_t afe_subject_lacks(const afe_subject *subject, const afe_need *need);
bool afe_subject_can_judge(const afe_subject *subject, const char *rule);

/* NULL for a rule that needs no pins. */
const afe_need *afe_find_need(const afe_part *part, const char *rule);

#endif
