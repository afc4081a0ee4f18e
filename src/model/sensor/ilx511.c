/*
 * Sony ILX511, from its datasheet.
 *
 *     ROG    pulses low, while CLK is high, to read the line out
 *     CLK    a pixel each cycle
 *     SHSW   low: each pixel is held from one falling edge to the next, after an extra dummy, D0
 *            high: each is there while CLK is high, with the reset level between them
 */
#include "model/sensor/params.h"

enum { CLK, ROG, SHSW };
enum { DUTY_TOLERANCE_PERCENT = 10, CLOCKS_PER_LINE = 2088 };

typedef struct ilx511 {
    afe_sensor sensor;
    bool has_line;
    bool duty_counts; /* this cycle began with a falling edge, and has had no ROG pulse */
    size_t first_pixel;
    double clocks; /* since power-on */
    int64_t fell_ps;
    int64_t rose_ps;
} ilx511;

static const char *const pins[] = {[CLK] = "CLK", [ROG] = "ROG", [SHSW] = "SHSW"};

static const afe_interval rog_setup = {.from = AFE_RISE(CLK),
                                       .to = AFE_FALL(ROG),
                                       .announced_by = AFE_FALL(CLK),
                                       .announces_first = true,
                                       .problem = "ROG falls before CLK rises",
                                       .remedy = "Hold CLK high around the ROG pulse."};
static const afe_interval rog_width = {.from = AFE_FALL(ROG),
                                       .to = AFE_RISE(ROG),
                                       .problem = "the ROG pulse is too short",
                                       .remedy = "Hold ROG low for longer."};
static const afe_interval rog_hold = {.from = AFE_RISE(ROG),
                                      .to = AFE_FALL(CLK),
                                      .announced_by = AFE_FALL(ROG),
                                      .problem = "CLK falls too soon after ROG rises",
                                      .remedy = "Hold CLK high for longer after the ROG pulse."};
static const afe_interval clock_period = {.from = AFE_FALL(CLK),
                                          .to = AFE_FALL(CLK),
                                          .problem = "the clock's period is too short",
                                          .remedy = "Run CLK at 2 MHz or less."};

static const afe_timing_rule timing_rules[] = {
    {"t5", &rog_setup, 0, AFE_SEVERITY_ERROR},
    {"t7", &rog_width, AFE_NS(3000), AFE_SEVERITY_ERROR},
    {"t9", &rog_hold, AFE_NS(1000), AFE_SEVERITY_ERROR},
    {"fCLK", &clock_period, AFE_NS(500), AFE_SEVERITY_ERROR},
};

static const afe_rule duty = {"duty", AFE_SEVERITY_ERROR, "%",
                              "the clock's duty cycle is out of range",
                              "Keep CLK high for 40 to 60 % of its period."};
static const afe_rule short_line = {"line-clocks", AFE_SEVERITY_ERROR, "clocks",
                                    "a line has too few clocks",
                                    "Clock the whole line out before the next ROG pulse."};
static const afe_rule not_warmed_up = {"warm-up", AFE_SEVERITY_WARNING, "clocks",
                                       "a line is read too soon after power-on",
                                       "Throw the first lines away."};

/* PRNU and DSNU are given as peaks, taken here as three sigma. */
static const afe_param params[] = {
    SENSOR_WHITE(0.6, AFE_ASSUMED),           SENSOR_SATURATION(0.8, AFE_FROM_DATASHEET),
    SENSOR_DC_LEVEL(2.8, AFE_FROM_DATASHEET), SENSOR_PEDESTAL(0, AFE_ASSUMED),
    SENSOR_FEEDTHROUGH(0.5, AFE_ASSUMED),     SENSOR_SETTLING(165e-9, AFE_FROM_DATASHEET),
    SENSOR_FULL_WELL(60000, AFE_ASSUMED),     SENSOR_READ_NOISE(0.7e-3, AFE_ASSUMED),
    SENSOR_PRNU(0.0167, AFE_FROM_DATASHEET),  SENSOR_DARK(3e-3, AFE_FROM_DATASHEET),
    SENSOR_DSNU(2e-3, AFE_FROM_DATASHEET),    SENSOR_FALLOFF(0.3, AFE_ASSUMED),
    SENSOR_DUST(0.005, AFE_ASSUMED),          SENSOR_LIGHT(200, AFE_FROM_DATASHEET),
    SENSOR_WARM_UP(0, AFE_ASSUMED),
};

