#include "avr/delay.h"

static int64_t due_ps(const delay_line *line, int pin)
{
    if (line->passed[pin] == line->count)
        return AFE_NEVER;
    return line->history[line->passed[pin] % DELAY_HISTORY].time_ps + line->delay_ps[pin];
}

static uint64_t replace(uint64_t word, uint64_t pins, uint64_t bits)
{
    return (word & ~pins) | (bits & pins);
}

afe_pins avr_delay_pass(delay_line *line, int64_t time_ps, afe_pins input)
{
    const afe_pins delayed = {.level = input.level & line->pins,
                              .driven = input.driven & line->pins};

    if (!afe_pins_equal(&delayed, &line->input)) {
        line->history[line->count % DELAY_HISTORY].time_ps = time_ps;
        line->history[line->count++ % DELAY_HISTORY].pins = line->input = delayed;
    }
    for (uint64_t left = line->pins; left; left &= left - 1) {
        const int pin = __builtin_ctzll(left);

        while (due_ps(line, pin) <= time_ps) {
            const afe_pins old = line->history[line->passed[pin]++ % DELAY_HISTORY].pins;
            line->output.level = replace(line->output.level, AFE_PIN(pin), old.level);
            line->output.driven = replace(line->output.driven, AFE_PIN(pin), old.driven);
        }
    }
    return (afe_pins){.level = replace(input.level, line->pins, line->output.level),
                      .driven = replace(input.driven, line->pins, line->output.driven)};
}

int64_t avr_delay_next_ps(const delay_line *line)
{
    int64_t next_ps = AFE_NEVER;

    for (uint64_t left = line->pins; left; left &= left - 1)
        next_ps = afe_earlier(next_ps, due_ps(line, __builtin_ctzll(left)));
    return next_ps;
}
