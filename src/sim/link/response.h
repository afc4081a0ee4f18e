/* A pattern of 8b/10b data, sent round and round through transmitter, cable and equalizer. */
#ifndef AFEKIT_SIM_LINK_RESPONSE_H
#define AFEKIT_SIM_LINK_RESPONSE_H

#include "sim/link/eye.h"

#define AFE_EYE_SAMPLES ((size_t)AFE_EYE_BITS * AFE_EYE_STEPS)

typedef struct afe_response {
    float signs[AFE_EYE_BITS];   /* 1 or -1 */
    float wave[AFE_EYE_SAMPLES]; /* for those levels, with a lone bit's peak at the bit's first
                                    sample */
} afe_response;

bool afe_response_compute(const afe_channel_setup *setup, unsigned equalizer,
                          afe_response *response, afe_error *error);

#endif
