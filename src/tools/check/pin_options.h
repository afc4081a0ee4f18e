/* Writes a pin map as the options that give it, ready to paste into a shell. */
#ifndef AFEKIT_TOOLS_CHECK_PIN_OPTIONS_H
#define AFEKIT_TOOLS_CHECK_PIN_OPTIONS_H

#include "tools/check/pin_map.h"

/* Appends those that differ from `earlier`, or all if that is NULL. */
void afe_append_pin_options(afe_error *text, const afe_pin_map *pin_map,
                            const afe_pin_map *earlier);

#endif
