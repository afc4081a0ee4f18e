/* What the files of afekit digitize share. */
#ifndef AFEKIT_CLI_DIGITIZE_H
#define AFEKIT_CLI_DIGITIZE_H

#include "cli/cli.h"
#include "tools/digitize/digitizer.h"

typedef struct digitize_arguments {
    const char *waveform, *output, *report;
    afe_wave_setup wave;
    afe_digitizer_setup setup;
    bool has_phase, has_reference, has_video;
    bool invert, list, sweep, json;
} digitize_arguments;

int cli_digitize_run(void *state, afe_error *error);

/* digitize_summary.c */
enum { DIGITIZE_FACTS = 8 };
int cli_list_wave(const afe_wave *wave, bool json, afe_error *error);
size_t cli_digitize_facts(const afe_digitizer *digitizer, bool sweep, cli_fact *facts);
void cli_print_digitized(FILE *stream, const afe_digitizer *digitizer, bool sweep);
json_t *cli_digitized_json(const afe_digitizer *digitizer, bool sweep);

/* digitize_report.c */
bool cli_write_digitize_report(const char *path, const afe_digitizer *digitizer, bool sweep,
                               afe_error *error);

#endif
