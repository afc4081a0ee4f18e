/*
 * Finds the schedule for a sensor and a front end.
 *
 *     the catalog's plans --> outline --> constraints --> solution --> layout
 *                                           ^ from the models' own rules
 */
#ifndef AFEKIT_SIM_SCHEDULE_PLANNER_H
#define AFEKIT_SIM_SCHEDULE_PLANNER_H

#include "sim/schedule/layout.h"

#define AFE_MAX_CONFLICTS 16

/* What lies between the host and the parts, and what the host's hardware can make. */
typedef struct afe_host_limits {
    int64_t delay_ps[AFE_BOARD_PINS];  /* as in afe_schedule */
    int64_t jitter_ps[AFE_BOARD_PINS]; /* by how much more an edge may be late */
    size_t stride;                     /* one of this many pixels is read; 0 is 1 */
    bool uses_timers;                  /* see afe_add_timer_constraints() */
} afe_host_limits;

typedef struct afe_plan_request {
    int64_t clock_hz;
    int64_t step_ticks;   /* the host can move a pin only once in this many */
    double pixel_rate_hz; /* 0 for the fastest */
    afe_layout_choices choices;
    /* Whether the host has time for a schedule. May be NULL. */
    bool (*can_make)(void *context, const afe_schedule *schedule);
    void *context;
} afe_plan_request;

/* Why there is no schedule, and what comes nearest. */
typedef struct afe_conflict {
    const char *rules[AFE_MAX_CONFLICTS]; /* they cannot all be met. None if the host is too slow */
    size_t rule_count;
    double nearest_rate_hz;  /* on the same clock; 0 if no rate works */
    double nearest_clock_hz; /* for the same rate; 0 if no clock works */
} afe_conflict;

typedef struct afe_planner afe_planner;

/* `board` gives the parts, their configuration and a generic sensor's width. */
afe_planner *afe_planner_open(const afe_imager_setup *board, const afe_host_limits *limits,
                              afe_error *error);
void afe_planner_close(afe_planner *planner);

/* False if there is no schedule. */
bool afe_planner_find(afe_planner *planner, const afe_plan_request *request, afe_layout *layout);

/* For a request that has no schedule. */
void afe_planner_explain(afe_planner *planner, const afe_plan_request *request,
                         afe_conflict *conflict);

#endif
