#include "tools/check/pin_options.h"

#include <ctype.h>
#include <stdlib.h>

/* A name such as D12: a stem and a number. */
typedef struct numbered_name {
    afe_phrases whole;
    int stem_length;
    long number; /* -1 if it has none */
} numbered_name;

static numbered_name split_name(const char *name, size_t length)
{
    numbered_name split = {.whole = {""}, .stem_length = (int)length, .number = -1};

    afe_phrase(&split.whole, "%.*s", (int)length, name);
    split.stem_length = (int)strlen(split.whole.text);
    while (split.stem_length > 0 && isdigit((unsigned char)name[split.stem_length - 1]))
        split.stem_length--;
    if (split.whole.text[split.stem_length] != '\0')
        split.number = strtol(split.whole.text + split.stem_length, NULL, 10);
    return split;
}

/* A shared pin, such as DB7/LD, goes by its first name. */
static numbered_name pin_name(const afe_map_target *target, unsigned pin)
{
    return split_name(target->part->pins[pin], strcspn(target->part->pins[pin], "/"));
}

static numbered_name channel_name(const afe_map_target *target, unsigned pin)
{
    const afe_phrases name = afe_pin_source_name(&target->sources[pin]);
    return split_name(name.text, strlen(name.text));
}

static bool is_step_from(const numbered_name *name, const numbered_name *first, long step)
{
    return first->number >= 0 && name->number == first->number + step && name->number >= 0 &&
           name->stem_length == first->stem_length &&
           strncmp(name->whole.text, first->whole.text, (size_t)first->stem_length) == 0;
}

/* How many of `pins` in a row, from `pin` on, are a bus on channels that count by `step`. */
static unsigned run_length(const afe_map_target *target, uint64_t pins, unsigned pin, long step)
{
    const numbered_name first_pin = pin_name(target, pin);
    const numbered_name first_channel = channel_name(target, pin);
    unsigned length = 1;

    for (; pin + length < 64 && (pins >> (pin + length) & 1); length++) {
        const numbered_name next_pin = pin_name(target, pin + length);
        const numbered_name next_channel = channel_name(target, pin + length);

        if (!is_step_from(&next_pin, &first_pin, length) || first_channel.whole.text[0] == '!' ||
            !is_step_from(&next_channel, &first_channel, step * (long)length))
            break;
    }
    return length;
}

static void append_quoted(afe_error *text, const char *word)
{
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_=./-";

    if (word[strspn(word, plain)] == '\0') {
        afe_error_append(text, "%s", word);
        return;
    }
    afe_error_append(text, "'");
    for (; *word; word++)
        afe_error_append(text, *word == '\'' ? "'\\''" : "%c", *word);
    afe_error_append(text, "'");
}

/* Appends the option for the lowest of `pins`, and returns how many pins it covers. */
static unsigned append_option(afe_error *text, const afe_map_target *target, uint64_t pins)
{
    enum { MIN_RUN = 3 };
    const unsigned pin = (unsigned)__builtin_ctzll(pins);
    const unsigned rising = run_length(target, pins, pin, 1);
    const unsigned length = rising > 1 ? rising : run_length(target, pins, pin, -1);
    const numbered_name first = pin_name(target, pin);
    afe_error word;

    if (length >= MIN_RUN)
        afe_error_set(&word, "%.*s[%ld:%ld]=%s..%s", first.stem_length, first.whole.text,
                      first.number + (long)length - 1, first.number,
                      channel_name(target, pin + length - 1).whole.text,
                      channel_name(target, pin).whole.text);
    else
        afe_error_set(&word, "%s=%s", first.whole.text, channel_name(target, pin).whole.text);
    afe_error_append(text, AFE_ARG("pin") " ");
    append_quoted(text, word.text);
    return length >= MIN_RUN ? length : 1;
}

static uint64_t changed_pins(const afe_map_target *now, const afe_map_target *earlier)
{
    uint64_t changed = 0;

    for (uint64_t pins = now->present; pins; pins &= pins - 1) {
        const afe_pin_source *a = &now->sources[__builtin_ctzll(pins)];
        const afe_pin_source *b = &earlier->sources[__builtin_ctzll(pins)];

        if (a->channel != b->channel || a->bit != b->bit || a->is_inverted != b->is_inverted)
            changed |= pins & -pins;
    }
    return changed;
}

void afe_append_pin_options(afe_error *text, const afe_pin_map *pin_map, const afe_pin_map *earlier)
{
    const char *separator = "";

    for (size_t i = 0; i < AFE_TARGET_COUNT; i++) {
        const afe_map_target *target = &pin_map->targets[i];
        uint64_t pins = earlier ? changed_pins(target, &earlier->targets[i]) : target->present;

        while (pins) {
            afe_error_append(text, "%s", separator);
            for (unsigned count = append_option(text, target, pins); count > 0; count--)
                pins &= pins - 1;
            separator = " ";
        }
    }
}
