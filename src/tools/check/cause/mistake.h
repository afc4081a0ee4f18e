/* The usual mistakes in wiring a board and in driving its pins, and how to undo each. */
#ifndef AFEKIT_TOOLS_CHECK_CAUSE_MISTAKE_H
#define AFEKIT_TOOLS_CHECK_CAUSE_MISTAKE_H

#include "catalog/part_info.h"
#include "tools/check/trial/excerpt.h"

/* From the most likely to the least, which decides between two that explain a capture alike. */
typedef enum afe_mistake_kind {
    AFE_GLITCH,
    AFE_WORDS_LSB_FIRST,
    AFE_BYTES_LSB_FIRST,
    AFE_PIN_INVERTED,
    AFE_SENSOR_INVERTED, /* all its inputs, as by the usual 74HC04 */
    AFE_BUS_REVERSED,
    AFE_PINS_SWAPPED
} afe_mistake_kind;

typedef struct afe_mistake {
    afe_mistake_kind kind;
    afe_pin_place pins[2]; /* as many as the kind needs */

    /* Undoing a glitch sets these. */
    uint64_t glitch_count;
    int64_t glitch_ps, glitch_width_ps; /* of the first; the time is the models' */
} afe_mistake;

/* What undoing a mistake works on. It starts as a copy of the capture's. */
typedef struct afe_correction {
    afe_pin_map pin_map;
    afe_excerpt *excerpt;
    const afe_wiring *wiring; /* NULL unless the chip is a front end */
    int64_t period_ps;
} afe_correction;

/* Only these kinds change the excerpt. The others change the pin map. */
static inline bool afe_changes_levels(afe_mistake_kind kind)
{
    return kind <= AFE_BYTES_LSB_FIRST;
}

/* Returns false if the capture has no room for that mistake. */
bool afe_undo_mistake(afe_mistake *mistake, afe_correction *correction);

#endif
