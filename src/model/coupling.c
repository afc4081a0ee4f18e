#include "model/coupling.h"

#include <math.h>

afe_coupling afe_coupling_make(double capacitance_f, double resistance_ohm, double bias_a,
                               bool precharged)
{
    return (afe_coupling){.time_constant_ps = resistance_ohm * capacitance_f * 1e12,
                          .droop_v_per_ps = bias_a / capacitance_f * 1e-12,
                          .precharged = precharged};
}

void afe_coupling_advance(afe_coupling *coupling, int64_t time_ps)
{
    coupling->across_v += coupling->droop_v_per_ps * (double)(time_ps - coupling->updated_ps);
    coupling->updated_ps = time_ps;
}

void afe_coupling_clamp(afe_coupling *coupling, double source_v, double clamp_v, int64_t pulse_ps)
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
