/* Maps a capture's channels to the pins of a chip and a sensor. */
#ifndef AFEKIT_TOOLS_CHECK_PIN_MAP_H
#define AFEKIT_TOOLS_CHECK_PIN_MAP_H

#include "format/capture/capture.h"
#include "sim/config.h"

/* Where the level of a pin comes from. */
typedef struct afe_pin_source {
    const afe_capture_channel *channel; /* NULL for a pin that is tied, or absent */
    unsigned bit;
    bool is_inverted; /* with no channel: tied high */
} afe_pin_source;

/* A part, with the source of each of its pins. */
typedef struct afe_map_target {
    const afe_part *part; /* NULL if there is none */
    afe_pin_source sources[64];
    uint64_t present; /* the pins that are mapped or tied */
} afe_map_target;

/* The third target is no real part. Its one pin is LINE, whose rising edge starts a line. */
enum { AFE_TARGET_CHIP, AFE_TARGET_SENSOR, AFE_TARGET_LINE, AFE_TARGET_COUNT };

typedef struct afe_pin_map {
    afe_map_target targets[AFE_TARGET_COUNT];
} afe_pin_map;

typedef struct afe_pin_place {
    size_t target;
    unsigned pin;
} afe_pin_place;

static inline afe_pin_source *afe_source_at(afe_pin_map *pin_map, afe_pin_place place)
{
    return &pin_map->targets[place.target].sources[place.pin];
}

static inline const char *afe_pin_name_at(const afe_pin_map *pin_map, afe_pin_place place)
{
    return pin_map->targets[place.target].part->pins[place.pin];
}

void afe_pin_map_set(afe_pin_map *pin_map, afe_pin_place place, afe_pin_source source);
bool afe_pin_map_uses(const afe_pin_map *pin_map, const afe_capture_channel *channel, unsigned bit);

/* Looks a pin up by its name or an alias. */
bool afe_pin_map_find(const afe_pin_map *pin_map, const char *name, afe_pin_place *place,
                      afe_error *error);

/*
 * Applies the PIN=CHANNEL texts of `assigned`, and then matches the other pins by name. Either part
 * may be NULL.
 */
bool afe_pin_map_connect(afe_pin_map *pin_map, const afe_capture *capture, const afe_part *chip,
                         const afe_part *sensor, const afe_assignments *assigned, afe_error *error);

/* The CHANNEL of PIN=CHANNEL, such as "!CS", "data[3]" or "high". */
afe_phrases afe_pin_source_name(const afe_pin_source *source);

/*
 * pin_names.c: ranks how well a channel's name matches a pin, from worst to best. If the channel is
 * a vector, `bit` gets the position of the pin in it.
 */
enum { AFE_NO_MATCH, AFE_MATCH_IN_NAME, AFE_MATCH_ALIAS, AFE_MATCH_NAME };
int afe_match_pin(const char *pin, const afe_capture_channel *channel, unsigned *bit);

/* Converts an index in the declared range, such as [15:8], to a bit position. False if outside. */
bool afe_channel_bit(const afe_capture_channel *channel, long index, unsigned *bit);

#endif
