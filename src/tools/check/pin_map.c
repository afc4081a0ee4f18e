#include "tools/check/pin_map.h"

#include "base/names.h"
#include "tools/common/name_list.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

static const afe_part line_marker = {
    .name = "line", .pins = (const char *const[]){"LINE"}, .pin_count = 1};

static void map_pin(afe_map_target *mapped, size_t pin, afe_pin_source source)
{
    mapped->sources[pin] = source;
    mapped->present |= AFE_PIN(pin);
}

void afe_pin_map_set(afe_pin_map *pin_map, afe_pin_place place, afe_pin_source source)
{
    map_pin(&pin_map->targets[place.target], place.pin, source);
}

/* True if `text` is the name of the channel, with none, some or all of its scope before it. */
static bool has_name(const afe_capture_channel *channel, const char *text)
{
    char path[1024];
    const size_t length =
        (size_t)snprintf(path, sizeof path, ".%.700s.%.300s", channel->scope, channel->name);
    const size_t wanted = strlen(text);

    return wanted < length && path[length - wanted - 1] == '.' &&
           strcasecmp(path + length - wanted, text) == 0;
}

static const afe_capture_channel *find_channel(const afe_capture *capture, const char *text)
{
    char numbered[64];

    for (size_t i = 0; i < capture->channel_count; i++) {
        if (has_name(&capture->channels[i], text))
            return &capture->channels[i];
    }
    /* A bare number stands for an analyser's default name, such as "Channel 3" or "D3". */
    static const char *const stems[] = {"Channel ", "Channel_", "D"};
    for (size_t i = 0;
         isdigit((unsigned char)text[0]) && i < AFE_COUNT(stems) * capture->channel_count; i++) {
        const afe_capture_channel *channel = &capture->channels[i / AFE_COUNT(stems)];
        snprintf(numbered, sizeof numbered, "%s%s", stems[i % AFE_COUNT(stems)], text);
        if (strcasecmp(channel->name, numbered) == 0)
            return channel;
    }
    return NULL;
}

/*
 * Parses the CHANNEL of PIN=CHANNEL: a name, name[bit], name[left:right], "high" or "low", with an
 * optional "!" first. For a vector or a range it sets `is_vector`, and the bit is the lowest.
 */
static bool parse_source(const afe_capture *capture, const char *text, afe_pin_source *source,
                         bool *is_vector, afe_error *error)
{
    char name[256];

    *source = (afe_pin_source){.is_inverted = text[0] == '!' && !find_channel(capture, text)};
    snprintf(name, sizeof name, "%s", text + source->is_inverted);
    source->channel = find_channel(capture, name);
    *is_vector = source->channel && source->channel->width > 1;
    if (source->channel)
        return true;
    if (strcasecmp(name, "high") == 0 || strcasecmp(name, "low") == 0) {
        source->is_inverted ^= strcasecmp(name, "high") == 0;
        return true;
    }

    char *bracket = strrchr(name, '[');
    const bool is_range = bracket && strchr(bracket, ':');
    if (bracket) {
        *bracket = '\0';
        source->channel = find_channel(capture, name);
    }
    if (!source->channel)
        return afe_fail(error, "the capture has no channel '%.64s'; %s", name,
                        AFE_ARG("list") " shows them, and the pin comes first");
    *is_vector = is_range;
    return afe_channel_bit(source->channel,
                           strtol(is_range ? strchr(bracket + 1, ':') + 1 : bracket + 1, NULL, 10),
                           &source->bit) ||
           afe_fail(error, "%s has no such bit", source->channel->name);
}

/* The pins that answer to `name`: one, or for a bus such as "D" all of its lines. */
static uint64_t find_pins(const afe_part *part, const char *name, bool is_bus)
{
    char simple[64];
    uint64_t pins = 0;
    unsigned bit = 0;

    snprintf(simple, sizeof simple, "%.*s", (int)(is_bus ? strcspn(name, "[") : strlen(name)),
             name);
    const afe_capture_channel as_channel = {
        .name = simple, .width = is_bus ? 64 : 1, .left = is_bus ? 63 : 0};
    for (int rank = AFE_MATCH_NAME; part && !pins && rank >= AFE_MATCH_ALIAS; rank--) {
        for (size_t pin = 0; pin < part->pin_count; pin++)
            pins |= afe_match_pin(part->pins[pin], &as_channel, &bit) == rank ? AFE_PIN(pin) : 0;
    }
    return pins;
}

