/*
 * The peripherals that take the place of simavr's, whose own do not move their pins to the cycle.
 * simavr still says where each one's registers and interrupts are. None may move once attached.
 */
#ifndef AFEKIT_COSIM_AVR_PERIPHERALS_H
#define AFEKIT_COSIM_AVR_PERIPHERALS_H

#include "avr/counter.h"
#include "avr/ports.h"

#include <avr_adc.h>
#include <avr_spi.h>
#include <avr_timer.h>
#include <avr_twi.h>
#include <avr_uart.h>

#define AVR_SUPPLY_V 5.0

typedef struct spi_master {
    const port_set *ports;
    avr_spi_t *registers;
    uint64_t sck, mosi, miso;
    unsigned edges_left;
    uint8_t sent, received;
    bool data;
} spi_master;

void avr_spi_attach(spi_master *spi, port_set *ports, const char *const pins[3]);
void avr_spi_drive(const spi_master *spi, afe_pins *pins);

typedef struct twi_master {
    const port_set *ports;
    avr_twi_t *registers;
    uint64_t scl, sda, pulled;
    const char *program, *next;
    unsigned bits_left, sent, received;
    uint8_t status;
} twi_master;

void avr_twi_attach(twi_master *twi, port_set *ports, const char *const pins[2]);
void avr_twi_drive(const twi_master *twi, afe_pins *pins);

typedef struct timer_unit {
    avr_timer_t *registers;
    timer_counter counter;
    uint64_t output_pins[COUNTER_CHANNELS], clock_pin, capture_pin;
    unsigned clock_select;
    unsigned divisor;          /* cycles for each tick; 0 while the prescaler gives none */
    avr_cycle_count_t origin;  /* of the prescaler */
    avr_cycle_count_t counted; /* the cycle up to which the counter is up to date */
    uint8_t high_byte;         /* the TEMP register of a 16-bit timer */
} timer_unit;

enum { MOST_TIMERS = 6 };

typedef struct timer_set {
    timer_unit units[MOST_TIMERS];
    size_t count;
    uint64_t levels; /* of the port pins, as last seen */
} timer_set;

void avr_timers_attach(timer_set *timers, port_set *ports);
void avr_timers_drive(const timer_set *timers, afe_pins *pins);
void avr_timers_sense(timer_set *timers, uint64_t levels);
bool avr_timers_are_counting(const timer_set *timers);

enum { ADC_CHANNELS = 16 };

/* Gives the voltage on a channel now, as it is sampled against this reference. */
typedef double adc_input_fn(void *context, unsigned channel, double reference_v);

typedef struct adc_unit {
    avr_adc_t *registers;
    adc_input_fn *input;
    void *context;
    double aref_v;

    avr_cycle_count_t origin; /* of the prescaler */
    bool is_first, is_triggered;
    bool is_locked; /* ADCL has been read, and ADCH not yet */
    avr_adc_mux_t selection;
    double reference_v;
    unsigned held_code, code;
} adc_unit;

/* Set `input`, `context` and `aref_v` first. */
void avr_adc_attach(adc_unit *adc, register_file *file);
/* Call this whenever an interrupt flag may have changed. */
void avr_adc_watch_trigger(adc_unit *adc);

/* Standard input and output. */
typedef struct serial_port {
    uint8_t bytes[256];
    size_t next, count;
    bool has_waited;
} serial_port;

void avr_serial_attach(serial_port *serial, avr_t *avr);

#endif
