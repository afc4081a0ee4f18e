#include "verilog/dpi.h"

#include "verilog/module.h"

int afekit_open(const char *part, const char *instance, const char *params, const char *picture,
                int seed, int ideal, int linear)
{
    return afe_module_open(
        &(afe_module_setup){part, instance, params, picture, seed, ideal != 0, linear != 0, true});
}

void afekit_step(int handle, long long time_ps, unsigned long long pins, double in0, double in1,
                 double in2, double in3, unsigned serial_in, unsigned long long *level,
                 unsigned long long *driven, double *out0, double *out1, double *out2,
                 unsigned *serial_out, long long *next_ps, int *errors)
{
    afe_module_io io = {.time_ps = time_ps,
                        .wires = {.level = pins, .driven = UINT64_MAX},
                        .volts_in = {in0, in1, in2, in3},
                        .serial_in = serial_in};

    afe_module_step(handle, &io);
    *level = io.outputs.level & ~io.outputs.unknown;
    *driven = io.outputs.driven;
    *out0 = io.volts_out[0];
    *out1 = io.volts_out[1];
    *out2 = io.volts_out[2];
    *serial_out = io.serial_out;
    *next_ps = io.next_ps;
    *errors = io.errors;
}
