/* Looks a name up in any letter case, and suggests a correction for an unknown one. */
#ifndef AFEKIT_BASE_NAMES_H
#define AFEKIT_BASE_NAMES_H

#include "base/error.h"

#include <stddef.h>

#define AFE_MAX_NAMES 96

typedef struct afe_names {
    const char *items[AFE_MAX_NAMES];
    size_t count;
} afe_names;

/* A NULL name takes up an index, but never matches and is never suggested. */
void afe_names_add(afe_names *names, const char *name);

/* Ignores letter case, and treats '-' and '_' as the same. */
bool afe_names_equal(const char *a, const char *b);

/* `what` is a noun, such as "chip". The error suggests a near miss, or else lists the names. */
bool afe_names_find(const afe_names *names, const char *what, const char *name, size_t *index,
                    afe_error *error);

#endif
