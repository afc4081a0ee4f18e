/* Works out the pins from how the channels move, where their names say nothing. */
#ifndef AFEKIT_TOOLS_CHECK_GUESS_GUESS_H
#define AFEKIT_TOOLS_CHECK_GUESS_GUESS_H

#include "tools/check/guess/guesser.h"

/*
 * Adds to the map the pins of each part that has none of its clocks in it yet. Fails if such a part
 * is then still without any, although channels move.
 */
bool afe_guess_pins(afe_pin_guess *guess, afe_pin_map *pin_map, afe_capture *capture,
                    const afe_replay_setup *setup, afe_error *error);

#endif
