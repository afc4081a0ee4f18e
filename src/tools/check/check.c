#include "tools/check/check.h"

#include "tools/check/channel_list.h"
#include "tools/check/summary.h"
#include "tools/common/sample_writer.h"

typedef struct check_run {
    const afe_check_request *request;
    afe_job *job;
    afe_replay_setup setup;
    afe_capture *capture;
    afe_sample_writer samples;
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
                                    .pins = request->pins,
                                    .width = request->width,
                                    .context = run->job->context};
    if ((request->chip && !find_part(AFE_CHIPS, request->chip, &run->setup.chip, error)) ||
        (request->sensor && !find_part(AFE_SENSORS, request->sensor, &run->setup.sensor, error)))
        return false;
    if (!request->capture)
        return afe_fail(error, "name a capture, as in 'afekit check capture.sr %s ad9826'",
                        AFE_ARG("chip"));
    if (request->list && (request->output || request->report))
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

    choose_chip(run);
    result->accesses = afe_access_table_open(error);
    if (!result->accesses)
        return false;
    run->setup.accesses = afe_access_table_sink(result->accesses);
    run->setup.samples = afe_sample_writer_sink(&run->samples);
    result->replay = afe_replay_open(run->capture, &run->setup, error);
    return result->replay != NULL;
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
    return afe_sample_writer_open(&run->samples, run->job, request->output, request->report != NULL,
                                  error) &&
           afe_job_open_page(run->job, request->report, error) &&
           afe_job_name_input(run->job, request->capture, error);
}

static bool finish_samples(check_run *run, afe_error *error)
{
    const afe_part *sensor = run->setup.sensor;

    if (run->samples.format && run->result.replay->decoder.count == 0)
        return afe_fail(
            error, "no code came out, so there is no picture; without %s, the summary says why",
            AFE_ARG("output"));
    if (!afe_sample_writer_finish(&run->samples, sensor ? sensor->sensor : NULL, error))
        return false;
    run->result.picture = afe_sample_writer_picture(&run->samples);
    return true;
}

static bool check_capture(check_run *run, afe_error *error)
{
    return open_replay(run, error) && open_outputs(run, error) &&
           afe_replay_run(run->result.replay, error) && finish_samples(run, error) &&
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
    afe_access_table_release(run.result.accesses);
    afe_sample_writer_close(&run.samples);
    afe_replay_close(run.result.replay);
    afe_capture_close(run.capture);
    return done;
}
