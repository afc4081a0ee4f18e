/* What the commands that write files have in common. */
#include "cli/cli.h"

#include <string.h>

bool cli_is_stdout(const char *name)
{
    return name && strcmp(name, "-") == 0;
}

bool cli_check_outputs(const char *first, const char *second, bool json, afe_error *error)
{
    if (cli_is_stdout(first) + cli_is_stdout(second) + json > 1)
        return afe_fail(error, "only one of the files and --json can use standard output");
    return !(first && second && afe_same_file(first, second)) ||
           afe_fail(error, "two outputs cannot both go to %s", second);
}

bool cli_spare_input(const char *input, const char *first, const char *second, afe_error *error)
{
    return !(input && ((first && afe_same_file(input, first)) ||
                       (second && afe_same_file(input, second)))) ||
           afe_fail(error, "%s is the input; choose another name for the output", input);
}

FILE *cli_summary_stream(const char *first, const char *second)
{
    return cli_is_stdout(first) || cli_is_stdout(second) ? stderr : stdout;
}

bool cli_open_trace(afe_output *output, const char *name, afe_vcd_writer **writer, afe_error *error)
{
    if (!name)
        return true;
    if (!afe_output_open(output, name, error))
        return false;
    *writer = afe_vcd_create(output->draft, error);
    return *writer || afe_output_fail(output, error);
}

static bool commit(afe_output *const *outputs, size_t count, bool streams, afe_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (outputs[i]->is_stream == streams && !afe_output_commit(outputs[i], error))
            return false;
    }
    return true;
}

int cli_deliver(afe_output *const *outputs, size_t count,
                int (*summarize)(void *context, afe_error *error), void *context, afe_error *error)
{
    if (cli_interrupted())
        afe_error_set(error, "interrupted");
    if (cli_interrupted() || !commit(outputs, count, true, error))
        return EXIT_CANNOT_RUN;

    const int status = summarize(context, error);
    return status != EXIT_CANNOT_RUN && cli_flush(error) && commit(outputs, count, false, error)
               ? status
               : EXIT_CANNOT_RUN;
}
