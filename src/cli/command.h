/* A command: its help, its options, and the tool that takes the request which they fill. */
#ifndef AFEKIT_CLI_COMMAND_H
#define AFEKIT_CLI_COMMAND_H

#include "cli/option.h"
#include "tools/common/job.h"

typedef struct cli_command {
    const char *name;
    const char *summary;     /* a phrase, for the list of commands */
    const char *usage;       /* this and the next two are the parts of --help, in whole lines */
    const char *description; /* before the options */
    const char *examples;    /* after them */

    size_t request_size;       /* the request starts zeroed */
    const cli_option *options; /* ends with a zeroed row; --json and --help are added */
    cli_option operand;        /* for the words that are no option, if it takes any */
    bool (*tool)(const void *request, afe_job *job, afe_error *error);

    /* The tool's own work goes to standard output: text goes to standard error, and no JSON. */
    bool streams_to_stdout;
} cli_command;

extern const cli_command cli_capture;
extern const cli_command cli_check;
extern const cli_command cli_chips;
extern const cli_command cli_clocks;
extern const cli_command cli_digitize;
extern const cli_command cli_doctor;
extern const cli_command cli_emulate;
extern const cli_command cli_link;
extern const cli_command cli_measure;
extern const cli_command cli_regs;
extern const cli_command cli_scan;

#endif
