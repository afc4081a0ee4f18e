/* The timing checker's routines against its full check, on every front end's table. */
#include "catalog/catalog.h"
#include "model/noise.h"
#include "support/test.h"

enum { CYCLE = 12, INSTANTS = 20000 };

static afe_events some_event(const afe_timing *timing, uint32_t dice)
{
    afe_events left = timing->heeded;

    for (uint32_t skipped = dice % (uint32_t)__builtin_popcountll(left); skipped > 0; skipped--)
        left &= left - 1;
    return left & -left;
}

static void assert_same_findings(const afe_findings *a, const afe_findings *b)
{
    assert_int_equal(a->count, b->count);
    for (size_t i = 0; i < a->count; i++) {
        assert_string_equal(a->items[i].rule, b->items[i].rule);
        assert_int_equal(a->items[i].count, b->items[i].count);
        assert_int_equal(a->items[i].first_time_ps, b->items[i].first_time_ps);
    }
}

/* A cycle of events repeats, with rare strays, haste and changes of mode. Counts the routines. */
static size_t compare(const afe_part *part, uint64_t seed)
{
    static afe_timing quick;
    static afe_timing full;
    const afe_stream dice = afe_stream_for(seed, part->name);
    afe_findings quick_findings = {0};
    afe_findings full_findings = {0};
    int64_t time_ps = 0;
    size_t routines = 0;

    afe_timing_init(&quick, part->timing_rules, part->timing_rule_count);
    afe_timing_init(&full, part->timing_rules, part->timing_rule_count);
    for (uint32_t i = 0; i < INSTANTS; i++) {
        const uint32_t luck = afe_random_bits(dice, CYCLE + i);
        const afe_events events = some_event(&full, afe_random_bits(dice, i % CYCLE)) |
                                  (luck % 50 == 0 ? some_event(&full, luck >> 8) : 0);

        time_ps += luck % 70 == 1 ? AFE_NS(luck >> 26) : AFE_NS(1000);
        if (i % 1000 == 0) {
            afe_timing_set_modes(&quick, luck | luck >> 16);
            afe_timing_set_modes(&full, luck | luck >> 16);
        }
        if (afe_timing_follow_routine(&quick, time_ps, events))
            routines++;
        else
            afe_timing_check_fully(&quick, time_ps, events, &quick_findings);
        afe_timing_check_fully(&full, time_ps, events, &full_findings);
    }
    assert_same_findings(&quick_findings, &full_findings);
    assert_int_equal(quick.judged, full.judged);
    assert_memory_equal(quick.least_margin_ps, full.least_margin_ps, sizeof full.least_margin_ps);
    return routines;
}

TEST(a_routine_changes_no_finding_and_no_margin)
{
    size_t routines = 0;

    AFE_FOR_EACH_PART (info, AFE_FRONT_ENDS) {
        for (uint64_t seed = 0; seed < 8 && info->part->timing_rule_count > 0; seed++)
            routines += compare(info->part, seed);
    }
    assert_true(routines > (size_t)10 * INSTANTS);
}

RUN_TESTS(cmocka_unit_test(a_routine_changes_no_finding_and_no_margin))
