/* Which channel of a capture is on which pin. */
#ifndef AFEKIT_TOOLS_CHECK_PIN_MAP_H
#define AFEKIT_TOOLS_CHECK_PIN_MAP_H

#include "format/capture/capture.h"
#include "sim/config.h"

typedef struct afe_tap {
    const afe_capture_channel *channel; /* NULL for a pin that is tied, or absent */
    unsigned bit;
    bool is_inverted; /* or tied high */
} afe_tap;

typedef struct afe_connector {
    const afe_part *part; /* NULL if there is none */
    afe_tap taps[64];
    uint64_t present;
} afe_connector;

/* The last has the one pin LINE, whose rising edge starts a line. */
enum { AFE_CHIP_SIDE, AFE_SENSOR_SIDE, AFE_LINE_SIDE, AFE_SIDES };

typedef struct afe_pin_map {
    afe_connector sides[AFE_SIDES];
} afe_pin_map;

/* First as `assigned` says, in the words of --pin, and then by name. Either part may be NULL. */
bool afe_pin_map_connect(afe_pin_map *pin_map, const afe_capture *capture, const afe_part *chip,
                         const afe_part *sensor, const afe_assignments *assigned, afe_error *error);

/* As --pin would take it: "!CS", "data[3]" or "high". */
afe_phrases afe_tap_name(const afe_tap *tap);

/*
 * pin_names.c: how well a channel's name suits a pin, from 0 for not at all. Sets a vector's bit.
 */
enum { AFE_NO_MATCH, AFE_IN_NAME, AFE_BY_ALIAS, AFE_BY_NAME };
int afe_match_pin(const char *pin, const afe_capture_channel *channel, unsigned *bit);

/* The bit that has this index in the channel's range. */
bool afe_channel_bit(const afe_capture_channel *channel, long index, unsigned *bit);

#endif
