/* A table may have millions of integers, so they are written without printf. */
#include "report/value.h"

#include "base/quantity.h"

#include <stdio.h>

enum { USUAL_DIGITS = 6 };

static const char digit_names[] = "0123456789ABCDEF";

/* This and the next write backwards from `end`, and return where the text starts. */
static const char *format_decimal(const afe_value *value, char *end)
{
    uint64_t rest = value->integer < 0 ? -(uint64_t)value->integer : (uint64_t)value->integer;

    for (unsigned place = 0; rest > 0 || place <= value->decimals; place++, rest /= 10) {
        if (place > 0 && place == value->decimals)
            *--end = '.';
        *--end = digit_names[rest % 10];
    }
    if (value->integer < 0)
        *--end = '-';
    return end;
}

static const char *format_hex(uint64_t rest, int digits, char *end)
{
    do {
        *--end = digit_names[rest % 16];
        rest /= 16;
    } while (--digits > 0 || rest > 0);
    *--end = 'x';
    *--end = '0';
    return end;
}

static const char *format_bytes(const afe_value *value, afe_value_text *buffer)
{
    char *end = buffer->text;

    for (size_t i = 0; i < value->byte_count && i < sizeof buffer->text / 3; i++) {
        if (i > 0)
            *end++ = ' ';
        *end++ = digit_names[value->bytes[i] / 16];
        *end++ = digit_names[value->bytes[i] % 16];
    }
    *end = '\0';
    return buffer->text;
}

static const char *format_real(const afe_field *field, double real, afe_value_text *buffer)
{
    const int digits = field->digits > 0 ? field->digits : USUAL_DIGITS;

    if (field->notation == AFE_PREFIXED)
        snprintf(buffer->text, sizeof buffer->text, "%s",
                 afe_format_quantity(real, field->unit).text);
    else if (field->notation == AFE_DECIMALS)
        snprintf(buffer->text, sizeof buffer->text, "%.*f", field->digits, real);
    else
        snprintf(buffer->text, sizeof buffer->text, "%.*g", digits, real);
    return buffer->text;
}

const char *afe_format_value(const afe_field *field, const afe_value *value, afe_value_text *buffer)
{
    char *end = &buffer->text[sizeof buffer->text - 1];

    if (!afe_value_is_known(value))
        return "";
    switch (value->type) {
    case AFE_VALUE_BOOLEAN:
        return value->boolean ? "yes" : "no";
    case AFE_VALUE_INTEGER:
        *end = '\0';
        return field->notation == AFE_HEX ? format_hex((uint64_t)value->integer, field->digits, end)
                                          : format_decimal(value, end);
    case AFE_VALUE_REAL:
        return format_real(field, value->real, buffer);
    case AFE_VALUE_BYTES:
        return format_bytes(value, buffer);
    default:
        return value->string;
    }
}
