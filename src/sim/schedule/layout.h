/* Lays a solution out as a whole line: its pause, its readout, and the wait for its exposure. */
#ifndef AFEKIT_SIM_SCHEDULE_LAYOUT_H
#define AFEKIT_SIM_SCHEDULE_LAYOUT_H

#include "sim/schedule/solver.h"

#define AFE_MAX_MARGINS 48

/* The least margin of one rule. */
typedef struct afe_margin {
    const char *rule;
    double limit_ps;
    double margin_ps;
    bool is_maximum;
    bool is_advice; /* it may be negative, and does not count toward the smallest margin */
} afe_margin;

typedef struct afe_layout {
    afe_schedule schedule;
    afe_margin margins[AFE_MAX_MARGINS]; /* the smallest first, and any advice last */
    size_t margin_count;
    /* By how much all the edges that start and stop may be late together. */
    double lag_margin_ps;
} afe_layout;

typedef struct afe_layout_choices {
    double exposure_s; /* 0 for the usual one. One that is too short becomes the shortest */
    bool has_no_shutter;
    /* A period starts with the trigger, or the latch after the longest gap, and so ends quietly. */
    bool starts_with_reading;
} afe_layout_choices;

void afe_lay_out(afe_layout *layout, const afe_problem *problem, const afe_solution *solution,
                 afe_layout_choices choices);

#endif
