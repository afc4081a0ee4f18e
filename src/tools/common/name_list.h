/* Lists of pins or channels in short form: "D7..D0", "D[7:0]", "Channel 3..0" or "D9,D7..D5". */
#ifndef AFEKIT_TOOLS_COMMON_NAME_LIST_H
#define AFEKIT_TOOLS_COMMON_NAME_LIST_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

enum { AFE_MAX_LISTED_NAMES = 64, AFE_LISTED_NAME_SIZE = 128 };

typedef struct afe_name_list {
    char names[AFE_MAX_LISTED_NAMES][AFE_LISTED_NAME_SIZE];
    size_t count;
} afe_name_list;

/* The names come in the order of the text, and a range may run up or down. */
bool afe_expand_names(const char *text, afe_name_list *list, afe_error *error);

/* Reads a list of pins with their delay, such as "PHI1,PHI2=20ns". The text must have an '='. */
bool afe_parse_pin_delay(const char *text, afe_name_list *pins, int64_t *delay_ps,
                         afe_error *error);

#endif
