#include "support/jig.h"

#include <stdio.h>

enum { MAX_EDGES = 256 };

typedef struct edge {
    int64_t time_ps;
    uint64_t pin;
    char action;
} edge;

afe_vcd_writer *jig_recorder;

static float read_volts(void *context, unsigned input, int64_t time_ps)
{
    jig *j = context;
    if (input == 0)
        j->last_sample_ps = time_ps;
    return j->volts[input];
}

void jig_adopt(jig *j, afe_model *model, const char *script)
{
    require(model, "no model");
    *j = (jig){.model = model};
    jig_play(j, script);
    jig_play(j, "1000");
}

void jig_open(jig *j, const afe_part *part, afe_model_setup setup, const char *script)
{
    if (!setup.analog) {
        setup.analog = read_volts;
        setup.analog_context = j;
    }
    jig_adopt(j, afe_model_create(part, &setup), script);
}

void jig_close(jig *j)
{
    afe_model_destroy(j->model);
}

static uint64_t pin_named(const jig *j, const char *name)
{
    const uint64_t pin = afe_part_pin(j->model->part, name);
    require(pin, "the %s has no pin %s", j->model->part->name, name);
    return pin;
}

static size_t parse(jig *j, const char *script, double x_ns, edge *edges)
{
    size_t count = 0;
    char word[32];
    int used = 0;

    for (; sscanf(script, "%31s%n", word, &used) == 1; script += used) {
        const size_t last = strlen(word) - 1;
        if (word[last] == 'X') {
            j->now_ps += llround((word[0] == '-' ? -x_ns : x_ns) * 1000);
        } else if (!strchr("+-?", word[last])) {
            j->now_ps += llround(strtod(word, NULL) * 1000);
        } else {
            const char action = word[last];
            size_t place = count++;
            require(count <= MAX_EDGES, "the script is too long");
            word[last] = '\0';
            for (; place > 0 && edges[place - 1].time_ps > j->now_ps; place--)
                edges[place] = edges[place - 1];
            edges[place] = (edge){j->now_ps, pin_named(j, word), action};
        }
    }
    return count;
}

void jig_play_with(jig *j, const char *script, double x_ns)
{
    edge edges[MAX_EDGES];
    const size_t count = parse(j, script, x_ns, edges);

    for (size_t i = 0; i < count; i++) {
        const uint64_t pin = edges[i].pin;
        j->in.level = edges[i].action == '+' ? j->in.level | pin : j->in.level & ~pin;
        j->in.driven = edges[i].action == '?' ? j->in.driven & ~pin : j->in.driven | pin;
        if (jig_recorder)
            afe_vcd_record(jig_recorder, edges[i].time_ps, j->in);
        if (i + 1 == count || edges[i + 1].time_ps != edges[i].time_ps)
            afe_model_step(j->model, edges[i].time_ps, j->in);
    }
    j->out = afe_model_step(j->model, j->now_ps, j->in);
}

void jig_play(jig *j, const char *script)
{
    jig_play_with(j, script, 0);
}

void jig_shift(jig *j, const char *load, const char *clock, const char *data, uint32_t word,
               unsigned bits)
{
    char script[128];

    snprintf(script, sizeof script, "100 %s- 100", load);
    jig_play(j, script);
    while (bits-- > 0) {
        snprintf(script, sizeof script, "%s%c 100 %s+ 100 %s-", data,
                 (word >> bits & 1) ? '+' : '-', clock, clock);
        jig_play(j, script);
    }
    snprintf(script, sizeof script, "100 %s+ 100", load);
    jig_play(j, script);
}

int jig_read(const jig *j, const char *lowest_pin, unsigned bits)
{
    const uint64_t lowest = pin_named(j, lowest_pin);
    const uint64_t pins = lowest * ((1U << bits) - 1);

    if ((j->out.driven & pins) == 0)
        return JIG_Z;
    if ((j->out.driven & ~j->out.unknown & pins) != pins)
        return JIG_X;
    return (int)((j->out.level & pins) >> __builtin_ctzll(lowest));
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
        jig j;
        jig_open(&j, l->part, IDEAL_WITH({l->param, l->limit}), "");
        require(!find_rule(&j.model->findings, l->rule), "%s broken at its limit", l->rule);
        jig_close(&j);
        jig_open(&j, l->part, IDEAL_WITH({l->param, l->limit + l->outward / 1000}), "");
        require(find_rule(&j.model->findings, l->rule), "%s holds beyond %g", l->rule, l->limit);
        jig_close(&j);
    }
}
