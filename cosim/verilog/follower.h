/*
 * Finds the sensor that feeds an analog input. A bench may pass the voltage through arithmetic of
 * its own, so its value says nothing. An input is taken to be fed by the output that it moves with.
 */
#ifndef AFEKIT_COSIM_FOLLOWER_H
#define AFEKIT_COSIM_FOLLOWER_H

#include <stdbool.h>
#include <stdint.h>

/* One output of a sensor. Its times are the model's, a picosecond before the wire moves. */
typedef struct afe_analog_source {
    void *owner;
    unsigned output;
    double volts;
    uint64_t moves;
    int64_t moved_ps;
    struct afe_analog_source *next; /* in the list of all */
} afe_analog_source;

/* Starts zeroed. */
typedef struct afe_follower {
    const afe_analog_source *source;
    double volts;
    uint64_t followed; /* the source's count of moves when this last moved with it */
    bool has_strayed;  /* it has moved on its own since then */
    bool is_restless;  /* it did that before then too, as under noise or ripple */
} afe_follower;

void afe_analog_source_update(afe_analog_source *source, double volts, int64_t time_ps);
void afe_follower_update(afe_follower *input, const afe_analog_source *sources, double volts,
                         int64_t time_ps);

/* NULL if the input is held, switched to something else, or has nothing to do with a sensor. */
const afe_analog_source *afe_follower_source(const afe_follower *input, int64_t time_ps);

#endif
