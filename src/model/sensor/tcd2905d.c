/*
 * Toshiba TCD2905D, from its datasheet of 2002-04-03. The three SH pins are one here, and so are
 * the two pins of each phase.
 *
 *     SH             pulses, while PHI1A is high, to read the line out; D0 is then at the outputs
 *     PHI1A, PHI2A   the shift registers' two phases; each edge puts out the next pixel
 *     RS             pulses low to reset the outputs
 *     CP             pulses low to clamp them: after each RS (bit clamp), or with SH (line clamp)
 *     SW             low for 600 dpi: only the falls of PHI1A put out pixels, the even ones
 *
 * Left out: the gaps between the six rows of pixels.
 */
#include "model/sensor/params.h"

enum { SH, PHI1A, PHI2A, RS, CP, SW };
enum { BIT_CLAMP = 1 }; /* a mode of the timing table */

typedef struct tcd2905d {
    afe_sensor sensor;
    bool has_line;
    bool reads_odd_pixels;
    unsigned clamps;       /* CP pulses that have begun since SH last fell */
    int64_t clock_fell_ps; /* 0 before the first fall of a line */
} tcd2905d;

static const char *const pins[] = {
    [SH] = "SH", [PHI1A] = "PHI1A", [PHI2A] = "PHI2A", [RS] = "RS", [CP] = "CP", [SW] = "SW"};

static const afe_interval sh_setup = {.from = AFE_RISE(PHI1A),
                                      .to = AFE_RISE(SH),
                                      .announced_by = AFE_FALL(PHI1A),
                                      .problem = "SH rises too soon after PHI1A rises",
                                      .remedy = "Hold PHI1A high for longer before the SH pulse."};
static const afe_interval sh_width = {.from = AFE_RISE(SH),
                                      .to = AFE_FALL(SH),
                                      .problem = "the SH pulse is too short",
                                      .remedy = "Hold SH high for longer."};
static const afe_interval sh_hold = {.from = AFE_FALL(SH),
                                     .to = AFE_FALL(PHI1A),
                                     .announced_by = AFE_RISE(SH),
                                     .problem = "PHI1A falls too soon after SH falls",
                                     .remedy = "Hold PHI1A high for longer after the SH pulse."};
static const afe_interval rs_width = {.from = AFE_FALL(RS),
                                      .to = AFE_RISE(RS),
                                      .problem = "the RS pulse is too short",
                                      .remedy = "Hold RS low for longer."};
static const afe_interval cp_width = {.from = AFE_FALL(CP),
                                      .to = AFE_RISE(CP),
                                      .problem = "the CP pulse is too short",
                                      .remedy = "Hold CP low for longer."};
static const afe_interval cp_to_video = {.from = AFE_RISE(CP),
                                         .to = AFE_EDGE(PHI1A),
                                         .announced_by = AFE_FALL(CP),
                                         .problem = "PHI1A moves too soon after CP rises",
                                         .remedy = "End CP earlier, before the pixel comes out."};
static const afe_interval rs_to_cp = {.from = AFE_RISE(RS),
                                      .to = AFE_FALL(CP),
                                      .announced_by = AFE_FALL(RS),
                                      .announces_first = true,
                                      .problem = "CP falls before RS rises",
                                      .remedy = "Start CP after the RS pulse has ended."};
static const afe_interval cp_to_sh = {.from = AFE_RISE(CP),
                                      .to = AFE_RISE(SH),
                                      .announced_by = AFE_FALL(CP),
                                      .modes = BIT_CLAMP,
                                      .problem = "SH rises before CP rises",
                                      .remedy = "End the line's last CP pulse before SH."};
static const afe_interval clock_period = {.from = AFE_FALL(PHI1A),
                                          .to = AFE_FALL(PHI1A),
                                          .problem = "the shift clock's period is too short",
                                          .remedy = "Run PHI1A and PHI2A at 0.15 to 5 MHz."};
static const afe_interval clock_slow = {.is_maximum = true,
                                        .problem = "the shift clock's period is too long",
                                        .remedy = "Run PHI1A and PHI2A at 0.15 to 5 MHz."};
