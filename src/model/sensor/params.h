/* Rows for the sensors' parameter tables: each sensor gives a default and where it comes from. */
#ifndef AFEKIT_MODEL_SENSOR_PARAMS_H
#define AFEKIT_MODEL_SENSOR_PARAMS_H

#include "model/sensor/sensor.h"

#define SENSOR_WHITE(value, source)                                                                \
    [AFE_SENSOR_WHITE] = {"white", value, "V", 0, 20, source, "signal from white, mid-line"}
#define SENSOR_RED_SHARE(value, source)                                                            \
    [AFE_SENSOR_RED_SHARE] = {"red_share", value, "", 0, 10, source, "of green's signal"}
#define SENSOR_BLUE_SHARE(value, source)                                                           \
    [AFE_SENSOR_BLUE_SHARE] = {"blue_share", value, "", 0, 10, source, "of green's signal"}
#define SENSOR_SATURATION(value, source)                                                           \
    [AFE_SENSOR_SATURATION] = {"saturation", value, "V", 0.001, 20, source, "largest signal"}
#define SENSOR_DC_LEVEL(value, source)                                                             \
    [AFE_SENSOR_DC_LEVEL] = {"dc_level", value, "V", -20, 20, source, "output with no charge"}
#define SENSOR_PEDESTAL(value, source)                                                             \
    [AFE_SENSOR_PEDESTAL] = {"pedestal", value, "V", -5, 5, source, "signal of a dummy pixel"}
#define SENSOR_FEEDTHROUGH(value, source)                                                          \
    [AFE_SENSOR_FEEDTHROUGH] = {"feedthrough", value, "V", 0, 5, source, "of the reset pulse"}
#define SENSOR_SETTLING(value, source)                                                             \
    [AFE_SENSOR_SETTLING] = {"settling", value, "s", 0, 1e-3, source, "after each step"}
#define SENSOR_FULL_WELL(value, source)                                                            \
    [AFE_SENSOR_FULL_WELL] = {"full_well", value, NULL, 100, 1e9, source, "electrons at saturation"}
#define SENSOR_READ_NOISE(value, source)                                                           \
    [AFE_SENSOR_READ_NOISE] = {"read_noise", value, "V", 0, 1, source, "rms"}
#define SENSOR_RESET_NOISE(value, source)                                                          \
    [AFE_SENSOR_RESET_NOISE] = {"reset_noise", value, "V", 0, 1, source, "rms"}
#define SENSOR_PRNU(value, source)                                                                 \
    [AFE_SENSOR_PRNU] = {"prnu", value, "", 0, 0.3, source, "gain from pixel to pixel, rms"}
#define SENSOR_DARK(value, source)                                                                 \
    [AFE_SENSOR_DARK] = {"dark", value, "V", 0, 5, source, "dark signal"}
#define SENSOR_DSNU(value, source)                                                                 \
    [AFE_SENSOR_DSNU] = {"dsnu", value, "V", 0, 1, source, "dark signal from pixel to pixel, rms"}
#define SENSOR_FALLOFF(value, source)                                                              \
    [AFE_SENSOR_FALLOFF] = {"falloff", value, "", 0, 1, source, "light lost at the line's ends"}
#define SENSOR_DUST(value, source)                                                                 \
    [AFE_SENSOR_DUST] = {"dust", value, "", 0, 1, source, "share of the columns under dust"}

#define SENSOR_IMBALANCE(value, source)                                                            \
    [AFE_SENSOR_IMBALANCE] = {                                                                     \
        "imbalance", value, "", 0, 0.5, source, "odd against even pixels, at most"}
#define SENSOR_SHUTTER_LAG(value, source)                                                          \
    [AFE_SENSOR_SHUTTER_LAG] = {                                                                   \
        "shutter_lag", value, "V", 0, 1, source, "left by the shutter, at most"}
#define SENSOR_SUPPLY(value, source)                                                               \
    [AFE_SENSOR_SUPPLY] = {"supply", value, "V", 0, 20, source, "the sensor's supply"}

/* The rows of a sensor whose signal follows its exposure. docs/sensors.md explains them. */
#define SENSOR_LIGHT(sensitivity, source)                                                          \
    [AFE_SENSOR_EXPOSURE] = {"exposure",                                                           \
                             0,                                                                    \
                             "s",                                                                  \
                             0,                                                                    \
                             1e3,                                                                  \
                             AFE_ASSUMED,                                                          \
                             "that gives `white`; 0: any, as the lamp adapts"},                    \
    [AFE_SENSOR_ILLUMINANCE] = {"illuminance",                                                     \
                                0,                                                                 \
                                "lx",                                                              \
                                0,                                                                 \
                                1e6,                                                               \
                                AFE_ASSUMED,                                                       \
                                "of white on the sensor; replaces `exposure`"},                    \
    [AFE_SENSOR_SENSITIVITY] =                                                                     \
        {"sensitivity", sensitivity, "", 0, 1e6, source, "in V per lx s, for `illuminance`"},      \
    [AFE_SENSOR_LATITUDE] = {                                                                      \
        "latitude", 2.5, "", 1, 1e9, AFE_ASSUMED, "change of exposure at which the lamp adapts"}
#define SENSOR_WARM_UP(value, source)                                                              \
    [AFE_SENSOR_WARM_UP] = {                                                                       \
        "warm_up", value, NULL, 0, 1e9, source, "clocks still needed; 22500 at power-on"}

#define SENSOR_PART(part_name, part_summary, part_pins, part_params, part_class, part_step)        \
    .name = (part_name), .summary = (part_summary), .pins = (part_pins),                           \
    .pin_count = AFE_COUNT(part_pins), .params = {part_params, AFE_COUNT(part_params)},            \
    .sensor = (part_class), .power_on = afe_sensor_power_on, .step = (part_step),                  \
    .release = afe_sensor_release

#endif
