/* Takes the models' place under Verilator, by LD_PRELOAD, and does nothing. */
#include "verilog/dpi.h"

int afekit_open(const char *part, const char *instance, const char *params, const char *picture,
                int seed, int ideal, int linear)
{
    (void)part, (void)instance, (void)params, (void)picture, (void)seed, (void)ideal, (void)linear;
    return 0;
}

void afekit_step(int handle, long long time_ps, unsigned long long pins, double in0, double in1,
                 double in2, double in3, unsigned serial_in, unsigned long long *level,
                 unsigned long long *driven, double *out0, double *out1, double *out2,
                 unsigned *serial_out, long long *next_ps, int *errors)
{
    (void)handle, (void)time_ps, (void)pins, (void)serial_in;
    (void)in0, (void)in1, (void)in2, (void)in3;
    *level = *driven = 0;
    *out0 = *out1 = *out2 = 0;
    *serial_out = 0;
    *next_ps = -1;
    *errors = 0;
}
