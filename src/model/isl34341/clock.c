/* PCLK_IN, which is a serializer's pixel clock and a deserializer's reference, and the PLL. */
#include "model/isl34341/isl34341.h"

#define SUPPLY_SETTLE_MS 10
#define LONGEST_PERIOD_PS AFE_NS(167)
#define GUARANTEED_PPM 1500

/* Frequencies are compared over this many periods. */
enum { WINDOW_PERIODS = 256 };

#define DUTY_TOLERANCE_PERCENT 10

static const afe_rule duty = {"tIDC", AFE_SEVERITY_ERROR, "%",
                              "the duty cycle of PCLK_IN is out of range",
                              "Keep it high for 40 to 60 % of its period."};
static const afe_rule clock_unpowered = {
    "refclk-early", AFE_SEVERITY_ERROR, NULL,
    "REF_CLK runs before the deserializer is powered, which then needs a reset",
    "Start the oscillator 10 ms after the 1.8 V supply."};
static const afe_rule clock_early = {"refclk-early", AFE_SEVERITY_WARNING, "ms",
                                     "REF_CLK starts too soon after the supplies",
                                     "Start the oscillator 10 ms after the 1.8 V supply."};
static const afe_rule offset_too_large = {"refclk-offset", AFE_SEVERITY_ERROR, "ppm",
                                          "REF_CLK is too far from the serializer's clock to lock",
                                          "Use oscillators of one frequency at both ends."};
static const afe_rule offset_not_guaranteed = {
    "refclk-offset", AFE_SEVERITY_WARNING, "ppm",
    "REF_CLK is further from the serializer's clock than is guaranteed to lock",
    "Use oscillators within 1500 ppm of each other."};

static void check_start(isl_chip *chip)
{
    afe_model *model = &chip->model;

    if (!chip->powered) {
        afe_flag(&model->findings, &clock_unpowered, model->time_ps);
        chip->core.needs_reset = true;
    } else if (!chip->clock_seen && chip->powered_ps != AFE_NO_TIME && !chip->core.needs_reset) {
        afe_check_range(&model->findings, &clock_early, model->time_ps,
                        (double)(model->time_ps - chip->powered_ps) * 1e-9, SUPPLY_SETTLE_MS,
                        HUGE_VAL);
    }
    chip->clock_seen = true;
}

static void check_period(isl_chip *chip)
{
    afe_model *model = &chip->model;
    isl_core *core = &chip->core;
    const int64_t now_ps = model->time_ps;

    afe_timing_judge(&model->timing, &afe_isl_clock_too_fast, core->clock_rose_ps, now_ps,
                     &model->findings);
    afe_timing_judge(&model->timing, &afe_isl_clock_too_slow, core->clock_rose_ps, now_ps,
                     &model->findings);
    core->clock_period_ps = now_ps - core->clock_rose_ps;
    if (core->clock_period_ps > LONGEST_PERIOD_PS) {
        core->clock_since_ps = now_ps;
        core->clocks = 0;
        core->needs_reset |= !isl_is_serializer(chip);
    } else if (isl_is_serializer(chip) && core->clock_period_ps > 0) {
        afe_timing_judge_duty(
            &model->timing, &duty, DUTY_TOLERANCE_PERCENT,
            (afe_clock_cycle){core->clock_rose_ps, core->clock_fell_ps, now_ps, true},
            &model->findings);
    }
}

void afe_isl_track_clock(isl_chip *chip, afe_events edges)
{
    isl_core *core = &chip->core;
    const int64_t now_ps = chip->model.time_ps;

    if (!(edges & AFE_RISE(ISL_PCLK_IN))) {
        core->clock_fell_ps = now_ps;
        return;
    }
    if (!isl_is_serializer(chip))
        check_start(chip);
    if (!chip->running)
        return;

    if (core->clock_rose_ps == AFE_NO_TIME)
        core->clock_since_ps = now_ps;
    else
        check_period(chip);
    core->clock_rose_ps = now_ps;
    if (core->clocks++ % WINDOW_PERIODS == 0) {
        core->window_length_ps = core->clocks > 1 ? now_ps - core->clock_window_ps : 0;
        core->clock_window_ps = now_ps;
    }

    /* No words for two periods: the serializer's clock has stopped, and the link is down. */
    if (!isl_is_serializer(chip) && core->word_ps < now_ps - 2 * LONGEST_PERIOD_PS)
        core->status = core->aligned = core->side.remote_seen = false;
}

/* Called for each word that arrives. After each window, compares their rate with REF_CLK. */
void afe_isl_track_word_rate(isl_chip *chip)
{
    afe_model *model = &chip->model;
    isl_core *core = &chip->core;
    const bool continues = core->word_ps >= model->time_ps - 2 * LONGEST_PERIOD_PS;

    core->word_period_ps = continues ? model->time_ps - core->word_ps : 0;
    core->word_ps = model->time_ps;
    core->words = continues ? core->words + 1 : 0;
    if (core->words % WINDOW_PERIODS != 0)
        return;

    if (continues && core->window_length_ps > 0) {
        const double ppm =
            fabs(1e6 * (double)(model->time_ps - core->word_window_ps - core->window_length_ps) /
                 (double)core->window_length_ps);
        core->off_frequency = ppm > model->params[ISL_TOLERANCE];
        afe_check_range(&model->findings,
                        core->off_frequency ? &offset_too_large : &offset_not_guaranteed,
                        model->time_ps, ppm, 0,
                        core->off_frequency ? model->params[ISL_TOLERANCE] : GUARANTEED_PPM);
    }
    core->word_window_ps = model->time_ps;
}

/* The datasheet gives the lock time for REF_CLK. Assumed: a serializer takes as long. */
bool afe_isl_is_locked(const isl_chip *chip)
{
    const isl_core *core = &chip->core;
    const int64_t now_ps = chip->model.time_ps;

    return !core->needs_reset && !core->off_frequency &&
           core->clock_rose_ps >= now_ps - LONGEST_PERIOD_PS &&
           core->clock_since_ps <= now_ps - afe_seconds_to_ps(chip->model.params[ISL_LOCK_TIME]);
}
