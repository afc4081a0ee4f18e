/* What a model tells of its work, to whoever replays a capture into it. */
#ifndef AFEKIT_MODEL_OBSERVER_H
#define AFEKIT_MODEL_OBSERVER_H

#include <stdbool.h>
#include <stdint.h>

typedef enum afe_observation_kind {
    AFE_OBSERVED_WRITE, /* address and value, once it has taken effect */
    AFE_OBSERVED_READ,  /* address, and the value that the model answered */

    AFE_OBSERVED_SAMPLE,     /* of video, at time_ps; slot 0 starts a pixel */
    AFE_OBSERVED_CONVERSION, /* number, channel and slot */
    AFE_OBSERVED_WORD,       /* bits of that conversion start out, to be on the bus by time_ps */

    AFE_OBSERVED_FRAME, /* of an area sensor */
    AFE_OBSERVED_LINE,  /* before the sensor forgets the last one */
    AFE_OBSERVED_SHUTTER,

    AFE_OBSERVED_I2C_START,
    AFE_OBSERVED_I2C_BYTE, /* value and is_valid for its acknowledge, whoever it is for */
    AFE_OBSERVED_I2C_STOP
} afe_observation_kind;

typedef struct afe_observation {
    afe_observation_kind what;
    int64_t time_ps;
    unsigned address, value;

    uint32_t number;
    unsigned channel, slot;
    bool is_unsynchronized; /* the clocks have not yet shown which channel comes first */

    unsigned bits, shift; /* how many, and the bus lines under them */
    bool is_first, is_last, is_valid;
} afe_observation;

typedef void afe_observer_fn(void *context, const afe_observation *seen);

/* A macro, so that nothing is worked out when nobody watches. */
#define afe_observe(model, ...)                                                                    \
    ((model)->observer                                                                             \
         ? (model)->observer((model)->observer_context, &(afe_observation){__VA_ARGS__})           \
         : (void)0)

/* What a capture must have for some rules to be judged. A table ends with a row of zeros. */
typedef struct afe_rule_pins {
    const char *rules;   /* these two have blanks between the names */
    const char *pins;    /* NULL if no logic capture can show it */
    bool is_timed;       /* they are rows of the timing table, of those parts that have them */
    bool goes_by_order;  /* of edges, which one sample cannot tell */
    bool is_assumed;     /* so that a real board gets a warning at most */
    int64_t coarsest_ps; /* of the sample periods that can decide it; 0 for any */
} afe_rule_pins;

#endif
