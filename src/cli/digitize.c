/* afekit digitize: a waveform goes through a chip, and its codes to a file. */
#include "cli/digitize.h"

#include "cli/codes.h"

typedef struct job {
    digitize_arguments *given;
    afe_wave *wave;
    afe_digitizer *digitizer;
    cli_codes codes;
    afe_output report;
} job;

static bool finish_arguments(digitize_arguments *given, afe_error *error)
{
    afe_digitizer_setup *setup = &given->setup;

    if (!given->waveform)
        return afe_fail(error, "name a waveform, as in 'afekit digitize scope.csv --chip ad9826'");
    if (given->list && (given->output || given->report))
        return afe_fail(error, "--list writes no files");
    setup->chip = setup->chip ? setup->chip : afe_default_chip();
    setup->phase_s = given->has_phase ? setup->phase_s : (double)NAN;
    setup->edges.reference_s = given->has_reference ? setup->edges.reference_s : (double)NAN;
    setup->edges.video_s = given->has_video ? setup->edges.video_s : (double)NAN;
    setup->should_continue = cli_should_continue;
    given->wave.gain = given->invert ? -1 : 1;
    return cli_check_outputs(given->output, given->report, given->json, error) &&
           cli_spare_input(given->waveform, given->output, given->report, error);
}

static bool digitize(job *j, afe_error *error)
{
    const digitize_arguments *given = j->given;

    j->digitizer = afe_digitizer_open(j->wave, &given->setup, error);
    j->codes.has_colours = given->setup.chip->part->frontend->channel_count > 1;
    cli_catch_interrupts();
    if (!j->digitizer || !cli_codes_open(&j->codes, given->output, false, error) ||
        (given->report && !afe_output_open(&j->report, given->report, error)) ||
        !afe_digitizer_run(j->digitizer, (afe_sample_sink){cli_codes_take, &j->codes}, error) ||
        !cli_codes_finish(&j->codes, NULL, error))
        return false;
    return !given->report ||
           cli_write_digitize_report(j->report.draft, j->digitizer, given->sweep, error) ||
           afe_output_fail(&j->report, error);
}

static int summarize(void *context, afe_error *error)
{
    const job *j = context;

    if (j->given->json)
        return cli_print_json(cli_digitized_json(j->digitizer, j->given->sweep),
                              &j->digitizer->findings, error);
    cli_print_digitized(cli_summary_stream(j->given->output, j->given->report), j->digitizer,
                        j->given->sweep);
    return cli_exit_status(&j->digitizer->findings);
}

int cli_digitize_run(void *state, afe_error *error)
{
    job j = {.given = state};
    afe_output *const outputs[] = {&j.codes.output, &j.report};
    int status = EXIT_CANNOT_RUN;

    if (!finish_arguments(j.given, error) ||
        !(j.wave = afe_wave_open(j.given->waveform, &j.given->wave, error)))
        return status;
    if (j.given->list)
        status = cli_list_wave(j.wave, j.given->json, error);
    else if (digitize(&j, error))
        status = cli_deliver(outputs, AFE_COUNT(outputs), summarize, &j, error);

    afe_output_discard(&j.report);
    cli_codes_close(&j.codes);
    afe_digitizer_close(j.digitizer);
    afe_wave_close(j.wave);
    return status;
}
