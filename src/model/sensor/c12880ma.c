/*
 * Hamamatsu C12880MA, from its datasheet's timing chart. Clocks are counted by their rising edges,
 * from each edge of ST.
 *
 *     ST     __/'''''''''''''\____________________________________________
 *     CLK        1  2  3  4 ... 1  2 ... 52 ... 88   89 ... 376  377  378  379
 *     exposure            |''''''''''''''|
 *     Video  _____________________________________/ 1 \ .. /288\__________
 *     EOS    ____________________________________________________/''''''''\_
 *
 * A pixel comes out as CLK falls, and is to be sampled at the next rise of TRG, which follows CLK.
 * Left out: the spectrum itself (a picture's columns stand for the wavelengths), stray light, the
 * outputs' delays, and the dip of Video between pixels.
 */
#include "model/sensor/params.h"

enum { CLK, ST, TRG, EOS };

/* Clocks after ST rises. */
enum { EXPOSURE_START_CLOCK = 4, MIN_HIGH_CLOCKS = 6, MIN_CYCLE_CLOCKS = 381 };

/* Clocks after ST falls. */
enum {
    EXPOSURE_END_CLOCK = 52,
    LEAD_CLOCKS = 87,
    MIN_LOW_CLOCKS = 375,
    LAST_SAMPLE_CLOCK = 376,
    EOS_RISE_CLOCK = 377,
    EOS_FALL_CLOCK = 379
};

#define FASTEST_PERIOD_PS AFE_NS(200)
#define SLOWEST_PERIOD_PS AFE_NS(5000)
#define DUTY_TOLERANCE_PERCENT 5
#define SHORTEST_PULSE_PS AFE_NS(90) /* 45 % of the fastest period */

typedef struct c12880ma {
    afe_sensor sensor;
    bool has_clock;
    bool st_has_risen;
    bool st_has_fallen;
    uint64_t st_clocks;   /* since the last edge of ST */
    uint64_t high_clocks; /* in the last ST pulse */
    uint64_t line_clock;  /* the number of the last clock in its line; 0 before the first line */
    int64_t clock_rose_ps;
    int64_t clock_fell_ps;
} c12880ma;

static const char *const pins[] = {[CLK] = "CLK", [ST] = "ST", [TRG] = "TRG", [EOS] = "EOS"};

static const afe_interval clock_fast = {.from = AFE_RISE(CLK),
                                        .to = AFE_RISE(CLK),
                                        .problem = "the clock's period is too short",
                                        .remedy = "Run CLK at 5 MHz or less."};
static const afe_interval clock_slow = {
    .is_maximum = true,
    .problem = "the clock is under 200 kHz within a line, where the part is not specified",
    .remedy = "Use a faster ADC if accuracy matters."};

/* The minimum frequency is a warning, because every sketch that calls analogRead() is under it. */
static const afe_timing_rule timing_rules[] = {
    {"f(CLK)", &clock_fast, FASTEST_PERIOD_PS, AFE_SEVERITY_ERROR},
    {"f(CLK)", &clock_slow, SLOWEST_PERIOD_PS, AFE_SEVERITY_WARNING},
};

static const afe_rule uneven_duty = {"duty", AFE_SEVERITY_WARNING, "%",
                                     "the clock's duty cycle is out of range",
                                     "Keep CLK high for 45 to 55 % of its period."};
static const afe_rule short_pulse = {"duty", AFE_SEVERITY_ERROR, "%",
                                     "the clock's duty cycle leaves a pulse of under 90 ns",
                                     "Keep CLK high for 45 to 55 % of its period."};
static const afe_rule short_high = {"thp(ST)", AFE_SEVERITY_ERROR, "clocks",
                                    "ST is high for too few clocks",
                                    "Keep CLK running while ST is high."};
static const afe_rule short_low = {"tlp(ST)", AFE_SEVERITY_ERROR, "clocks",
                                   "ST rises before the line has been read",
                                   "Give 375 clocks while ST is low."};
static const afe_rule early_rise = {
    "tlp(ST)", AFE_SEVERITY_WARNING, "clocks", "ST rises just before the last pixels",
    "Give 375 clocks while ST is low. The first pixel comes after 88 of them."};
static const afe_rule short_cycle = {"tpi(ST)", AFE_SEVERITY_ERROR, "clocks",
                                     "a cycle of ST has too few clocks",
                                     "Give 381 clocks from one rise of ST to the next."};

static const afe_rule_pins rule_pins[] = {
    {"f(CLK)", "CLK", .is_timed = true},
    {.rules = "duty thp(ST) tlp(ST) tpi(ST) line-length exposure", "CLK ST"},
    {0},
};

/* The full well is the saturation over 50 uV for each electron. `white` fits a 2 V range. */
static const afe_param params[] = {
    SENSOR_WHITE(1.4, AFE_ASSUMED),
    SENSOR_SATURATION(4.3, AFE_FROM_DATASHEET),
    SENSOR_DC_LEVEL(0.5, AFE_FROM_DATASHEET),
    SENSOR_PEDESTAL(0, AFE_ASSUMED),
    SENSOR_SETTLING(60e-9, AFE_ASSUMED),
    SENSOR_FULL_WELL(86000, AFE_FROM_DATASHEET),
    SENSOR_READ_NOISE(1.8e-3, AFE_FROM_DATASHEET),
    SENSOR_PRNU(0.01, AFE_ASSUMED),
    SENSOR_DARK(0.8e-3, AFE_FROM_DATASHEET),
    SENSOR_DSNU(0.2e-3, AFE_ASSUMED),
    SENSOR_FALLOFF(0.3, AFE_ASSUMED),
    SENSOR_DUST(0, AFE_ASSUMED),
    SENSOR_LIGHT(1000, AFE_ASSUMED),
};

