#include "model/part.h"

#include <stdlib.h>
#include <string.h>

uint64_t afe_part_pin(const afe_part *part, const char *name)
{
    for (size_t pin = 0; pin < part->pin_count; pin++) {
        if (strcmp(part->pins[pin], name) == 0)
            return AFE_PIN(pin);
    }
    return 0;
}

afe_model *afe_model_create(const afe_part *part, const afe_model_setup *setup)
{
    afe_model *model = calloc(1, part->state_size);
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
    const uint64_t known = inputs.driven & ~inputs.unknown;
    const uint64_t levels = (inputs.level & known) | (model->levels & ~known);
    const uint64_t changed = (levels ^ model->levels) & model->seen & (AFE_PIN(AFE_TIMED_PINS) - 1);
    afe_events events = (changed & levels) | (changed & ~levels) << AFE_TIMED_PINS;

    if (time_ps > model->time_ps)
        model->time_ps = time_ps;
    model->inputs = inputs;
    model->levels = levels;
    model->seen |= known;

    events |= model->part->step(model, events);
    if (events)
        afe_timing_check(&model->timing, model->time_ps, events, &model->findings);
    return model->outputs;
}

int64_t afe_model_next_event_ps(const afe_model *model)
{
    return model->next_event_ps;
}

const afe_finding *afe_model_findings(const afe_model *model, size_t *count)
{
    *count = model->findings.count;
    return model->findings.items;
}
