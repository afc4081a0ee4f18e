/*
 * Toshiba TCD1708D, from its datasheet of 2001-02-06. The odd and even halves share their clocks.
 *
 *     SH           pulses, while PHI1 is high, to read the line out
 *     PHI1, PHI2   the shift registers' two phases
 *     RS, CP       reset the outputs, then clamp them
 *     PHI2B        falls to put out the next pair of pixels
 *
 * The first pair, D0 and D1, is at the outputs once SH has fallen, before PHI2B moves.
 */
#include "model/sensor/params.h"

enum { SH, PHI1, PHI2, PHI2B, RS, CP };

static const char *const pins[] = {
    [SH] = "SH", [PHI1] = "PHI1", [PHI2] = "PHI2", [PHI2B] = "PHI2B", [RS] = "RS", [CP] = "CP"};

static const afe_interval sh_setup = {.from = AFE_RISE(PHI1),
                                      .to = AFE_RISE(SH),
                                      .announced_by = AFE_FALL(PHI1),
                                      .problem = "SH rises too soon after PHI1 rises",
                                      .remedy = "Hold PHI1 high for longer before the SH pulse."};
static const afe_interval sh_hold = {.from = AFE_FALL(SH),
                                     .to = AFE_FALL(PHI1),
                                     .announced_by = AFE_RISE(SH),
                                     .problem = "PHI1 falls too soon after SH falls",
                                     .remedy = "Hold PHI1 high for longer after the SH pulse."};
static const afe_interval sh_width = {.from = AFE_RISE(SH),
                                      .to = AFE_FALL(SH),
                                      .problem = "the SH pulse is too short",
                                      .remedy = "Hold SH high for 1 to 5 us."};
static const afe_interval sh_long = {.from = AFE_RISE(SH),
                                     .to = AFE_FALL(SH),
                                     .is_maximum = true,
                                     .problem = "the SH pulse is too long",
                                     .remedy = "Hold SH high for 1 to 5 us."};
static const afe_interval rs_width = {.from = AFE_RISE(RS),
                                      .to = AFE_FALL(RS),
                                      .problem = "the RS pulse is too short",
                                      .remedy = "Hold RS high for longer."};
static const afe_interval cp_width = {.from = AFE_RISE(CP),
                                      .to = AFE_FALL(CP),
                                      .problem = "the CP pulse is too short",
                                      .remedy = "Hold CP high for longer."};
static const afe_interval cp_to_video = {.from = AFE_FALL(CP),
                                         .to = AFE_FALL(PHI2B),
                                         .announced_by = AFE_RISE(CP),
                                         .problem = "PHI2B falls before CP falls",
                                         .remedy = "End CP before the pixel comes out."};
static const afe_interval rs_to_cp = {.from = AFE_RISE(RS),
                                      .to = AFE_RISE(CP),
                                      .announced_by = AFE_FALL(CP),
                                      .problem = "CP rises before RS rises",
                                      .remedy = "Start CP with RS, or after it."};
static const afe_interval cp_overhang = {.from = AFE_FALL(RS),
                                         .to = AFE_FALL(CP),
                                         .announced_by = AFE_RISE(RS),
                                         .problem = "CP falls too soon after RS falls",
                                         .remedy = "Hold CP high for longer after the reset."};
static const afe_interval cp_to_sh = {.from = AFE_FALL(CP),
                                      .to = AFE_RISE(SH),
                                      .announced_by = AFE_RISE(CP),
                                      .problem = "SH rises too soon after CP falls",
                                      .remedy = "Keep RS and CP low around the SH pulse."};
static const afe_interval sh_to_rs = {.from = AFE_FALL(SH),
                                      .to = AFE_RISE(RS),
                                      .announced_by = AFE_RISE(SH),
                                      .problem = "RS rises too soon after SH falls",
                                      .remedy = "Keep RS and CP low around the SH pulse."};
static const afe_interval clock_period = {.from = AFE_FALL(PHI1),
                                          .to = AFE_FALL(PHI1),
                                          .problem = "the shift clock's period is too short",
                                          .remedy = "Run the clocks at 15 MHz or less."};
static const afe_interval reset_period = {.from = AFE_RISE(RS),
                                          .to = AFE_RISE(RS),
                                          .problem = "the reset pulse's period is too short",
                                          .remedy = "Run the clocks at 15 MHz or less."};

static const afe_timing_rule timing_rules[] = {
    {"t1", &sh_setup, AFE_NS(200), AFE_SEVERITY_ERROR},
    {"t3", &sh_width, AFE_NS(1000), AFE_SEVERITY_ERROR},
    {"t3", &sh_long, AFE_NS(5000), AFE_SEVERITY_ERROR},
    {"t5", &sh_hold, AFE_NS(200), AFE_SEVERITY_ERROR},
    {"t9", &rs_width, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"t13", &cp_width, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"t15", &cp_to_video, 0, AFE_SEVERITY_ERROR},
    {"t16", &rs_to_cp, 0, AFE_SEVERITY_ERROR},
    {"t17", &cp_overhang, AFE_NS(10), AFE_SEVERITY_ERROR},
    {"t18", &cp_to_sh, AFE_NS(200), AFE_SEVERITY_ERROR},
    {"t19", &sh_to_rs, AFE_NS(200), AFE_SEVERITY_ERROR},
    {"fPHI", &clock_period, AFE_NS(66), AFE_SEVERITY_ERROR},
    {"fRS", &reset_period, AFE_NS(66), AFE_SEVERITY_ERROR},
};

