/* A coupling capacitor, and the clamp switch that charges it through a resistance. */
#ifndef AFEKIT_MODEL_COUPLING_H
#define AFEKIT_MODEL_COUPLING_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct afe_coupling {
    double time_constant_ps;
    double droop_v_per_ps; /* the pin's bias current, over the capacitance */
    /* The first clamp pulse charges it fully, as if the clocks had long been running. */
    bool precharged;

    double across_v; /* the source's voltage minus the pin's */
    int64_t updated_ps;
    /* The last pulse and its share of a full charge, kept to save an expm1(). */
    int64_t last_pulse_ps;
    double last_share;
} afe_coupling;

afe_coupling afe_coupling_make(double capacitance_f, double resistance_ohm, double bias_a,
                               bool precharged);

/* Applies the droop from the bias current, up to this time. */
static inline void afe_coupling_advance(afe_coupling *coupling, int64_t time_ps)
{
    coupling->across_v += coupling->droop_v_per_ps * (double)(time_ps - coupling->updated_ps);
    coupling->updated_ps = time_ps;
}

/* Applies a clamp pulse that has just ended, with the source at `source_v` throughout. */
static inline void afe_coupling_clamp(afe_coupling *coupling, double source_v, double clamp_v,
                                      int64_t pulse_ps)
{
    if (coupling->precharged) {
        coupling->precharged = false;
        coupling->across_v = source_v - clamp_v;
    }
    if (pulse_ps != coupling->last_pulse_ps) {
        coupling->last_pulse_ps = pulse_ps;
        coupling->last_share = -expm1(-(double)pulse_ps / coupling->time_constant_ps);
    }
    coupling->across_v += (source_v - clamp_v - coupling->across_v) * coupling->last_share;
}

#endif
