#include "support/timing_cases.h"

#include "support/replay.h"

static const afe_finding *breach_of(const timing_case *c, const afe_findings *findings)
{
    for (const afe_finding *f = findings->items; f < findings->items + findings->count; f++) {
        if (strcmp(f->rule, c->rule) == 0 && f->severity == c->severity)
            return f;
    }
    return NULL;
}

/* Returns the rows of the part's table that the case broke. */
static afe_rule_set check_case(const afe_part *part, const timing_case *c,
                               void (*open)(jig *j, const afe_part *part, unsigned mode))
{
    const double limit_ns = fabs(c->limit_ns);
    const double outside_ns = limit_ns + (c->limit_ns < 0 ? 0.001 : -0.001);
    afe_rule_set broken = 0;
    jig j;

    open(&j, part, c->mode);
    jig_play_with(&j, c->script, limit_ns);
    require(!breach_of(c, &j.model->findings), "%s %s: broken at its limit", part->name, c->rule);
    const size_t others = j.model->findings.count;
    jig_close(&j);

    open(&j, part, c->mode);
    jig_play_with(&j, c->script, outside_ns);
    const afe_finding *breach = breach_of(c, &j.model->findings);
    require(breach, "%s %s: not broken beyond its limit", part->name, c->rule);
    require(j.model->findings.count == others + 1, "%s %s: came with other findings", part->name,
            c->rule);
    assert_near(breach->measured, outside_ns, 1e-6);
    assert_near(breach->limit, limit_ns, 1e-6);
    assert_true(breach->first_time_ps > 0 && breach->first_time_ps <= j.now_ps + 1);

    for (size_t row = 0; row < part->timing_rule_count; row++) {
        const afe_timing_rule *rule = &part->timing_rules[row];
        if (rule->symbol == breach->rule && rule->interval->problem == breach->problem &&
            rule->severity == c->severity && rule->limit_ps == llround(limit_ns * 1000))
            broken |= (afe_rule_set)1 << row;
    }
    jig_close(&j);
    return broken;
}

static void check_as_capture(const afe_part *part, const timing_case *c,
                             void (*open)(jig *j, const afe_part *part, unsigned mode))
{
    require(afe_find_rule_pins(part, c->rule), "%s %s has no row of needs", part->name, c->rule);
    for (int beyond = 0; beyond <= 1; beyond++) {
        recording r;
        jig j;

        recording_start(&r);
        open(&j, part, c->mode);
        jig_play_with(&j, c->script, fabs(c->limit_ns) - beyond * copysign(0.001, c->limit_ns));
        const afe_finding *breach = breach_of(c, recording_check(&r, j.model));
        require((breach != NULL) == beyond, "%s %s: a capture %s its limit is misjudged",
                part->name, c->rule, beyond ? "beyond" : "at");
        assert_true(!breach ||
                    breach->first_time_ps == breach_of(c, &j.model->findings)->first_time_ps);
        jig_close(&j);
    }
}

void check_timing_cases(const afe_part *part, const timing_case *cases, size_t count,
                        void (*open)(jig *j, const afe_part *part, unsigned mode))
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
