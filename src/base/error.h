/* Why a hosted call failed, as one line for the user. */
#ifndef AFEKIT_BASE_ERROR_H
#define AFEKIT_BASE_ERROR_H

#include "base/argument.h"

#include <stdbool.h>

#define AFE_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

typedef struct afe_error {
    char text[1024];
} afe_error;

AFE_PRINTF(2) void afe_error_set(afe_error *error, const char *format, ...);
AFE_PRINTF(2) void afe_error_append(afe_error *error, const char *format, ...);

/* Puts "subject: " in front. */
void afe_error_prefix(afe_error *error, const char *subject);

/* For `return afe_fail(...)`. A macro, so that analysers see that it is false. */
#define afe_fail(error, ...) (afe_error_set(error, __VA_ARGS__), false)
#define afe_fail_memory(error) afe_fail(error, "out of memory")

#endif
