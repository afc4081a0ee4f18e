/*
 * TAOS TSL1401CL, from its datasheet (TAOS136, figures 1 and 2).
 *
 *     CLK  ____/'1\__/'2\__ ... __/128\__/129\______
 *     SI   __/''''\________ ... ____________________   its rise ends the exposure
 *     AO   ----< 1  >< 2  > ... --< 128  >----------   clock 19 starts the next exposure
 *     SO   ________________ ... ______/''''''\______
 *
 * The CL package has no SO pin. It is here for the cascadable versions, and its timing is assumed.
 * Left out: image lag, nonlinearity, and the load on AO. While AO floats it reads as black.
 */
#include "model/sensor/params.h"

enum { CLK, SI, SO };
enum { PIXELS = 128, EXPOSURE_CLOCK = 19, LAST_CLOCK = PIXELS + 1 };

typedef struct tsl1401 {
    afe_sensor sensor;
    bool awaits_clock; /* SI has risen, and CLK has not since */
    bool has_line;     /* a clock has taken an SI pulse */
    int64_t si_rose_ps;
    int64_t si_fell_ps;
    int64_t clock_rose_ps;
    int64_t last_period_ps;
    int64_t exposure_began_ps;
    int64_t line_ended_ps;
} tsl1401;

static const char *const pins[] = {[CLK] = "CLK", [SI] = "SI", [SO] = "SO"};

/* Only the next clock tells whether an SI pulse counts, so the model measures SI's intervals. */
static const afe_interval si_setup = {.problem = "CLK rises too soon after SI rises",
                                      .remedy = "Raise SI first, and then CLK."};
static const afe_interval si_hold = {.problem = "SI falls before CLK rises, so no line starts",
                                     .remedy = "Hold SI high across one rising edge of CLK."};
static const afe_interval clock_high = {.from = AFE_RISE(CLK),
                                        .to = AFE_FALL(CLK),
                                        .problem = "CLK is high too briefly",
                                        .remedy = "Hold CLK high for longer."};
static const afe_interval clock_low = {.from = AFE_FALL(CLK),
                                       .to = AFE_RISE(CLK),
                                       .problem = "CLK is low too briefly",
                                       .remedy = "Hold CLK low for longer."};
static const afe_interval clock_fast = {.from = AFE_RISE(CLK),
                                        .to = AFE_RISE(CLK),
                                        .problem = "the clock's period is too short",
                                        .remedy = "Run CLK at 8 MHz or less."};
static const afe_interval clock_slow = {.is_maximum = true,
                                        .problem = "the clock is under 5 kHz within a line",
                                        .remedy = "Read the whole line first, and print it after."};
static const afe_interval charge_transfer = {
    .problem = "SI rises too soon after clock 129, so the last pixel is wrong",
    .remedy = "Wait 20 us between clock 129 and SI."};
static const afe_interval exposure_short = {.problem = "the exposure is too short",
                                            .remedy = "Leave more time from clock 19 to SI."};
static const afe_interval exposure_long = {
    .is_maximum = true,
    .problem = "the exposure is too long for the pixels to hold their charge",
    .remedy = "Throw that line away, or pulse SI at least every 100 ms."};

/* The two maxima only cost accuracy, and sketches pass them whenever they stop to print. */
static const afe_timing_rule timing_rules[] = {
    {"tsu(SI)", &si_setup, AFE_NS(20), AFE_SEVERITY_ERROR},
    {"th(SI)", &si_hold, 0, AFE_SEVERITY_ERROR},
    {"tw", &clock_high, AFE_NS(50), AFE_SEVERITY_ERROR},
    {"tw", &clock_low, AFE_NS(50), AFE_SEVERITY_ERROR},
    {"fclock", &clock_fast, AFE_NS(125), AFE_SEVERITY_ERROR},
    {"fclock", &clock_slow, AFE_NS(200000), AFE_SEVERITY_WARNING},
    {"tqt", &charge_transfer, AFE_NS(20000), AFE_SEVERITY_ERROR},
    {"tint", &exposure_short, AFE_NS(33750), AFE_SEVERITY_ERROR},
    {"tint", &exposure_long, AFE_NS(100000000), AFE_SEVERITY_WARNING},
};

static const afe_rule short_line = {"line-clocks", AFE_SEVERITY_ERROR, "clocks",
                                    "a line has too few clocks",
                                    "Give 129 clocks for each SI pulse: one more than the pixels."};
static const afe_rule long_si = {"si-width", AFE_SEVERITY_ERROR, NULL,
                                 "SI is still high at the second rising edge of CLK",
                                 "Lower SI before CLK rises again."};

static const afe_rule_pins rule_pins[] = {
    {"tsu(SI) th(SI) tqt tint", "CLK SI", .is_timed = true},
    {"tw fclock", "CLK", .is_timed = true},
    {"si-width", "CLK SI", .goes_by_order = true},
    {.rules = "line-clocks line-length exposure", "CLK SI"},
    {0},
};

/*
 * At 5 V. The output saturates at 4.8 V, which is 4.7 V above black. PRNU is given as a peak, taken
 * here for three sigma, and DSNU as a span of 20 mV. `white` fits a front end's 2 V range. The
 * sensitivity is 35 V per uJ/cm2 at 640 nm, where 1 lx is 0.84 uW/cm2.
 */
