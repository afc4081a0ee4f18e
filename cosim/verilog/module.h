/* What stands behind one Verilog module, in either simulator. common.sv has the other half. */
#ifndef AFEKIT_COSIM_MODULE_H
#define AFEKIT_COSIM_MODULE_H

#include <afekit/model.h>

/* A sensor module's `dark` and `white` come above its pins. */
enum { AFE_DARK_PIN = 16, AFE_WHITE_PIN = 17 };

typedef struct afe_module_setup {
    const char *part;
    const char *instance;
    const char *params; /* KEY=VALUE, with blanks between them */
    const char *picture;
    int seed;
    bool is_ideal, is_linear;
    bool has_two_states; /* the simulator shows no x or z, and so no contention */
} afe_module_setup;

typedef struct afe_module_io {
    int64_t time_ps;
    afe_pins wires;
    double volts_in[4];
    uint32_t serial_in; /* an ISL34341's word, under a bit that toggles with each */

    afe_pins outputs;
    double volts_out[3];
    uint32_t serial_out;
    int64_t next_ps; /* -1 for never */
    int errors;
} afe_module_io;

/* A handle; or -1, after printing why. A module lasts as long as the simulation. */
int afe_module_open(const afe_module_setup *setup);

/* Prints each finding as it first comes up. */
void afe_module_step(int handle, afe_module_io *io);

#endif
