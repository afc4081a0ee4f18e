#include "model/phrases.h"

#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static void append(afe_phrases *phrases, const char *text, bool is_new)
{
    char *end = phrases->text + strlen(phrases->text);
    const char *last = phrases->text + sizeof phrases->text - 1;

    for (const char *c = is_new && end > phrases->text ? ", " : ""; *c && end < last;)
        *end++ = *c++;
    while (*text && end < last)
        *end++ = *text++;
    *end = '\0';
}

void afe_phrase(afe_phrases *phrases, const char *format, ...)
{
    char text[sizeof phrases->text];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    append(phrases, text, true);
}

char *afe_put_fixed(char *to, int64_t units, unsigned decimals)
{
    char reversed[AFE_FIXED_LENGTH];
    unsigned count = 0;

    if (units < 0)
        *to++ = '-';
    for (uint64_t left = units < 0 ? -(uint64_t)units : (uint64_t)units;
         left > 0 || count <= decimals; left /= 10)
        reversed[count++] = (char)('0' + left % 10);
    while (count > 0) {
        if (count == decimals)
            *to++ = '.';
        *to++ = reversed[--count];
    }
    return to;
}

static void append_number(afe_phrases *phrases, double units, unsigned decimals, bool is_new)
{
    char text[AFE_FIXED_LENGTH];

    *afe_put_fixed(text, llrint(units), decimals) = '\0';
    append(phrases, text, is_new);
}

void afe_phrase_gain(afe_phrases *phrases, double gain)
{
    append_number(phrases, gain * 1000, 3, true);
    append(phrases, " V/V (", false);
    append_number(phrases, 2000 * log10(gain), 2, false);
    append(phrases, " dB)", false);
}

void afe_phrase_offset(afe_phrases *phrases, double offset_v)
{
    append(phrases, offset_v < 0 ? "-" : "+", true);
    append_number(phrases, fabs(offset_v) * 1e4, 1, false);
    append(phrases, " mV", false);
}
