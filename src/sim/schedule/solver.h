/*
 * Puts each edge on a tick so that all constraints are met, with the largest margins.
 *
 * Each constraint is a least difference between two whole numbers. Such a system has a solution
 * exactly if its graph has no negative cycle, which the Bellman-Ford algorithm decides. So the
 * answers are exact: there is no better margin, and "no solution" means that there is none.
 */
#ifndef AFEKIT_SIM_SCHEDULE_SOLVER_H
#define AFEKIT_SIM_SCHEDULE_SOLVER_H

#include "sim/schedule/constraints.h"

/* Only the constraints of AFE_WITHIN_LINE take part, and no AFE_ADVICE. */
typedef struct afe_problem {
    const afe_outline *outline;
    const afe_constraints *constraints;
    int64_t clock_hz;
    int64_t step_ticks; /* edges lie only on multiples of this */
    int64_t pixel_ticks;
    bool is_left_out[AFE_MAX_CONSTRAINTS];
} afe_problem;

typedef struct afe_solution {
    /* When each edge first comes in a line, counted from the sensor's first clock edge. */
    int64_t ticks[AFE_MAX_EDGES];
    int64_t margin_ps; /* the smallest of the parts' rules */
} afe_solution;

bool afe_is_solvable(const afe_problem *problem);

/*
 * Makes the smallest margin as large as it can be, then the next smallest, and so on: first those
 * of a pixel's edges, and then those of the edges that come once in a line. The problem must be
 * solvable.
 */
void afe_solve(const afe_problem *problem, afe_solution *solution);

/*
 * A constraint's margin, with this many periods of pause or wait. HUGE_VAL if its edges coincide
 * and may.
 */
double afe_margin_ps(const afe_problem *problem, const afe_constraint *constraint,
                     const afe_solution *solution, int64_t added_periods);

/* The fewest periods of pause or wait that give a constraint this margin. */
int64_t afe_periods_needed(const afe_problem *problem, const afe_constraint *constraint,
                           const afe_solution *solution, int64_t margin_ps);

#endif
