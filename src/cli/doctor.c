/* afekit doctor: examines frame after frame, and holds the summary back until all are done. */
#include "cli/doctor.h"

#include "format/html.h"
#include "format/text.h"

#include <stdlib.h>

/* Later frames are in the report with their findings alone. */
enum { MOST_PICTURED = 8 };

typedef struct job {
    const doctor_arguments *given;
    afe_output repaired;
    afe_output report;
    FILE *page;
    FILE *summary;
    json_t *frames;
    size_t frame_count;

    /* One for each rule, in the words of the first frame that has it. */
    afe_findings findings;
    char problems[AFE_MAX_FINDINGS][320];

    afe_frame lines; /* files of one line each, until a file comes that is not */
    size_t first_line_file;
} job;

static bool check_arguments(const doctor_arguments *given, afe_error *error)
{
    if (given->file_count == 0)
        return afe_fail(error, "name a frame, as in 'afekit doctor dark.png'");
    if (!given->chip && given->request.registers.count + given->request.settings.count > 0)
        return afe_fail(error, "say with --chip whose registers those are");
    for (size_t i = 0; i < given->file_count; i++) {
        if (!cli_spare_input(given->files[i], given->output, given->report, error))
            return false;
    }
    return cli_check_outputs(given->output, given->report, given->json, error) &&
           (!given->output || afe_frame_check_name(given->output, error));
}

static bool open_outputs(job *j, afe_error *error)
{
    const doctor_arguments *given = j->given;

    j->frames = json_array();
    if (!j->frames)
        return afe_fail_memory(error);
    if (!(j->summary = afe_spool_open(error)) ||
        (given->output && !afe_output_open(&j->repaired, given->output, error)) ||
        (given->report && !afe_output_open(&j->report, given->report, error)))
        return false;
    return !given->report || (j->page = afe_html_begin(j->report.draft, "Raw frames", error)) ||
           afe_output_fail(&j->report, error);
}

static void gather_findings(job *j, const doctor_case *c, bool is_alone)
{
    for (size_t i = 0; i < c->analysis->findings.count; i++) {
        afe_finding finding = c->analysis->findings.items[i];
        size_t place = 0;

        while (place < j->findings.count &&
               (strcmp(j->findings.items[place].rule, finding.rule) != 0 ||
                j->findings.items[place].severity != finding.severity))
            place++;
        if (place < j->findings.count) {
            j->findings.items[place].count++;
            continue;
        }
        snprintf(j->problems[place], sizeof j->problems[0], "%s%s%s", finding.problem,
                 is_alone ? "" : ", first in ", is_alone || strlen(c->name) > 100 ? "" : c->name);
        finding.problem = j->problems[place];
        afe_findings_add(&j->findings, &finding);
    }
}

static bool record(job *j, doctor_case *c, const cli_preview *preview, bool is_alone,
                   afe_error *error)
{
    const doctor_arguments *given = j->given;

    if (c->chip && !afe_advise(&c->advice, c->analysis, c->chip, &given->request, error))
        return false;
    gather_findings(j, c, is_alone);
    fputs(j->frame_count > 0 ? "\n" : "", j->summary);
    cli_print_case(j->summary, c);
    if (json_array_append_new(j->frames, cli_case_json(c)) != 0)
        return afe_fail_memory(error);
    if (j->page && !cli_report_case(j->page, c, preview, error))
        return false;
    return !given->output ||
           afe_frame_write(&c->analysis->frame, given->output, j->repaired.draft, error) ||
           afe_output_fail(&j->repaired, error);
}

