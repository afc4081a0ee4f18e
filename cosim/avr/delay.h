/* Buffers in the wires, each of which passes its pin's changes on after a fixed time. */
#ifndef AFEKIT_COSIM_AVR_DELAY_H
#define AFEKIT_COSIM_AVR_DELAY_H

#include "model/part.h"

/* The history holds the longest delay at the fastest clock, several times over. */
#define LONGEST_DELAY_S 10e-6
enum { DELAY_HISTORY = 4096 };

/* Zeroed, it delays no pin. */
typedef struct delay_line {
    uint64_t pins;
    int64_t delay_ps[64];
    size_t passed[64]; /* for each pin, the count of the changes that have come out */

    struct {
        int64_t time_ps;
        afe_pins pins;
    } history[DELAY_HISTORY];
    size_t count;
    afe_pins input, output; /* of the delayed pins alone */
} delay_line;

/* Takes the pins as they go in at this time, and returns them as they come out. */
afe_pins avr_delay_pass(delay_line *line, int64_t time_ps, afe_pins input);

/* When a change may come out next; or AFE_NEVER. */
int64_t avr_delay_next_ps(const delay_line *line);

#endif