static const afe_param params[] = {
    SENSOR_WHITE(1.4, AFE_ASSUMED),
    SENSOR_SATURATION(4.7, AFE_FROM_DATASHEET),
    SENSOR_DC_LEVEL(0.1, AFE_FROM_DATASHEET),
    SENSOR_PEDESTAL(0, AFE_ASSUMED),
    SENSOR_SETTLING(120e-9, AFE_FROM_DATASHEET),
    SENSOR_FULL_WELL(1e7, AFE_ASSUMED),
    SENSOR_READ_NOISE(1e-3, AFE_FROM_DATASHEET),
    SENSOR_PRNU(0.0133, AFE_FROM_DATASHEET),
    SENSOR_DARK(0, AFE_ASSUMED),
    SENSOR_DSNU(7e-3, AFE_FROM_DATASHEET),
    SENSOR_FALLOFF(0.3, AFE_ASSUMED),
    SENSOR_DUST(0, AFE_ASSUMED),
    SENSOR_LIGHT(29, AFE_FROM_DATASHEET),
};

/* The trailing pixel stands for clock 129, which every line needs. */
static const afe_sensor_class kind = {
    .colour = AFE_MONOCHROME,
    .outputs = 1,
    .polarity = 1,
    .layout = {.active = PIXELS, .trailing = 1},
    .dark_exposure_ps = AFE_NS(5000000),
    .logic_outputs = AFE_PIN(SO),
};

static void judge(tsl1401 *chip, const afe_interval *interval, int64_t from_ps, int64_t to_ps)
{
    afe_model *model = &chip->sensor.model;

    afe_timing_judge(&model->timing, interval, from_ps, to_ps, &model->findings);
}

static void judge_last_line(tsl1401 *chip)
{
    const size_t clocks = chip->sensor.next_pixel;

    afe_check_range(&chip->sensor.model.findings, &short_line, chip->si_rose_ps, (double)clocks,
                    LAST_CLOCK, HUGE_VAL);
    if (clocks < LAST_CLOCK)
        return;
    judge(chip, &charge_transfer, chip->line_ended_ps, chip->si_rose_ps);
    judge(chip, &exposure_short, chip->exposure_began_ps, chip->si_rose_ps);
    judge(chip, &exposure_long, chip->exposure_began_ps, chip->si_rose_ps);
}

/*
 * A pixel's sampling capacitor follows the light again only from the clock after its own, and not
 * before clock 19. Returns the first pixel that still holds the last line's level.
 */
static size_t first_stale_pixel(const tsl1401 *chip)
{
    const size_t clocks = chip->sensor.next_pixel;

    if (!chip->has_line || clocks >= LAST_CLOCK)
        return PIXELS;
    return clocks < EXPOSURE_CLOCK ? 0 : clocks - 1;
}

static void start_line(tsl1401 *chip)
{
    afe_sensor *sensor = &chip->sensor;
    float *video_v = sensor->outputs[0].video_v;
    const size_t stale = first_stale_pixel(chip);
    float held_v[PIXELS];

    judge(chip, &si_setup, chip->si_rose_ps, sensor->model.time_ps);
    if (chip->has_line)
        judge_last_line(chip);
    chip->has_line = true;

    /* The exposure ended when SI rose, and not with this clock. */
    afe_sensor_ignore_pause(sensor, sensor->model.time_ps - chip->si_rose_ps);
    memcpy(held_v, video_v, sizeof held_v);
    afe_sensor_start_line(sensor);
    memcpy(video_v + stale, held_v + stale, (PIXELS - stale) * sizeof *held_v);
}

static void clock_rises(tsl1401 *chip, bool si_is_high)
{
    afe_sensor *sensor = &chip->sensor;
    const int64_t now_ps = sensor->model.time_ps;
    const int64_t period_ps = now_ps - chip->clock_rose_ps;

    if (chip->awaits_clock && si_is_high)
        start_line(chip);
    else if (chip->awaits_clock)
        judge(chip, &si_hold, now_ps, chip->si_fell_ps);
    chip->awaits_clock = false;
    if (!chip->has_line)
        return;

    afe_sensor_shift(sensor);
    const size_t clock = sensor->next_pixel;
    if (clock == 2 && si_is_high)
        afe_flag(&sensor->model.findings, &long_si, now_ps);
    /* One long cycle is a pause, such as an ADC's first conversion. Two make a slow clock. */
    if (clock >= 3 && clock <= PIXELS)
        judge(chip, &clock_slow, now_ps - afe_earlier(period_ps, chip->last_period_ps), now_ps);
    if (clock == EXPOSURE_CLOCK) {
        afe_sensor_begin_exposure(sensor);
        chip->exposure_began_ps = now_ps;
    }
    if (clock == LAST_CLOCK)
        chip->line_ended_ps = now_ps;
    chip->clock_rose_ps = now_ps;
    chip->last_period_ps = period_ps;
}

static afe_events step(afe_model *model, afe_events edges)
{
    tsl1401 *chip = (tsl1401 *)model;

    if (edges & AFE_RISE(SI)) {
        chip->awaits_clock = true;
        chip->si_rose_ps = model->time_ps;
    }
    /* SI's hold time is zero, so it may fall together with the clock's rise. */
    if (edges & AFE_RISE(CLK))
        clock_rises(chip, afe_is_high(model, SI) || (edges & AFE_FALL(SI)));
    if (edges & AFE_FALL(SI)) {
        chip->si_fell_ps = model->time_ps;
        if (chip->has_line && !chip->awaits_clock)
            judge(chip, &si_hold, chip->clock_rose_ps, model->time_ps);
    }
    /* SO is high across clock 129, so that it can be the next sensor's SI. */
    if (edges & AFE_FALL(CLK))
        afe_sensor_drive(&chip->sensor, SO, chip->has_line && chip->sensor.next_pixel == PIXELS);
    return 0;
}

const afe_part afe_tsl1401_part = {
    SENSOR_PART("tsl1401", "TAOS, 128 photodiodes with sample-and-hold", pins, params, &kind, step),
    .timing_rules = timing_rules,
    .timing_rule_count = AFE_COUNT(timing_rules),
    .rule_pins = rule_pins,
    .state_size = sizeof(tsl1401),
};
