#include "support/timing_cases.h"

#include "support/replay.h"

static const afe_finding *violation_of(const timing_case *c, const afe_findings *findings)
{
    for (const afe_finding *f = findings->items; f < findings->items + findings->count; f++) {
        if (strcmp(f->rule, c->rule) == 0 && f->severity == c->severity)
            return f;
    }
    return NULL;
}

/* Returns the rows of the part's table that the case broke. */
static afe_rule_set check_case(const afe_part *part, const timing_case *c,
                               void (*open)(tester *dut, const afe_part *part, unsigned mode))
{
    const double limit_ns = fabs(c->limit_ns);
    const double outside_ns = limit_ns + (c->limit_ns < 0 ? 0.001 : -0.001);
    afe_rule_set broken = 0;
    tester dut;

    open(&dut, part, c->mode);
    tester_play_with(&dut, c->script, limit_ns);
    require(!violation_of(c, &dut.model->findings), "%s %s: broken at its limit", part->name,
            c->rule);
    const size_t others = dut.model->findings.count;
    tester_close(&dut);

    open(&dut, part, c->mode);
    tester_play_with(&dut, c->script, outside_ns);
    const afe_finding *violation = violation_of(c, &dut.model->findings);
    require(violation, "%s %s: not broken beyond its limit", part->name, c->rule);
    require(dut.model->findings.count == others + 1, "%s %s: came with other findings", part->name,
            c->rule);
    assert_near(violation->measured, outside_ns, 1e-6);
    assert_near(violation->limit, limit_ns, 1e-6);
    assert_true(violation->first_time_ps > 0 && violation->first_time_ps <= dut.now_ps + 1);

    for (size_t row = 0; row < part->timing_rule_count; row++) {
        const afe_timing_rule *rule = &part->timing_rules[row];
        if (rule->symbol == violation->rule && rule->interval->problem == violation->problem &&
            rule->severity == c->severity && rule->limit_ps == llround(limit_ns * 1000))
            broken |= (afe_rule_set)1 << row;
    }
    tester_close(&dut);
    return broken;
}

static void check_as_capture(const afe_part *part, const timing_case *c,
                             void (*open)(tester *dut, const afe_part *part, unsigned mode))
{
    require(afe_find_rule_pins(part, c->rule), "%s %s has no row of needs", part->name, c->rule);
    for (int beyond = 0; beyond <= 1; beyond++) {
        recording r;
        tester dut;

        recording_start(&r);
        open(&dut, part, c->mode);
        tester_play_with(&dut, c->script,
                         fabs(c->limit_ns) - beyond * copysign(0.001, c->limit_ns));
        const afe_finding *violation = violation_of(c, recording_check(&r, dut.model));
        require((violation != NULL) == beyond, "%s %s: a capture %s its limit is misjudged",
                part->name, c->rule, beyond ? "beyond" : "at");
        assert_true(!violation || violation->first_time_ps ==
                                      violation_of(c, &dut.model->findings)->first_time_ps);
        tester_close(&dut);
    }
}

void check_timing_cases(const afe_part *part, const timing_case *cases, size_t count,
                        void (*open)(tester *dut, const afe_part *part, unsigned mode))
{
    afe_rule_set tried = 0;

    assert_true(part->timing_rule_count <= AFE_MAX_TIMING_RULES);
    for (size_t i = 0; i < count; i++) {
        tried |= check_case(part, &cases[i], open);
        check_as_capture(part, &cases[i], open);
    }
    for (size_t row = 0; row < part->timing_rule_count; row++)
        require(tried >> row & 1, "%s %s has no test", part->name, part->timing_rules[row].symbol);
}
