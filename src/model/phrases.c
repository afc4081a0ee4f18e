#include "model/phrases.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void afe_phrase(afe_phrases *phrases, const char *format, ...)
{
    size_t used = strlen(phrases->text);
    va_list arguments;

    snprintf(phrases->text + used, sizeof phrases->text - used, "%s", used > 0 ? ", " : "");
    used = strlen(phrases->text);
    va_start(arguments, format);
    vsnprintf(phrases->text + used, sizeof phrases->text - used, format, arguments);
    va_end(arguments);
}

void afe_phrase_gain(afe_phrases *phrases, double gain)
{
    afe_phrase(phrases, "%.3f V/V (%.2f dB)", gain, 20 * log10(gain));
}
