/* One value of a report, and the field that names it. */
#ifndef AFEKIT_REPORT_VALUE_H
#define AFEKIT_REPORT_VALUE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum afe_value_type {
    AFE_VALUE_ABSENT, /* left out, with its key */
    AFE_VALUE_NULL,   /* null in JSON, and left out of the other forms */
    AFE_VALUE_BOOLEAN,
    AFE_VALUE_INTEGER,
    AFE_VALUE_REAL,
    AFE_VALUE_STRING,
    AFE_VALUE_BYTES
} afe_value_type;

typedef struct afe_value {
    afe_value_type type;
    union {
        bool boolean;
        int64_t integer;
        double real;
        const char *string;
        const uint8_t *bytes;
    };
    union {
        size_t byte_count;
        unsigned decimals; /* how many of an integer's digits are after the point */
    };
} afe_value;

#define AFE_ABSENT ((afe_value){.type = AFE_VALUE_ABSENT})
#define AFE_NULL ((afe_value){.type = AFE_VALUE_NULL})
#define AFE_BOOLEAN(x) ((afe_value){AFE_VALUE_BOOLEAN, .boolean = (x)})
#define AFE_INTEGER(x) ((afe_value){AFE_VALUE_INTEGER, .integer = (int64_t)(x)})
/* Exact in every form: AFE_FIXED(1500, 3) is 1.500. */
#define AFE_FIXED(x, n) ((afe_value){AFE_VALUE_INTEGER, .integer = (x), .decimals = (n)})
/* NaN and the infinities count as null. */
#define AFE_REAL(x) ((afe_value){AFE_VALUE_REAL, .real = (x)})
/* NULL counts as null. */
#define AFE_STRING(x) ((afe_value){AFE_VALUE_STRING, .string = (x)})
/* A list of numbers in JSON, and pairs of hexadecimal digits in the other forms. */
#define AFE_BYTES(x, n) ((afe_value){AFE_VALUE_BYTES, .bytes = (x), .byte_count = (n)})

/* How text and HTML write a value. JSON has it in full. */
typedef enum afe_notation {
    AFE_GENERAL,  /* a real to `digits` significant digits, or to 6 */
    AFE_DECIMALS, /* a real with `digits` after the point */
    AFE_HEX,      /* an integer as 0x and at least `digits` digits */
    AFE_PREFIXED, /* a real with the SI prefix that suits it, as in 40 MHz */
    AFE_WRAPPED   /* a string that is broken into lines even off a terminal */
} afe_notation;

/* The key and the unit must outlive the report. */
typedef struct afe_field {
    const char *key;   /* NULL keeps the value out of JSON */
    const char *label; /* NULL keeps it out of text and HTML; "" shows it without a name */
    const char *unit;
    afe_notation notation;
    int digits;
    int width; /* the least that a table's column has in text */
} afe_field;

/* The members in their order, as many as are needed. */
#define AFE_FIELD(...) ((afe_field){.key = __VA_ARGS__})

static inline bool afe_value_is_known(const afe_value *value)
{
    if (value->type == AFE_VALUE_REAL)
        return isfinite(value->real);
    if (value->type == AFE_VALUE_STRING)
        return value->string != NULL;
    return value->type != AFE_VALUE_ABSENT && value->type != AFE_VALUE_NULL;
}

typedef struct afe_value_text {
    char text[2048];
} afe_value_text;

/* Without the unit, unless the notation is AFE_PREFIXED. The result may lie in `buffer`. */
const char *afe_format_value(const afe_field *field, const afe_value *value,
                             afe_value_text *buffer);

#endif
