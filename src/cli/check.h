/* What the files of afekit check share. */
#ifndef AFEKIT_CLI_CHECK_H
#define AFEKIT_CLI_CHECK_H

#include "cli/cli.h"
#include "replay/check.h"
#include "replay/mosaic.h"

typedef struct check_arguments {
    const char *capture, *output, *report;
    afe_check_setup setup;
    double sample_rate_hz;
    bool list, json;
} check_arguments;

typedef struct check_result {
    const afe_check *check;
    afe_coverage coverage;
    FILE *accesses;      /* a spool of afe_access */
    afe_mosaic *picture; /* NULL if there is none */
} check_result;

bool cli_take_chip(afe_check_setup *setup, const char *name, afe_error *error);
int cli_check_run(void *state, afe_error *error);

/* check_list.c */
int cli_list_channels(afe_capture *capture, bool json, afe_error *error);

/* check_text.c and check_json.c */
enum { CHECK_FACTS = 6 };
size_t cli_check_facts(const check_result *result, cli_fact *facts);
void cli_print_check(FILE *stream, const check_result *result);
int cli_print_check_json(const check_result *result, afe_error *error);

/* check_report.c */
bool cli_write_check_report(const char *path, const check_result *result, afe_error *error);

#endif
