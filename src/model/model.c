#include "model/part.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A shared pin, such as "DB7/LD", has both of its names. */
static bool pin_has_name(const char *pin, const char *name, size_t length)
{
    const char *slash = strchr(pin, '/');

    if (strncmp(pin, name, length) == 0 && (pin[length] == '\0' || pin[length] == '/'))
        return true;
    return slash && strncmp(slash + 1, name, length) == 0 && slash[1 + length] == '\0';
}

static uint64_t find_pin(const afe_part *part, const char *name, size_t length)
{
    for (size_t pin = 0; pin < part->pin_count; pin++) {
        if (pin_has_name(part->pins[pin], name, length))
            return AFE_PIN(pin);
    }
    return 0;
}

uint64_t afe_part_pin(const afe_part *part, const char *name)
{
    return part ? find_pin(part, name, strlen(name)) : 0;
}

const char *afe_part_pin_name(const afe_part *part, size_t index)
{
    return part && index < part->pin_count ? part->pins[index] : NULL;
}

uint64_t afe_part_open_drain(const afe_part *part)
{
    return part ? part->open_drain : 0;
}

uint64_t afe_part_pins(const afe_part *part, const char *names)
{
    uint64_t pins = 0;

    while (names && *names) {
        const size_t length = strcspn(names, " ");
        pins |= find_pin(part, names, length);
        names += length + (names[length] == ' ');
    }
    return pins;
}

static afe_events both_edges(afe_events edges)
{
    const uint64_t pins = (edges | edges >> AFE_TIMED_PINS) & (AFE_PIN(AFE_TIMED_PINS) - 1);

    return pins | pins << AFE_TIMED_PINS;
}

afe_events afe_model_drop_idle_edges(afe_model *model, afe_events edges)
{
    const afe_events idle = model->first_edges & model->part->pulse_ends;

    model->first_edges &= ~both_edges(edges);
    return edges & ~idle;
}

afe_model *afe_model_create(const afe_part *part, const afe_model_setup *setup)
{
    afe_model *model = part ? calloc(1, part->state_size) : NULL;
    if (!model)
        return NULL;
    if (afe_params_resolve(part->params, setup->params, setup->param_count, model->params) !=
        setup->param_count) {
        free(model);
        return NULL;
    }

    model->part = part;
    model->ideal = setup->ideal;
    model->seed = setup->seed;
    model->analog = setup->analog;
    model->analog_context = setup->analog_context;
    model->next_event_ps = AFE_NEVER;
    model->first_edges = both_edges(part->pulse_ends);
    for (size_t i = 0; i < AFE_ANALOG_PINS; i++)
        model->driven_v[i] = NAN;
    afe_timing_init(&model->timing, part->timing_rules, part->timing_rule_count);
    part->power_on(model);
    return model;
}

void afe_model_destroy(afe_model *model)
{
    if (model && model->part->release)
        model->part->release(model);
    free(model);
}

afe_pins afe_model_step(afe_model *model, int64_t time_ps, afe_pins inputs)
{
    afe_model_move(model, time_ps, inputs);
    return model->outputs;
}

float afe_model_voltage(const afe_model *model, unsigned input)
{
    return input < AFE_ANALOG_PINS ? model->driven_v[input] : NAN;
}

int64_t afe_model_next_event_ps(const afe_model *model)
{
    return model->next_event_ps;
}

const afe_finding *afe_model_finding(const afe_model *model, size_t index)
{
    return index < model->findings.count ? &model->findings.items[index] : NULL;
}
