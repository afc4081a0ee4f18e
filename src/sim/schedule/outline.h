/*
 * Which edges a pair of parts needs, and in what order: the catalog's clock plans, turned into a
 * schedule whose ticks are picoseconds. Only the order of its edges counts. Those that start the
 * line are squeezed in just ahead of the first pixel, so no clock has to pause for them.
 */
#ifndef AFEKIT_SIM_SCHEDULE_OUTLINE_H
#define AFEKIT_SIM_SCHEDULE_OUTLINE_H

#include "sim/imager/imager.h"
#include "sim/schedule/schedule.h"

/* The idle periods before the line's pixels, and after them. More than any pipeline is long. */
#define AFE_OUTLINE_IDLE_PERIODS 32

typedef struct afe_outline {
    afe_schedule schedule;        /* its edges are not sorted, and no two coincide */
    size_t groups[AFE_MAX_EDGES]; /* edges of one group share a tick */
    size_t first_edge;            /* the sensor's first clock edge of a line */
    size_t sensor_periods;        /* for which the sensor's clocks must run in each line */
    int64_t usual_lamp_ps;        /* for a sensor with lamps */
    bool sensor_pauses;           /* its clocks stop while a line starts */
} afe_outline;

/* The imager must have been opened with `runs_freely`. */
bool afe_outline_make(afe_outline *outline, const afe_imager *imager, size_t stride,
                      afe_error *error);

static inline bool afe_is_paused(const afe_outline *outline, const afe_edge *edge)
{
    return outline->sensor_pauses && edge->role == AFE_CLOCK_EDGE && afe_is_sensor_edge(edge);
}

#endif
