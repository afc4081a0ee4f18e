/* Switches on the AVR's port pins, and voltages on its ADC's channels. */
#ifndef AFEKIT_COSIM_AVR_INPUTS_H
#define AFEKIT_COSIM_AVR_INPUTS_H

#include "avr/avr.h"
#include "avr/peripherals.h"

typedef struct input_change {
    avr_cycle_count_t cycle;
    uint64_t pin; /* 0 for a channel of the ADC */
    unsigned channel;
    double volts; /* NaN lets a pin go */
} input_change;

typedef struct input_set {
    port_set *ports;
    double channel_v[ADC_CHANNELS];
    input_change changes[AFE_MAX_ASSIGNMENTS];
    size_t count;
} input_set;

/* It must be zeroed, and must not move. */
bool avr_inputs_attach(input_set *inputs, const runner_arguments *given, port_set *ports,
                       afe_error *error);

#endif
