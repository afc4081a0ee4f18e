/* The AVR's port pins as one word, with a byte for each port in use. */
#ifndef AFEKIT_COSIM_AVR_PORTS_H
#define AFEKIT_COSIM_AVR_PORTS_H

#include "avr/registers.h"
#include "model/part.h"

#include <avr_ioport.h>

enum { PORT_SLOTS = 8 };

typedef struct port_set {
    avr_t *avr;
    register_file *registers;
    avr_ioport_t *slots[PORT_SLOTS];
    size_t count;

    afe_pins from_parts, from_inputs; /* what the models drive, and what the user has set */
    uint64_t levels;                  /* on the pins, whoever drives them */
} port_set;

/* Each puts the pin's port in use, and returns the pin's bit; or 0 if there is no such pin. */
uint64_t avr_ports_find(port_set *ports, const char *name); /* as in "PB5" */
uint64_t avr_ports_find_bit(port_set *ports, avr_regbit_t port_bit);

/* What the PORT and DDR registers ask for. A high level that is not driven is a pull-up. */
afe_pins avr_ports_read(const port_set *ports);

/* Works out `levels`, and raises the interrupts of the pins that have changed. */
void avr_ports_sense(port_set *ports, afe_pins from_avr);

/* simavr's signal for one pin. */
avr_irq_t *avr_ports_signal(const port_set *ports, uint64_t pin);

/* Returns `levels` with the pins that `source` drives at its levels. */
static inline uint64_t avr_overdrive(uint64_t levels, afe_pins source)
{
    return (levels & ~source.driven) | (source.level & source.driven);
}

#endif
