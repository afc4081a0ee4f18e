/*
 * Toshiba TCD1304, from the notes that its users have published: docs/sensors.md names them.
 *
 *     ICG  ''\______________/''''''   an SH pulse while ICG is low reads the line out
 *     SH   ______/''''\____________   one while it is high is the electronic shutter
 *             t2   t3    t1
 *     PHIM                            a pixel every four cycles
 */
#include "model/sensor/params.h"

enum { PHIM, SH, ICG };
enum { CLOCKS_PER_PIXEL = 4 };

#define SH_STARTS_READOUT AFE_DERIVED(0)
#define SH_ENDS_READOUT AFE_DERIVED(1)

typedef struct tcd1304 {
    afe_sensor sensor;
    bool awaits_sh;
    bool transferring;
    unsigned clocks; /* since ICG rose */
    int64_t clock_fell_ps;
} tcd1304;

static const char *const pins[] = {[PHIM] = "PHIM", [SH] = "SH", [ICG] = "ICG"};

static const afe_interval sh_delay = {.from = AFE_FALL(ICG),
                                      .to = SH_STARTS_READOUT,
                                      .problem = "SH rises too soon after ICG falls",
                                      .remedy = "Raise SH 100 to 1000 ns after ICG falls."};
static const afe_interval sh_late = {.from = AFE_FALL(ICG),
                                     .to = SH_STARTS_READOUT,
                                     .is_maximum = true,
                                     .problem = "SH rises too late after ICG falls",
                                     .remedy = "Raise SH 100 to 1000 ns after ICG falls."};
static const afe_interval sh_width = {.from = AFE_RISE(SH),
                                      .to = AFE_FALL(SH),
                                      .problem = "the SH pulse is too short",
                                      .remedy = "Hold SH high for longer."};
static const afe_interval icg_delay = {.from = SH_ENDS_READOUT,
                                       .to = AFE_RISE(ICG),
                                       .announced_by = SH_STARTS_READOUT,
                                       .problem = "ICG rises too soon after SH falls",
                                       .remedy = "Hold ICG low for longer."};
static const afe_interval exposure = {.from = AFE_FALL(SH),
                                      .to = AFE_FALL(SH),
                                      .problem = "the exposure is too short",
                                      .remedy = "Leave more time between SH pulses."};
static const afe_interval clock_period = {.from = AFE_FALL(PHIM),
                                          .to = AFE_FALL(PHIM),
                                          .problem = "the master clock's period is too short",
                                          .remedy = "Run PHIM at 0.8 to 4 MHz."};
static const afe_interval clock_slow = {.is_maximum = true,
                                        .problem = "the master clock's period is too long",
                                        .remedy = "Run PHIM at 0.8 to 4 MHz."};

static const afe_timing_rule timing_rules[] = {
    {"t1", &icg_delay, AFE_NS(1000), AFE_SEVERITY_ERROR},
    {"t2", &sh_delay, AFE_NS(100), AFE_SEVERITY_ERROR},
    {"t2", &sh_late, AFE_NS(1000), AFE_SEVERITY_ERROR},
    {"t3", &sh_width, AFE_NS(1000), AFE_SEVERITY_ERROR},
    {"tINT", &exposure, AFE_NS(10000), AFE_SEVERITY_ERROR},
    {"fM", &clock_period, AFE_NS(250), AFE_SEVERITY_ERROR},
    {"fM", &clock_slow, AFE_NS(1250), AFE_SEVERITY_ERROR},
};

static const afe_rule icg_phase = {"icg-phase", AFE_SEVERITY_ERROR, NULL,
                                   "ICG rises while the master clock is low",
                                   "Raise ICG while PHIM is high."};
static const afe_rule no_transfer = {"sh-missing", AFE_SEVERITY_ERROR, NULL,
                                     "SH did not rise while ICG was low",
                                     "Pulse SH inside each ICG pulse."};

