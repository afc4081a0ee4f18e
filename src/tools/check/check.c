#include "tools/check/check.h"

#include "tools/check/channel_list.h"
#include "tools/check/picture_check.h"
#include "tools/check/summary.h"
#include "tools/common/sample_writer.h"

#include <stdlib.h>

static const afe_rule reversed_guess = {
    "bit-order", AFE_SEVERITY_UNDECIDABLE, NULL,
    "the data lines lie on the channels in reverse order, and have been read so",
    "If the probes are in order, then the bus is reversed on the board."};

static const afe_rule doubtful_guess = {
    "pin-guess", AFE_SEVERITY_UNDECIDABLE, NULL,
    "the clock pins are in doubt, so errors that may come from the guess are given as warnings",
    "Compare the guess with your probes, and give the pins with " AFE_ARG("pin") "."};

typedef struct check_run {
    const afe_check_request *request;
    afe_job *job;
    afe_replay_setup setup;
    afe_capture *capture;
    afe_sample_writer samples;
    afe_analysis *analysis;
    afe_check_result result;
} check_run;

static bool find_part(afe_part_kinds kinds, const char *name, const afe_part **part,
                      afe_error *error)
{
    const afe_part_info *info = afe_catalog_find(kinds, name, error);

    *part = info ? info->part : NULL;
    return info != NULL;
}

static bool read_request(check_run *run, afe_error *error)
{
    const afe_check_request *request = run->request;

    run->setup = (afe_replay_setup){.config = request->config,
                                    .delays = request->delays,
                                    .width = request->width,
                                    .context = run->job->context};
    if ((request->chip && !find_part(AFE_CHIPS, request->chip, &run->setup.chip, error)) ||
        (request->sensor && !find_part(AFE_SENSORS, request->sensor, &run->setup.sensor, error)))
        return false;
    if (!request->capture)
        return afe_fail(error, "name a capture, as in 'afekit check capture.sr %s ad9826'",
                        AFE_ARG("chip"));
    if (request->list && (request->output || afe_is_file_wanted(request->report)))
        return afe_fail(error, AFE_ARG("list") " writes no files");
    return afe_job_check_outputs(run->job, request->output, request->report, error) &&
           afe_check_input_is_kept(request->capture, request->output, request->report, error);
}

/* A trace that afekit wrote has the chip's name as its scope. */
static void choose_chip(check_run *run)
{
    afe_replay_setup *setup = &run->setup;
    afe_error ignored;

    if (!setup->chip)
        (void)find_part(AFE_CHIPS, run->capture->channels[0].scope, &setup->chip, &ignored);
    run->result.is_default_chip = !setup->chip && !setup->sensor;
    if (run->result.is_default_chip)
        setup->chip = afe_default_chip()->part;
}

static bool open_replay(check_run *run, afe_error *error)
{
    afe_check_result *result = &run->result;
    afe_replay_setup *setup = &run->setup;

    choose_chip(run);
    if (!afe_pin_map_connect(&result->pin_map, run->capture, setup->chip, setup->sensor,
                             &run->request->pins, error) ||
        !afe_capture_find_period(run->capture, &setup->period_ps, &result->period_is_guessed,
                                 error) ||
        !afe_guess_pins(&result->guess, &result->pin_map, run->capture, setup, error) ||
        !(result->accesses = afe_access_table_open(error)))
        return false;
    setup->accesses = afe_access_table_sink(result->accesses);
    setup->samples = afe_sample_writer_sink(&run->samples);
    result->replay = afe_replay_open(run->capture, &result->pin_map, setup, error);
    return result->replay != NULL;
}

static bool shows_picture(const check_run *run)
{
    return run->samples.format || run->samples.kept || run->request->report;
}

static bool open_outputs(check_run *run, afe_error *error)
{
    const afe_check_request *request = run->request;

    if (request->output && !run->result.replay->decoder.present)
        return afe_fail(error,
                        "%s needs a chip's data bus, and no channel is named like one; assign it "
                        "with %s",
                        AFE_ARG("output"), AFE_ARG("pin"));
    run->samples.has_colours =
        !run->result.replay->wiring || run->setup.chip->frontend->channel_count > 1;
    if (!afe_sample_writer_open(&run->samples, run->job, request->output,
                                run->result.replay->decoder.present != 0, error))
        return false;
    if (!shows_picture(run))
        run->samples.picture.room = AFE_EXAMINED_SAMPLES;
    return afe_job_open_page(run->job, request->report, error) &&
           afe_job_name_input(run->job, request->capture, error);
}

static bool finish_samples(check_run *run, afe_error *error)
{
    const afe_part *sensor = run->setup.sensor;

    if (run->samples.format && run->result.replay->decoder.count == 0)
        return afe_fail(
            error, "no code came out, so there is no picture; without %s, the summary says why",
            AFE_ARG("output"));
    run->samples.picture.line_gap_ps = run->result.replay->lines.line_gap_ps;
    return afe_sample_writer_finish(&run->samples, sensor ? sensor->sensor : NULL, error);
}

static void soften_errors(afe_check_result *result)
{
    bool had_errors = false;

    for (size_t i = 0; i < result->findings.count; i++) {
        afe_finding *finding = &result->findings.items[i];

        had_errors |= finding->severity == AFE_SEVERITY_ERROR;
        if (finding->severity == AFE_SEVERITY_ERROR)
            finding->severity = AFE_SEVERITY_WARNING;
    }
    result->cause.is_found = false;
    if (had_errors)
        afe_flag(&result->findings, &doubtful_guess, AFE_NO_TIME);
}

static bool diagnose(check_run *run, afe_error *error)
{
    afe_check_result *result = &run->result;
    afe_picture_builder *picture = afe_sample_writer_picture(&run->samples);
    const bool trusts_codes = result->guess.doubt_count == 0;

    result->findings = result->replay->findings;
    if (result->guess.has_reversed_bus)
        afe_flag(&result->findings, &reversed_guess, AFE_NO_TIME);
    if (picture && shows_picture(run)) {
        result->picture = picture;
        afe_check_short_rows(picture, &result->findings);
    }
    if (!afe_find_cause(&result->cause, result->replay, trusts_codes, error))
        return false;
    /* A glitch, or words that go backwards, are there under any guess. */
    if (result->guess.doubts_clocks &&
        !(result->cause.is_found && afe_changes_levels(result->cause.mistake.kind)))
        soften_errors(result);
    /* With a mistake in the wiring or in a guess, the picture would only show its symptoms. */
    return !picture || result->cause.is_found || !trusts_codes ||
           afe_examine_picture(picture, result->replay, &run->analysis, &result->findings, error);
}

static bool check_capture(check_run *run, afe_error *error)
{
    return open_replay(run, error) && open_outputs(run, error) &&
           afe_replay_run(run->result.replay, error) && finish_samples(run, error) &&
           diagnose(run, error) &&
           afe_report_check_result(&run->job->report, &run->result, run->request->report != NULL,
                                   error);
}

bool afe_tool_check(const afe_check_request *request, afe_job *job, afe_error *error)
{
    check_run run = {.request = request, .job = job};

    if (!read_request(&run, error))
        return false;
    run.capture = afe_capture_open(request->capture, request->sample_rate_hz, error);
    if (!run.capture)
        return false;
    if (request->list)
        return afe_report_capture_channels(&job->report.root, run.capture, error);

    const bool done = check_capture(&run, error);
    free(run.analysis);
    afe_access_table_release(run.result.accesses);
    afe_sample_writer_close(&run.samples);
    afe_replay_close(run.result.replay);
    afe_capture_close(run.capture);
    return done;
}
