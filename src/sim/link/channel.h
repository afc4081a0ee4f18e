/* A pattern of 8b/10b data, sent round and round through transmitter, cable and equalizer. */
#ifndef AFEKIT_SIM_LINK_CHANNEL_H
#define AFEKIT_SIM_LINK_CHANNEL_H

#include "base/error.h"

#include <stddef.h>

#define AFE_EYE_BITS 1600
#define AFE_EYE_STEPS 32 /* samples in a bit */
#define AFE_EYE_SAMPLES ((size_t)AFE_EYE_BITS * AFE_EYE_STEPS)

/* The loss in dB for each 100 m is skin * sqrt(f) + dielectric * f, with f in MHz. */
typedef struct afe_cable_type {
    const char *name;
    double skin;
    double dielectric;
} afe_cable_type;

/* The first is the default. */
extern const afe_cable_type afe_cable_types[];
const afe_cable_type *afe_find_cable(const char *name, afe_error *error);

typedef struct afe_channel_setup {
    const afe_cable_type *cable;
    double length_m;
    double pclk_hz;
    double coupling_f;
    double equalizer_step_db;
} afe_channel_setup;

double afe_cable_loss_db(const afe_channel_setup *setup, double frequency_hz);

typedef struct afe_response {
    float signs[AFE_EYE_BITS];   /* 1 or -1 */
    float wave[AFE_EYE_SAMPLES]; /* for those levels, with a lone bit's peak at the bit's first
                                    sample */
} afe_response;

bool afe_response_compute(const afe_channel_setup *setup, unsigned equalizer,
                          afe_response *response, afe_error *error);

#endif
