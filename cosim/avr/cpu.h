/* Loads firmware into simavr, and runs it against a breadboard. */
#ifndef AFEKIT_COSIM_AVR_CPU_H
#define AFEKIT_COSIM_AVR_CPU_H

#include "avr/breadboard.h"
#include "avr/inputs.h"

typedef struct runner_cpu {
    avr_t *avr;
    register_file registers;
    port_set ports;
    spi_master spi;
    twi_master twi;
    timer_set timers;
    adc_unit adc;
    serial_port serial;
    input_set inputs;
    breadboard board;
} runner_cpu;

/* It must be zeroed, and must not move. Close it even if this fails. */
bool avr_cpu_open(runner_cpu *cpu, const runner_arguments *given, afe_error *error);
void avr_cpu_close(runner_cpu *cpu);

typedef enum runner_ending {
    RUNNER_HALTED,
    RUNNER_CRASHED,
    RUNNER_OUT_OF_TIME,
    RUNNER_INTERRUPTED /* with the error set */
} runner_ending;

runner_ending avr_cpu_run(runner_cpu *cpu, double limit_s, const afe_context *context,
                          afe_error *error);
int64_t avr_cpu_time_ps(const runner_cpu *cpu);

#endif