static bool analyze(job *j, const afe_frame *frame, const char *name, bool is_alone,
                    afe_error *error)
{
    const doctor_arguments *given = j->given;
    const unsigned chip_bits = given->chip ? given->chip->part->frontend->bits : 0;
    const afe_analysis_setup setup = {given->hints.bits ? given->hints.bits : chip_bits,
                                      given->sensor ? given->sensor->part : NULL};
    const bool is_pictured = j->page && j->frame_count < MOST_PICTURED;
    cli_preview preview = {0};
    afe_analysis *analysis = NULL;

    if (given->output && !is_alone)
        return afe_fail(error, "-o repairs one frame, and these are several");
    char *clean_name = afe_text_clean_copy(name);
    bool done = (clean_name || afe_fail_memory(error)) &&
                (!cli_interrupted() || afe_fail(error, "interrupted")) &&
                (!is_pictured || cli_preview_frame(&preview, frame, error)) &&
                (analysis = afe_analyze_frame(frame, &setup, error));
    if (done) {
        doctor_case c = {clean_name, frame, analysis, given->chip,
                         .is_written = given->output != NULL};
        done = record(j, &c, is_pictured ? &preview : NULL, is_alone, error);
    }
    j->frame_count++;
    free(analysis);
    free(clean_name);
    cli_preview_free(&preview);
    return done;
}

static bool examine_pages(job *j, const afe_frame *frame, size_t first_file, size_t files,
                          afe_error *error)
{
    const char *file = j->given->files[first_file];
    char name[PATH_MAX + 64];

    for (size_t index = 0; index < frame->pages; index++) {
        const afe_frame page = afe_frame_page(frame, index);
        if (files > 1)
            snprintf(name, sizeof name, "%s and %zu more", file, files - 1);
        else if (frame->pages > 1)
            snprintf(name, sizeof name, "%s, frame %zu", file, index + 1);
        else
            snprintf(name, sizeof name, "%s", file);
        if (!analyze(j, &page, name, frame->pages == 1 && files == j->given->file_count, error))
            return false;
    }
    return true;
}

static bool examine_lines(job *j, afe_error *error)
{
    const bool done =
        !j->lines.values || examine_pages(j, &j->lines, j->first_line_file, j->lines.height, error);

    afe_frame_free(&j->lines);
    return done;
}

static bool take_file(job *j, size_t index, afe_frame *frame, afe_error *error)
{
    const bool is_line = frame->height * frame->pages == 1;

    if (is_line && j->lines.values &&
        afe_frame_line_length(frame) == afe_frame_line_length(&j->lines))
        return afe_frame_append(&j->lines, frame, error);
    if (!examine_lines(j, error))
        return false;
    if (!is_line)
        return examine_pages(j, frame, index, 1, error);
    j->lines = *frame;
    j->first_line_file = index;
    frame->values = NULL;
    return true;
}

static bool examine_files(job *j, afe_error *error)
{
    for (size_t i = 0; i < j->given->file_count; i++) {
        afe_frame frame;
        cli_progress("file", i, j->given->file_count);
        const bool done = afe_frame_read(&frame, j->given->files[i], &j->given->hints, error) &&
                          take_file(j, i, &frame, error);
        afe_frame_free(&frame);
        if (!done)
            return false;
    }
    return examine_lines(j, error);
}

static bool finish_report(job *j, afe_error *error)
{
    FILE *page = j->page;

    j->page = NULL;
    return !page || afe_html_end(page, error) || afe_output_fail(&j->report, error);
}

static int summarize(void *context, afe_error *error)
{
    job *j = context;

    if (j->given->json)
        return cli_print_json(json_pack("{sO}", "frames", j->frames), &j->findings, error);
    if (!afe_spool_rewind(j->summary, error))
        return EXIT_CANNOT_RUN;
    (void)afe_copy_stream(j->summary, cli_summary_stream(j->given->output, j->given->report));
    return cli_exit_status(&j->findings);
}

int cli_doctor_run(void *state, afe_error *error)
{
    job j = {.given = state};
    afe_output *const outputs[] = {&j.repaired, &j.report};

    if (!check_arguments(j.given, error))
        return EXIT_CANNOT_RUN;
    cli_catch_interrupts();
    const bool done =
        open_outputs(&j, error) && examine_files(&j, error) && finish_report(&j, error);
    cli_progress_end();
    const int status =
        done ? cli_deliver(outputs, AFE_COUNT(outputs), summarize, &j, error) : EXIT_CANNOT_RUN;

    if (j.page)
        fclose(j.page);
    if (j.summary)
        fclose(j.summary);
    json_decref(j.frames);
    afe_frame_free(&j.lines);
    afe_output_discard(&j.report);
    afe_output_discard(&j.repaired);
    return status;
}
