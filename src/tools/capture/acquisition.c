#include "tools/capture/acquisition.h"

#include "base/names.h"
#include "base/quantity.h"
#include "tools/capture/auto_exposure.h"

#include <stdio.h>

#define LONGEST_EXPOSURE_S 2000.0

/* A board has only certain exposures. A greater miss than this share is worth a warning. */
#define EXPOSURE_TOLERANCE 0.05

static const afe_rule other_exposure = {
    "exposure", AFE_SEVERITY_WARNING, "s",
    "the board does not have the exposure that was asked for, and took its nearest",
    "Ask for that one, or change the light."};

/* 0 stands for "auto". */
static bool parse_exposure(const char *text, double *exposure_s, afe_error *error)
{
    *exposure_s = 0;
    return afe_names_equal(text, "auto") ||
           (afe_parse_quantity(text, "s", exposure_s, error) &&
            ((*exposure_s >= 1e-6 && *exposure_s <= LONGEST_EXPOSURE_S) ||
             afe_fail(error, "%s takes 1 us to %g s, or auto; not '%s'",
                      AFE_ARG("exposure"), LONGEST_EXPOSURE_S, text)));
}

static bool expose(afe_acquisition *acquisition, const char *text, afe_error *error)
{
    afe_connection *c = acquisition->connection;
    double wanted_s = 0;

    if (!parse_exposure(text, &wanted_s, error))
        return false;
    if (wanted_s == 0) {
        const uint64_t lost_lines = c->lost_lines;
        const bool done = afe_choose_exposure(c, &acquisition->findings, error);

        c->lost_lines = lost_lines; /* a trial's line is no part of the result */
        return done;
    }
    if (!afe_set_exposure(c, wanted_s, error))
        return false;
    if (fabs(c->info.exposure_s - wanted_s) > EXPOSURE_TOLERANCE * wanted_s)
        afe_flag_value(&acquisition->findings, &other_exposure, AFE_NO_TIME, c->info.exposure_s,
                       (double)NAN);
    return true;
}

/* After a failure the lines still show what is wrong, so it is a finding. */
static bool calibrate(afe_acquisition *a, afe_error *error)
{
    const afe_rule failed = {"calibration", AFE_SEVERITY_ERROR, NULL, a->calibration_problem,
                             "Check that the lamp switches, that a white reference is in view, and "
                             "that the exposure does not saturate it."};
    afe_status status = AFE_OK;

    if (!afe_send_calibrate(a->connection, &status, error))
        return false;
    snprintf(a->calibration_problem, sizeof a->calibration_problem,
             "the board could not calibrate: %s", afe_status_text(status));
    if (status != AFE_OK)
        afe_flag(&a->findings, &failed, AFE_NO_TIME);
    return true;
}

static bool parse_settings(const afe_camera_settings *settings, afe_camera_light *light,
                           afe_error *error)
{
    const afe_names lights = {
        {[AFE_CAMERA_DARK] = "dark", [AFE_CAMERA_WHITE] = "white", [AFE_CAMERA_SCENE] = "scene"},
        3};
    size_t index = *light;

    if ((settings->exposure && !parse_exposure(settings->exposure, &(double){0}, error)) ||
        (settings->light && !afe_names_find(&lights, "light", settings->light, &index, error)))
        return false;
    *light = (afe_camera_light)index;
    return true;
}

/* Trials and calibration want the lamp on. The user's own gains come after them, so that they stay.
 */
static bool apply(afe_acquisition *a, const afe_camera_settings *settings, afe_error *error)
{
    afe_connection *c = a->connection;
    afe_camera_light light = settings->calibrate ? AFE_CAMERA_SCENE : a->light;
    const unsigned average =
        settings->average > 0 ? settings->average : c->board_average * c->host_average;

    if (!parse_settings(settings, &light, error) ||
        (settings->exposure &&
         !(afe_set_average(c, 1, error) && expose(a, settings->exposure, error))) ||
        (settings->calibrate && !calibrate(a, error)) ||
        !afe_send_config(c, &settings->config, error) ||
        (settings->light && !afe_send_light(c, light, error)))
        return false;
    a->light = light;
    return average == c->board_average * c->host_average || afe_set_average(c, average, error);
}

static bool name_port(const afe_acquisition *a, afe_error *error)
{
    afe_error_prefix(error, a->name);
    return false;
}

bool afe_acquisition_open(afe_acquisition *acquisition, const afe_acquisition_request *request,
                          const afe_job *job, afe_error *error)
{
    afe_connection_setup setup = request->connection;

    /* Opening a port resets many boards, so the request is checked first. */
    *acquisition = (afe_acquisition){.port.file = -1, .light = AFE_CAMERA_SCENE};
    if (!request->port)
        return afe_fail(error, "name the camera's port, such as /dev/ttyACM0");
    if (!afe_check_protocol(setup.protocol, error) ||
        !parse_settings(&request->settings, &(afe_camera_light){0}, error))
        return false;

    snprintf(acquisition->name, sizeof acquisition->name, "%s", request->port);
    setup.context = job->context;
    if (afe_port_open(&acquisition->port, request->port,
                      request->baud > 0 ? request->baud : AFE_USUAL_BAUD, setup.timeout_s, error))
        acquisition->connection = afe_connect(&acquisition->port, &setup, error);
    if (!acquisition->connection || !afe_set_average(acquisition->connection, 1, error) ||
        !apply(acquisition, &request->settings, error))
        return name_port(acquisition, error);
    return afe_correction_set(&acquisition->correction, &acquisition->connection->info,
                              &request->correction, job->arrays, error);
}

bool afe_acquisition_resume(afe_acquisition *acquisition, const afe_acquisition_request *request,
                            const afe_job *job, afe_error *error)
{
    const afe_connection_setup *setup = &request->connection;
    const afe_correction_request *correction = &request->correction;
    afe_connection *c = acquisition->connection;

    if (request->port || request->baud > 0 || setup->protocol || setup->samples > 0 ||
        setup->bits > 0 || setup->master_clock_hz > 0 || setup->polarity != 0)
        return afe_fail(
            error,
            "the camera is open; give its port, its protocol and their options as it is opened");
    c->setup.context = job->context;
    c->setup.timeout_s = setup->timeout_s > 0 ? setup->timeout_s : c->setup.timeout_s;
    c->lost_lines = 0;
    acquisition->findings.count = 0;
    afe_drop_waiting_lines(c);
    if (!apply(acquisition, &request->settings, error))
        return name_port(acquisition, error);
    return !(correction->dark || correction->white || correction->is_lit_only) ||
           afe_correction_set(&acquisition->correction, &c->info, correction, job->arrays, error);
}

void afe_acquisition_close(afe_acquisition *acquisition)
{
    afe_error ignored;

    if (acquisition->connection)
        acquisition->connection->setup.context = (afe_context){0}; /* its job may be over */
    if (acquisition->connection && acquisition->light != AFE_CAMERA_SCENE)
        (void)afe_send_light(acquisition->connection, AFE_CAMERA_SCENE, &ignored);
    afe_correction_close(&acquisition->correction);
    afe_disconnect(acquisition->connection);
    acquisition->connection = NULL;
    afe_port_close(&acquisition->port);
}
