#include "tools/digitize/digitize.h"

#include "tools/common/sample_writer.h"
#include "tools/digitize/summary.h"

static bool check_request(const afe_digitize_request *request, const afe_job *job, afe_error *error)
{
    if (!request->waveform)
        return afe_fail(error, "name a waveform, as in 'afekit digitize scope.csv %s ad9826'",
                        AFE_ARG("chip"));
    if (request->list && (request->output || afe_is_file_wanted(request->report)))
        return afe_fail(error, AFE_ARG("list") " writes no files");
    return afe_job_check_outputs(job, request->output, request->report, error) &&
           afe_check_input_is_kept(request->waveform, request->output, request->report, error);
}

static bool digitize(const afe_digitize_request *request, const afe_part_info *chip,
                     const afe_part_info *sensor, afe_wave *wave, afe_job *job, afe_error *error)
{
    const afe_digitizer_setup setup = {
        .chip = chip,
        .config = request->config,
        .model = {.ideal = request->ideal, .seed = request->seed},
        .sensor = sensor,
        .hints = {request->pixel_rate_hz, afe_optional_or(request->phase_s, (double)NAN),
                  sensor ? sensor->part->sensor : NULL, request->invert},
        .black_v = afe_optional_or(request->black_v, (double)NAN) * (request->invert ? -1 : 1),
        .edges = {afe_optional_or(request->reference_s, (double)NAN),
                  afe_optional_or(request->video_s, (double)NAN)},
        .context = job->context};
    afe_sample_writer samples = {.has_colours = chip->part->frontend->channel_count > 1};
    afe_digitizer *digitizer = afe_digitizer_open(wave, &setup, error);
    const bool done = digitizer &&
                      afe_sample_writer_open(&samples, job, request->output, false, error) &&
                      afe_job_open_page(job, request->report, error) &&
                      afe_job_name_input(job, request->waveform, error) &&
                      afe_digitizer_run(digitizer, afe_sample_writer_sink(&samples), error) &&
                      afe_sample_writer_finish(&samples, NULL, error);

    if (done)
        afe_report_digitizer(&job->report, digitizer, request->sweep, request->report != NULL);
    afe_sample_writer_close(&samples);
    afe_digitizer_close(digitizer);
    return done;
}

bool afe_tool_digitize(const afe_digitize_request *request, afe_job *job, afe_error *error)
{
    const afe_part_info *chip =
        request->chip ? afe_catalog_find(AFE_FRONT_ENDS, request->chip, error) : afe_default_chip();
    const afe_wave_setup setup = {.channel = request->channel,
                                  .sample_rate_hz = request->sample_rate_hz,
                                  .gain = request->invert ? -1 : 1};
    const afe_part_info *sensor =
        chip && request->sensor ? afe_catalog_find(AFE_SENSORS, request->sensor, error) : NULL;

    if (!chip || (request->sensor && !sensor) || !check_request(request, job, error))
        return false;

    afe_wave *wave = afe_wave_open(request->waveform, &setup, error);
    if (!wave)
        return false;
    if (request->list)
        afe_report_wave_channels(&job->report.root, wave);

    const bool done = request->list || digitize(request, chip, sensor, wave, job, error);
    afe_wave_close(wave);
    return done;
}
