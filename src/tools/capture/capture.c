#include "tools/capture/capture.h"

#include "format/recording/recording.h"
#include "tools/capture/peak.h"
#include "tools/capture/summary.h"

#include <errno.h>

/* The doctor and the page get the first lines, up to this many samples, so that memory stays flat.
 */
enum { MOST_KEPT_SAMPLES = 1 << 20 };

typedef struct capture {
    const afe_capture_request *request;
    afe_job *job;
    uint64_t lines_wanted; /* 0 for no end */
    const afe_recording_format *format;
    afe_recording *recording;
    afe_acquisition *camera;
    afe_capture_result result;
    size_t most_kept_lines;
} capture;

static bool open_outputs(capture *c, afe_error *error)
{
    const afe_capture_request *request = c->request;

    if (!afe_job_check_outputs(c->job, request->output, request->report, error) ||
        !afe_check_input_is_kept(request->camera.dark, request->output, request->report, error) ||
        !afe_check_input_is_kept(request->camera.white, request->output, request->report, error) ||
        (request->output && !(c->format = afe_recording_format_for(request->output, error))))
        return false;
    c->job->is_output_delivered = true;
    return afe_job_open_output(c->job, request->output, error) &&
           afe_job_open_page(c->job, request->report, error);
}

static bool start_recording(capture *c, afe_error *error)
{
    const afe_connection *connection = c->camera->connection;
    const afe_camera_info *info = &connection->info;
    afe_recording_info recorded = {.width = c->camera->correction.kept.count / info->colours,
                                   .channels = info->colours,
                                   .exposure_s = info->exposure_s,
                                   .averaged =
                                       connection->board_average * connection->host_average};

    afe_kept_image_begin(&c->job->image, c->camera->correction.row ? AFE_FLOAT32 : AFE_UINT16,
                         recorded.width, recorded.channels);
    if (!c->format)
        return true;
    if (c->camera->correction.row)
        recorded.real_scale = c->camera->correction.has_white ? UINT16_MAX : 1;
    snprintf(recorded.instrument, sizeof recorded.instrument, "%s%s%s", info->sensor,
             info->chip[0] ? " + " : "", info->chip);
    clock_gettime(CLOCK_REALTIME, &recorded.start);

    /* Standard output gets each row at once, for a program that reads as they come. */
    c->recording = afe_recording_create(
        c->format, afe_is_stdout(c->request->output) ? NULL : c->job->output.draft, &recorded,
        error);
    return c->recording || afe_output_fail(&c->job->output, error);
}

static bool prepare_to_keep(capture *c, afe_error *error)
{
    const afe_camera_info *info = &c->camera->connection->info;
    afe_frame *kept = &c->result.first_lines;

    c->most_kept_lines =
        c->request->wants_doctor || c->request->report ? MOST_KEPT_SAMPLES / info->samples : 1;
    if (!afe_frame_allocate(kept, info->samples / info->colours, c->most_kept_lines, info->colours,
                            1, error))
        return false;
    kept->height = 0;
    kept->word_bits = 16;
    snprintf(kept->form, sizeof kept->form, "lines from the camera");
    return true;
}

static void keep(capture *c, const uint16_t *line)
{
    afe_frame *kept = &c->result.first_lines;

    if (kept->height == 0)
        c->result.peak = afe_find_peak(&c->camera->connection->info, line);
    if (kept->height == c->most_kept_lines)
        return;

    float *values = afe_frame_line(kept, kept->height++);
    for (size_t i = 0; i < afe_frame_line_length(kept); i++)
        values[i] = line[i];
}

static void show(const capture *c)
{
    const afe_context *context = &c->job->context;
    const afe_connection *connection = c->camera->connection;

    if (c->request->is_live && context->show_line)
        context->show_line(context->user,
                           &(afe_line_view){&connection->info, connection->line, c->result.lines,
                                            connection->lost_lines});
    else if (context->progress)
        context->progress(context->user, "line", c->result.lines, c->lines_wanted);
}

/* The result's `failure` says why, unless they are complete. */
static afe_capture_end take_lines(capture *c)
{
    afe_connection *connection = c->camera->connection;
    afe_capture_result *result = &c->result;

    while (c->lines_wanted == 0 || result->lines < c->lines_wanted) {
        if (!afe_read_line(connection, c->lines_wanted > 0 ? c->lines_wanted - result->lines : 0,
                           &result->failure)) {
            afe_error_prefix(&result->failure, c->camera->name);
            return connection->is_cancelled ? AFE_CAPTURE_CANCELLED : AFE_CAPTURE_CAMERA_FAILED;
        }

        const void *row = afe_correct(&c->camera->correction, connection->line);
        if (!afe_kept_image_add_row(&c->job->image, row, &result->failure))
            return AFE_CAPTURE_OUTPUT_FAILED;
        if (c->recording && !afe_recording_add_row(c->recording, row, &result->failure)) {
            const bool has_reader_left = errno == EPIPE;

            (void)afe_output_fail(&c->job->output, &result->failure);
            return has_reader_left ? AFE_CAPTURE_CANCELLED : AFE_CAPTURE_OUTPUT_FAILED;
        }
        keep(c, connection->line);
        result->lines++;
        show(c);
    }
    return AFE_CAPTURE_COMPLETE;
}

/* Lines cannot be had again, so their file takes its place before anything else can fail. */
static bool record(capture *c, afe_error *error)
{
    afe_output *output = &c->job->output;

    c->result.end = take_lines(c);
    const bool is_closed = afe_recording_close(c->recording, error);
    c->recording = NULL;
    if (c->result.lines == 0)
        return afe_fail(error, "%s", c->result.failure.text);
    c->job->cancellation = c->lines_wanted > 0 ? AFE_CANCEL_CUTS_SHORT : AFE_CANCEL_COMPLETES;
    if (!is_closed && c->result.end != AFE_CAPTURE_OUTPUT_FAILED) {
        c->result.end = AFE_CAPTURE_OUTPUT_FAILED;
        c->result.failure = *error;
    }
    return afe_is_stdout(output->name) || afe_output_commit(output, error);
}

typedef bool prepare_fn(afe_acquisition *camera, const afe_acquisition_request *request,
                        const afe_job *job, afe_error *error);

static bool run(afe_acquisition *camera, prepare_fn *prepare, const afe_capture_request *request,
                afe_job *job, afe_error *error)
{
    capture c = {.request = request,
                 .job = job,
                 .camera = camera,
                 .result = {.output = request->output,
                            .has_page = request->report != NULL,
                            .has_doctor = request->wants_doctor},
                 .lines_wanted =
                     (uint64_t)afe_optional_or(request->lines, request->is_live ? 0 : 1)};
    afe_error ignored;
    const bool done = open_outputs(&c, error) && prepare(camera, &request->camera, job, error) &&
                      prepare_to_keep(&c, error) && start_recording(&c, error) &&
                      record(&c, error) &&
                      afe_report_capture(&job->report, camera, &c.result, error);

    (void)afe_recording_close(c.recording, &ignored);
    afe_frame_free(&c.result.first_lines);
    return done;
}

bool afe_tool_capture(const afe_capture_request *request, afe_job *job, afe_error *error)
{
    afe_acquisition camera = {.port.file = -1};
    const bool done = run(&camera, afe_acquisition_open, request, job, error);

    afe_acquisition_close(&camera);
    return done;
}

bool afe_capture_from(afe_acquisition *camera, const afe_capture_request *request, afe_job *job,
                      afe_error *error)
{
    const bool done = run(camera, afe_acquisition_resume, request, job, error);

    afe_acquisition_pause(camera);
    return done;
}
