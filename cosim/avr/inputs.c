#include "avr/inputs.h"

#include "base/quantity.h"

#include <strings.h>

static bool parse_level(const char *text, double *volts, afe_error *error)
{
    if (strcasecmp(text, "open") == 0)
        *volts = (double)NAN;
    else if (strcasecmp(text, "high") == 0)
        *volts = AVR_SUPPLY_V;
    else if (strcasecmp(text, "low") != 0)
        return afe_fail(error, "a port pin is high, low or open");
    return true;
}

static bool parse_channel(const runner_arguments *given, const char *name, const char *value,
                          input_change *change, afe_error *error)
{
    uint64_t channel = 0;

    if (strncasecmp(name, "ADC", 3) != 0 ||
        !afe_parse_whole(name + 3, ADC_CHANNELS - 1, &channel, error))
        return afe_fail(error,
                        "give a port pin of this AVR such as PD2, or a channel such as ADC1");
    if (given->adc_channel.is_given && channel == (uint64_t)given->adc_channel.value)
        return afe_fail(error, "the sensor is on that channel");
    change->channel = (unsigned)channel;
    return afe_parse_quantity(value, "V", &change->volts, error) &&
           ((change->volts >= 0 && change->volts <= AVR_SUPPLY_V) ||
            afe_fail(error, "a channel takes 0 to 5 V"));
}

/* NAME=VALUE, or NAME=VALUE@TIME. */
static bool parse_change(input_set *inputs, const runner_arguments *given, const char *text,
                         afe_error *error)
{
    input_change *change = &inputs->changes[inputs->count++];
    const char *rest = strchr(text, '=') + 1;
    const char *time = strchr(rest, '@');
    char name[64];
    char value[64];
    double time_s = 0;

    snprintf(name, sizeof name, "%.*s", (int)(rest - 1 - text), text);
    snprintf(value, sizeof value, "%.*s", (int)strcspn(rest, "@"), rest);
    if (time && !afe_parse_quantity(time + 1, "s", &time_s, error))
        return false;
    if (time_s < 0 || time_s > LONGEST_RUN_S)
        return afe_fail(error, "the time is from 0 to an hour");
    change->cycle = (avr_cycle_count_t)llround(time_s * given->clock_hz);
    change->pin = avr_ports_find(inputs->ports, name);
    return change->pin ? parse_level(value, &change->volts, error)
                       : parse_channel(given, name, value, change, error);
}

static void apply(input_set *inputs, const input_change *change)
{
    afe_pins *pins = &inputs->ports->from_inputs;

    if (!change->pin)
        inputs->channel_v[change->channel] = change->volts;
    pins->level = (pins->level & ~change->pin) | (change->volts > 0 ? change->pin : 0);
    pins->driven = (pins->driven & ~change->pin) | (isnan(change->volts) ? 0 : change->pin);
}

/* Returns the cycle of the next change, or 0 if there is none. */
static avr_cycle_count_t apply_changes(avr_t *avr, avr_cycle_count_t when, void *context)
{
    input_set *inputs = context;
    avr_cycle_count_t next = 0;

    (void)avr;
    for (const input_change *change = inputs->changes; change < inputs->changes + inputs->count;
         change++) {
        if (change->cycle == when)
            apply(inputs, change);
        if (change->cycle > when && (next == 0 || change->cycle < next))
            next = change->cycle;
    }
    return next;
}

bool avr_inputs_attach(input_set *inputs, const runner_arguments *given, port_set *ports,
                       afe_error *error)
{
    inputs->ports = ports;
    for (size_t i = 0; i < given->inputs.count; i++) {
        if (!parse_change(inputs, given, given->inputs.items[i], error)) {
            afe_error_prefix(error, given->inputs.items[i]);
            return false;
        }
    }

    const avr_cycle_count_t next = apply_changes(ports->avr, 0, inputs);
    if (next > 0)
        avr_cycle_timer_register(ports->avr, next, apply_changes, inputs);
    return true;
}
