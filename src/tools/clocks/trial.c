#include "tools/clocks/trial.h"

#include "sim/schedule/player.h"

enum { LINES = 2, PERIODS_AT_A_TIME = 1 << 14 };

/* Time for the chip's answer to the last edge to reach the trace. */
#define LAST_OUTPUT_PS AFE_NS(1000)

/* At about 15 bytes each in the file. */
#define MAX_TRACED_EDGES 30e6

static const afe_rule undefined_data = {"bus-undefined", AFE_SEVERITY_ERROR, NULL,
                                        "the data bus carries no code when it is latched",
                                        "Wake the chip, and enable its outputs."};

static bool play(afe_imager *imager, const afe_schedule *schedule, afe_job *job, afe_error *error)
{
    afe_sensor *sensor = imager->board.sensor;
    const size_t end = LINES * schedule->line_periods;
    float *ramp = imager->white_scene;
    afe_player player;

    for (size_t x = 0; x < sensor->width; x++)
        ramp[x] = (float)(x + 1) / (float)sensor->width;
    for (size_t colour = 0; colour < AFE_COUNT(sensor->scene); colour++)
        sensor->scene[colour] = ramp;

    /* The lamp follows every exposure without a word, since the first line's is undefined. */
    sensor->model.params[AFE_SENSOR_LATITUDE] = 1;

    afe_player_start(&player, schedule, &imager->board);
    for (size_t period = 0; period < end;) {
        period = end - period > PERIODS_AT_A_TIME ? period + PERIODS_AT_A_TIME : end;
        afe_player_run(&player, period, NULL);
        if (!afe_context_progress(&job->context, "period", period, end, error))
            return false;
    }
    afe_host_wait_until(&imager->board.host, imager->board.host.time_ps + LAST_OUTPUT_PS);
    if (player.has_undefined_bit)
        afe_flag(&imager->findings, &undefined_data, AFE_NO_TIME);
    return true;
}

bool afe_try_design(const afe_design *design, afe_job *job, afe_findings *findings,
                    afe_error *error)
{
    afe_schedule schedule = design->layout.schedule;
    afe_imager_setup setup = design->setup;
    afe_findings found;

    /* The periods of a long wait are all alike. */
    if (!job->vcd &&
        schedule.exposure_periods + schedule.unexposed_periods == schedule.line_periods)
        schedule.line_periods = schedule.readout_periods + schedule.pattern_periods;
    if (LINES * (double)schedule.line_periods * (double)schedule.edge_count > MAX_TRACED_EDGES)
        return afe_fail(error, "two such lines are too long for a %s; give a shorter %s",
                        AFE_ARG("trace"), AFE_ARG("exposure"));

    setup.first_levels = afe_schedule_first_levels(&schedule);
    setup.first_levels.level ^= schedule.lamp_pins[1] | schedule.lamp_pins[2]; /* red alone */
    setup.probe = job->vcd ? afe_vcd_record : NULL;
    setup.probe_context = job->vcd;
    afe_imager *imager = afe_imager_open(&setup, error);
    const bool done = imager && play(imager, &schedule, job, error) &&
                      afe_finish_board_trace(job, &imager->board, error);
    if (done) {
        afe_imager_findings(imager, &found);
        afe_findings_merge(findings, &found);
    }
    afe_imager_close(imager);
    return done;
}