static const afe_param params[] = {
    SENSOR_WHITE(1.25, AFE_ASSUMED),       SENSOR_SATURATION(1.9, AFE_FROM_USERS),
    SENSOR_DC_LEVEL(2.5, AFE_FROM_USERS),  SENSOR_PEDESTAL(0, AFE_ASSUMED),
    SENSOR_SETTLING(200e-9, AFE_ASSUMED),  SENSOR_FULL_WELL(100000, AFE_ASSUMED),
    SENSOR_READ_NOISE(1e-3, AFE_ASSUMED),  SENSOR_PRNU(0.01, AFE_ASSUMED),
    SENSOR_DARK(2e-3, AFE_ASSUMED),        SENSOR_DSNU(0.7e-3, AFE_ASSUMED),
    SENSOR_FALLOFF(0.3, AFE_ASSUMED),      SENSOR_DUST(0.005, AFE_ASSUMED),
    SENSOR_LIGHT(160, AFE_FROM_DATASHEET),
};

static const afe_sensor_class kind = {
    .colour = AFE_MONOCHROME,
    .outputs = 1,
    .polarity = -1,
    .layout = {.dummy = 16, .shielded = 13, .transition = 3, .active = 3648, .trailing = 14},
    .dark_exposure_ps = AFE_NS(10000000),
};

/* Every SH pulse empties the photodiodes: into the shift register if ICG is low. */
static afe_events sh_falls(tcd1304 *ccd)
{
    afe_sensor *sensor = &ccd->sensor;

    if (!ccd->transferring) {
        afe_sensor_begin_exposure(sensor);
        return 0;
    }
    ccd->transferring = false;
    afe_sensor_start_line(sensor);
    return SH_ENDS_READOUT;
}

static void icg_rises(tcd1304 *ccd)
{
    afe_model *model = &ccd->sensor.model;

    if (!afe_is_high_or_absent(model, PHIM))
        afe_flag(&model->findings, &icg_phase, model->time_ps);
    if (ccd->awaits_sh)
        afe_flag(&model->findings, &no_transfer, model->time_ps);
    ccd->clocks = 0;
}

/* Assumed: the first pixel comes with the first falling edge after ICG. */
static void clock_falls(tcd1304 *ccd)
{
    afe_sensor *sensor = &ccd->sensor;

    if (ccd->clocks > 0 && sensor->next_pixel < sensor->length)
        afe_timing_judge(&sensor->model.timing, &clock_slow, ccd->clock_fell_ps,
                         sensor->model.time_ps, &sensor->model.findings);
    ccd->clock_fell_ps = sensor->model.time_ps;
    if (ccd->clocks++ % CLOCKS_PER_PIXEL == 0)
        afe_sensor_shift(sensor);
}

static const afe_rule_pins rule_pins[] = {
    {"t1 t2", "SH ICG", .is_timed = true},
    {"t3 tINT", "SH", .is_timed = true},
    {"fM", "PHIM", .is_timed = true},
    {"icg-phase", "PHIM ICG", .goes_by_order = true},
    {"sh-missing", "SH ICG", .goes_by_order = true, .coarsest_ps = AFE_NS(1000)},
    {.rules = "exposure", "SH ICG"},
    {.rules = "line-length", "PHIM SH ICG"},
    {0},
};

static afe_events step(afe_model *model, afe_events edges)
{
    tcd1304 *ccd = (tcd1304 *)model;
    const bool reading = afe_is_high_or_absent(model, ICG);
    afe_events derived = 0;

    ccd->awaits_sh |= (edges & AFE_FALL(ICG)) != 0;
    if ((edges & AFE_RISE(SH)) && !reading) {
        ccd->awaits_sh = false;
        ccd->transferring = true;
        derived |= SH_STARTS_READOUT;
    }
    if (edges & AFE_FALL(SH))
        derived |= sh_falls(ccd);
    if (edges & AFE_RISE(ICG))
        icg_rises(ccd);
    if ((edges & AFE_FALL(PHIM)) && reading)
        clock_falls(ccd);
    return derived;
}

const afe_part afe_tcd1304_part = {
    SENSOR_PART("tcd1304", "Toshiba, 3648 pixels, built-in sample-and-hold", pins, params, &kind,
                step),
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = rule_pins,
    .state_size = sizeof(tcd1304),
};
