/* The eye diagram of the ISL34341's signal at the receiver, and the bit error rate that follows. */
#ifndef AFEKIT_SIM_LINK_EYE_H
#define AFEKIT_SIM_LINK_EYE_H

#include "model/isl34341/serio.h"
#include "sim/link/channel.h"

/* The receiver's limits, from the datasheet. */
#define AFE_SENSITIVITY_V 0.150
#define AFE_JITTER_TOLERANCE_UI 0.52
#define AFE_RATED_ERROR_RATE 1e-10

/* Lower estimates are meaningless, and are raised to this. */
#define AFE_LOWEST_ERROR_RATE 1e-30

typedef struct afe_eye {
    afe_serio_settings settings;
    double transition_v; /* sent, peak to peak */
    double steady_v;
    double height_v; /* after the equalizer; 0 if the eye is closed */
    double width_ui; /* less the transmitter's jitter, at the rated error rate */
    double jitter_ui;
    double error_rate;
    double margin; /* the lesser of the height's and the jitter's ratio to its limit */
} afe_eye;

/* `wave_v`, unless NULL, gets AFE_EYE_BITS * AFE_EYE_STEPS samples, the first in a bit's centre. */
bool afe_eye_measure(const afe_channel_setup *setup, afe_serio_settings settings, afe_eye *eye,
                     float *wave_v, afe_error *error);

/* Tries every TXCN and equalizer setting, for the lowest error rate and then the best margin. */
bool afe_eye_tune(const afe_channel_setup *setup, afe_serio_settings *best, afe_error *error);

#endif
