/* afekit measure: picks the kind of work, and delivers its result. */
#include "cli/measure.h"

#include "format/html.h"
#include "format/text.h"

#include <errno.h>
#include <stdlib.h>

typedef struct job {
    const measure_arguments *given;
    const measurement *kind;
    void *result;
    char *subject; /* safe to show */
    afe_output table;
    afe_output report;
} job;

static void format_figure(cli_fact *fact, const cli_figure *figure)
{
    cli_set_fact(fact, figure->name, fabs(figure->value) < 1e5 ? "%.5g%s%s" : "%.0f%s%s",
                 figure->value, figure->unit[0] ? " " : "", figure->unit);
}

void cli_print_figures(FILE *stream, const cli_figure *figures, size_t count)
{
    cli_fact fact;

    for (size_t i = 0; i < count; i++) {
        format_figure(&fact, &figures[i]);
        if (isfinite(figures[i].value))
            fprintf(stream, "  %-22s %s\n", fact.name, fact.value);
    }
}

void cli_html_figures(FILE *page, const cli_figure *figures, size_t count)
{
    cli_fact fact;

    for (size_t i = 0; i < count; i++) {
        format_figure(&fact, &figures[i]);
        cli_html_facts(page, &fact, isfinite(figures[i].value) != 0);
    }
}

json_t *cli_add_figures(json_t *object, const cli_figure *figures, size_t count)
{
    for (const cli_figure *f = figures; f < figures + count; f++) {
        if (!isfinite(f->value))
            continue;
        const bool is_whole = f->value == floor(f->value) && fabs(f->value) < 1e15;
        if (json_object_set_new(object, f->key,
                                is_whole ? json_integer((json_int_t)f->value)
                                         : json_real(f->value)) != 0) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}

static bool check_arguments(const measure_arguments *given, afe_error *error)
{
    const afe_config *request = &given->request;

    if (given->subject_count != 1)
        return afe_fail(
            error, "give one of an EMVA 1288 descriptor, --ramp FILE, --sine FILE and --chip CHIP");
    if (!given->chip &&
        (given->ideal || given->parts || given->seed ||
         request->settings.count + request->registers.count + request->params.count > 0))
        return afe_fail(error, "options for a simulated part need --chip");
    return cli_check_outputs(given->output, given->report, given->json, error) &&
           cli_spare_input(given->file, given->output, given->report, error);
}

static bool write_table(const job *j, afe_error *error)
{
    FILE *csv = fopen(j->table.draft, "w");

    if (!csv)
        return afe_fail(error, "%s", strerror(errno));
    j->kind->tabulate(csv, j->result);
    return afe_close_written(csv, error);
}

static bool write_report(const job *j, afe_error *error)
{
    FILE *page = afe_html_begin(j->report.draft, j->kind->title, error);

    if (!page)
        return false;
    afe_html_heading(page, j->subject);
    cli_html_findings(page, j->kind->findings(j->result));
    j->kind->report(page, j->result);
    return afe_html_end(page, error);
}

static bool measure(job *j, afe_error *error)
{
    const measure_arguments *given = j->given;

    j->result = calloc(1, j->kind->size);
    j->subject = afe_text_clean_copy(given->chip ? given->chip->part->name : given->file);
    return ((j->result && j->subject) || afe_fail_memory(error)) &&
           (!given->output || afe_output_open(&j->table, given->output, error)) &&
           (!given->report || afe_output_open(&j->report, given->report, error)) &&
           j->kind->run(j->result, given, error) &&
           (!given->output || write_table(j, error) || afe_output_fail(&j->table, error)) &&
           (!given->report || write_report(j, error) || afe_output_fail(&j->report, error));
}

static int summarize(void *context, afe_error *error)
{
    const job *j = context;
    const afe_findings *findings = j->kind->findings(j->result);
    FILE *stream = cli_summary_stream(j->given->output, j->given->report);

    if (j->given->json)
        return cli_print_json(j->kind->json(j->result), findings, error);
    fprintf(stream, "%s\n", j->subject);
    j->kind->print(stream, j->result);
    cli_print_findings(stream, findings);
    return cli_exit_status(findings);
}

int cli_measure_run(void *state, afe_error *error)
{
    job j = {.given = state};
    afe_output *const outputs[] = {&j.table, &j.report};

    if (!check_arguments(j.given, error))
        return EXIT_CANNOT_RUN;
    j.kind = j.given->is_record ? &cli_record_measurement : &cli_emva_measurement;
    j.kind = j.given->chip ? &cli_chip_measurement : j.kind;
    cli_catch_interrupts();
    const bool done = measure(&j, error);
    cli_progress_end();
    const int status =
        done ? cli_deliver(outputs, AFE_COUNT(outputs), summarize, &j, error) : EXIT_CANNOT_RUN;

    if (j.result)
        j.kind->release(j.result);
    free(j.result);
    free(j.subject);
    afe_output_discard(&j.report);
    afe_output_discard(&j.table);
    return status;
}
