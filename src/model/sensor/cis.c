/*
 * A generic contact image sensor, as wide as the picture. Every figure is assumed.
 *
 *     LEDR, LEDG, LEDB   light the page; an LED that was on at all gives a full exposure
 *     SP                 rises to end the exposure and start the line
 *     CLK                rises to put out the next pixel
 */
#include "model/sensor/params.h"

enum { LEDR, LEDG, LEDB, SP, CLK };

#define LED_PINS (AFE_PIN(LEDR) | AFE_PIN(LEDG) | AFE_PIN(LEDB))

static const char *const pins[] = {
    [LEDR] = "LEDR", [LEDG] = "LEDG", [LEDB] = "LEDB", [SP] = "SP", [CLK] = "CLK"};

static const afe_param params[] = {
    SENSOR_WHITE(0.95, AFE_ASSUMED),        SENSOR_RED_SHARE(0.8, AFE_ASSUMED),
    SENSOR_BLUE_SHARE(1.2, AFE_ASSUMED),    SENSOR_SATURATION(1.7, AFE_ASSUMED),
    SENSOR_DC_LEVEL(0.05, AFE_ASSUMED),     SENSOR_PEDESTAL(0, AFE_ASSUMED),
    SENSOR_SETTLING(25e-9, AFE_ASSUMED),    SENSOR_FULL_WELL(200000, AFE_ASSUMED),
    SENSOR_READ_NOISE(0.8e-3, AFE_ASSUMED), SENSOR_RESET_NOISE(0.5e-3, AFE_ASSUMED),
    SENSOR_PRNU(0.02, AFE_ASSUMED),         SENSOR_DARK(10e-3, AFE_ASSUMED),
    SENSOR_DSNU(2e-3, AFE_ASSUMED),         SENSOR_FALLOFF(0.2, AFE_ASSUMED),
    SENSOR_DUST(0.015, AFE_ASSUMED),
};

static const afe_sensor_class kind = {
    .colour = AFE_LED_PER_COLOUR,
    .outputs = 1,
    .polarity = 1,
    .layout = {.dummy = 16, .trailing = 2},
};

static const afe_rule_pins rule_pins[] = {
    {.rules = "exposure", "SP"},
    {.rules = "line-length", "SP CLK"},
    {0},
};

static afe_events step(afe_model *model, afe_events edges)
{
    afe_sensor *sensor = (afe_sensor *)model;

    if (edges & AFE_RISE(SP))
        afe_sensor_start_line(sensor);
    afe_sensor_switch_leds(sensor, (unsigned)((model->levels & LED_PINS) >> LEDR));
    if (edges & AFE_RISE(CLK))
        afe_sensor_shift(sensor);
    return 0;
}

const afe_part afe_cis_part = {
    SENSOR_PART("cis", "contact image sensor, lit red, green and blue in turn", pins, params, &kind,
                step),
    .rule_pins = rule_pins,
    .state_size = sizeof(afe_sensor),
};
