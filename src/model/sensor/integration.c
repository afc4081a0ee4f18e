/* Times each exposure, and works out how much light and dark signal it gathers. */
#include "model/sensor/sensor.h"

static const afe_rule saturated = {"sensor-saturated", AFE_SEVERITY_WARNING, "V",
                                   "white saturates the sensor, so highlights are lost",
                                   "Give less light, or shorten the exposure."};
static const afe_rule lamp_adjusted = {
    "lamp-adjusted", AFE_SEVERITY_WARNING, "ms",
    "the exposure changed so much that the simulated lamp was adjusted to it",
    "To keep the light constant, give the parameter exposure or illuminance."};

/* The exposure that gives `white` in the light that the user has stated; 0 if none is stated. */
static double stated_white_ps(const afe_sensor *sensor)
{
    const double *params = sensor->model.params;
    const double volts_per_s = params[AFE_SENSOR_ILLUMINANCE] * params[AFE_SENSOR_SENSITIVITY];

    return 1e12 *
           (volts_per_s > 0 ? params[AFE_SENSOR_WHITE] / volts_per_s : params[AFE_SENSOR_EXPOSURE]);
}

/* Reports only once, since it is a property of the board and not an event. */
static void check_saturation(afe_sensor *sensor, float light_share)
{
    const double white_v = (double)(sensor->white_v * light_share);
    const double saturation_v = sensor->model.params[AFE_SENSOR_SATURATION];

    if (sensor->integration.has_saturated || white_v <= saturation_v)
        return;
    sensor->integration.has_saturated = true;
    afe_check_param(&sensor->model, &saturated, white_v, 0, saturation_v);
}

void afe_sensor_init_integration(afe_sensor *sensor)
{
    afe_integration *integration = &sensor->integration;

    integration->is_running = true;
    integration->lamps = sensor->kind->colour == AFE_LED_PER_COLOUR ? 0 : AFE_ALL_COLOURS;
    integration->white_ps = stated_white_ps(sensor);
    integration->is_lamp_fixed = integration->white_ps > 0;
    if (!integration->is_lamp_fixed)
        check_saturation(sensor, 1);
}

static void add_elapsed_time(afe_sensor *sensor)
{
    afe_integration *integration = &sensor->integration;
    const int64_t elapsed_ps = sensor->model.time_ps - integration->counted_ps;

    integration->counted_ps = sensor->model.time_ps;
    if (!integration->is_running)
        return;
    integration->exposed_ps += elapsed_ps;
    for (unsigned colour = 0; colour < 3; colour++)
        integration->lit_ps[colour] += (integration->lamps >> colour & 1U) ? elapsed_ps : 0;
}

static void restart(afe_integration *integration, int64_t dumped_ps)
{
    integration->dumped_ps = dumped_ps;
    integration->is_running = true;
    integration->has_start = true;
    integration->exposed_ps = 0;
    memset(integration->lit_ps, 0, sizeof integration->lit_ps);
}

void afe_sensor_begin_exposure(afe_sensor *sensor)
{
    afe_observe(&sensor->model, .what = AFE_OBSERVED_SHUTTER);
    add_elapsed_time(sensor);
    restart(&sensor->integration, sensor->integration.exposed_ps);
}

void afe_sensor_end_exposure(afe_sensor *sensor)
{
    add_elapsed_time(sensor);
    sensor->integration.is_running = false;
}

void afe_sensor_switch_leds(afe_sensor *sensor, unsigned colours)
{
    sensor->lit_colours |= colours;
    if (colours == sensor->integration.lamps)
        return;
    add_elapsed_time(sensor);
    sensor->integration.lamps = colours;
}

void afe_sensor_assume_running(afe_sensor *sensor, int64_t line_ps)
{
    sensor->integration.first_exposure_ps = line_ps;
}

void afe_sensor_ignore_pause(afe_sensor *sensor, int64_t pause_ps)
{
    sensor->integration.counted_ps += pause_ps;
}

/* Sets the lamp so that this exposure gives `white`, unless it is near enough to that already. */
static void adjust_lamp(afe_sensor *sensor, double lit_ps)
{
    afe_integration *integration = &sensor->integration;
    const double white_ps = integration->white_ps;
    const double latitude = sensor->model.params[AFE_SENSOR_LATITUDE];

    if (integration->is_lamp_fixed || lit_ps == 0 ||
        (lit_ps <= white_ps * latitude && lit_ps >= white_ps / latitude))
        return;
    integration->white_ps = lit_ps;
    if (white_ps > 0 && latitude > 1 && sensor->scene[0])
        afe_flag_value(&sensor->model.findings, &lamp_adjusted, sensor->model.time_ps,
                       lit_ps * 1e-9,
                       (lit_ps > white_ps ? white_ps * latitude : white_ps / latitude) * 1e-9);
}

/* An exposure that is not timed gives the parameters `white` and `dark` as they are. */
static afe_exposure untimed_exposure(const afe_sensor *sensor)
{
    const unsigned lit =
        sensor->kind->colour == AFE_LED_PER_COLOUR ? sensor->lit_colours : AFE_ALL_COLOURS;
    afe_exposure exposure = {.dark = 1};

    for (unsigned colour = 0; colour < 3; colour++)
        exposure.light[colour] = (float)(lit >> colour & 1U);
    return exposure;
}

static afe_exposure timed_exposure(afe_sensor *sensor)
{
    const afe_integration *integration = &sensor->integration;
    afe_exposure exposure = {
        .dark = (float)((double)integration->exposed_ps / (double)sensor->kind->dark_exposure_ps)};
    double longest_ps = 0;

    for (unsigned colour = 0; colour < 3; colour++)
        longest_ps = fmax(longest_ps, (double)integration->lit_ps[colour]);
    if (longest_ps == 0)
        return exposure;

    adjust_lamp(sensor, longest_ps);
    for (unsigned colour = 0; colour < 3; colour++)
        exposure.light[colour] =
            (float)((double)integration->lit_ps[colour] / integration->white_ps);
    exposure.dumped = (float)((double)integration->dumped_ps / integration->white_ps);
    if (sensor->scene[0])
        check_saturation(sensor, (float)(longest_ps / integration->white_ps));
    return exposure;
}

afe_exposure afe_sensor_take_exposure(afe_sensor *sensor)
{
    afe_integration *integration = &sensor->integration;

    add_elapsed_time(sensor);
    if (!integration->has_start && integration->first_exposure_ps > 0) {
        integration->has_start = true;
        integration->exposed_ps = integration->first_exposure_ps;
        for (unsigned colour = 0; sensor->kind->colour != AFE_LED_PER_COLOUR && colour < 3;
             colour++)
            integration->lit_ps[colour] = integration->first_exposure_ps;
    }

    /* The time since power-on says nothing of the clocks, so it must not adjust the lamp. */
    const bool is_timed = sensor->kind->dark_exposure_ps > 0 &&
                          (integration->has_start || integration->is_lamp_fixed);
    const afe_exposure exposure = is_timed ? timed_exposure(sensor) : untimed_exposure(sensor);

    restart(integration, 0);
    sensor->lit_colours = 0;
    return exposure;
}
