/* Holds the changes of some pins back, as a buffer or a level shifter behind the probe does. */
#ifndef AFEKIT_TOOLS_CHECK_DELAYS_H
#define AFEKIT_TOOLS_CHECK_DELAYS_H

#include "tools/check/pin_map.h"

/* The wires of one part, from this time on. The time is the models'. */
typedef struct afe_change {
    int64_t time_ps;
    size_t target;
    afe_pins wires;
} afe_change;

typedef void afe_change_fn(void *context, const afe_change *change);

enum { AFE_MAX_DELAY_GROUPS = 32, AFE_MAX_DELAYED_CHANGES = 4096 };

/* The pins of one part that have the same delay. */
typedef struct afe_delay_group {
    size_t target;
    uint64_t pins;
    int64_t delay_ps;
} afe_delay_group;

typedef struct afe_delays {
    afe_delay_group groups[AFE_MAX_DELAY_GROUPS]; /* none if no pin is delayed */
    size_t group_count;

    afe_pins probed[AFE_TARGET_COUNT];
    afe_pins arrived[AFE_TARGET_COUNT];
    bool has_started[AFE_TARGET_COUNT];
    /* A ring buffer, in order of time and then of target. Only `pins` of each entry count. */
    struct afe_delayed_change {
        afe_change change;
        uint64_t pins;
    } waiting[AFE_MAX_DELAYED_CHANGES];
    size_t first, count;
    bool has_overflowed; /* a delay is so long that changes had to be let through early */
} afe_delays;

/* Reads texts such as "RS=12ns" and "PHI1,PHI2=20ns". Returns NULL on failure; else free it. */
afe_delays *afe_delays_create(const afe_pin_map *pin_map, const afe_assignments *texts,
                              afe_error *error);

/* Takes a change at the probes, and passes on those that have reached the parts before it. */
void afe_delays_push(afe_delays *delays, const afe_change *change, afe_change_fn *take,
                     void *context);

/* Passes on the changes that reach the parts before this time. */
void afe_delays_flush(afe_delays *delays, int64_t time_ps, afe_change_fn *take, void *context);

#endif
