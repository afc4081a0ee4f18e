/*
 * The analog channel of a link: the transmitter's edges, the coupling capacitors, the cable and the
 * equalizer.
 */
#ifndef AFEKIT_SIM_LINK_CHANNEL_H
#define AFEKIT_SIM_LINK_CHANNEL_H

#include "base/error.h"

#include <stddef.h>

#define AFE_EYE_BITS 1600 /* the length of the test pattern */
#define AFE_EYE_STEPS 32  /* samples in a bit */
#define AFE_EYE_SAMPLES ((size_t)AFE_EYE_BITS * AFE_EYE_STEPS)

/* The loss in dB for each 100 m is skin * sqrt(f) + dielectric * f, with f in MHz. */
typedef struct afe_cable_type {
    const char *name;
    double skin;
    double dielectric;
} afe_cable_type;

/* The first is the default cable. */
extern const afe_cable_type afe_cable_types[];
const afe_cable_type *afe_find_cable(const char *name, afe_error *error);

typedef struct afe_channel_setup {
    const afe_cable_type *cable;
    double length_m;
    double pclk_hz;
    double coupling_f;
    double equalizer_step_db;
    double amplitude_error; /* the transmitter's, as a share of the typical amplitude */
} afe_channel_setup;

double afe_cable_loss_db(const afe_channel_setup *setup, double frequency_hz);

/* The channel's steady-state response to a repeating 8b/10b test pattern. */
typedef struct afe_response {
    float signs[AFE_EYE_BITS]; /* the pattern's bits, as 1 or -1 */
    /* Shifted so that an isolated bit would peak at its own first sample. */
    float wave[AFE_EYE_SAMPLES];
} afe_response;

bool afe_response_compute(const afe_channel_setup *setup, unsigned equalizer,
                          afe_response *response, afe_error *error);

#endif
