/* A command: its help, its options, and the tool that takes the request which they fill. */
#ifndef AFEKIT_COMMAND_COMMAND_H
#define AFEKIT_COMMAND_COMMAND_H

#include "command/option.h"
#include "tools/common/job.h"

typedef struct afe_command {
    const char *name;
    const char *summary;     /* a phrase, for the list of commands */
    const char *usage;       /* this and the next two are the parts of --help, in whole lines */
    const char *description; /* before the options */
    const char *examples;    /* after them */

    size_t request_size;               /* the request starts zeroed */
    const afe_command_option *options; /* ends with a zeroed row; --json and --help are added */
    afe_command_option operand;        /* for the words that are no option, if it takes any */
    bool (*tool)(const void *request, afe_job *job, afe_error *error);

    /* The tool's own work goes to standard output: text goes to standard error, and no JSON. */
    bool streams_to_stdout;
} afe_command;

extern const afe_command afe_capture_command;
extern const afe_command afe_check_command;
extern const afe_command afe_chips_command;
extern const afe_command afe_clocks_command;
extern const afe_command afe_digitize_command;
extern const afe_command afe_doctor_command;
extern const afe_command afe_emulate_command;
extern const afe_command afe_link_command;
extern const afe_command afe_measure_command;
extern const afe_command afe_regs_command;
extern const afe_command afe_scan_command;

#endif
