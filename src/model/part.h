/* What every model has, chip or sensor. Its own state is a struct that starts with afe_model. */
#ifndef AFEKIT_MODEL_PART_H
#define AFEKIT_MODEL_PART_H

#include "model/findings.h"
#include "model/observer.h"
#include "model/param.h"
#include "model/pins.h"
#include "model/timing.h"

#include <afekit/model.h>

#define AFE_PIN(pin) ((uint64_t)1 << (pin))
#define AFE_ANALOG_PINS 4
#define AFE_NEVER INT64_MAX
#define AFE_COUNT(array) (sizeof(array) / sizeof((array)[0]))

struct afe_part {
    const char *name; /* in lower case */
    const char *summary;
    const char *const *pins;
    size_t pin_count;
    uint64_t open_drain; /* pins whose input level is the wire's, including the part's own pull */
    afe_param_table params;
    const afe_timing_rule *timing_rules;
    size_t timing_rule_count;
    const afe_rule_pins *rule_pins;
    /*
     * The edges that end a pulse. As a pin's very first edge, one of them only takes the pin to its
     * idle level, so neither `step` nor the timing rules see it.
     */
    afe_events pulse_ends;
    size_t state_size;

    /* What a front end or a sensor has besides; NULL for any other part. */
    const struct afe_frontend_class *frontend;
    const struct afe_sensor_class *sensor;

    /* Called with the state zeroed and the afe_model filled in. */
    void (*power_on)(afe_model *model);
    /*
     * Handles the internal events that are due, then the edges. It updates `outputs` and
     * `next_event_ps`, and returns its AFE_DERIVED() events for the timing rules.
     */
    afe_events (*step)(afe_model *model, afe_events edges);
    /* Frees what the state owns. May be NULL. */
    void (*release)(afe_model *model);
};

struct afe_model {
    const afe_part *part;
    double params[AFE_MAX_PARAMS];
    bool ideal;
    uint64_t seed;
    afe_analog_fn *analog;
    void *analog_context;
    afe_observer_fn *observer;
    void *observer_context;
    bool is_replayed; /* the pins come from a capture, so placeholder behaviour is off */

    int64_t time_ps;
    int64_t next_event_ps;
    afe_pins inputs;        /* as last given */
    uint64_t levels;        /* the last known level of each input */
    uint64_t known_changed; /* the inputs that have just gained or lost a known level */
    uint64_t seen;          /* the inputs that have had a known level */
    afe_events first_edges; /* both edges of each pin in pulse_ends that has had none */
    afe_pins outputs;
    float driven_v[AFE_ANALOG_PINS]; /* NaN where the pin is an input */

    /* NULL until something happens that the line engine would not reproduce. Then it says what. */
    const char *pin_engine_reason;

    afe_timing timing;
    afe_findings findings;
};

/* Returns `edges` without those that only take a pin to its idle level. */
afe_events afe_model_drop_idle_edges(afe_model *model, afe_events edges);

/* The edges that took the `changed` pins to `levels`. */
static inline afe_events afe_edges_to(uint64_t levels, uint64_t changed)
{
    const uint64_t timed = changed & (AFE_PIN(AFE_TIMED_PINS) - 1);

    return (timed & levels) | (timed & ~levels) << AFE_TIMED_PINS;
}

/* Steps the part, whose inputs are up to date, and checks its timing. */
static inline void afe_model_take_edges(afe_model *model, afe_events edges)
{
    edges |= model->part->step(model, edges);
    afe_timing_check(&model->timing, model->time_ps, edges, &model->findings);
}

/* An inline afe_model_step(), for the loops that run it millions of times. */
static inline void afe_model_move(afe_model *model, int64_t time_ps, afe_pins inputs)
{
    const uint64_t known = inputs.driven & ~inputs.unknown;
    const uint64_t moved = (inputs.level ^ model->levels) & known;
    const afe_events edges = afe_edges_to(inputs.level, moved & model->seen);

    if (time_ps > model->time_ps)
        model->time_ps = time_ps;
    model->known_changed = known ^ (model->inputs.driven & ~model->inputs.unknown);
    afe_pins_copy(&model->inputs, &inputs);
    model->levels ^= moved;
    model->seen |= known;
    afe_model_take_edges(model, edges & model->first_edges ? afe_model_drop_idle_edges(model, edges)
                                                           : edges);
}

/* Pins that go from one level to the other, and their edges. */
typedef struct afe_toggle {
    uint64_t pins;
    afe_events edges;
} afe_toggle;

/* A faster afe_model_move(), if time goes forward and each of the pins has had an edge before. */
static inline void afe_model_toggle(afe_model *model, int64_t time_ps, const afe_toggle *toggle)
{
    model->time_ps = time_ps;
    model->known_changed = 0;
    model->inputs.level ^= toggle->pins;
    model->levels ^= toggle->pins;
    afe_model_take_edges(model, toggle->edges);
}

/* The bits of several pins, whose names are separated by spaces. */
uint64_t afe_part_pins(const afe_part *part, const char *names);

/* Reports a supply, or another parameter, that lies outside its limits. */
static inline void afe_check_param(afe_model *model, const afe_rule *rule, double value, double low,
                                   double high)
{
    afe_check_range(&model->findings, rule, AFE_NO_TIME, value, low, high);
}

/* For a pin that boards tie high, and that a Verilog test bench or a capture may leave out. */
static inline bool afe_is_high_or_absent(const afe_model *model, unsigned pin)
{
    return ((model->levels | ~model->seen) & AFE_PIN(pin)) != 0;
}

/* Whether the pin has ever had a level. A capture may leave it out. */
static inline bool afe_is_wired(const afe_model *model, unsigned pin)
{
    return (model->seen & AFE_PIN(pin)) != 0;
}

static inline bool afe_is_high(const afe_model *model, unsigned pin)
{
    return (model->levels & AFE_PIN(pin)) != 0;
}

/* Whether a data line has had an edge, or has just been released or driven. */
static inline bool afe_has_changed(const afe_model *model, afe_events edges, unsigned pin)
{
    return (edges & AFE_EDGE(pin)) || (model->known_changed & AFE_PIN(pin));
}

static inline bool afe_is_known(const afe_model *model, unsigned pin)
{
    return (model->inputs.driven & ~model->inputs.unknown & AFE_PIN(pin)) != 0;
}

static inline float afe_analog_input(const afe_model *model, unsigned input, int64_t time_ps)
{
    return model->analog ? model->analog(model->analog_context, input, time_ps) : 0;
}

static inline int64_t afe_earlier(int64_t a_ps, int64_t b_ps)
{
    return a_ps < b_ps ? a_ps : b_ps;
}

static inline int64_t afe_seconds_to_ps(double seconds)
{
    return (int64_t)(seconds * 1e12 + (seconds < 0 ? -0.5 : 0.5));
}

#endif