static const afe_sensor_class kind = {
    .colour = AFE_MONOCHROME,
    .outputs = 1,
    .polarity = 1,
    .layout = {.dummy = LEAD_CLOCKS, .active = 288},
    .dark_exposure_ps = AFE_NS(10000000),
    .logic_outputs = AFE_PIN(TRG) | AFE_PIN(EOS),
};

/* Judges the cycle that ends now. One that is too slow has no duty cycle worth reporting. */
static void judge_cycle(c12880ma *chip)
{
    afe_model *model = &chip->sensor.model;
    const int64_t period_ps = model->time_ps - chip->clock_rose_ps;
    const int64_t high_ps = chip->clock_fell_ps - chip->clock_rose_ps;
    const bool has_short_pulse =
        afe_earlier(high_ps, period_ps - high_ps) + model->timing.resolution_ps < SHORTEST_PULSE_PS;

    afe_timing_judge(&model->timing, &clock_slow, chip->clock_rose_ps, model->time_ps,
                     &model->findings);
    if (period_ps > 0 && (period_ps <= SLOWEST_PERIOD_PS || has_short_pulse))
        afe_timing_judge_duty(
            &model->timing, has_short_pulse ? &short_pulse : &uneven_duty, DUTY_TOLERANCE_PERCENT,
            (afe_clock_cycle){chip->clock_rose_ps, chip->clock_fell_ps, model->time_ps, true},
            &model->findings);
}

/* The shifts since ST fell belong to the new line, but were counted as part of the last. */
static void start_line(afe_sensor *sensor)
{
    const size_t shifts = EXPOSURE_END_CLOCK - 1;

    sensor->next_pixel -= shifts;
    afe_sensor_start_line(sensor);
    sensor->next_pixel = shifts;
}

static void clock_rises(c12880ma *chip, bool st_is_high)
{
    afe_sensor *sensor = &chip->sensor;

    chip->has_clock = true;
    chip->st_clocks++;
    if (!st_is_high && chip->st_has_fallen)
        chip->line_clock = chip->st_clocks;
    else if (chip->line_clock > 0)
        chip->line_clock++;

    /* The clock may pause between lines, and while ST is high. */
    if (chip->line_clock >= 2 && chip->line_clock <= MIN_LOW_CLOCKS && !st_is_high)
        judge_cycle(chip);
    chip->clock_rose_ps = sensor->model.time_ps;

    if (st_is_high && chip->st_has_risen && chip->st_clocks == EXPOSURE_START_CLOCK)
        afe_sensor_begin_exposure(sensor);
    if (chip->line_clock == EXPOSURE_END_CLOCK)
        start_line(sensor);
    afe_sensor_drive(sensor, EOS,
                     chip->line_clock >= EOS_RISE_CLOCK && chip->line_clock < EOS_FALL_CLOCK);
}

static void require_clocks(c12880ma *chip, const afe_rule *rule, uint64_t clocks, unsigned least)
{
    afe_model *model = &chip->sensor.model;

    afe_check_range(&model->findings, rule, model->time_ps, (double)clocks, least, HUGE_VAL);
}

static void st_rises(c12880ma *chip)
{
    /* Assumed: no harm is done if the last pixel is out before the next exposure starts. */
    const bool is_harmless = chip->st_clocks + EXPOSURE_START_CLOCK >= LAST_SAMPLE_CLOCK;

    if (chip->st_has_fallen)
        require_clocks(chip, is_harmless ? &early_rise : &short_low, chip->st_clocks,
                       MIN_LOW_CLOCKS);
    if (chip->st_has_risen)
        require_clocks(chip, &short_cycle, chip->high_clocks + chip->st_clocks, MIN_CYCLE_CLOCKS);
    chip->st_has_risen = true;
    chip->st_clocks = 0;
}

static void st_falls(c12880ma *chip)
{
    /* Before the first clock, a pulse on ST is only the host setting up its pins. */
    chip->st_has_risen &= chip->has_clock;
    if (chip->st_has_risen)
        require_clocks(chip, &short_high, chip->st_clocks, MIN_HIGH_CLOCKS);
    chip->st_has_fallen = true;
    chip->high_clocks = chip->st_clocks;
    chip->st_clocks = 0;
}

static afe_events step(afe_model *model, afe_events edges)
{
    c12880ma *chip = (c12880ma *)model;

    /* A clock that rises together with an edge of ST sees ST as it was before. */
    if (edges & AFE_RISE(CLK))
        clock_rises(chip, afe_is_high(model, ST) != ((edges & AFE_EDGE(ST)) != 0));
    if (edges & AFE_FALL(CLK)) {
        chip->clock_fell_ps = model->time_ps;
        afe_sensor_shift(&chip->sensor);
    }
    if (edges & AFE_RISE(ST))
        st_rises(chip);
    if (edges & AFE_FALL(ST))
        st_falls(chip);
    afe_sensor_drive(&chip->sensor, TRG, afe_is_high(model, CLK));
    return 0;
}

const afe_part afe_c12880ma_part = {
    SENSOR_PART("c12880ma", "Hamamatsu, micro-spectrometer with 288 pixels", pins, params, &kind,
                step),
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = rule_pins,
    .state_size = sizeof(c12880ma),
};
