/* What a schedule must meet: each constraint is a least time from one edge to another. */
#ifndef AFEKIT_SIM_SCHEDULE_CONSTRAINTS_H
#define AFEKIT_SIM_SCHEDULE_CONSTRAINTS_H

#include "sim/schedule/outline.h"

#define AFE_MAX_CONSTRAINTS 1024

typedef enum afe_constraint_kind {
    AFE_PART_RULE, /* a rule of a part. The smallest margin of these is made as large as it can be
                    */
    AFE_PHASE,     /* a sensor's order for an edge that comes once. Its margin is what is left */
    AFE_SPACING,   /* keeps two edges apart. It gets the room that the rules leave */
    AFE_FIXED,     /* is met, and wants no margin */
    AFE_ADVICE     /* a warning of a slow clock, which the user is free to break */
} afe_constraint_kind;

/* What lies between the two edges. A pause or a wait is made as long as its constraints need. */
typedef enum afe_constraint_reach {
    AFE_WITHIN_LINE,
    AFE_ACROSS_PAUSE,
    AFE_ACROSS_WAIT
} afe_constraint_reach;

/*
 * The interval runs from the first time that edge `from` comes in a line to the first time that
 * `to` does, plus `periods` pixel periods, plus `offset_ps`. A maximum is a minimum in reverse,
 * with its limit negated.
 */
typedef struct afe_constraint {
    const char *rule;
    size_t from, to;
    int64_t periods;
    int64_t offset_ps;
    int64_t limit_ps;
    double share; /* of the pixel period, which adds to the limit */
    afe_constraint_kind kind;
    afe_constraint_reach reach;
    bool is_maximum;
    bool is_order;  /* from an afe_edge_order */
    bool is_strict; /* a margin of exactly 0 is not enough */
    /* It holds for whichever `from` comes last before `to`, unless the two coincide. */
    bool may_coincide;
} afe_constraint;

typedef struct afe_constraints {
    afe_constraint items[AFE_MAX_CONSTRAINTS];
    size_t count;
    bool has_overflowed;
} afe_constraints;

/* Whether either end comes only once in a line. */
static inline bool afe_has_single_edge(const afe_schedule *schedule, const afe_constraint *c)
{
    return afe_comes_once(&schedule->edges[c->from]) || afe_comes_once(&schedule->edges[c->to]);
}

void afe_constraints_add(afe_constraints *constraints, afe_constraint constraint);

/*
 * Plays the outline on two imagers that are alike, and adds a constraint for each interval that
 * their models measure. So no rule is written here a second time. In tracer.c.
 */
bool afe_trace_constraints(afe_constraints *constraints, const afe_outline *outline,
                           afe_imager *const imagers[2], afe_error *error);

/* Adds what follows from the outline itself, and the chip's rules that hold for any two edges. */
void afe_add_outline_constraints(afe_constraints *constraints, const afe_outline *outline,
                                 const afe_model *chip);

/*
 * Adds what a timer needs: the pulses of a pin are evenly spaced, and the clocks that pause can all
 * stop at one instant. Returns the number that a pixel's ticks must be a multiple of.
 */
size_t afe_add_timer_constraints(afe_constraints *constraints, const afe_outline *outline);

/* The latches of a pixel that one timer can make, a channel for each. */
#define AFE_TIMER_CHANNELS 4

#endif
