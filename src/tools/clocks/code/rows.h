/*
 * A line as a few rows, each of which is played some number of times. A row is one pattern of
 * pixel periods, and a list of steps: the ticks at which something happens.
 */
#ifndef AFEKIT_TOOLS_CLOCKS_CODE_ROWS_H
#define AFEKIT_TOOLS_CLOCKS_CODE_ROWS_H

#include "tools/clocks/design.h"

enum { AFE_MAX_ROWS = 48, AFE_MAX_RUNS = 4096, AFE_MAX_STEPS = 1024 };

typedef struct afe_period_row {
    size_t first_period; /* of the first time that it is played */
    uint64_t first_levels;
} afe_period_row;

typedef struct afe_run {
    uint32_t row;
    uint32_t count;
} afe_run;

typedef struct afe_line_rows {
    const afe_design *design;
    const afe_schedule *schedule;
    uint64_t pins;     /* that the rows move */
    bool has_triggers; /* the host starts an ADC of its own, and has no bus to latch */
    afe_period_row rows[AFE_MAX_ROWS];
    size_t row_count;
    afe_run runs[AFE_MAX_RUNS]; /* the last has the wait in it */
    size_t run_count;
} afe_line_rows;

typedef struct afe_step {
    int64_t tick;    /* in the row */
    uint64_t levels; /* of the host's pins, from here on */
    uint64_t moved;
    const afe_edge *reading; /* a latch or a trigger; or NULL */
} afe_step;

typedef struct afe_row_steps {
    afe_step steps[AFE_MAX_STEPS];
    size_t count;
} afe_row_steps;

/*
 * `left_out` are pins that the host makes in another way. With `has_own_adc`, a converter's
 * trigger is no pin. False if there are too many rows, runs or steps.
 */
bool afe_slice_line(afe_line_rows *rows, const afe_design *design, const afe_schedule *schedule,
                    uint64_t left_out, bool has_own_adc);

/* The first step is at tick 0, even if nothing happens there. */
void afe_list_steps(const afe_line_rows *rows, size_t row, afe_row_steps *list);

static inline int64_t afe_row_ticks(const afe_schedule *schedule)
{
    return schedule->pixel_ticks * (int64_t)schedule->pattern_periods;
}

/* How often the last run's row is played in the shortest line. */
uint32_t afe_shortest_wait(const afe_line_rows *rows);

#endif