static const afe_interval reset_period = {.from = AFE_FALL(RS),
                                          .to = AFE_FALL(RS),
                                          .problem = "the reset pulse's period is too short",
                                          .remedy = "Pulse RS at 10 MHz or less."};
static const afe_interval clamp_period = {.from = AFE_FALL(CP),
                                          .to = AFE_FALL(CP),
                                          .problem = "the clamp pulse's period is too short",
                                          .remedy = "Pulse CP at 10 MHz or less."};

static const afe_timing_rule timing_rules[] = {
    {"t1", &sh_setup, AFE_NS(110), AFE_SEVERITY_ERROR},
    {"t3", &sh_width, AFE_NS(3000), AFE_SEVERITY_ERROR},
    {"t5", &sh_hold, AFE_NS(800), AFE_SEVERITY_ERROR},
    {"t9", &rs_width, AFE_NS(15), AFE_SEVERITY_ERROR},
    {"t12", &cp_width, AFE_NS(25), AFE_SEVERITY_ERROR},
    {"t14", &cp_to_video, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"t15", &rs_to_cp, 0, AFE_SEVERITY_ERROR},
    {"t20", &cp_to_sh, 0, AFE_SEVERITY_ERROR},
    {"fPHI", &clock_period, AFE_NS(200), AFE_SEVERITY_ERROR},
    {"fPHI", &clock_slow, AFE_NS(6667), AFE_SEVERITY_WARNING}, /* 0.15 MHz */
    {"fRS", &reset_period, AFE_NS(100), AFE_SEVERITY_ERROR},
    {"fCP", &clamp_period, AFE_NS(100), AFE_SEVERITY_ERROR},
};

static const afe_rule same_phase = {"phases", AFE_SEVERITY_ERROR, NULL,
                                    "PHI1A and PHI2A are at one level as a pixel is reset",
                                    "Drive PHI2A as the inverse of PHI1A."};
static const afe_rule no_clamp = {"cp-missing", AFE_SEVERITY_ERROR, NULL,
                                  "a whole line has no CP pulse",
                                  "Pulse CP low after each RS, or drive it as the inverse of SH."};

static const afe_rule_pins rule_pins[] = {
    {"t1 t5", "SH PHI1A", .is_timed = true},
    {"t3", "SH", .is_timed = true},
    {"t9 fRS", "RS", .is_timed = true},
    {"t12 fCP", "CP", .is_timed = true},
    {"t14", "PHI1A CP", .is_timed = true},
    {"t15", "RS CP", .is_timed = true},
    {"t20", "SH CP", .is_timed = true},
    {"fPHI", "PHI1A", .is_timed = true},
    {"phases", "PHI1A PHI2A RS", .goes_by_order = true},
    {.rules = "cp-missing", "SH CP", .coarsest_ps = AFE_NS(25)},
    {.rules = "exposure", "SH"},
    {.rules = "line-length", "SH PHI1A"},
    {0},
};

/* PRNU and DSNU are given as peaks, taken here as three sigma. The colours' shares follow R. */
static const afe_param params[] = {
    SENSOR_WHITE(1.3, AFE_ASSUMED),
    SENSOR_RED_SHARE(0.734, AFE_FROM_DATASHEET),
    SENSOR_BLUE_SHARE(0.578, AFE_FROM_DATASHEET),
    SENSOR_SATURATION(2.5, AFE_FROM_DATASHEET),
    SENSOR_DC_LEVEL(6.0, AFE_FROM_DATASHEET),
    SENSOR_PEDESTAL(0.02, AFE_ASSUMED),
    SENSOR_FEEDTHROUGH(0.3, AFE_FROM_DATASHEET),
    SENSOR_SETTLING(20e-9, AFE_FROM_DATASHEET),
    SENSOR_FULL_WELL(60000, AFE_ASSUMED),
    SENSOR_READ_NOISE(0.9e-3, AFE_FROM_DATASHEET),
    SENSOR_PRNU(0.0333, AFE_FROM_DATASHEET),
    SENSOR_IMBALANCE(0.01, AFE_FROM_DATASHEET),
    SENSOR_DARK(0.5e-3, AFE_FROM_DATASHEET),
    SENSOR_DSNU(0.67e-3, AFE_FROM_DATASHEET),
    SENSOR_FALLOFF(0.3, AFE_ASSUMED),
    SENSOR_DUST(0.005, AFE_ASSUMED),
    SENSOR_LIGHT(6.4, AFE_FROM_DATASHEET),
};

