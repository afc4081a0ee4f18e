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

bool afe_acquisition_expose(afe_acquisition *acquisition, const char *text, afe_error *error)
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
                       NAN);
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

/* The user's own gains and offsets come after calibration, so that they stay. */
static bool apply(afe_acquisition *a, const afe_camera_settings *settings, afe_camera_light light,
                  afe_error *error)
{
    afe_connection *c = a->connection;

    if (!afe_set_average(c, 1, error) ||
        (settings->exposure && !afe_acquisition_expose(a, settings->exposure, error)) ||
        (settings->calibrate && !calibrate(a, error)) ||
        !afe_send_config(c, &settings->config, error) ||
        (settings->light && !afe_send_light(c, light, error)))
        return false;
    a->light = light;
    return settings->average <= 1 || afe_set_average(c, settings->average, error);
}

bool afe_acquisition_open(afe_acquisition *acquisition, const afe_acquisition_request *request,
                          const afe_context *context, afe_error *error)
{
    const afe_names lights = {
        {[AFE_CAMERA_DARK] = "dark", [AFE_CAMERA_WHITE] = "white", [AFE_CAMERA_SCENE] = "scene"},
        3};
    const afe_camera_settings *settings = &request->settings;
    afe_connection_setup setup = request->connection;
    size_t light = AFE_CAMERA_SCENE;
    double exposure_s = 0;

    /* Opening a port resets many boards, so the request is checked first. */
    *acquisition = (afe_acquisition){.port.file = -1, .light = AFE_CAMERA_SCENE};
    if (!request->port)
        return afe_fail(error, "name the camera's port, such as /dev/ttyACM0");
    if (!afe_check_protocol(setup.protocol, error) ||
        (settings->exposure && !parse_exposure(settings->exposure, &exposure_s, error)) ||
        (settings->light && !afe_names_find(&lights, "light", settings->light, &light, error)))
        return false;

    setup.context = *context;
    if (afe_port_open(&acquisition->port, request->port,
                      request->baud > 0 ? request->baud : AFE_USUAL_BAUD, error))
        acquisition->connection = afe_connect(&acquisition->port, &setup, error);
    if (!acquisition->connection || !apply(acquisition, settings, (afe_camera_light)light, error)) {
        afe_error_prefix(error, request->port);
        return false;
    }
    return afe_correction_open(&acquisition->correction, &acquisition->connection->info,
                               request->is_lit_only, request->dark, request->white, error);
}

void afe_acquisition_close(afe_acquisition *acquisition)
{
    afe_error ignored;

    if (acquisition->connection && acquisition->light != AFE_CAMERA_SCENE)
        (void)afe_send_light(acquisition->connection, AFE_CAMERA_SCENE, &ignored);
    afe_correction_close(&acquisition->correction);
    afe_disconnect(acquisition->connection);
    acquisition->connection = NULL;
    afe_port_close(&acquisition->port);
}
