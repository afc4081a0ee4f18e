#include "base/quantity.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const struct prefix {
    const char *symbol;
    int exponent;
} prefixes[] = {
    {"G", 9},  {"M", 6},   {"k", 3}, {"", 0},          {"m", -3},        {"u", -6},
    {"n", -9}, {"p", -12}, {"K", 3}, {"\xC2\xB5", -6}, {"\xCE\xBC", -6}, /* micro sign, mu */
};

/* Indices into `prefixes`. Those from PRINTED_PREFIXES on are only read. */
enum { NO_PREFIX = 3, PRINTED_PREFIXES = 8 };

static int radix_of(const char *text)
{
    if (strncasecmp(text, "0x", 2) == 0)
        return 16;
    return strncasecmp(text, "0b", 2) == 0 ? 2 : 10;
}

bool afe_parse_whole(const char *text, uint64_t max, uint64_t *value, afe_error *error)
{
    const int radix = radix_of(text);
    const char *digits = radix == 10 ? text : text + 2;
    const size_t length = strlen(digits);
    const char *allowed = radix == 2 ? "01" : "0123456789";

    if (length == 0 || strspn(digits, radix == 16 ? "0123456789abcdefABCDEF" : allowed) != length) {
        const bool bare_hex =
            radix == 10 && length > 0 && strspn(digits, "0123456789abcdefABCDEF") == length;
        return afe_fail(error, "'%s' is not a whole number%s", text,
                        bare_hex ? "; hexadecimal starts with 0x" : "");
    }
    errno = 0;
    *value = strtoull(digits, NULL, radix);
    if (errno == ERANGE || *value > max)
        return afe_fail(error, "%s is too large; the most is %" PRIu64 " (0x%" PRIX64 ")", text,
                        max, max);
    return true;
}

/* Dividing by an exact power of ten keeps 3300mV equal to 3.3. */
static double times_power_of_ten(double value, int exponent)
{
    return exponent < 0 ? value / pow(10, -exponent) : value * pow(10, exponent);
}

static bool apply_suffix(const char *suffix, const char *unit, double *value)
{
    if (*unit == '\0' && strcmp(suffix, "%") == 0) {
        *value /= 100;
        return true;
    }
    for (size_t i = 0; i < sizeof prefixes / sizeof prefixes[0]; i++) {
        const size_t length = strlen(prefixes[i].symbol);
        if (strncmp(suffix, prefixes[i].symbol, length) == 0 &&
            (suffix[length] == '\0' || strcasecmp(suffix + length, unit) == 0)) {
            *value = times_power_of_ten(*value, prefixes[i].exponent);
            return true;
        }
    }
    return false;
}

bool afe_parse_quantity(const char *text, const char *unit, double *value, afe_error *error)
{
    if (radix_of(text) != 10) {
        uint64_t whole = 0;
        const bool parsed = afe_parse_whole(text, UINT64_MAX, &whole, error);
        *value = (double)whole;
        return parsed;
    }

    char *end = NULL;
    *value = strtod(text, &end);
    if (end == text || !isfinite(*value))
        return afe_fail(error, "'%s' is not a number", text);
    if (*end == ',')
        return afe_fail(error, "'%s' has a comma; write decimals with a point", text);
    while (isspace((unsigned char)*end))
        end++;
    if (apply_suffix(end, unit, value))
        return true;
    return *unit ? afe_fail(error, "'%s' is not a value in %s", text, unit)
                 : afe_fail(error, "'%s' is not a plain number", text);
}

afe_quantity_text afe_format_quantity(double value, const char *unit)
{
    afe_quantity_text result;

    if (!unit || *unit == '\0') {
        snprintf(result.text, sizeof result.text, "%.10g", value);
        return result;
    }

    const bool plain = value == 0 || strcmp(unit, "dB") == 0 || strcmp(unit, "LSB") == 0;
    size_t i = plain ? NO_PREFIX : 0;
    /* From 0.99995 on, four digits round up to 1. */
    while (!plain && i + 1 < PRINTED_PREFIXES &&
           fabs(value) < times_power_of_ten(0.99995, prefixes[i].exponent))
        i++;
    snprintf(result.text, sizeof result.text, "%.4g %s%s",
             times_power_of_ten(value, -prefixes[i].exponent), prefixes[i].symbol, unit);
    return result;
}
