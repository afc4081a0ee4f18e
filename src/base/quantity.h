/* Numbers as engineers write them: 0x1F, 0b101, 15MHz, -20mV, 5%. */
#ifndef AFEKIT_BASE_QUANTITY_H
#define AFEKIT_BASE_QUANTITY_H

#include "base/error.h"

#include <stdint.h>

/* Decimal, 0x or 0b. A leading zero does not mean octal. */
bool afe_parse_whole(const char *text, uint64_t max, uint64_t *value, afe_error *error);

/* Gives the value in `unit`, which is "" for a ratio. "15M" is as good as "15MHz". */
bool afe_parse_quantity(const char *text, const char *unit, double *value, afe_error *error);

typedef struct afe_quantity_text {
    char text[40];
} afe_quantity_text;

/* Formats the value with an SI prefix. If `unit` is "" or NULL, it is a plain number. */
afe_quantity_text afe_format_quantity(double value, const char *unit);

#endif
