#include "tools/capture/acquisition.h"

#include "base/names.h"
#include "base/quantity.h"
#include "tools/capture/auto_exposure.h"

#include <stdio.h>
#include <stdlib.h>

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

static bool switch_light(afe_acquisition *a, afe_camera_light light, afe_error *error)
{
    if (light != a->light && !afe_send_light(a->connection, light, error))
        return false;
    a->light = light;
    return true;
}

static bool set_average(afe_connection *c, unsigned average, afe_error *error)
{
    return average == c->board_average * c->host_average || afe_set_average(c, average, error);
}

/* Trials and calibration want the lamp on. The user's own gains come after them, so that they stay.
 */
static bool set_up_board(afe_acquisition *a, const afe_camera_settings *settings,
                         const afe_reading_options *options, afe_error *error)
{
    afe_connection *c = a->connection;

    c->setup.timeout_s = options->timeout_s;
    if (((settings->exposure || settings->calibrate) &&
         !(set_average(c, 1, error) && switch_light(a, AFE_CAMERA_SCENE, error))) ||
        (settings->exposure && !expose(a, settings->exposure, error)) ||
        (settings->calibrate && !calibrate(a, error)) ||
        !afe_send_config(c, &settings->config, error) || !switch_light(a, options->light, error) ||
        !set_average(c, options->average, error)) {
        afe_error_prefix(error, a->name);
        return false;
    }
    return true;
}

/* Gives `options` what the request has. Its references start empty. */
static bool read_options(afe_reading_options *options, const afe_acquisition_request *request,
                         const afe_job *job, afe_error *error)
{
    options->average = request->settings.average > 0 ? request->settings.average : options->average;
    options->timeout_s =
        request->connection.timeout_s > 0 ? request->connection.timeout_s : options->timeout_s;
    options->is_lit_only |= request->is_lit_only;
    options->dark = options->white = (afe_reference){0};
    return parse_settings(&request->settings, &options->light, error) &&
           afe_read_reference(&options->dark, request->dark, job->arrays, error) &&
           afe_read_reference(&options->white, request->white, job->arrays, error);
}

static bool open_correction(afe_acquisition *a, const afe_reading_options *options,
                            afe_error *error)
{
    afe_correction_close(&a->correction);
    return afe_correction_open(&a->correction, &a->connection->info, options->is_lit_only,
                               options->dark.mean ? &options->dark : &a->usual.dark,
                               options->white.mean ? &options->white : &a->usual.white, error);
}

bool afe_acquisition_open(afe_acquisition *acquisition, const afe_acquisition_request *request,
                          const afe_job *job, afe_error *error)
{
    afe_connection_setup setup = request->connection;
    afe_reading_options *usual = &acquisition->usual;

    /* Opening a port resets many boards, so the request is checked first. */
    *acquisition = (afe_acquisition){
        .port.file = -1,
        .usual = {.average = 1, .light = AFE_CAMERA_SCENE, .timeout_s = AFE_USUAL_TIMEOUT_S},
        .light = AFE_CAMERA_SCENE};
    if (!request->port)
        return afe_fail(error, "name the camera's port, such as /dev/ttyACM0");
    if (!afe_check_protocol(setup.protocol, error) || !read_options(usual, request, job, error))
        return false;

    snprintf(acquisition->name, sizeof acquisition->name, "%s", request->port);
    setup.context = job->context;
    if (afe_port_open(&acquisition->port, request->port,
                      request->baud > 0 ? request->baud : AFE_USUAL_BAUD, usual->timeout_s, error))
        acquisition->connection = afe_connect(&acquisition->port, &setup, error);
    /* The board may still average as its last host asked. */
    if (!acquisition->connection || !afe_set_average(acquisition->connection, 1, error)) {
        afe_error_prefix(error, request->port);
        return false;
    }
    return set_up_board(acquisition, &request->settings, usual, error) &&
           open_correction(acquisition, usual, error);
}

bool afe_acquisition_resume(afe_acquisition *acquisition, const afe_acquisition_request *request,
                            const afe_job *job, afe_error *error)
{
    const afe_connection_setup *setup = &request->connection;
    afe_connection *c = acquisition->connection;
    afe_reading_options options = acquisition->usual;

    if (request->port || request->baud > 0 || setup->protocol || setup->samples > 0 ||
        setup->bits > 0 || setup->master_clock_hz > 0 || setup->polarity != 0)
        return afe_fail(
            error,
            "the camera is open; give its port, its protocol and their options as it is opened");
    c->setup.context = job->context;
    c->lost_lines = 0;
    acquisition->findings.count = 0;
    afe_drop_waiting_lines(c);

    const bool done = read_options(&options, request, job, error) &&
                      set_up_board(acquisition, &request->settings, &options, error) &&
                      open_correction(acquisition, &options, error);
    free(options.dark.mean);
    free(options.white.mean);
    return done;
}

/* The job may have been cancelled, which must not keep the lamp off. */
static void end_job(afe_acquisition *a, afe_camera_light light)
{
    afe_error ignored;

    a->connection->setup.context = (afe_context){0};
    (void)switch_light(a, light, &ignored);
}

void afe_acquisition_pause(afe_acquisition *acquisition)
{
    end_job(acquisition, acquisition->usual.light);
}

void afe_acquisition_close(afe_acquisition *acquisition)
{
    if (acquisition->connection)
        end_job(acquisition, AFE_CAMERA_SCENE);
    free(acquisition->usual.dark.mean);
    free(acquisition->usual.white.mean);
    afe_correction_close(&acquisition->correction);
    afe_disconnect(acquisition->connection);
    afe_port_close(&acquisition->port);
}
