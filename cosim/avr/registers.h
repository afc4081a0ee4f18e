/*
 * Takes I/O registers over from simavr. simavr makes a write as its instruction starts. Here the
 * write waits for the instruction's end, as in the silicon, so that a timer's edges and a port's
 * keep their true order.
 */
#ifndef AFEKIT_COSIM_AVR_REGISTERS_H
#define AFEKIT_COSIM_AVR_REGISTERS_H

#include <sim_avr.h>
#include <stdbool.h>

typedef struct register_file {
    avr_t *avr;
    struct register_hook {
        avr_io_write_t write;
        void *context;
        bool is_strobe;
    } hooks[MAX_IOs];

    avr_io_addr_t written; /* by the instruction that is running; 0 if none */
    uint8_t value;
} register_file;

/* Returns the first of simavr's peripherals of this kind after `previous`, which may be NULL. */
void *avr_next_peripheral(const avr_t *avr, const void *previous, const char *kind);

/* Each ignores the address 0, which simavr gives to a register that an AVR lacks. */
void avr_on_read(register_file *file, unsigned address, avr_io_read_t read, void *context);
void avr_on_write(register_file *file, unsigned address, avr_io_write_t write, void *context);
/* For a register in which a written 1 acts, and a 0 does nothing. */
void avr_on_strobe(register_file *file, unsigned address, avr_io_write_t write, void *context);

/* Makes the write that is waiting, if there is one. */
void avr_finish_write(register_file *file);

/* Handlers for a plain register, one of interrupt flags, and one that enables interrupts. */
void avr_store(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context);
void avr_clear_flags(avr_t *avr, avr_io_addr_t address, uint8_t ones, void *context);
void avr_store_enables(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context);

#endif
