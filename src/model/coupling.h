/* A coupling capacitor, and the clamp switch that charges it through a resistance. */
#ifndef AFEKIT_MODEL_COUPLING_H
#define AFEKIT_MODEL_COUPLING_H

#include <stdbool.h>
#include <stdint.h>

typedef struct afe_coupling {
    double time_constant_ps;
    double droop_v_per_ps; /* the pin's bias current, over the capacitance */
    bool warm;             /* starts as if the clocks had long been running */

    double across_v; /* the pin lies this far under the source */
    int64_t updated_ps;
    int64_t last_pulse_ps; /* pulses repeat, so the exponential is kept */
    double last_share;
} afe_coupling;

afe_coupling afe_coupling_make(double capacitance_f, double resistance_ohm, double bias_a,
                               bool warm);

/* Lets the bias current drain the pin up to this time. */
void afe_coupling_advance(afe_coupling *coupling, int64_t time_ps);

/* A clamp pulse has just ended, with the source at `source_v` throughout. */
void afe_coupling_clamp(afe_coupling *coupling, double source_v, double clamp_v, int64_t pulse_ps);

#endif
