/* What a user asks of a chip and its board, in the words of --reg, --set and --param. */
#ifndef AFEKIT_SIM_CONFIG_H
#define AFEKIT_SIM_CONFIG_H

#include "catalog/catalog.h"

#define AFE_MAX_ASSIGNMENTS 64

/* Each is "KEY=VALUE", and must outlive the request. */
typedef struct afe_assignments {
    const char *items[AFE_MAX_ASSIGNMENTS];
    size_t count;
} afe_assignments;

typedef struct afe_config {
    afe_assignments registers;
    afe_assignments settings;
    afe_assignments params;
} afe_config;

bool afe_assignments_add(afe_assignments *list, const char *text, afe_error *error);

typedef struct afe_register_word {
    uint8_t address;
    uint16_t word;
} afe_register_word;

bool afe_parse_register(const afe_part *part, const char *text, afe_register_word *parsed,
                        afe_error *error);

/* Through the driver: first the register words, then the modes, then gains and offsets. */
bool afe_config_program(const afe_config *request, const afe_chip *chip, afe_device *device,
                        afe_error *error);

typedef struct afe_param_values {
    afe_param_value items[AFE_MAX_ASSIGNMENTS + 1]; /* the board may add one */
    size_t count;
} afe_param_values;

/* Sorts the parameters by the table that has them. One that no table has is an error. `chip` may be
 * NULL. */
bool afe_config_params(const afe_config *request, const afe_chip *chip,
                       const afe_param_table *tables, size_t table_count, afe_param_values *values,
                       afe_error *error);

#endif
