/* Every pair of parts, and every mode of every chip, reads a picture with its schedule. */
#include "sim/pairing.h"
#include "sim/schedule/planner.h"
#include "sim/schedule/player.h"
#include "support/imagers.h"

#include <stdio.h>

enum { WIDTH = 24, MOST_SAMPLES = 3 * 11000 };

typedef struct board {
    char text[200];
    imager_recipe recipe;
    afe_host_limits limits;
    afe_planner *planner;
    afe_layout layout;
} board;

static uint32_t dice = 1;
static size_t schedules;

/* From 0 to 1. */
static double roll(void)
{
    dice = dice * 1664525U + 1013904223U;
    return (double)(dice >> 8) / (1 << 24);
}

/* The sensor's column of a lit sample, and its colour. */
static const float *light_of(const afe_board *parts, size_t sample)
{
    const afe_sensor *sensor = parts->sensor;
    const size_t channels = parts->format.channel_count;
    const size_t place = parts->format.blue_first
                             ? sample / channels * channels + channels - 1 - sample % channels
                             : sample;

    if (sensor->kind->colour == AFE_ROW_PER_COLOUR || sensor->kind->colour == AFE_STRIPE_PER_COLOUR)
        return &sensor->scene[place % 3][place / 3];
    return &sensor->scene[0][place];
}

/* The codes must be a straight line of the light, to within rounding. */
static void check_codes(const board *b, const afe_imager *imager, const uint16_t *codes)
{
    const afe_board *parts = &imager->board;
    const size_t channels = parts->format.channel_count;
    const size_t count = parts->sensor->layout.active * channels;
    const uint16_t *lit = codes + afe_first_active(&parts->sensor->layout) * channels;
    statistics light = {0};
    statistics code = {0};
    double products = 0;

    for (size_t i = 0; i < count; i++) {
        add_value(&light, (double)*light_of(parts, i));
        add_value(&code, lit[i]);
        products += (double)*light_of(parts, i) * lit[i];
    }

    const double slope =
        (products / light.count - mean_of(&light) * mean_of(&code)) / pow(deviation_of(&light), 2);
    require(slope * (imager->light_lowers_codes ? -1 : 1) > 15, "%s: white is %g codes", b->text,
            slope);
    for (size_t i = 0; i < count; i++) {
        const double expected =
            mean_of(&code) + slope * ((double)*light_of(parts, i) - mean_of(&light));
        require(fabs(lit[i] - expected) <= fmax(1, fabs(slope) * 0.002),
                "%s, %ld ticks: sample %zu is %u, not %.1f", b->text,
                (long)b->layout.schedule.pixel_ticks, i, lit[i], expected);
    }
}

static void read_picture(board *b)
{
    static float scene[3][11000];
    static uint16_t codes[MOST_SAMPLES];
    const afe_schedule *schedule = &b->layout.schedule;
    afe_findings findings;
    afe_player player;

    b->recipe.setup.first_levels = afe_schedule_first_levels(schedule);
    afe_imager *imager = open_imager(&b->recipe);
    afe_sensor *sensor = imager->board.sensor;
    const bool is_grey =
        sensor->kind->colour != AFE_ROW_PER_COLOUR && sensor->kind->colour != AFE_STRIPE_PER_COLOUR;

    sensor->model.params[AFE_SENSOR_LATITUDE] = 1;
    afe_player_start(&player, schedule, &imager->board);
    for (size_t line = 0; line < 1 + sensor->layout.black_rows + imager->plan.settling_lines;
         line++)
        afe_player_read_line(&player, NULL);
    for (size_t colour = 0; colour < 3; colour++) {
        sensor->scene[colour] = scene[is_grey ? 0 : colour];
        for (size_t x = 0; x < sensor->width; x++)
            scene[colour][x] = (float)(0.15 + 0.4 * roll());
    }
    afe_player_read_line(&player, codes);

    afe_imager_findings(imager, &findings);
    for (size_t i = 0; i < findings.count; i++)
        require(strstr(findings.items[i].problem, "under 200 kHz") ||
                    strstr(findings.items[i].problem, "shift clock's period is too long"),
                "%s, %ld ticks of %ld Hz: %s", b->text, (long)schedule->pixel_ticks,
                (long)schedule->clock_hz, findings.items[i].problem);
    require(!player.has_undefined_bit, "%s: an undefined bit", b->text);
    check_codes(b, imager, codes);
    afe_imager_close(imager);
    schedules++;
}

