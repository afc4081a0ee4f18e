#include "cli/option.h"

#include "base/quantity.h"
#include "sim/config.h"
#include "tools/common/job.h"

#include <inttypes.h>
#include <string.h>

bool cli_parse_flag(const cli_option *option, const char *text, void *field, afe_error *error)
{
    (void)option, (void)text, (void)error;
    *(bool *)field = true;
    return true;
}

bool cli_parse_string(const cli_option *option, const char *text, void *field, afe_error *error)
{
    (void)option, (void)error;
    *(const char **)field = text;
    return true;
}

bool cli_parse_sole(const cli_option *option, const char *text, void *field, afe_error *error)
{
    if (*(const char **)field)
        return afe_fail(error, "'%s' is a second %s", text, option->second);
    return cli_parse_string(option, text, field, error);
}

bool cli_parse_assignment(const cli_option *option, const char *text, void *field, afe_error *error)
{
    (void)option;
    return afe_assignments_add(field, text, error);
}

bool cli_parse_list(const cli_option *option, const char *text, void *field, afe_error *error)
{
    afe_assignments *list = field;

    if (list->count == AFE_MAX_ASSIGNMENTS)
        return afe_fail(error, "--%s is given more than %d times", option->name,
                        AFE_MAX_ASSIGNMENTS);
    list->items[list->count++] = text;
    return true;
}

static void store_whole(const cli_option *option, uint64_t whole, void *field)
{
    const uint32_t narrow = (uint32_t)whole;

    if (option->size == sizeof narrow)
        memcpy(field, &narrow, sizeof narrow);
    else
        memcpy(field, &whole, sizeof whole);
}

bool cli_parse_whole(const cli_option *option, const char *text, void *field, afe_error *error)
{
    uint64_t whole = 0;

    if (!afe_parse_whole(text, option->most, &whole, error))
        return false;
    store_whole(option, whole, field);
    return true;
}

bool cli_parse_count(const cli_option *option, const char *text, void *field, afe_error *error)
{
    uint64_t count = 0;

    if (!afe_parse_whole(text, option->most, &count, error) || count < option->least)
        return afe_fail(error,
                        "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                        option->name, option->least, option->most, text);
    store_whole(option, count, field);
    return true;
}

bool cli_parse_rate(const cli_option *option, const char *text, void *field, afe_error *error)
{
    double *rate_hz = field;

    return afe_parse_quantity(text, "Hz", rate_hz, error) &&
           ((*rate_hz >= 1 && *rate_hz <= 1e12) ||
            afe_fail(error, "--%s takes 1 Hz to 1000 GHz, not '%s'%s", option->name, text,
                     strchr(text, 'm') ? "; m is milli, and M is mega" : ""));
}

bool cli_parse_optional_whole(const cli_option *option, const char *text, void *field,
                              afe_error *error)
{
    uint64_t whole = 0;

    if (!afe_parse_whole(text, option->most, &whole, error))
        return false;
    *(afe_optional *)field = (afe_optional){true, (double)whole};
    return true;
}

bool cli_parse_optional_quantity(const cli_option *option, const char *text, void *field,
                                 afe_error *error)
{
    afe_optional *quantity = field;

    quantity->is_given = true;
    return afe_parse_quantity(text, option->unit, &quantity->value, error);
}
