/* What the files of afekit check share. */
#ifndef AFEKIT_CLI_CHECK_H
#define AFEKIT_CLI_CHECK_H

#include "cli/cli.h"
#include "tools/check/replay.h"
#include "tools/common/picture_builder.h"

typedef struct check_arguments {
    const char *capture, *output, *report;
    afe_replay_setup setup;
    double sample_rate_hz;
    bool list, json;
} check_arguments;

/* check_accesses.c */
typedef struct check_accesses {
    const afe_frontend_class *frontend;
    bool json;
    FILE *spools[AFE_ACCESS_TRANSFER + 1]; /* for JSON, one for each kind */
    uint64_t counts[AFE_ACCESS_TRANSFER + 1];
} check_accesses;

/* Close it even if this fails. `chip` may be NULL. */
bool cli_accesses_open(check_accesses *list, const afe_part *chip, bool json, afe_error *error);
void cli_accesses_close(check_accesses *list);
void cli_accesses_take(void *accesses, const afe_access *access);
bool cli_accesses_finish(const check_accesses *list, afe_error *error);

/* As JSON, they are members of an object, each with a comma after it. */
void cli_print_accesses(FILE *stream, const check_accesses *list);

typedef struct check_result {
    const afe_replay *check;
    bool chip_is_assumed;
    afe_coverage coverage;
    check_accesses accesses;
    afe_picture_builder *picture; /* NULL if there is none */
} check_result;

bool cli_take_chip(afe_replay_setup *setup, const char *name, afe_error *error);
int cli_check_run(void *state, afe_error *error);

/* check_list.c */
int cli_list_channels(afe_capture *capture, bool json, afe_error *error);

/* check_text.c and check_json.c */
enum { CHECK_FACTS = 7 };
size_t cli_check_facts(const check_result *result, cli_fact *facts);
void cli_print_check(FILE *stream, const check_result *result);
int cli_print_check_json(const check_result *result, afe_error *error);

/* check_report.c */
bool cli_write_check_report(const char *path, const check_result *result, afe_error *error);

#endif