static bool fail_unknown_pin(const afe_pin_map *pin_map, const char *name, bool is_bus,
                             afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;

    for (const afe_map_target *target = pin_map->targets;
         target < pin_map->targets + AFE_TARGET_COUNT; target++) {
        for (size_t pin = 0; target->part && pin < target->part->pin_count; pin++)
            afe_names_add(&names, target->part->pins[pin]);
        if (find_pins(target->part, name, !is_bus))
            return afe_fail(error, is_bus ? "the channel is a vector; name one bit, as in data[0]"
                                          : "a bus needs a vector, or a range as in D[7:0]=D7..D0");
    }
    (void)afe_names_find(&names, "pin", name, &index, error);
    return false;
}

/* The sensor is tried before the chip, since its CLK is also an alias of SCLK. */
static uint64_t find_on_board(const afe_pin_map *pin_map, const char *name, bool is_bus,
                              size_t *target, afe_error *error)
{
    for (*target = AFE_TARGET_COUNT; (*target)-- > 0;) {
        const uint64_t pins = find_pins(pin_map->targets[*target].part, name, is_bus);
        if (pins)
            return pins;
    }
    return fail_unknown_pin(pin_map, name, is_bus, error);
}

bool afe_pin_map_find(const afe_pin_map *pin_map, const char *name, afe_pin_place *place,
                      afe_error *error)
{
    const uint64_t pins = find_on_board(pin_map, name, false, &place->target, error);

    place->pin = pins ? (unsigned)__builtin_ctzll(pins) : 0;
    return pins != 0;
}

static bool assign_one(afe_pin_map *pin_map, const afe_capture *capture, const char *name,
                       const char *channel, afe_error *error)
{
    afe_pin_source source;
    bool is_vector = false;
    size_t target = 0;

    if (!parse_source(capture, channel, &source, &is_vector, error))
        return false;

    const uint64_t named = find_on_board(pin_map, name, is_vector, &target, error);
    for (uint64_t pins = named;
         pins && (!source.channel || source.bit < source.channel->width) && source.bit < 64;
         pins &= pins - 1, source.bit += is_vector)
        map_pin(&pin_map->targets[target], (size_t)__builtin_ctzll(pins), source);
    return named != 0;
}

/* Applies one PIN=CHANNEL, in which the channels may be a list or a range. */
static bool assign(afe_pin_map *pin_map, const afe_capture *capture, const char *text,
                   afe_error *error)
{
    const char *given = strchr(text, '=') + 1;
    afe_name_list pins;
    afe_name_list channels;
    char name[64];

    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "="), text);
    if ((!strstr(given, "..") && !strchr(given, ',')) || find_channel(capture, given) ||
        find_channel(capture, given + (given[0] == '!')))
        return assign_one(pin_map, capture, name, given, error);

    if (!afe_expand_names(name, &pins, error) || !afe_expand_names(given, &channels, error))
        return false;
    if (pins.count == 1)
        return afe_fail(error, "several channels need as many pins, as in D[7:0]=D7..D0");
    if (pins.count != channels.count)
        return afe_fail(error, "that is %zu pins and %zu channels", pins.count, channels.count);
    for (size_t i = 0; i < pins.count; i++) {
        if (!assign_one(pin_map, capture, pins.names[i], channels.names[i], error))
            return false;
    }
    return true;
}

bool afe_pin_map_uses(const afe_pin_map *pin_map, const afe_capture_channel *channel, unsigned bit)
{
    for (const afe_map_target *target = pin_map->targets;
         target < pin_map->targets + AFE_TARGET_COUNT; target++) {
        for (uint64_t pins = target->present; pins; pins &= pins - 1) {
            const afe_pin_source *source = &target->sources[__builtin_ctzll(pins)];
            if (source->channel && source->channel->signal == channel->signal && source->bit == bit)
                return true;
        }
    }
    return false;
}

