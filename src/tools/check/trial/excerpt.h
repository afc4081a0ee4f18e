/* A part of a capture in memory, which can be replayed many times under different pin maps. */
#ifndef AFEKIT_TOOLS_CHECK_TRIAL_EXCERPT_H
#define AFEKIT_TOOLS_CHECK_TRIAL_EXCERPT_H

#include "tools/check/pin_map.h"
#include "tools/common/context.h"

enum { AFE_MAX_WIRES = 64 };

/* The levels of all wires from this time on, with a bit for each. The time is the models'. */
typedef struct afe_instant {
    int64_t time_ps;
    afe_pins wires;
} afe_instant;

/* A wire is one bit of a channel. Zero the struct, add the wires, and then read it. */
typedef struct afe_excerpt {
    afe_pin_source wires[AFE_MAX_WIRES];
    size_t wire_count;

    afe_instant *instants;
    size_t count;
    size_t focus;    /* the first instant that is not before the time of interest */
    int64_t end_ps;  /* the last levels hold until then */
    bool is_thinned; /* the start of the capture has only the kept wires */
} afe_excerpt;

/* The number of a source's wire; negative if it has none. */
int afe_excerpt_find(const afe_excerpt *excerpt, const afe_pin_source *source);

/* The same, but adds the wire if there is room. */
int afe_excerpt_add(afe_excerpt *excerpt, const afe_pin_source *source);

/*
 * Reads the instants around `focus_ps`, a time of the capture. Of the time long before it, only the
 * wires in `kept` are read, which are those that program the chip. Free it even if this fails.
 */
bool afe_excerpt_read(afe_excerpt *excerpt, afe_capture *capture, int64_t focus_ps, uint64_t kept,
                      const afe_context *context, afe_error *error);
void afe_excerpt_free(afe_excerpt *excerpt);

/* The wires that go from one known level to the other at this instant. */
static inline uint64_t afe_edges_at(const afe_excerpt *excerpt, size_t index)
{
    if (index == 0)
        return 0;

    const afe_pins *now = &excerpt->instants[index].wires;
    const afe_pins *before = &excerpt->instants[index - 1].wires;
    return (now->level ^ before->level) & now->driven & before->driven &
           ~(now->unknown | before->unknown);
}

static inline uint64_t afe_rises_at(const afe_excerpt *excerpt, size_t index)
{
    return afe_edges_at(excerpt, index) & excerpt->instants[index].wires.level;
}

/* The wires that have an edge. */
uint64_t afe_moving_wires(const afe_excerpt *excerpt);

/* Each wire's level during its longest pause. */
uint64_t afe_idle_levels(const afe_excerpt *excerpt);

#endif
