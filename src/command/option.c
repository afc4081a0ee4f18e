#include "command/option.h"

#include "base/quantity.h"
#include "sim/config.h"
#include "tools/common/job.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

size_t afe_unfold_options(const afe_command_option *table, afe_command_option *list)
{
    size_t count = 0;

    for (const afe_command_option *row = table; row->name || row->group; row++) {
        if (row->name)
            list[count++] = *row;
        for (const afe_command_option *shared = row->group; shared && shared->name; shared++) {
            list[count] = *shared;
            list[count++].offset += row->offset;
        }
    }
    assert(count <= AFE_MOST_OPTIONS);
    return count;
}

bool afe_take_flag(const afe_command_option *option, const char *text, void *field,
                   afe_error *error)
{
    (void)option, (void)text, (void)error;
    *(bool *)field = true;
    return true;
}

bool afe_take_string(const afe_command_option *option, const char *text, void *field,
                     afe_error *error)
{
    (void)option, (void)error;
    *(const char **)field = text;
    return true;
}

bool afe_take_sole(const afe_command_option *option, const char *text, void *field,
                   afe_error *error)
{
    if (*(const char **)field)
        return afe_fail(error, "'%s' is a second %s", text, option->second);
    return afe_take_string(option, text, field, error);
}

bool afe_take_assignment(const afe_command_option *option, const char *text, void *field,
                         afe_error *error)
{
    (void)option;
    return afe_assignments_add(field, text, error);
}

bool afe_take_list(const afe_command_option *option, const char *text, void *field,
                   afe_error *error)
{
    afe_assignments *list = field;

    if (list->count == AFE_MAX_ASSIGNMENTS)
        return afe_fail(error, AFE_ARG("%s") " is given more than %d times", option->name,
                                       AFE_MAX_ASSIGNMENTS);
    list->items[list->count++] = text;
    return true;
}

static void store_whole(const afe_command_option *option, uint64_t whole, void *field)
{
    const uint32_t narrow = (uint32_t)whole;

    if (option->size == sizeof narrow)
        memcpy(field, &narrow, sizeof narrow);
    else
        memcpy(field, &whole, sizeof whole);
}

bool afe_take_whole(const afe_command_option *option, const char *text, void *field,
                    afe_error *error)
{
    uint64_t whole = 0;

    if (!afe_parse_whole(text, option->most, &whole, error))
        return false;
    store_whole(option, whole, field);
    return true;
}

bool afe_take_count(const afe_command_option *option, const char *text, void *field,
                    afe_error *error)
{
    uint64_t count = 0;

    if (!afe_parse_whole(text, option->most, &count, error) || count < option->least)
        return afe_fail(error, AFE_ARG("%s") " takes a whole number from %" PRIu64 " to %" PRIu64
                                             ", not '%s'",
                                       option->name, option->least, option->most, text);
    store_whole(option, count, field);
    return true;
}

bool afe_take_rate(const afe_command_option *option, const char *text, void *field,
                   afe_error *error)
{
    double *rate_hz = field;

    return afe_parse_quantity(text, "Hz", rate_hz, error) &&
           ((*rate_hz >= 1 && *rate_hz <= 1e12) ||
            afe_fail(error, AFE_ARG("%s") " takes 1 Hz to 1000 GHz, not '%s'%s", option->name, text,
                                    strchr(text, 'm') ? "; m is milli, and M is mega" : ""));
}

bool afe_take_optional_whole(const afe_command_option *option, const char *text, void *field,
                             afe_error *error)
{
    uint64_t whole = 0;

    if (!afe_parse_whole(text, option->most, &whole, error))
        return false;
    *(afe_optional *)field = (afe_optional){true, (double)whole};
    return true;
}

bool afe_take_optional_quantity(const afe_command_option *option, const char *text, void *field,
                                afe_error *error)
{
    afe_optional *quantity = field;

    quantity->is_given = true;
    return afe_parse_quantity(text, option->unit, &quantity->value, error);
}
