/* Parses a command's words, runs it, and reports how it ended. */
#include "base/names.h"
#include "base/quantity.h"
#include "cli/cli.h"

#include <ctype.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

bool cli_take_rate(const char *option, const char *text, double *rate_hz, afe_error *error)
{
    return afe_parse_quantity(text, "Hz", rate_hz, error) &&
           ((*rate_hz >= 1 && *rate_hz <= 1e12) ||
            afe_fail(error, "%s takes 1 Hz to 1000 GHz, not '%s'%s", option, text,
                     strchr(text, 'm') ? "; m is milli, and M is mega" : ""));
}

bool cli_take_count(const char *option, const char *text, uint64_t least, uint64_t most,
                    uint64_t *count, afe_error *error)
{
    return (afe_parse_whole(text, most, count, error) && *count >= least) ||
           afe_fail(error, "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                    option, least, most, text);
}

static bool reject_option(const cli_command *command, const char *word, afe_error *error)
{
    afe_names names = {0};
    char name[64];
    size_t index = 0;

    if (strncmp(word, "--", 2) != 0)
        return afe_fail(error, "unknown option '-%c'; see --help", optopt);
    for (const struct option *option = command->options; option->name; option++)
        afe_names_add(&names, option->name);
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word + 2, "="), word + 2);
    if (afe_names_find(&names, "option", name, &index, error))
        afe_error_set(error, "'%s' should be '--%s'", word, names.items[index]);
    return false;
}

/* The leading "-" keeps the words in their order, and the ":" keeps getopt from printing. */
static bool parse(const cli_command *command, void *state, int argc, char **argv, bool *wants_help,
                  afe_error *error)
{
    char short_options[32];
    int option = 0;

    snprintf(short_options, sizeof short_options, "-:h%s", command->short_options);
    while ((option = getopt_long(argc, argv, short_options, command->options, NULL)) != -1) {
        *wants_help = option == 'h';
        if (*wants_help)
            return true;
        if (option == ':')
            return afe_fail(error, "%s needs a value", argv[optind - 1]);
        if (option == '?')
            return reject_option(command, argv[optind - 1], error);
        if (!command->take(state, option, optarg, error))
            return false;
    }
    for (; optind < argc; optind++) {
        if (!command->take(state, CLI_OPERAND, argv[optind], error))
            return false;
    }
    return true;
}

int cli_run_old_command(const cli_command *command, int argc, char **argv, afe_error *error)
{
    void *state = calloc(1, command->state_size);
    bool wants_help = false;
    int status = EXIT_CANNOT_RUN;

    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is reported like a full disk */
    cli_json_begin();
    if (!state) {
        afe_error_set(error, "out of memory");
    } else if (parse(command, state, argc, argv, &wants_help, error)) {
        status = wants_help ? EXIT_DONE : command->run(state, error);
        if (wants_help)
            fputs(command->help, stdout);
    }
    free(state);
    return status;
}

