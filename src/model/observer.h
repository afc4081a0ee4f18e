/* The events that a model reports to an observer, such as the replay of a capture. */
#ifndef AFEKIT_MODEL_OBSERVER_H
#define AFEKIT_MODEL_OBSERVER_H

#include <stdbool.h>
#include <stdint.h>

typedef enum afe_observation_kind {
    AFE_OBSERVED_WRITE, /* address and value, once it has taken effect */
    AFE_OBSERVED_READ,  /* address, and the value that the model answered */

    AFE_OBSERVED_SAMPLE,     /* the video sample is taken at time_ps; slot 0 starts a pixel */
    AFE_OBSERVED_CONVERSION, /* number, channel and slot */
    AFE_OBSERVED_WORD,       /* part of conversion `number` will be on the bus at time_ps */

    AFE_OBSERVED_FRAME, /* an area sensor starts a frame */
    AFE_OBSERVED_LINE,  /* a line starts; the sensor still holds the previous one */
    AFE_OBSERVED_SHUTTER,

    AFE_OBSERVED_I2C_START,
    AFE_OBSERVED_I2C_BYTE, /* `value`, to any device; is_valid if it was acknowledged */
    AFE_OBSERVED_I2C_STOP
} afe_observation_kind;

typedef struct afe_observation {
    afe_observation_kind what;
    int64_t time_ps;
    unsigned address, value;

    uint32_t number;
    unsigned channel, slot;
    bool is_unsynchronized; /* the clocks have not yet shown which channel comes first */

    unsigned bits, shift; /* of a word: its width, and the number of its lowest bus line */
    bool is_first, is_last, is_valid;
} afe_observation;

typedef void afe_observer_fn(void *context, const afe_observation *seen);

/* A macro, so that the observation is not built when there is no observer. */
#define afe_observe(model, ...)                                                                    \
    ((model)->observer                                                                             \
         ? (model)->observer((model)->observer_context, &(afe_observation){__VA_ARGS__})           \
         : (void)0)

/* What a capture must have for some rules to be judged. A table ends with a row of zeros. */
typedef struct afe_rule_pins {
    const char *rules; /* rule names, separated by spaces */
    const char *pins;  /* pin names, likewise; NULL if no logic capture can decide the rules */
    bool is_timed;     /* the rules are rows of the timing table, on parts that have them */
    /* The rules depend on the order of edges, which is unknown within one sample. */
    bool goes_by_order;
    bool is_assumed;     /* the rules are assumed, so a real board gets a warning at most */
    int64_t coarsest_ps; /* the longest sample period that can decide the rules; 0 for any */
} afe_rule_pins;

#endif