static const afe_sensor_class kind = {
    .colour = AFE_MONOCHROME,
    .outputs = 1,
    .polarity = -1,
    .layout = {.dummy = 13, .shielded = 18, .transition = 2, .active = 2048, .trailing = 6},
    .transition_light = (const float[2]){0, 0.5F},
    .trailing_light = (const float[6]){0.5F, [4] = 1},
    .dark_exposure_ps = AFE_NS(10000000),
};

static void rog_falls(ilx511 *ccd)
{
    afe_sensor *sensor = &ccd->sensor;
    afe_model *model = &sensor->model;

    if (ccd->has_line)
        afe_check_range(&model->findings, &short_line, model->time_ps,
                        (double)(sensor->next_pixel - ccd->first_pixel), CLOCKS_PER_LINE, HUGE_VAL);
    afe_check_range(&model->findings, &not_warmed_up, model->time_ps, ccd->clocks,
                    model->params[AFE_SENSOR_WARM_UP], HUGE_VAL);

    afe_sensor_start_line(sensor);
    ccd->first_pixel = afe_is_high(model, SHSW) ? 1 : 0;
    sensor->next_pixel = ccd->first_pixel;
    ccd->has_line = afe_is_wired(model, CLK);
    ccd->duty_counts = false;
}

static void clock_falls(ilx511 *ccd)
{
    afe_model *model = &ccd->sensor.model;

    if (ccd->duty_counts && model->time_ps > ccd->fell_ps)
        afe_timing_judge_duty(&model->timing, &duty, DUTY_TOLERANCE_PERCENT,
                              (afe_clock_cycle){ccd->fell_ps, ccd->rose_ps, model->time_ps, false},
                              &model->findings);
    ccd->duty_counts = true;
    ccd->fell_ps = model->time_ps;
    ccd->clocks++;

    if (afe_is_high(model, SHSW))
        afe_sensor_begin_reset(&ccd->sensor);
    else
        afe_sensor_shift(&ccd->sensor);
}

static void clock_rises(ilx511 *ccd)
{
    ccd->rose_ps = ccd->sensor.model.time_ps;
    if (!ccd->sensor.in_reset)
        return;
    afe_sensor_end_reset(&ccd->sensor);
    afe_sensor_shift(&ccd->sensor);
}

static const afe_rule_pins rule_pins[] = {
    {"t5 t9", "CLK ROG", .is_timed = true},
    {"t7", "ROG", .is_timed = true},
    {"fCLK", "CLK", .is_timed = true},
    {.rules = "duty line-clocks warm-up line-length", "CLK ROG"},
    {.rules = "exposure", "ROG"},
    {0},
};

static afe_events step(afe_model *model, afe_events edges)
{
    ilx511 *ccd = (ilx511 *)model;

    if (edges & AFE_RISE(CLK))
        clock_rises(ccd);
    if (edges & AFE_FALL(ROG))
        rog_falls(ccd);
    if (edges & AFE_FALL(CLK))
        clock_falls(ccd);
    return 0;
}

const afe_part afe_ilx511_part = {
    SENSOR_PART("ilx511", "Sony, 2048 pixels, built-in sample-and-hold", pins, params, &kind, step),
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = rule_pins,
    .pulse_ends = AFE_RISE(ROG),
    .state_size = sizeof(ilx511),
};
