/*
 * Pin-level models: a time and the input pins go in, the output pins come out.
 *
 *     afe_model_setup setup = {.ideal = true, .analog = my_sensor};
 *     const afe_part *part = afe_part_named("ad9826");
 *     afe_model *chip = afe_model_create(part, &setup);
 *     uint64_t adcclk = afe_part_pin(part, "ADCCLK");
 *     afe_pins out = afe_model_step(chip, time_ps, (afe_pins){.level = adcclk, .driven = adcclk});
 *
 * Illegal use gives wrong data and a finding. The models follow the datasheets and have not been
 * compared with silicon; each chip's page under docs/chips lists what is assumed or left out.
 */
#ifndef AFEKIT_MODEL_H
#define AFEKIT_MODEL_H

#include <afekit/finding.h>
#include <afekit/version.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct afe_part afe_part;   /* a type of chip */
typedef struct afe_model afe_model; /* one specimen of it */

/* A bit for each pin. An input that is not driven, or unknown, keeps its last known level. */
typedef struct afe_pins {
    uint64_t level;
    uint64_t driven;
    uint64_t unknown; /* driven, but to no defined level */
} afe_pins;

/*
 * Gives the voltage at an analog input, numbered as on the chip's page, ahead of any coupling
 * capacitor. The time is the instant of sampling, which lies between the last step and this one.
 */
typedef float afe_analog_fn(void *context, unsigned input, int64_t time_ps);

/* In the parameter's SI unit. `afekit chips CHIP` lists the names. */
typedef struct afe_param_value {
    const char *name;
    double value;
} afe_param_value;

typedef struct afe_model_setup {
    bool ideal;            /* no errors and no noise */
    uint64_t seed;         /* draws a part within the datasheet's tolerances, and its noise */
    afe_analog_fn *analog; /* NULL grounds every input */
    void *analog_context;
    const afe_param_value *params;
    size_t param_count;
    void *reserved[6]; /* must be zero */
} afe_model_setup;

/*
 * Turns the register map that you give the ISL34341's driver into parameters for its model, which
 * then has that map in place of its placeholder. `params` needs room for AFE_ISL34341_MAP_SIZE.
 * Returns how many it has filled.
 */
struct afe_isl34341_map;
size_t afe_isl34341_map_params(const struct afe_isl34341_map *map, afe_param_value *params);

/* A chip that `afekit chips` lists, in any letter case; else NULL. */
const afe_part *afe_part_named(const char *name);

/* The bit of the pin with this datasheet name, or 0. "DB7/LD" answers to either half too. */
uint64_t afe_part_pin(const afe_part *part, const char *name);

/* The name of the pin whose bit is 1 << index; NULL after the last. */
const char *afe_part_pin_name(const afe_part *part, size_t index);

/*
 * The bits of the pins that the part can only pull low, as on I2C. Give each the level of its wire,
 * with the pull-up and the part's own pull, and step again at once if that pull has changed.
 */
uint64_t afe_part_open_drain(const afe_part *part);

/* NULL if `part` is, if memory runs out, or if a parameter is unknown or out of range. */
afe_model *afe_model_create(const afe_part *part, const afe_model_setup *setup);
void afe_model_destroy(afe_model *model);

/* Times start at 0 or later and never go back. The first level seen on a pin is no edge. */
afe_pins afe_model_step(afe_model *model, int64_t time_ps, afe_pins inputs);

/* What the chip drives onto an analog input that a test mode has turned around; else NaN. */
float afe_model_voltage(const afe_model *model, unsigned input);

/* The word in a front end's register, even a write-only one; -1 if it has none at this address. */
int32_t afe_model_register(const afe_model *model, unsigned address);

/* When the model next samples or changes an output on its own; INT64_MAX for never. */
int64_t afe_model_next_event_ps(const afe_model *model);

/* In order of first occurrence, and then NULL. They live as long as the model. */
const afe_finding *afe_model_finding(const afe_model *model, size_t index);

#ifdef __cplusplus
}
#endif
#endif