static const afe_rule same_phase = {"phases", AFE_SEVERITY_ERROR, NULL,
                                    "PHI1 and PHI2 are at one level as a pixel is reset",
                                    "Drive PHI2 as the inverse of PHI1."};

static const afe_rule no_clamp = {"cp-missing", AFE_SEVERITY_ERROR, NULL,
                                  "a pixel comes out with no CP pulse since its reset",
                                  "Pulse CP with each RS."};
static const afe_rule reset_in_sh = {"reset-in-sh", AFE_SEVERITY_ERROR, NULL,
                                     "RS or CP is high during the SH pulse",
                                     "Keep RS and CP low around the SH pulse."};

typedef struct tcd1708d {
    afe_sensor sensor;
    bool awaits_clamp;
} tcd1708d;

/* PRNU and DSNU are given as peaks, taken here as three sigma. CP takes the reset noise out. */
static const afe_param params[] = {
    SENSOR_WHITE(0.9, AFE_ASSUMED),           SENSOR_SATURATION(1.3, AFE_FROM_DATASHEET),
    SENSOR_DC_LEVEL(2.5, AFE_FROM_DATASHEET), SENSOR_PEDESTAL(0.02, AFE_ASSUMED),
    SENSOR_FEEDTHROUGH(0.5, AFE_ASSUMED),     SENSOR_SETTLING(20e-9, AFE_FROM_DATASHEET),
    SENSOR_FULL_WELL(40000, AFE_ASSUMED),     SENSOR_READ_NOISE(1e-3, AFE_FROM_DATASHEET),
    SENSOR_PRNU(0.0133, AFE_FROM_DATASHEET),  SENSOR_DARK(0.5e-3, AFE_FROM_DATASHEET),
    SENSOR_DSNU(0.17e-3, AFE_FROM_DATASHEET), SENSOR_FALLOFF(0.3, AFE_ASSUMED),
    SENSOR_DUST(0.005, AFE_ASSUMED),          SENSOR_LIGHT(15, AFE_FROM_DATASHEET),
};

static const afe_sensor_class kind = {
    .colour = AFE_MONOCHROME,
    .outputs = 2,
    .has_reference = true,
    .polarity = -1,
    .layout = {.dummy = 13, .shielded = 48, .transition = 3, .active = 3725, .trailing = 8},
    .transition_light = (const float[3]){1, 1, 1},
    .trailing_light = (const float[8]){1, 1, 1, [7] = 1},
    .dark_exposure_ps = AFE_NS(10000000),
};

static const afe_rule_pins rule_pins[] = {
    {"t1 t5", "SH PHI1", .is_timed = true},
    {"t3", "SH", .is_timed = true},
    {"t9 fRS", "RS", .is_timed = true},
    {"t13", "CP", .is_timed = true},
    {"t15", "PHI2B CP", .is_timed = true},
    {"t16 t17", "RS CP", .is_timed = true},
    {"t18", "SH CP", .is_timed = true},
    {"t19", "SH RS", .is_timed = true},
    {"fPHI", "PHI1", .is_timed = true},
    {"phases", "PHI1 PHI2 RS", .goes_by_order = true},
    {"reset-in-sh", "SH RS", .goes_by_order = true},
    {"cp-missing", "PHI2B RS CP", .goes_by_order = true, .coarsest_ps = AFE_NS(10)},
    {.rules = "exposure", "SH"},
    {.rules = "line-length", "SH PHI2B"},
    {0},
};

static afe_events step(afe_model *model, afe_events edges)
{
    tcd1708d *ccd = (tcd1708d *)model;
    afe_sensor *sensor = &ccd->sensor;
    const bool both_known = afe_is_known(model, PHI1) && afe_is_known(model, PHI2);

    if (edges & AFE_FALL(SH))
        afe_sensor_start_line_with_first_pixel(sensor);
    if (edges & AFE_RISE(RS))
        afe_sensor_begin_reset(sensor);
    if (edges & AFE_FALL(RS))
        afe_sensor_end_reset(sensor);
    if ((edges & AFE_FALL(RS)) && both_known &&
        afe_is_high(model, PHI1) == afe_is_high(model, PHI2))
        afe_flag(&model->findings, &same_phase, model->time_ps);
    if ((edges & AFE_FALL(SH)) && (afe_is_high(model, RS) || afe_is_high(model, CP)))
        afe_flag(&model->findings, &reset_in_sh, model->time_ps);

    ccd->awaits_clamp =
        (ccd->awaits_clamp || (edges & AFE_RISE(RS))) && !afe_is_high_or_absent(model, CP);
    if ((edges & AFE_FALL(PHI2B)) && ccd->awaits_clamp)
        afe_flag(&model->findings, &no_clamp, model->time_ps);
    if (edges & AFE_FALL(PHI2B))
        afe_sensor_shift(sensor);
    return 0;
}

const afe_part afe_tcd1708d_part = {
    SENSOR_PART("tcd1708d", "Toshiba, 7450 pixels, odd and even outputs", pins, params, &kind,
                step),
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = rule_pins,
    .pulse_ends = AFE_FALL(SH) | AFE_FALL(RS) | AFE_FALL(CP),
    .state_size = sizeof(tcd1708d),
};
