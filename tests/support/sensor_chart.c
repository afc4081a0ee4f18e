#include "support/sensor_chart.h"

enum { WIDEST = 10800 };

afe_sensor *chart_open(tester *dut, const afe_part *part, afe_param_value extra, const char *rest)
{
    static float light[WIDEST];
    const afe_param_value params[] = {
        {"falloff", 0}, {"white", 0.5}, {"dark", 0.01}, {"pedestal", 0}, extra};
    const afe_model_setup setup = {
        .ideal = true, .params = params, .param_count = COUNT(params) - !extra.name};
    afe_sensor *sensor = afe_sensor_create(part, &setup, 1);

    assert_non_null(sensor);
    tester_adopt(dut, &sensor->model, rest);
    for (size_t i = 0; i < WIDEST; i++)
        light[i] = i < sensor->width / sensor->layout.active ? 1 : (float)GREY;
    for (size_t colour = 0; colour < 3; colour++)
        sensor->scene[colour] = light;
    return sensor;
}

void chart_expect_pixel(tester *dut, double dc_v, double light)
{
    afe_sensor *sensor = (afe_sensor *)dut->model;
    const double *params = sensor->model.params;
    const double shares[] = {params[AFE_SENSOR_RED_SHARE], 1, params[AFE_SENSOR_BLUE_SHARE]};

    for (unsigned output = 0; output < COUNT(shares) && output < sensor->kind->outputs; output++) {
        const double white_v = 0.5 * (sensor->kind->colour == AFE_MONOCHROME ? 1 : shares[output]);
        const double signal_v = light < 0 ? 0 : 0.01 + light * white_v;
        const double volts = (double)afe_sensor_voltage(sensor, output, dut->now_ps);

        require(fabs(dc_v - signal_v - volts) < 1e-5, "%s at %.0f ns: %.4f V, and not %.4f V",
                sensor->model.part->name, (double)dut->now_ps / 1000, volts, dc_v - signal_v);
    }
}

void chart_expect_runs(tester *dut, const char *const scripts[2], double dc_v,
                       const pixel_run *runs, size_t count)
{
    size_t pixel = 0;

    for (const pixel_run *run = runs; run < runs + count; run++) {
        for (size_t i = 0; i < run->pixels; i++) {
            tester_play(dut, scripts[pixel++ % 2]);
            chart_expect_pixel(dut, dc_v, run->light);
        }
    }
    assert_no_findings(&dut->model->findings);
}
