/* afekit doctor: its options, the work, the summary and the report. */
#ifndef AFEKIT_CLI_DOCTOR_H
#define AFEKIT_CLI_DOCTOR_H

#include "cli/frame_options.h"
#include "cli/preview.h"
#include "tools/doctor/advice.h"
#include "tools/doctor/rules.h"

enum { DOCTOR_MOST_FILES = 4096, DOCTOR_FACTS = 8 };

typedef struct doctor_arguments {
    const char *files[DOCTOR_MOST_FILES];
    size_t file_count;
    const char *output;
    const char *report;
    afe_frame_hints hints;
    const afe_part_info *chip;
    const afe_part_info *sensor;
    afe_config request;
    bool json;
} doctor_arguments;

/* One frame, once it has been examined. */
typedef struct doctor_case {
    const char *name;       /* safe to show */
    const afe_frame *given; /* for its size and form; its values have been repaired */
    const afe_analysis *analysis;
    const afe_part_info *chip; /* NULL without advice */
    bool is_written;           /* by -o */
    afe_advice advice;
} doctor_case;

int cli_doctor_run(void *state, afe_error *error);

size_t cli_doctor_facts(const doctor_case *c, cli_fact *facts);
void cli_print_case(FILE *stream, const doctor_case *c);
json_t *cli_case_json(const doctor_case *c);

/* `preview` is of the frame as it was given. */
bool cli_report_case(FILE *page, const doctor_case *c, const cli_preview *preview,
                     afe_error *error);

#endif
