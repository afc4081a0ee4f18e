/*
 * Toshiba TCD1304DG, TCD1254GFG and TCD1103GFG, from their datasheets of January 2019.
 *
 *     ICG  --\______________/------   an SH pulse while ICG is low reads the line out
 *     SH   ______/----\____________   one while it is high is the electronic shutter
 *             t2   t3    t1
 *     PHIM                            a pixel every four cycles (TCD1304), or every two
 *
 * Left out: transfer loss, blooming, and what the supply does to sensitivity and DC level.
 */
#include "model/sensor/params.h"

enum { PHIM, SH, ICG };
enum { FULL_SUPPLY = 1, LOW_SUPPLY = 2 }; /* the modes of the timing table */

#define SH_STARTS_READOUT AFE_DERIVED(0)
#define SH_ENDS_READOUT AFE_DERIVED(1)

#define MIN_SUPPLY_V 3.0
#define FULL_SUPPLY_V 4.0

/* Assumed: by how much SH pulses may differ and still count as "kept constant". */
#define SH_TOLERANCE 0.1

/* What differs from one member of the family to the next, besides its tables. */
typedef struct member {
    afe_sensor_class kind;
    unsigned clocks_per_pixel;
    bool shifts_on_rise; /* half a clock before the others would */
    bool needs_even_cycle;
    double max_supply_v;
    int64_t low_supply_period_ps; /* the shortest pixel period under FULL_SUPPLY_V, if longer */
} member;

/* The shortest and the longest of some intervals. Zeroed, it has none. */
typedef struct time_range {
    int64_t shortest_ps;
    int64_t longest_ps;
} time_range;

typedef struct tcd1304 {
    afe_sensor sensor;
    const member *member;
    bool awaits_sh;
    bool is_transferring;
    unsigned clock_edges; /* from PHIM's first fall after ICG rose */
    double lines;         /* since power-on */
    int64_t clock_fell_ps;
    int64_t sh_rose_ps;
    int64_t shutter_ps; /* the end of the last shutter pulse since the readout; or 0 */
    time_range sh_widths;
    time_range sh_cycles;
} tcd1304;

static const char *const pins[] = {[PHIM] = "PHIM", [SH] = "SH", [ICG] = "ICG"};

static const afe_interval icg_delay = {.from = SH_ENDS_READOUT,
                                       .to = AFE_RISE(ICG),
                                       .announced_by = SH_STARTS_READOUT,
                                       .problem = "ICG rises too soon after SH falls",
                                       .remedy = "Hold ICG low for longer."};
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
static const afe_interval sh_period = {.from = AFE_FALL(SH),
                                       .to = AFE_FALL(SH),
                                       .problem = "the exposure is too short",
                                       .remedy = "Leave more time between SH pulses."};
static const afe_interval clock_period = {.from = AFE_FALL(PHIM),
                                          .to = AFE_FALL(PHIM),
                                          .modes = FULL_SUPPLY,
                                          .problem = "the master clock's period is too short",
                                          .remedy = "Run PHIM at 4 MHz or less."};
static const afe_interval low_supply_clock_period = {
    .from = AFE_FALL(PHIM),
    .to = AFE_FALL(PHIM),
    .modes = LOW_SUPPLY,
    .problem = "the master clock's period is too short for a supply under 4 V",
    .remedy = "Run PHIM at 2.4 MHz or less, or raise the supply."};
static const afe_interval clock_slow = {.is_maximum = true,
                                        .problem = "the master clock's period is too long",
                                        .remedy = "Run PHIM faster, with no pause inside a line."};

/* clang-format off */
#define TIMING_REQUIREMENTS \
    {"t1", &icg_delay, AFE_NS(1000), AFE_SEVERITY_ERROR}, \
    {"t2", &sh_delay, AFE_NS(100), AFE_SEVERITY_ERROR}, \
    {"t2", &sh_late, AFE_NS(1000), AFE_SEVERITY_ERROR}, \
    {"t3", &sh_width, AFE_NS(1000), AFE_SEVERITY_ERROR}, \
    {"tINT", &sh_period, AFE_NS(10000), AFE_SEVERITY_ERROR}, \
    {"fM", &clock_period, AFE_NS(250), AFE_SEVERITY_ERROR}
/* clang-format on */

static const afe_timing_rule tcd1304_timing[] = {
    TIMING_REQUIREMENTS,
    {"fM", &low_supply_clock_period, 416666, AFE_SEVERITY_ERROR}, /* 2.4 MHz */
    {"fM", &clock_slow, AFE_NS(1250), AFE_SEVERITY_ERROR},
};

