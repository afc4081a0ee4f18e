/*
 * Rohm LSH3008-CA10A, a contact image sensor, from its datasheet's timing charts.
 *
 *     CLK   _/'1\__/'2\_ ... _/'83\_ ... _/111\_ ...     SP is taken as CLK falls
 *     SP    _/'''''\____ ... _______ ... _______
 *     AO    ---- VREF -- ... -<  1 > ... -< 29 >         pixels 29 to 2572 see the page
 *
 *     RGND, GGND, BGND   the LEDs' cathodes: each is lit while its pin is low
 *     MODE               low for 300 dpi, which is the only mode that the datasheet describes
 *
 * Left out: the dip of AO between pixels, and the LEDs' currents.
 */
#include "model/sensor/params.h"

enum { CLK, SP, MODE, RGND, GGND, BGND };

#define SP_IS_CLOCKED AFE_DERIVED(0)

typedef struct lsh3008 {
    afe_sensor sensor;
    bool awaits_clock; /* SP has risen, and CLK has not fallen since */
    bool has_line;
} lsh3008;

static const char *const pins[] = {
    [CLK] = "CLK", [SP] = "SP", [MODE] = "MODE", [RGND] = "RGND", [GGND] = "GGND", [BGND] = "BGND"};

static const afe_interval sp_setup = {.from = AFE_RISE(SP),
                                      .to = SP_IS_CLOCKED,
                                      .problem = "SP rises just as CLK falls",
                                      .remedy = "Change SP as CLK rises."};
static const afe_interval sp_hold = {.from = SP_IS_CLOCKED,
                                     .to = AFE_FALL(SP),
                                     .problem = "SP falls just as CLK falls",
                                     .remedy = "Change SP as CLK rises."};
static const afe_interval clock_period = {.from = AFE_RISE(CLK),
                                          .to = AFE_RISE(CLK),
                                          .problem = "the clock is faster than its typical 8 MHz",
                                          .remedy = "Run CLK at 8 MHz or less."};

/*
 * These are warnings because the datasheet has no limits. Its 8 MHz is a typical value, and it
 * draws tSETUP and tHOLD without any. The assumed 1 ns only rules out edges that coincide.
 */
static const afe_timing_rule timing_rules[] = {
    {"fCLK", &clock_period, AFE_NS(125), AFE_SEVERITY_WARNING},
    {"tSETUP", &sp_setup, AFE_NS(1), AFE_SEVERITY_WARNING},
    {"tHOLD", &sp_hold, AFE_NS(1), AFE_SEVERITY_WARNING},
};

static const afe_rule missed_sp = {"sp-missed", AFE_SEVERITY_ERROR, NULL,
                                   "CLK does not fall while SP is high, so no line starts",
                                   "Hold SP high across one falling edge of CLK."};
static const afe_rule short_line = {"line-clocks", AFE_SEVERITY_ERROR, "clocks",
                                    "a line has too few clocks",
                                    "Give 82 clocks and then one for each of the 2592 pixels."};
static const afe_rule unknown_mode = {"mode", AFE_SEVERITY_WARNING, NULL,
                                      "MODE is high, which the datasheet does not describe",
                                      "Tie MODE to ground for 300 dpi."};

static const afe_rule_pins rule_pins[] = {
    {"fCLK", "CLK", .is_timed = true},
    {"tSETUP tHOLD", "CLK SP", .is_timed = true},
    {.rules = "sp-missed line-clocks line-length exposure", "CLK SP"},
    {.rules = "mode", "CLK SP MODE"},
    {0},
};

/* `white` and `falloff` keep white between VRMin and VRMax, 0.25 and 0.5 V. `dc_level` is VREF. */
static const afe_param params[] = {
    SENSOR_WHITE(0.42, AFE_ASSUMED),      SENSOR_RED_SHARE(1, AFE_ASSUMED),
    SENSOR_BLUE_SHARE(1, AFE_ASSUMED),    SENSOR_SATURATION(1, AFE_ASSUMED),
    SENSOR_DC_LEVEL(0.8, AFE_ASSUMED),    SENSOR_PEDESTAL(0, AFE_ASSUMED),
    SENSOR_SETTLING(50e-9, AFE_ASSUMED),  SENSOR_FULL_WELL(200000, AFE_ASSUMED),
    SENSOR_READ_NOISE(1e-3, AFE_ASSUMED), SENSOR_PRNU(0.02, AFE_ASSUMED),
    SENSOR_DARK(0.1e-3, AFE_ASSUMED),     SENSOR_DSNU(0.03e-3, AFE_ASSUMED),
    SENSOR_FALLOFF(0.2, AFE_ASSUMED),     SENSOR_DUST(0.005, AFE_ASSUMED),
    SENSOR_LIGHT(10, AFE_ASSUMED),
};

/* The 28 pixels before the page are "Vdummy" in the chart. They are taken to be shielded. */
static const afe_sensor_class kind = {
    .colour = AFE_LED_PER_COLOUR,
    .outputs = 1,
    .polarity = 1,
    .layout = {.dummy = 82, .shielded = 28, .active = 2544, .trailing = 20},
    .dark_exposure_ps = AFE_NS(1050000),
};

/* Clock 1 of the new line has already risen, and was counted as part of the last line. */
static void start_line(lsh3008 *cis)
{
    afe_sensor *sensor = &cis->sensor;
    afe_model *model = &sensor->model;

    sensor->next_pixel--;
    if (cis->has_line)
        afe_check_range(&model->findings, &short_line, model->time_ps, (double)sensor->next_pixel,
                        (double)sensor->length, HUGE_VAL);
    if (afe_is_high(model, MODE))
        afe_flag(&model->findings, &unknown_mode, model->time_ps);
    afe_sensor_start_line(sensor);
    sensor->next_pixel = 1;
    cis->has_line = true;
}

/* An LED whose cathode floats is off. */
static unsigned lit_leds(const afe_model *model)
{
    unsigned colours = 0;

    for (unsigned colour = 0; colour < 3; colour++) {
        if (afe_is_known(model, RGND + colour) && !afe_is_high(model, RGND + colour))
            colours |= 1U << colour;
    }
    return colours;
}

static afe_events step(afe_model *model, afe_events edges)
{
    lsh3008 *cis = (lsh3008 *)model;
    afe_events derived = 0;

    cis->awaits_clock |= (edges & AFE_RISE(SP)) != 0;
    if (edges & AFE_RISE(CLK))
        afe_sensor_shift(&cis->sensor);
    if ((edges & AFE_FALL(CLK)) && cis->awaits_clock) {
        start_line(cis);
        cis->awaits_clock = false;
        derived = SP_IS_CLOCKED;
    }
    if ((edges & AFE_FALL(SP)) && cis->awaits_clock) {
        afe_flag(&model->findings, &missed_sp, model->time_ps);
        cis->awaits_clock = false;
    }
    afe_sensor_switch_leds(&cis->sensor, lit_leds(model));
    return derived;
}

const afe_part afe_lsh3008_part = {
    SENSOR_PART("lsh3008", "Rohm, contact image sensor, 216 mm at 300 dpi", pins, params, &kind,
                step),
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = rule_pins,
    .state_size = sizeof(lsh3008),
};
