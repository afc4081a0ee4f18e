/* What the commands share. */
#ifndef AFEKIT_CLI_CLI_H
#define AFEKIT_CLI_CLI_H

#include "cli/run.h"
#include "cli/terminal.h"
#include "format/output.h"
#include "format/vcd_write.h"
#include "model/findings.h"

#include <getopt.h>
#include <jansson.h>
#include <stdio.h>

/* What getopt_long gives for a word that is no option. */
enum { CLI_OPERAND = 1, CLI_FIRST_LONG_OPTION = 256 };

int cli_run_old_command(const cli_command *command, int argc, char **argv, afe_error *error);
bool cli_take_rate(const char *option, const char *text, double *rate_hz, afe_error *error);

bool cli_take_count(const char *option, const char *text, uint64_t least, uint64_t most,
                    uint64_t *count, afe_error *error);

/* terminal.c */
typedef enum cli_colour { CLI_PLAIN, CLI_RED, CLI_YELLOW } cli_colour;
const char *cli_paint(FILE *stream, cli_colour colour);

/* Shown on a terminal, once the work has taken a while. */
void cli_progress(const char *what, size_t done, size_t total);

/* After this, Ctrl-C and its kin only set a flag, so that drafts can be removed. */
void cli_catch_interrupts(void);
bool cli_interrupted(void);
bool cli_should_continue(void); /* the opposite */

/* outputs.c; a name may be NULL. */
bool cli_is_stdout(const char *name);
bool cli_check_outputs(const char *first, const char *second, bool json, afe_error *error);
bool cli_spare_input(const char *input, const char *first, const char *second, afe_error *error);
FILE *cli_summary_stream(const char *first, const char *second);
bool cli_open_trace(afe_output *output, const char *name, afe_vcd_writer **writer,
                    afe_error *error);

/* Does all that can still fail, the summary included, before a file takes its place. Returns the
 * exit status. */
int cli_deliver(afe_output *const *outputs, size_t count,
                int (*summarize)(void *context, afe_error *error), void *context, afe_error *error);

/* facts.c */
typedef struct cli_fact {
    const char *name;
    char value[160];
} cli_fact;

AFE_PRINTF(3) void cli_set_fact(cli_fact *fact, const char *name, const char *format, ...);
/* The separator goes first, unless the value is still empty. */
AFE_PRINTF(3) void cli_extend_fact(cli_fact *fact, const char *separator, const char *format, ...);
void cli_print_facts(FILE *stream, const cli_fact *facts, size_t count);
void cli_html_facts(FILE *page, const cli_fact *facts, size_t count);

/* findings.c */
void cli_html_findings(FILE *page, const afe_findings *findings);
void cli_print_finding(FILE *stream, const afe_finding *finding);
void cli_print_findings(FILE *stream, const afe_findings *findings);
bool cli_flush(afe_error *error);
int cli_exit_status(const afe_findings *findings);

json_t *cli_findings_json(const afe_findings *findings);

/* json.c. From here on, an allocation that fails in Jansson makes the printing fail. */
void cli_json_begin(void);

/* Takes both over. NULL if either is, so that no list comes out short. */
json_t *cli_json_append(json_t *list, json_t *item);

/* Adds "findings", prints the object and frees it. Returns the exit status. */
int cli_print_json(json_t *object, const afe_findings *findings, afe_error *error);

/* The same, with members that `print` puts first, each with a comma after it. */
int cli_print_json_after(void (*print)(const void *context), const void *context, json_t *object,
                         const afe_findings *findings, afe_error *error);

/* registers.c */
const char *cli_channel_name(const afe_model *chip, unsigned channel);
json_t *cli_registers_json(const afe_model *chip);
void cli_print_registers(FILE *stream, const afe_model *chip);
void cli_html_registers(FILE *page, const afe_model *chip);

#endif
