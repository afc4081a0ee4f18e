/* What a user asks of a chip and its board, as text: register words, settings and parameters. */
#ifndef AFEKIT_SIM_CONFIG_H
#define AFEKIT_SIM_CONFIG_H

#include "catalog/catalog.h"

#define AFE_MAX_ASSIGNMENTS 64

/* Each is "KEY=VALUE", and must outlive the config. */
typedef struct afe_assignments {
    const char *items[AFE_MAX_ASSIGNMENTS];
    size_t count;
} afe_assignments;

typedef struct afe_config {
    afe_assignments registers;
    afe_assignments settings;
    afe_assignments params;
} afe_config;

/* The parameters of a board itself, as against those of its parts. */
enum afe_board_param {
    AFE_BOARD_PIXEL_RATE,
    AFE_BOARD_LINE_TIME,
    AFE_BOARD_SENSOR_DELAY,
    AFE_BOARD_DC_INPUT,
    AFE_BOARD_HARDWARE_SPI,
    AFE_BOARD_PARAM_COUNT
};
extern const afe_param_table afe_board_params;

bool afe_assignments_add(afe_assignments *list, const char *text, afe_error *error);

typedef struct afe_register_word {
    unsigned slot;
    uint8_t address;
    uint16_t word;
} afe_register_word;

/* Fails for a front end that has nothing to program. */
bool afe_require_registers(const afe_part *part, afe_error *error);

bool afe_parse_register(const afe_part *part, const char *text, afe_register_word *parsed,
                        afe_error *error);

/* A setting of gain or offset, such as "red_gain=6dB". */
typedef struct afe_level_setting {
    bool is_gain;
    int channel;   /* -1 for all of them */
    double value;  /* in V/V or in V */
    int32_t units; /* the driver's: thousandths of gain, or microvolts */
} afe_level_setting;

bool afe_parse_level(const char *text, afe_level_setting *level, afe_error *error);

/* Through the driver: first the register words, then the modes, then gains and offsets. */
bool afe_config_program(const afe_config *config, const afe_part_info *chip, afe_device *device,
                        afe_error *error);

typedef struct afe_param_values {
    afe_param_value items[AFE_MAX_ASSIGNMENTS + 2]; /* the board may add two */
    size_t count;
} afe_param_values;

/*
 * Sorts the parameters by the first table that has each. One that no table has is an error. Given
 * a `chip`, the error also tells when the name is one of that chip's settings.
 */
bool afe_config_params(const afe_config *config, const afe_part_info *chip,
                       const afe_param_table *tables, size_t table_count, afe_param_values *values,
                       afe_error *error);

#endif
