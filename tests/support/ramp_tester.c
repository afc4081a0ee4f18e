#include "support/ramp_tester.h"

enum { STEPS = 4000 };
#define STEP_V 1e-4

void ramp_tester_open(tester *dut, const afe_part *part, double exposure_s, const char *rest)
{
    static float ramp[STEPS];
    afe_sensor *sensor =
        afe_sensor_create(part,
                          &IDEAL_WITH({"falloff", 0}, {"dark", 0}, {"white", STEPS * STEP_V},
                                      {"exposure", exposure_s}),
                          1);

    require(sensor && sensor->width <= STEPS, "the %s does not fit the ramp", part->name);
    for (size_t i = 0; i < STEPS; i++)
        ramp[i] = (float)(i + 1) / STEPS;
    for (size_t colour = 0; colour < COUNT(sensor->scene); colour++)
        sensor->scene[colour] = ramp;
    tester_adopt(dut, &sensor->model, rest);
}

double ramp_tester_pixel(const tester *dut, double black_v)
{
    return ((double)afe_sensor_voltage((afe_sensor *)dut->model, 0, dut->now_ps) - black_v) /
           STEP_V;
}

void tester_repeat(tester *dut, const char *script, unsigned times)
{
    while (times-- > 0)
        tester_play(dut, script);
}