static bool is_default_name(const char *name)
{
    return name[0] == 'D' && isdigit((unsigned char)name[1]);
}

/*
 * True if a channel such as D1 is mapped to a pin that is no data line. The capture then has the
 * analyser's default names, and its D2 must not be matched to the data bus.
 */
static bool has_default_names(const afe_pin_map *pin_map)
{
    for (const afe_map_target *target = pin_map->targets;
         target < pin_map->targets + AFE_TARGET_COUNT; target++) {
        for (uint64_t pins = target->present; pins; pins &= pins - 1) {
            const afe_pin_source *source = &target->sources[__builtin_ctzll(pins)];
            unsigned bit = 0;
            if (source->channel && is_default_name(source->channel->name) &&
                afe_match_pin(target->part->pins[__builtin_ctzll(pins)], source->channel, &bit) ==
                    AFE_NO_MATCH)
                return true;
        }
    }
    return false;
}

/* Ranks channels of the same name: the part's own scope wins, and then the outermost scope. */
static long scope_score(const afe_part *part, const afe_capture_channel *channel)
{
    const char *dot = strrchr(channel->scope, '.');
    const char *innermost = dot ? dot + 1 : channel->scope;

    if (afe_names_equal(innermost, part->name) ||
        (part->sensor && strcmp(innermost, "sensor") == 0))
        return 1;
    return -(long)strlen(channel->scope);
}

/* Maps a pin to the best free channel whose name matches it with exactly this rank. */
static void match(afe_pin_map *pin_map, afe_map_target *target, size_t pin, int rank,
                  const afe_capture *capture, bool skip_defaults)
{
    afe_pin_source best = {0};

    for (size_t i = 0; i < capture->channel_count; i++) {
        afe_pin_source source = {.channel = &capture->channels[i]};
        if (afe_match_pin(target->part->pins[pin], source.channel, &source.bit) != rank ||
            afe_pin_map_uses(pin_map, source.channel, source.bit) ||
            (skip_defaults && is_default_name(source.channel->name)))
            continue;
        if (!best.channel ||
            scope_score(target->part, source.channel) > scope_score(target->part, best.channel))
            best = source;
    }
    if (best.channel)
        map_pin(target, pin, best);
}

bool afe_pin_map_connect(afe_pin_map *pin_map, const afe_capture *capture, const afe_part *chip,
                         const afe_part *sensor, const afe_assignments *assigned, afe_error *error)
{
    *pin_map = (afe_pin_map){{{.part = chip}, {.part = sensor}, {.part = &line_marker}}};
    for (size_t i = 0; i < assigned->count; i++) {
        if (!assign(pin_map, capture, assigned->items[i], error)) {
            afe_error_prefix(error, assigned->items[i]);
            return false;
        }
    }

    const bool skip_defaults = has_default_names(pin_map);
    for (int rank = AFE_MATCH_NAME; rank > AFE_NO_MATCH; rank--) {
        for (afe_map_target *target = pin_map->targets; target < pin_map->targets + AFE_TARGET_LINE;
             target++) {
            for (size_t pin = 0; target->part && pin < target->part->pin_count; pin++) {
                if (!(target->present & AFE_PIN(pin)))
                    match(pin_map, target, pin, rank, capture, skip_defaults);
            }
        }
    }
    return true;
}

afe_phrases afe_pin_source_name(const afe_pin_source *source)
{
    const afe_capture_channel *channel = source->channel;
    const char *mark = source->is_inverted ? "!" : "";
    afe_phrases name = {""};

    if (!channel)
        afe_phrase(&name, "%s", source->is_inverted ? "high" : "low");
    else if (channel->width == 1)
        afe_phrase(&name, "%s%s", mark, channel->name);
    else
        afe_phrase(&name, "%s%s[%ld]", mark, channel->name,
                   channel->right + (channel->left >= channel->right ? 1 : -1) * (long)source->bit);
    return name;
}
