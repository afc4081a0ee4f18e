/* afekit check: a capture goes through the models, and what comes out goes to files. */
#include "cli/check.h"

#include "cli/codes.h"

typedef struct job {
    check_arguments *given;
    afe_capture *capture;
    afe_replay *check;
    cli_codes codes;
    afe_output report;
    check_result result;
} job;

static bool check_arguments_fit(const check_arguments *given, afe_error *error)
{
    if (!given->capture)
        return afe_fail(error, "name a capture, as in 'afekit check capture.sr --chip ad9826'");
    if (given->list && (given->output || given->report))
        return afe_fail(error, "--list writes no files");
    return cli_check_outputs(given->output, given->report, given->json, error) &&
           cli_spare_input(given->capture, given->output, given->report, error);
}

/* A trace from 'scan' has the chip's name for a scope. True if it comes down to the default. */
static bool choose_chip(afe_replay_setup *setup, const afe_capture *capture)
{
    afe_error ignored;

    return !setup->chip && !cli_take_chip(setup, capture->channels[0].scope, &ignored) &&
           !setup->sensor && cli_take_chip(setup, afe_default_chip()->part->name, &ignored);
}

static bool open_job(job *j, afe_error *error)
{
    const check_arguments *given = j->given;
    afe_replay_setup setup = given->setup;

    j->result.chip_is_assumed = choose_chip(&setup, j->capture);

    setup.accesses = (afe_access_sink){cli_accesses_take, &j->result.accesses};
    setup.samples = (afe_sample_sink){cli_codes_take, &j->codes};
    setup.should_continue = cli_should_continue;
    j->codes.has_colours = !setup.wiring || setup.chip->frontend->channel_count > 1;
    if (!cli_accesses_open(&j->result.accesses, setup.chip, given->json, error) ||
        !(j->check = afe_replay_open(j->capture, &setup, error)))
        return false;
    if (given->output && !j->check->recovery.present)
        return afe_fail(
            error,
            "-o needs a chip's data bus, and no channel is named like one; assign it with --pin");
    return cli_codes_open(&j->codes, given->output, given->report != NULL, error) &&
           (!given->report || afe_output_open(&j->report, given->report, error));
}

static bool write_files(job *j, afe_error *error)
{
    const afe_replay *check = j->check;

    if (j->codes.format && check->recovery.count == 0)
        return afe_fail(
            error, "no code came out, so there is no picture; without -o, the summary says why");
    if (!cli_accesses_finish(&j->result.accesses, error) ||
        !cli_codes_finish(&j->codes, check->setup.sensor ? check->setup.sensor->sensor : NULL,
                          error))
        return false;

    j->result.check = check;
    j->result.picture = j->codes.mosaic.row ? &j->codes.mosaic : NULL;
    afe_replay_coverage(check, &j->result.coverage);
    for (size_t i = 0; i < j->result.coverage.note_count; i++)
        afe_spell_arguments(j->result.coverage.notes[i].text, AFE_SPELL_AS_FLAG);
    return !j->given->report || cli_write_check_report(j->report.draft, &j->result, error) ||
           afe_output_fail(&j->report, error);
}

static int summarize(void *context, afe_error *error)
{
    const job *j = context;

    if (j->given->json)
        return cli_print_check_json(&j->result, error);
    cli_print_check(cli_summary_stream(j->given->output, j->given->report), &j->result);
    return cli_exit_status(&j->check->findings);
}

int cli_check_run(void *state, afe_error *error)
{
    job j = {.given = state};
    afe_output *const outputs[] = {&j.codes.output, &j.report};
    int status = EXIT_CANNOT_RUN;

    if (!check_arguments_fit(j.given, error) ||
        !(j.capture = afe_capture_open(j.given->capture, j.given->sample_rate_hz, error)))
        return status;
    if (j.given->list) {
        status = cli_list_channels(j.capture, j.given->json, error);
    } else {
        cli_catch_interrupts();
        if (open_job(&j, error) && afe_replay_run(j.check, error) && write_files(&j, error))
            status = cli_deliver(outputs, AFE_COUNT(outputs), summarize, &j, error);
    }

    cli_accesses_close(&j.result.accesses);
    afe_output_discard(&j.report);
    cli_codes_close(&j.codes);
    afe_replay_close(j.check);
    afe_capture_close(j.capture);
    return status;
}
