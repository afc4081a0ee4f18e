#include "tools/common/name_list.h"

#include "base/quantity.h"
#include "model/part.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A name, split around its last number: "bus[12]" is "bus[", 12 and "]". */
typedef struct numbered_name {
    const char *stem;
    int stem_length;
    long number;
    int digits; /* as written, if it has leading zeros; else 1 */
    const char *suffix;
} numbered_name;

static bool split_name(const char *name, numbered_name *split)
{
    const char *end = name + strlen(name);

    while (end > name && !isdigit((unsigned char)end[-1]))
        end--;
    const char *start = end;
    while (start > name && isdigit((unsigned char)start[-1]))
        start--;
    *split = (numbered_name){.stem = name,
                             .stem_length = (int)(start - name),
                             .number = strtol(start, NULL, 10),
                             .digits = *start == '0' ? (int)(end - start) : 1,
                             .suffix = end};
    return start < end;
}

/* The place for one more name, or NULL if the list is full. */
static char *append(afe_name_list *list, afe_error *error)
{
    if (list->count < AFE_MAX_LISTED_NAMES)
        return list->names[list->count++];
    afe_error_set(error, "a list has at most %d names", AFE_MAX_LISTED_NAMES);
    return NULL;
}

/* The last name may leave out the start of its stem, as in "!D7..D0" and "Channel 7..0". */
static bool add_range(afe_name_list *list, const char *first, const char *last, afe_error *error)
{
    numbered_name from;
    numbered_name to;

    if (!split_name(first, &from) || !split_name(last, &to) || to.stem_length > from.stem_length ||
        strncasecmp(from.stem + from.stem_length - to.stem_length, to.stem,
                    (size_t)to.stem_length) != 0)
        return afe_fail(error, "the ends of a range differ only by their numbers, as in D7..D0");
    for (long number = from.number;; number += from.number < to.number ? 1 : -1) {
        char *name = append(list, error);
        if (!name)
            return false;
        snprintf(name, AFE_LISTED_NAME_SIZE, "%.*s%0*ld%s", from.stem_length, from.stem,
                 from.digits > to.digits ? from.digits : to.digits, number, from.suffix);
        if (number == to.number)
            return true;
    }
}

static bool add_item(afe_name_list *list, char *item, afe_error *error)
{
    char *dots = strstr(item, "..");
    char *bracket = strrchr(item, '[');
    char *colon = bracket ? strchr(bracket, ':') : NULL;

    if (colon) { /* "D[7:0]" becomes "D7" and "0]" */
        *colon = '\0';
        memmove(bracket, bracket + 1, strlen(bracket));
        return add_range(list, item, colon + 1, error);
    }
    if (dots) {
        *dots = '\0';
        return add_range(list, item, dots + strlen(".."), error);
    }

    char *name = append(list, error);
    if (name)
        snprintf(name, AFE_LISTED_NAME_SIZE, "%s", item);
    return name != NULL;
}

bool afe_expand_names(const char *text, afe_name_list *list, afe_error *error)
{
    list->count = 0;
    while (*text) {
        char item[AFE_LISTED_NAME_SIZE];
        const size_t length = strcspn(text, ",");

        snprintf(item, sizeof item, "%.*s", (int)length, text);
        if (!add_item(list, item, error))
            return false;
        text += length + strspn(text + length, ", ");
    }
    return true;
}

bool afe_parse_pin_delay(const char *text, afe_name_list *pins, int64_t *delay_ps, afe_error *error)
{
    const double longest_s = 100e-6;
    char names[256];
    double delay_s = 0;

    snprintf(names, sizeof names, "%.*s", (int)strcspn(text, "="), text);
    if (!afe_expand_names(names, pins, error) ||
        !afe_parse_quantity(strchr(text, '=') + 1, "s", &delay_s, error))
        return false;
    if (!(delay_s >= 0 && delay_s <= longest_s))
        return afe_fail(error, "a delay is from 0 to 100 us; give it with its unit, as in 12ns");
    *delay_ps = afe_seconds_to_ps(delay_s);
    return true;
}
