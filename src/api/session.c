/* A camera whose port stays open from one capture to the next. */
#include "api/result.h"
#include "tools/capture/capture.h"
#include "tools/capture/summary.h"

#include <stdlib.h>

struct afe_session {
    afe_acquisition camera;
};

static bool check(const afe_request *request, const afe_session *session, afe_error *error)
{
    if (request->command != &afe_capture_command)
        return afe_fail(error, "a camera takes requests for 'capture', and not for '%s'",
                        request->command->name);
    return session || afe_fail(error, "the camera is not open");
}

static bool open_camera(const afe_request *request, void *context, afe_job *job, afe_error *error)
{
    const afe_capture_request *capture = request->fields;
    afe_session *session = context;

    if (!session)
        return afe_fail_memory(error);
    if (!check(request, session, error))
        return false;
    if (capture->lines.is_given || capture->output || afe_is_file_wanted(capture->report) ||
        capture->wants_doctor || capture->is_live)
        return afe_fail(error,
                        "opening a camera reads no lines; give %s, %s and the like to each reading",
                        AFE_ARG("lines"), AFE_ARG("output"));
    if (!afe_acquisition_open(&session->camera, &capture->camera, job, error))
        return false;
    afe_report_open_camera(&job->report, &session->camera);
    return true;
}

afe_result *afe_session_open(afe_request *request, afe_session **session)
{
    *session = calloc(1, sizeof **session);
    if (*session)
        (*session)->camera.port.file = -1;

    afe_result *result = afe_result_of(request, open_camera, *session);
    if (afe_result_error(result)) {
        afe_session_close(*session);
        *session = NULL;
    }
    return result;
}

static bool capture_lines(const afe_request *request, void *context, afe_job *job, afe_error *error)
{
    afe_session *session = context;

    return check(request, session, error) &&
           afe_capture_from(&session->camera, request->fields, job, error);
}

afe_result *afe_session_run(afe_session *session, afe_request *request)
{
    return afe_result_of(request, capture_lines, session);
}

void afe_session_close(afe_session *session)
{
    if (!session)
        return;
    afe_acquisition_close(&session->camera);
    free(session);
}
