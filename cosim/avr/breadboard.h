/* The chip and the sensor, and their wires to the AVR. */
#ifndef AFEKIT_COSIM_AVR_BREADBOARD_H
#define AFEKIT_COSIM_AVR_BREADBOARD_H

#include "avr/avr.h"
#include "avr/delay.h"
#include "avr/ports.h"
#include "tools/check/lines.h"
#include "tools/common/scene.h"

/* A serial port for the plain converter, which makes it stand for an SPI ADC. */
typedef struct serial_adc {
    uint64_t cs, sck, sdo; /* 0 with any other chip */
    uint64_t d0;           /* the converter's lowest data pin */
    uint64_t levels;
    unsigned clocks; /* since CS fell */
} serial_adc;

/* The models' pins are one word: the chip's, any serial port's, the sensor's, DARK and WHITE. */
typedef struct breadboard {
    const runner_arguments *given;
    port_set *ports;
    afe_board parts;
    afe_feed adc_feed; /* from the sensor to the AVR's own ADC */
    afe_scene scene;
    serial_adc serial;
    const char *names[64];
    unsigned sensor_base, pin_count;

    struct {
        uint64_t avr_pin, model_pin;
        bool is_inverted;
    } wires[AFE_MAX_ASSIGNMENTS];
    size_t wire_count;
    afe_pins tied;
    uint64_t shared; /* on two of the AVR's pins, as SDATA is with MOSI and MISO */
    delay_line to_parts, to_avr;

    afe_pins from_avr;
    int64_t next_event_ps; /* when something changes although the AVR's pins do not */
    afe_lines lines;
    afe_findings findings; /* the board's own; each part has its list too */
    afe_vcd_writer *vcd;
} breadboard;

/* wiring.c. The board must be zeroed, and must not move. Close it even if this fails. */
bool avr_breadboard_open(breadboard *board, const runner_arguments *given, port_set *ports,
                         afe_error *error);
void avr_breadboard_close(breadboard *board);

/* breadboard.c. Brings the parts up to this time, and sets the ports' `from_parts`. */
void avr_breadboard_update(breadboard *board, int64_t time_ps, afe_pins from_avr);

/* Samples the sensor for the AVR's own ADC, and judges the instant and the level. */
double avr_breadboard_sample(breadboard *board, int64_t time_ps, double reference_v);

#endif