/* The TCD1103 has the same. */
static const afe_timing_rule tcd1254_timing[] = {
    TIMING_REQUIREMENTS,
    {"fM", &clock_slow, AFE_NS(2500), AFE_SEVERITY_ERROR},
};

static const afe_rule icg_phase = {"icg-phase", AFE_SEVERITY_ERROR, NULL,
                                   "ICG rises while the master clock is low",
                                   "Raise ICG while PHIM is high."};
static const afe_rule no_transfer = {"sh-missing", AFE_SEVERITY_ERROR, NULL,
                                     "SH did not rise while ICG was low",
                                     "Pulse SH inside each ICG pulse."};
static const afe_rule uneven_width = {"sh-width", AFE_SEVERITY_WARNING, "ns",
                                      "the SH pulses of one line differ in width",
                                      "Make every shutter pulse as long as the one inside ICG."};
static const afe_rule uneven_cycle = {"sh-cycle", AFE_SEVERITY_WARNING, "ns",
                                      "the shutter pulses of one line are unevenly spaced",
                                      "Keep one SH period, and vary only the last before ICG."};
static const afe_rule bad_supply = {"supply", AFE_SEVERITY_ERROR, "V",
                                    "the sensor's supply is out of range",
                                    "Keep VDD and VAD within the operating conditions."};
static const afe_rule not_warmed_up = {"warm-up", AFE_SEVERITY_WARNING, "lines",
                                       "a line is read too soon after power-on",
                                       "Throw the first lines away."};

static const afe_rule_pins rule_pins[] = {
    {"t1 t2", "SH ICG", .is_timed = true},
    {"t3 tINT", "SH", .is_timed = true},
    {"fM", "PHIM", .is_timed = true},
    {"icg-phase", "PHIM ICG", .goes_by_order = true},
    {"sh-missing", "SH ICG", .goes_by_order = true, .coarsest_ps = AFE_NS(1000)},
    {.rules = "exposure sh-width sh-cycle warm-up", "SH ICG"},
    {.rules = "line-length", "PHIM SH ICG"},
    {0},
};

static void power_on(afe_model *model)
{
    tcd1304 *ccd = (tcd1304 *)model;
    const double supply_v = model->params[AFE_SENSOR_SUPPLY];

    afe_sensor_power_on(model);
    ccd->member = (const member *)ccd->sensor.kind;
    afe_check_param(model, &bad_supply, supply_v, MIN_SUPPLY_V, ccd->member->max_supply_v);
    if (supply_v < FULL_SUPPLY_V)
        ccd->sensor.top_period_ps = ccd->member->low_supply_period_ps;
    afe_timing_set_modes(&model->timing, ccd->sensor.top_period_ps > 0 ? LOW_SUPPLY : FULL_SUPPLY);
}

static void widen(time_range *range, int64_t time_ps)
{
    if (range->longest_ps == 0 || time_ps < range->shortest_ps)
        range->shortest_ps = time_ps;
    if (time_ps > range->longest_ps)
        range->longest_ps = time_ps;
}

/* Reports intervals that differ by more than the tolerance and a capture's error, and forgets them.
 */
static void check_even(afe_model *model, const afe_rule *rule, time_range *range)
{
    const double limit_ps =
        (double)range->shortest_ps * (1 + SH_TOLERANCE) + 2 * (double)model->timing.resolution_ps;

    afe_check_range(&model->findings, rule, model->time_ps, (double)range->longest_ps / 1000, 0,
                    limit_ps / 1000);
    *range = (time_range){0};
}

static void end_shutter_pulse(tcd1304 *ccd)
{
    const int64_t time_ps = ccd->sensor.model.time_ps;

    if (ccd->member->needs_even_cycle && ccd->shutter_ps > 0)
        widen(&ccd->sh_cycles, time_ps - ccd->shutter_ps);
    ccd->shutter_ps = time_ps;
    afe_sensor_begin_exposure(&ccd->sensor);
}

/* The shutter pulses are judged here, since they matter only to a line that is read. */
static void end_readout_pulse(tcd1304 *ccd)
{
    afe_model *model = &ccd->sensor.model;

    check_even(model, &uneven_width, &ccd->sh_widths);
    check_even(model, &uneven_cycle, &ccd->sh_cycles);
    afe_check_range(&model->findings, &not_warmed_up, model->time_ps, ccd->lines++,
                    model->params[AFE_SENSOR_WARM_UP], HUGE_VAL);
    ccd->shutter_ps = 0;
    ccd->is_transferring = false;
    afe_sensor_start_line(&ccd->sensor);
}

