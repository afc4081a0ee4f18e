/* What a cable makes of the ISL34341's signal: the eye at the receiver, and the bit error rate. */
#ifndef AFEKIT_SIM_LINK_EYE_H
#define AFEKIT_SIM_LINK_EYE_H

#include "base/error.h"
#include "model/isl34341/serio.h"

#define AFE_EYE_BITS 1600
#define AFE_EYE_STEPS 32 /* samples in a bit */

/* The datasheet's. */
#define AFE_SENSITIVITY_V 0.150
#define AFE_JITTER_TOLERANCE_UI 0.52
#define AFE_RATED_ERROR_RATE 1e-10

/* Lower estimates mean nothing, and are given as this. */
#define AFE_LOWEST_ERROR_RATE 1e-30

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

typedef struct afe_eye {
    afe_serio_settings settings;
    double transition_v; /* sent, peak to peak */
    double steady_v;
    double height_v; /* behind the equalizer; 0 if closed */
    double width_ui; /* less the transmitter's jitter, at the rated error rate */
    double jitter_ui;
    double error_rate;
    double margin; /* of height or jitter, whichever is less; 1 is at the limit */
} afe_eye;

double afe_cable_loss_db(const afe_channel_setup *setup, double frequency_hz);

/* `wave_v`, unless NULL, gets AFE_EYE_BITS * AFE_EYE_STEPS samples, the first in a bit's centre. */
bool afe_eye_measure(const afe_channel_setup *setup, afe_serio_settings settings, afe_eye *eye,
                     float *wave_v, afe_error *error);

/* Tries every setting. */
bool afe_eye_tune(const afe_channel_setup *setup, afe_serio_settings *best, afe_error *error);

#endif
