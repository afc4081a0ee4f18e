/* What a model tells of its work, to whoever replays a capture into it. */
#ifndef AFEKIT_MODEL_OBSERVER_H
#define AFEKIT_MODEL_OBSERVER_H

#include <stdbool.h>
#include <stdint.h>

typedef enum afe_sight {
    AFE_SAW_WRITE, /* address and value, once it has taken effect */
    AFE_SAW_READ,  /* address, and the value that the model answered */

    AFE_SAW_SAMPLE,     /* of video, at time_ps; slot 0 starts a pixel */
    AFE_SAW_CONVERSION, /* number, channel and slot */
    AFE_SAW_WORD,       /* bits of that conversion start out, to be on the bus by time_ps */

    AFE_SAW_FRAME, /* of an area sensor */
    AFE_SAW_LINE,  /* before the sensor forgets the last one */
    AFE_SAW_SHUTTER,

    AFE_SAW_I2C_START,
    AFE_SAW_I2C_BYTE, /* value and is_valid for its acknowledge, whoever it is for */
    AFE_SAW_I2C_STOP
} afe_sight;

typedef struct afe_observation {
    afe_sight what;
    int64_t time_ps;
    unsigned address, value;

    uint32_t number;
    unsigned channel, slot;
    bool is_adrift; /* the clocks have not yet shown which channel comes first */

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
typedef struct afe_need {
    const char *rules;   /* these two have blanks between the names */
    const char *pins;    /* NULL if no logic capture can show it */
    bool is_timed;       /* they are rows of the timing table, of those parts that have them */
    bool goes_by_order;  /* of edges, which one sample cannot tell */
    bool is_assumed;     /* so that a real board gets a warning at most */
    int64_t coarsest_ps; /* of the sample periods that can decide it; 0 for any */
} afe_need;

#endif