/* Every SH pulse empties the photodiodes: into the shift register if it began with ICG low. */
static afe_events sh_falls(tcd1304 *ccd)
{
    widen(&ccd->sh_widths, ccd->sensor.model.time_ps - ccd->sh_rose_ps);
    if (!ccd->is_transferring) {
        end_shutter_pulse(ccd);
        return 0;
    }
    end_readout_pulse(ccd);
    return SH_ENDS_READOUT;
}

static void icg_rises(tcd1304 *ccd, afe_events edges)
{
    afe_model *model = &ccd->sensor.model;
    /* t4, from here to PHIM's fall, may be 0. A sampled capture cannot show that it is no less. */
    const bool t4_is_zero = (edges & AFE_FALL(PHIM)) && model->timing.resolution_ps == 0;

    if (!afe_is_high_or_absent(model, PHIM) && !t4_is_zero)
        afe_flag(&model->findings, &icg_phase, model->time_ps);
    if (ccd->awaits_sh)
        afe_flag(&model->findings, &no_transfer, model->time_ps);
}

static void clock_falls(tcd1304 *ccd)
{
    afe_sensor *sensor = &ccd->sensor;

    if (ccd->clock_edges > 0 && sensor->next_pixel < sensor->length)
        afe_timing_judge(&sensor->model.timing, &clock_slow, ccd->clock_fell_ps,
                         sensor->model.time_ps, &sensor->model.findings);
    ccd->clock_fell_ps = sensor->model.time_ps;
}

/* D0 comes with the first fall after ICG has risen, and the other pixels are counted from it. */
static void clock_moves(tcd1304 *ccd, bool falls)
{
    const unsigned edge = ccd->clock_edges;
    const unsigned edges_per_pixel = 2 * ccd->member->clocks_per_pixel;

    if (falls)
        clock_falls(ccd);
    else if (edge == 0)
        return;
    if (edge == 0 || (edge + ccd->member->shifts_on_rise) % edges_per_pixel == 0)
        afe_sensor_shift(&ccd->sensor);
    ccd->clock_edges++;
}

static afe_events step(afe_model *model, afe_events edges)
{
    tcd1304 *ccd = (tcd1304 *)model;
    const bool is_reading = afe_is_high_or_absent(model, ICG);
    afe_events derived = 0;

    ccd->awaits_sh |= (edges & AFE_FALL(ICG)) != 0;
    if (edges & AFE_RISE(SH))
        ccd->sh_rose_ps = model->time_ps;
    if ((edges & AFE_RISE(SH)) && !is_reading) {
        ccd->awaits_sh = false;
        ccd->is_transferring = true;
        derived |= SH_STARTS_READOUT;
    }
    if (edges & AFE_FALL(SH))
        derived |= sh_falls(ccd);
    if (edges & AFE_RISE(ICG))
        icg_rises(ccd, edges);
    if (!is_reading)
        ccd->clock_edges = 0;
    else if (edges & AFE_EDGE(PHIM))
        clock_moves(ccd, !afe_is_high(model, PHIM));
    return derived;
}

/* The datasheets give only a limit for PRNU, and no noise. `dark` is their typical VMDK. */
#define FAMILY_PARAMS                                                                              \
    SENSOR_PEDESTAL(0, AFE_ASSUMED), SENSOR_READ_NOISE(1e-3, AFE_ASSUMED),                         \
        SENSOR_PRNU(0.01, AFE_ASSUMED), SENSOR_IMBALANCE(0.03, AFE_FROM_DATASHEET),                \
        SENSOR_DSNU(0.7e-3, AFE_ASSUMED), SENSOR_FALLOFF(0.3, AFE_ASSUMED),                        \
        SENSOR_DUST(0.005, AFE_ASSUMED)

/* VSAT is 0.45 V at least and 0.6 V typical, at a 3 V supply. Real boards reach 1.3 to 1.65 V. */
static const afe_param tcd1304_params[] = {
    FAMILY_PARAMS,
    SENSOR_WHITE(1.25, AFE_ASSUMED),
    SENSOR_SATURATION(1.6, AFE_FROM_USERS),
    SENSOR_DC_LEVEL(2.5, AFE_FROM_DATASHEET),
    SENSOR_SETTLING(200e-9, AFE_ASSUMED),
    SENSOR_FULL_WELL(100000, AFE_ASSUMED),
    SENSOR_DARK(2e-3, AFE_FROM_DATASHEET),
    SENSOR_LIGHT(160, AFE_FROM_DATASHEET),
    SENSOR_SHUTTER_LAG(10e-3, AFE_FROM_DATASHEET),
    SENSOR_SUPPLY(4.0, AFE_FROM_DATASHEET),
};

