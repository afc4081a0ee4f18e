/* afekit-avr: simavr runs the firmware, and its port pins go to the models. */
#ifndef AFEKIT_COSIM_AVR_H
#define AFEKIT_COSIM_AVR_H

#include "common/scene.h"
#include "sim/config.h"
#include "tools/common/job.h"

#include <avr_ioport.h>
#include <avr_spi.h>
#include <avr_twi.h>
#include <sim_avr.h>

typedef struct runner_arguments {
    const char *firmware, *mcu, *picture, *trace;
    const afe_part_info *chip, *sensor;
    afe_assignments pins;
    afe_config request;
    afe_model_setup specimen;
    double clock_hz, limit_s;
    bool invert, is_linear;
    afe_optional adc_channel;
} runner_arguments;

/* The AVR's pins are one word, with a byte for each port in use. */
enum { PORT_SLOTS = 8, MOST_WIRES = AFE_MAX_ASSIGNMENTS };

typedef struct port_set {
    avr_t *avr;
    avr_ioport_t *slots[PORT_SLOTS];
    size_t count;
    uint64_t inputs, fed; /* the levels that come from outside, and the pins that get one */
} port_set;

/* ports.c */
void *avr_find_peripheral(const avr_t *avr, const char *kind);
uint64_t avr_ports_find(port_set *ports, const char *name); /* "PB5"; 0 if there is none */
afe_pins avr_ports_read(const port_set *ports);
void avr_ports_feed(port_set *ports, uint64_t pins, uint64_t levels);

/* simavr's SPI and TWI pass whole bytes. These two take their place, and move the pins. */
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

/* breadboard.c. The models' pins are one word too: the chip's, the sensor's, and DARK and WHITE. */
typedef struct breadboard {
    const runner_arguments *given;
    port_set *ports;
    afe_board parts;
    afe_feed adc_feed; /* from the sensor to the AVR's own ADC */
    afe_scene scene;
    const char *names[64];
    unsigned sensor_base, pin_count;

    struct {
        uint64_t avr_pin, model_pin;
        bool is_inverted;
    } wires[MOST_WIRES];
    size_t wire_count;
    afe_pins tied;
    uint64_t shared; /* on two of the AVR's pins, as SDATA is with MOSI and MISO */

    afe_pins from_avr;
    afe_vcd_writer *vcd;
} breadboard;

/* It must not move. Close it even if this fails. */
bool avr_breadboard_open(breadboard *board, const runner_arguments *given, port_set *ports,
                         afe_error *error);
void avr_breadboard_close(breadboard *board);
void avr_breadboard_update(breadboard *board, int64_t time_ps, afe_pins from_avr);

/* run.c */
bool avr_run_firmware(const runner_arguments *request, afe_job *job, afe_error *error);

#endif
