#include "cli/parser.h"
#include "cli/run.h"
#include "command/commands.h"
#include "model/cpu.h"

#include <afekit/version.h>

#include <stdlib.h>
#include <string.h>

static void print_usage(FILE *stream)
{
    fputs("afekit: drivers, models and diagnostics for CCD and CIS front ends\n\n"
          "usage: afekit COMMAND [ARGUMENT]...\n\n",
          stream);
    for (const afe_command *const *command = afe_commands; *command; command++)
        fprintf(stream, "  %-8s %s\n", (*command)->name, (*command)->summary);
    fputs(
        "\n'afekit COMMAND --help' explains a command, and 'afekit --version' gives the version.\n"
        "Exit status: 0 done, 1 done with errors among the findings, 2 could not run.\n",
        stream);
}

/* The library takes the best that it can. A user who asks for another is told. */
static bool check_cpu(afe_error *error)
{
    const char *wanted = getenv("AFEKIT_CPU");

    if (!wanted || !*wanted || strcmp(wanted, afe_cpu_names[afe_chosen_cpu()]) == 0)
        return true;
    afe_error_set(error, "AFEKIT_CPU is '%s', and this machine has", wanted);
    for (afe_cpu cpu = 0; cpu <= afe_best_cpu(); cpu++)
        afe_error_append(error, "%s %s", cpu > 0 ? "," : "", afe_cpu_names[cpu]);
    return false;
}

static int dispatch(int argc, char **argv, afe_error *error)
{
    const char *word = argv[1];
    const bool wants_help = !strcmp(word, "help") || !strcmp(word, "--help") || !strcmp(word, "-h");

    if (strcmp(word, "--version") == 0) {
        puts("afekit " AFE_VERSION_STRING);
        return EXIT_DONE;
    }
    if (wants_help && argc == 2) {
        print_usage(stdout);
        return EXIT_DONE;
    }

    const afe_command *command = afe_find_command(wants_help ? argv[2] : word, error);
    if (!command || !check_cpu(error))
        return EXIT_CANNOT_RUN;
    if (!wants_help)
        return cli_run_command(command, argc - 1, argv + 1, error);
    cli_print_help(command);
    return EXIT_DONE;
}

int main(int argc, char **argv)
{
    afe_error error = {""};

    if (argc < 2) {
        print_usage(stderr);
        return EXIT_CANNOT_RUN;
    }

    return cli_finish("afekit", dispatch(argc, argv, &error), &error);
}
