#ifndef AFEKIT_TOOLS_COMMON_SAMPLE_H
#define AFEKIT_TOOLS_COMMON_SAMPLE_H

#include <stdbool.h>
#include <stdint.h>

/* One conversion. */
typedef struct afe_sample {
    int64_t time_ps; /* when its video was sampled */
    uint64_t line;
    int64_t column; /* -1 if it is not part of the picture */
    uint16_t code;
    uint8_t channel; /* of the chip */
    uint8_t colour;  /* that of the lit LED, if known; else the channel */
    bool is_late;    /* it left the pipeline in a later line */
} afe_sample;

typedef struct afe_sample_sink {
    void (*take)(void *context, const afe_sample *sample);
    void *context;
} afe_sample_sink;

#endif
