/* A summary's named lines, for the terminal and for a report alike. */
#include "cli/cli.h"
#include "format/html.h"

#include <stdarg.h>
#include <string.h>

void cli_set_fact(cli_fact *fact, const char *name, const char *format, ...)
{
    va_list arguments;

    fact->name = name;
    va_start(arguments, format);
    vsnprintf(fact->value, sizeof fact->value, format, arguments);
    va_end(arguments);
}

void cli_extend_fact(cli_fact *fact, const char *separator, const char *format, ...)
{
    char more[sizeof fact->value];
    const size_t length = strlen(fact->value);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(more, sizeof more, format, arguments);
    va_end(arguments);
    snprintf(fact->value + length, sizeof fact->value - length, "%s%s", length ? separator : "",
             more);
}

void cli_print_facts(FILE *stream, const cli_fact *facts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        fprintf(stream, "  %-15s %s\n", facts[i].name, facts[i].value);
}

void cli_html_facts(FILE *page, const cli_fact *facts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        afe_html_fact(page, facts[i].name, facts[i].value);
}
