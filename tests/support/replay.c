#include "support/replay.h"

#include <unistd.h>

void recording_start(recording *r)
{
    afe_error error;

    *r = (recording){.path = "/tmp/afekit-test-XXXXXX"};
    assert_int_equal(close(mkstemp(r->path)), 0);
    tester_recorder = afe_vcd_create(r->path, &error);
    require(tester_recorder, "%s", error.text);
}

const afe_findings *recording_check(recording *r, const afe_model *model)
{
    const afe_part *part = model->part;
    afe_replay_setup setup = {0};
    afe_pin_map pin_map;
    bool is_guessed = false;
    char params[AFE_MAX_PARAMS][64];
    afe_error error;

    *(part->sensor ? &setup.sensor : &setup.chip) = part;
    for (size_t i = 0; i < part->params.count; i++) {
        if (model->params[i] == part->params.rows[i].value)
            continue;
        snprintf(params[i], sizeof params[i], "%s=%.17g", part->params.rows[i].name,
                 model->params[i]);
        assert_true(afe_assignments_add(&setup.config.params, params[i], &error));
    }

    assert_true(afe_vcd_finish(
        tester_recorder, &(afe_vcd_scope){"tester", part->pins, part->pin_count, 0}, 1, &error));
    afe_vcd_destroy(tester_recorder);
    tester_recorder = NULL;
    afe_capture *capture = afe_capture_open(r->path, r->sample_rate_hz, &error);
    unlink(r->path);
    require(capture && afe_capture_find_period(capture, &setup.period_ps, &is_guessed, &error) &&
                afe_pin_map_connect(&pin_map, capture, setup.chip, setup.sensor,
                                    &(afe_assignments){0}, &error),
            "%s", error.text);
    afe_replay *check = afe_replay_open(capture, &pin_map, &setup, &error);
    require(check && afe_replay_run(check, &error), "%s", error.text);

    r->findings = check->findings;
    afe_replay_close(check);
    afe_capture_close(capture);
    return &r->findings;
}