static const afe_param tcd1254_params[] = {
    FAMILY_PARAMS,
    SENSOR_WHITE(0.75, AFE_ASSUMED),
    SENSOR_SATURATION(1.0, AFE_FROM_DATASHEET),
    SENSOR_DC_LEVEL(2.3, AFE_FROM_DATASHEET),
    SENSOR_SETTLING(100e-9, AFE_ASSUMED),
    SENSOR_FULL_WELL(50000, AFE_ASSUMED),
    SENSOR_DARK(2.5e-3, AFE_FROM_DATASHEET),
    SENSOR_LIGHT(103, AFE_FROM_DATASHEET),
    SENSOR_SHUTTER_LAG(10e-3, AFE_FROM_SIBLING),
    SENSOR_SUPPLY(4.0, AFE_FROM_DATASHEET),
    [AFE_SENSOR_WARM_UP] = {"warm_up", 0, NULL, 0, 1e9, AFE_ASSUMED,
                            "lines still needed; 10 at power-on"},
};

static const afe_param tcd1103_params[] = {
    FAMILY_PARAMS,
    SENSOR_WHITE(0.68, AFE_ASSUMED),
    SENSOR_SATURATION(0.9, AFE_FROM_DATASHEET),
    SENSOR_DC_LEVEL(1.5, AFE_FROM_DATASHEET),
    SENSOR_SETTLING(100e-9, AFE_ASSUMED),
    SENSOR_FULL_WELL(50000, AFE_ASSUMED),
    SENSOR_DARK(3e-3, AFE_FROM_DATASHEET),
    SENSOR_LIGHT(79, AFE_FROM_DATASHEET),
    SENSOR_SHUTTER_LAG(10e-3, AFE_FROM_SIBLING),
    SENSOR_SUPPLY(3.3, AFE_FROM_DATASHEET),
};

/* clang-format off */
#define FAMILY_CLASS(active_pixels, trailing_pixels) \
    .colour = AFE_MONOCHROME, .outputs = 1, .polarity = -1, .dark_exposure_ps = AFE_NS(10000000), \
    .layout = {.dummy = 16, .shielded = 13, .transition = 3, .active = (active_pixels), \
               .trailing = (trailing_pixels)}

#define FAMILY_PART(part_name, part_summary, part_params, part_member, part_timing) { \
    .name = (part_name), .summary = (part_summary), .pins = pins, .pin_count = AFE_COUNT(pins), \
    .params = {part_params, AFE_COUNT(part_params)}, .sensor = &(part_member).kind, \
    .timing_rules = (part_timing), .timing_rule_count = AFE_COUNT(part_timing), \
    .rule_pins = rule_pins, .pulse_ends = AFE_FALL(SH) | AFE_RISE(ICG), \
    .state_size = sizeof(tcd1304), .power_on = power_on, .step = step, \
    .release = afe_sensor_release}
/* clang-format on */

static const member tcd1304_member = {
    .kind = {FAMILY_CLASS(3648, 14), .transition_light = (const float[3]){0.5F, 1, 1},
             .trailing_light = (const float[14]){1, 1, 1, 0.5F, [12] = 1, 1}},
    .clocks_per_pixel = 4,
    .max_supply_v = 5.5,
    .low_supply_period_ps = AFE_NS(4 * 417), /* four cycles of 2.4 MHz, in whole nanoseconds */
};

static const member tcd1254_member = {
    .kind = {FAMILY_CLASS(2500, 15), .transition_light = (const float[3]){0, 0.5F, 1},
             .trailing_light = (const float[15]){1, 1, 1, 1, 0.5F, [13] = 1, 1}},
    .clocks_per_pixel = 2,
    .shifts_on_rise = true,
    .needs_even_cycle = true,
    .max_supply_v = 5.0,
};

static const member tcd1103_member = {
    .kind = {FAMILY_CLASS(1500, 14), .transition_light = (const float[3]){0.5F, 1, 1},
             .trailing_light = (const float[14]){1, 1, 1, 0.5F, [12] = 1, 1}},
    .clocks_per_pixel = 2,
    .needs_even_cycle = true,
    .max_supply_v = 4.0,
};

const afe_part afe_tcd1304_part =
    FAMILY_PART("tcd1304", "Toshiba, 3648 pixels, built-in sample-and-hold", tcd1304_params,
                tcd1304_member, tcd1304_timing);
const afe_part afe_tcd1254_part =
    FAMILY_PART("tcd1254", "Toshiba, 2500 pixels, built-in sample-and-hold", tcd1254_params,
                tcd1254_member, tcd1254_timing);
const afe_part afe_tcd1103_part =
    FAMILY_PART("tcd1103", "Toshiba, 1500 pixels, built-in sample-and-hold", tcd1103_params,
                tcd1103_member, tcd1254_timing);
