#include "model/coupling.h"

afe_coupling afe_coupling_make(double capacitance_f, double resistance_ohm, double bias_a,
                               bool precharged)
{
    return (afe_coupling){.time_constant_ps = resistance_ohm * capacitance_f * 1e12,
                          .droop_v_per_ps = bias_a / capacitance_f * 1e-12,
                          .precharged = precharged};
}
