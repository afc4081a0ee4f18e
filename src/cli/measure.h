/* afekit measure: its options, what its three kinds of work share, and a file for each of those. */
#ifndef AFEKIT_CLI_MEASURE_H
#define AFEKIT_CLI_MEASURE_H

#include "cli/frame_options.h"
#include "sim/config.h"
#include "tools/measure/linearity.h"
#include "tools/measure/sine.h"

typedef struct measure_arguments {
    size_t subject_count;
    const char *file; /* NULL with a chip */
    bool is_record, is_sine;
    afe_frame_hints hints;
    const afe_part_info *chip;
    afe_config request;
    uint64_t seed;
    uint64_t parts;
    bool ideal;
    const char *output;
    const char *report;
    bool json;
} measure_arguments;

/* One kind of work, and the forms that its result takes. */
typedef struct measurement {
    const char *title;
    size_t size; /* of a result, which starts zeroed */
    bool (*run)(void *result, const measure_arguments *given, afe_error *error);
    void (*release)(void *result);
    const afe_findings *(*findings)(const void *result);
    void (*print)(FILE *stream, const void *result);
    json_t *(*json)(const void *result);
    void (*report)(FILE *page, const void *result);
    void (*tabulate)(FILE *csv, const void *result);
} measurement;

extern const measurement cli_emva_measurement, cli_record_measurement, cli_chip_measurement;

int cli_measure_run(void *state, afe_error *error);

typedef struct cli_figure {
    const char *key;
    const char *name;
    const char *unit;
    double value; /* NaN leaves it out */
} cli_figure;

void cli_print_figures(FILE *stream, const cli_figure *figures, size_t count);
void cli_html_figures(FILE *page, const cli_figure *figures, size_t count);

/* Takes the object over, and returns it; NULL if memory runs out. */
json_t *cli_add_figures(json_t *object, const cli_figure *figures, size_t count);

/* measure_record.c */
void cli_plot_linearity(FILE *page, const afe_linearity *linearity);
void cli_plot_sine(FILE *page, const afe_sine *sine);

#endif