/* False if the parts cannot work together. */
static bool open_board(board *b, const char *text)
{
    afe_error error;

    write_recipe(&b->recipe, text, WIDTH, 0);
    if (!b->recipe.setup.sensor)
        b->recipe.setup.sensor =
            afe_pairing_choose(b->recipe.setup.chip, NULL, &b->recipe.config, &error);

    const afe_part_info *sensor = b->recipe.setup.sensor;
    const afe_param_table params = sensor->part->params;
    snprintf(b->text, sizeof b->text, "%s %s @dark=0%s%s", text,
             strstr(text, sensor->part->name) ? "" : sensor->part->name,
             afe_param_find(params, "falloff") ? " @falloff=0" : "",
             afe_param_find(params, "red_share") ? " @red_share=1 @blue_share=1" : "");
    write_recipe(&b->recipe, b->text, WIDTH, 0);
    b->recipe.setup.ideal = b->recipe.setup.runs_freely = true;
    b->planner = afe_planner_open(&b->recipe.setup, &b->limits, &error);
    require(b->planner || strstr(error.text, "cannot take"), "%s: %s", text, error.text);
    return b->planner != NULL;
}

/* At the fastest rate of a random clock, and at a slower one with a random exposure. */
static void sweep(const char *text, afe_host_limits limits, int clocks)
{
    board *b = calloc(1, sizeof *b);

    require(b, "out of memory");
    b->limits = limits;
    for (int i = open_board(b, text) ? 0 : clocks; i < clocks; i++) {
        afe_plan_request request = {.clock_hz = (int64_t)(16e6 * pow(16, roll())), .step_ticks = 1};
        const afe_schedule *schedule = &b->layout.schedule;

        require(afe_planner_find(b->planner, &request, &b->layout), "%s: no plan at %ld Hz", text,
                (long)request.clock_hz);
        if (i % 2 == 1 || clocks == 1) {
            request.pixel_rate_hz = 1 / afe_periods_to_s(schedule, 1) / (2 + (int)(2 * roll()));
            request.choices.exposure_s =
                2 * roll() * afe_periods_to_s(schedule, 2 * schedule->line_periods);
            read_picture(b);
            require(afe_planner_find(b->planner, &request, &b->layout), "%s: no slower plan", text);
        }
        require(b->layout.margins[0].margin_ps >= 0, "%s: a negative margin", text);
        read_picture(b);
    }
    afe_planner_close(b->planner);
    free(b);
}

TEST(every_pair)
{
    schedules = 0;
    AFE_FOR_EACH_PART (chip, AFE_FRONT_ENDS) {
        AFE_FOR_EACH_PART (sensor, AFE_SENSORS) {
            char text[80];

            snprintf(text, sizeof text, "%s %s", chip->part->name, sensor->part->name);
            sweep(text, (afe_host_limits){0}, sensor->part->sensor->layout.active > 1000 ? 1 : 4);
        }
    }
    assert_in_range(schedules, 350, 1000);
}

static void sweep_mode(const char *text)
{
    sweep(text, (afe_host_limits){0}, 1);
}

TEST(every_mode)
{
    assert_in_range(for_every_mode(sweep_mode), 200, 1000);
}

TEST(with_delays_and_with_timers)
{
    static const char *const boards[] = {"ad9826 ccd-rgb",   "ht82v24 ccd-mono", "xrd9824 ccd-rgb",
                                         "xrd9855 ccd-mono", "wm8199 ccd-rgb",   "adc tsl1401",
                                         "ad9826 c12880ma",  "ad9826 tcd1708d",  "adc tcd1103",
                                         "wm8199 tcd2905d"};

    for (size_t i = 0; i < 3 * COUNT(boards); i++) {
        afe_host_limits limits = {.uses_timers = i % 3 == 0};

        for (size_t pin = 0; pin < AFE_BOARD_PINS; pin++)
            limits.delay_ps[pin] =
                (int64_t)(roll() * (pin < AFE_SENSOR_PIN_BASE ? 20e3 : 15e3)) +
                (pin >= AFE_SENSOR_PIN_BASE ? AFE_NS(170) * (int64_t)(i % 3) : 0);
        limits.delay_ps[AFE_LATCH] *= -1;
        sweep(boards[i / 3], limits, 1);
    }
}

RUN_TESTS(cmocka_unit_test(every_pair), cmocka_unit_test(every_mode),
          cmocka_unit_test(with_delays_and_with_timers))
