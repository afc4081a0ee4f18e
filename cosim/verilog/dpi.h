/* For Verilator. common.sv imports these two. */
#ifndef AFEKIT_COSIM_DPI_H
#define AFEKIT_COSIM_DPI_H

int afekit_open(const char *part, const char *instance, const char *params, const char *picture,
                int seed, int ideal, int linear);
void afekit_step(int handle, long long time_ps, unsigned long long pins, double in0, double in1,
                 double in2, double in3, unsigned serial_in, unsigned long long *level,
                 unsigned long long *driven, double *out0, double *out1, double *out2,
                 unsigned *serial_out, long long *next_ps, int *errors);

#endif
