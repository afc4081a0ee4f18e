#include "support/tester.h"

#include <stdio.h>

enum { MAX_EDGES = 256 };

typedef struct edge {
    int64_t time_ps;
    uint64_t pin;
    char action;
} edge;

afe_vcd_writer *tester_recorder;

static float read_volts(void *context, unsigned input, int64_t time_ps)
{
    tester *dut = context;
    if (input == 0)
        dut->last_sample_ps = time_ps;
    return dut->volts[input];
}

void tester_adopt(tester *dut, afe_model *model, const char *script)
{
    require(model, "no model");
    *dut = (tester){.model = model};
    tester_play(dut, script);
    tester_play(dut, "1000");
}

void tester_open(tester *dut, const afe_part *part, afe_model_setup setup, const char *script)
{
    if (!setup.analog) {
        setup.analog = read_volts;
        setup.analog_context = dut;
    }
    tester_adopt(dut, afe_model_create(part, &setup), script);
}

void tester_close(tester *dut)
{
    afe_model_destroy(dut->model);
}

static uint64_t pin_named(const tester *dut, const char *name)
{
    const uint64_t pin = afe_part_pin(dut->model->part, name);
    require(pin, "the %s has no pin %s", dut->model->part->name, name);
    return pin;
}

static size_t parse(tester *dut, const char *script, double x_ns, edge *edges)
{
    size_t count = 0;
    char word[32];
    int used = 0;

    for (; sscanf(script, "%31s%n", word, &used) == 1; script += used) {
        const size_t last = strlen(word) - 1;
        if (word[last] == 'X') {
            dut->now_ps += llround((word[0] == '-' ? -x_ns : x_ns) * 1000);
        } else if (!strchr("+-?", word[last])) {
            dut->now_ps += llround(strtod(word, NULL) * 1000);
        } else {
            const char action = word[last];
            size_t place = count++;
            require(count <= MAX_EDGES, "the script is too long");
            word[last] = '\0';
            for (; place > 0 && edges[place - 1].time_ps > dut->now_ps; place--)
                edges[place] = edges[place - 1];
            edges[place] = (edge){dut->now_ps, pin_named(dut, word), action};
        }
    }
    return count;
}

void tester_play_with(tester *dut, const char *script, double x_ns)
{
    edge edges[MAX_EDGES];
    const size_t count = parse(dut, script, x_ns, edges);

    for (size_t i = 0; i < count; i++) {
        const uint64_t pin = edges[i].pin;
        dut->in.level = edges[i].action == '+' ? dut->in.level | pin : dut->in.level & ~pin;
        dut->in.driven = edges[i].action == '?' ? dut->in.driven & ~pin : dut->in.driven | pin;
        if (tester_recorder)
            afe_vcd_record(tester_recorder, edges[i].time_ps, dut->in);
        if (i + 1 == count || edges[i + 1].time_ps != edges[i].time_ps)
            afe_model_step(dut->model, edges[i].time_ps, dut->in);
    }
    dut->out = afe_model_step(dut->model, dut->now_ps, dut->in);
}

void tester_play(tester *dut, const char *script)
{
    tester_play_with(dut, script, 0);
}

void tester_shift(tester *dut, const char *load, const char *clock, const char *data, uint32_t word,
                  unsigned bits)
{
    char script[128];

    snprintf(script, sizeof script, "100 %s- 100", load);
    tester_play(dut, script);
    while (bits-- > 0) {
        snprintf(script, sizeof script, "%s%c 100 %s+ 100 %s-", data,
                 (word >> bits & 1) ? '+' : '-', clock, clock);
        tester_play(dut, script);
    }
    snprintf(script, sizeof script, "100 %s+ 100", load);
    tester_play(dut, script);
}

int tester_read(const tester *dut, const char *lowest_pin, unsigned bits)
{
    const uint64_t lowest = pin_named(dut, lowest_pin);
    const uint64_t pins = lowest * ((1U << bits) - 1);

    if ((dut->out.driven & pins) == 0)
        return TESTER_Z;
    if ((dut->out.driven & ~dut->out.unknown & pins) != pins)
        return TESTER_X;
    return (int)((dut->out.level & pins) >> __builtin_ctzll(lowest));
}

const afe_finding *find_rule(const afe_findings *findings, const char *rule)
{
    for (size_t i = 0; i < findings->count; i++) {
        if (strcmp(findings->items[i].rule, rule) == 0)
            return &findings->items[i];
    }
    return NULL;
}

static void assert_none_but(const afe_findings *findings, const afe_finding *expected)
{
    for (const afe_finding *f = findings->items; f < findings->items + findings->count; f++)
        require(f == expected, "unexpected %s: %s (%g against %g)", f->rule, f->problem,
                f->measured, f->limit);
}

void assert_no_findings(const afe_findings *findings)
{
    assert_none_but(findings, NULL);
}

const afe_finding *assert_only_finding(const afe_findings *findings, const char *rule)
{
    const afe_finding *finding = find_rule(findings, rule);

    require(finding, "no finding %s", rule);
    assert_none_but(findings, finding);
    return finding;
}

void check_param_limits(const param_limit *limits, size_t count)
{
    for (const param_limit *l = limits; l < limits + count; l++) {
        tester dut;
        tester_open(&dut, l->part, IDEAL_WITH({l->param, l->limit}), "");
        require(!find_rule(&dut.model->findings, l->rule), "%s broken at its limit", l->rule);
        tester_close(&dut);
        tester_open(&dut, l->part, IDEAL_WITH({l->param, l->limit + l->outward / 1000}), "");
        require(find_rule(&dut.model->findings, l->rule), "%s holds beyond %g", l->rule, l->limit);
        tester_close(&dut);
    }
}