static const afe_sensor_class kind = {
    .colour = AFE_ROW_PER_COLOUR,
    .outputs = 3,
    .has_reference = true,
    .polarity = -1,
    .layout = {.dummy = 13, .shielded = 47, .transition = 4, .active = 10800, .trailing = 14},
    .transition_light = (const float[4]){0.5F, 0.5F, 1, 1},
    .trailing_light = (const float[14]){1, 1, 0.5F, 0.5F, [11] = 1, 1},
    .dark_exposure_ps = AFE_NS(11000000),
};

static void sh_falls(tcd2905d *ccd)
{
    afe_model *model = &ccd->sensor.model;

    if (ccd->has_line && ccd->clamps == 0 && afe_is_wired(model, CP))
        afe_flag(&model->findings, &no_clamp, model->time_ps);
    afe_timing_set_modes(&model->timing, 0);
    ccd->has_line = true;
    ccd->reads_odd_pixels = afe_is_high_or_absent(model, SW);
    ccd->clamps = 0;
    ccd->clock_fell_ps = 0;
    afe_sensor_start_line_with_first_pixel(&ccd->sensor);
}

/* A line clamp is one pulse that overlaps SH. A second pulse in the line shows a bit clamp. */
static void cp_falls(tcd2905d *ccd)
{
    if (++ccd->clamps == 2)
        afe_timing_set_modes(&ccd->sensor.model.timing, BIT_CLAMP);
}

static void rs_rises(afe_sensor *sensor)
{
    afe_model *model = &sensor->model;

    afe_sensor_end_reset(sensor);
    if (afe_is_known(model, PHI1A) && afe_is_known(model, PHI2A) &&
        afe_is_high(model, PHI1A) == afe_is_high(model, PHI2A))
        afe_flag(&model->findings, &same_phase, model->time_ps);
}

static void clock_falls(tcd2905d *ccd)
{
    afe_sensor *sensor = &ccd->sensor;

    if (ccd->clock_fell_ps > 0 && sensor->next_pixel < sensor->length)
        afe_timing_judge(&sensor->model.timing, &clock_slow, ccd->clock_fell_ps,
                         sensor->model.time_ps, &sensor->model.findings);
    ccd->clock_fell_ps = sensor->model.time_ps;
    afe_sensor_shift(sensor);
}

static afe_events step(afe_model *model, afe_events edges)
{
    tcd2905d *ccd = (tcd2905d *)model;
    afe_sensor *sensor = &ccd->sensor;

    if (edges & AFE_FALL(SH))
        sh_falls(ccd);
    if (edges & AFE_FALL(RS))
        afe_sensor_begin_reset(sensor);
    if (edges & AFE_RISE(RS))
        rs_rises(sensor);
    if (edges & AFE_FALL(CP))
        cp_falls(ccd);
    if (edges & AFE_FALL(PHI1A))
        clock_falls(ccd);
    if ((edges & AFE_RISE(PHI1A)) && ccd->reads_odd_pixels)
        afe_sensor_shift(sensor);
    else if (edges & AFE_RISE(PHI1A))
        afe_sensor_skip(sensor, 1);
    return 0;
}

const afe_part afe_tcd2905d_part = {
    SENSOR_PART("tcd2905d", "Toshiba, 10800 pixels in each of three colours", pins, params, &kind,
                step),
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = rule_pins,
    .pulse_ends = AFE_FALL(SH) | AFE_RISE(RS) | AFE_RISE(CP),
    .state_size = sizeof(tcd2905d),
};
