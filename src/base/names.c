#include "base/names.h"

#include <ctype.h>
#include <string.h>

enum { MAX_COMPARED_LENGTH = 40 };

static int fold_case(char letter)
{
    return letter == '-' ? '_' : tolower((unsigned char)letter);
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The Levenshtein distance, computed one row of its matrix at a time. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t b_length = smaller(strlen(b), MAX_COMPARED_LENGTH);
    size_t row[MAX_COMPARED_LENGTH + 1];

    for (size_t j = 0; j <= b_length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= b_length; j++) {
            const size_t replaced = diagonal + (fold_case(*a) != fold_case(b[j - 1]));
            diagonal = row[j];
            row[j] = smaller(replaced, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[b_length];
}

void afe_names_add(afe_names *names, const char *name)
{
    if (names->count < AFE_MAX_NAMES)
        names->items[names->count++] = name;
}

bool afe_names_equal(const char *a, const char *b)
{
    while (*a && fold_case(*a) == fold_case(*b)) {
        a++;
        b++;
    }
    return *a == '\0' && *b == '\0';
}

bool afe_names_find(const afe_names *names, const char *what, const char *name, size_t *index,
                    afe_error *error)
{
    const char *nearest = NULL;
    size_t nearest_distance = (strlen(name) + 2) / 3 + 1;

    for (size_t i = 0; i < names->count; i++) {
        if (!names->items[i])
            continue;
        if (afe_names_equal(name, names->items[i])) {
            *index = i;
            return true;
        }
        const size_t distance = edit_distance(name, names->items[i]);
        if (distance < nearest_distance) {
            nearest = names->items[i];
            nearest_distance = distance;
        }
    }
    if (nearest)
        return afe_fail(error, "unknown %s '%s'; did you mean '%s'?", what, name, nearest);

    const char *separator = "; choose from ";
    afe_error_set(error, "unknown %s '%s'", what, name);
    for (size_t i = 0; i < names->count; i++) {
        if (!names->items[i])
            continue;
        afe_error_append(error, "%s%s", separator, names->items[i]);
        separator = ", ";
    }
    return false;
}
