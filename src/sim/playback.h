/* Plays a sequence of clock edges on a host's pins. */
#ifndef AFEKIT_SIM_PLAYBACK_H
#define AFEKIT_SIM_PLAYBACK_H

#include "sim/host.h"

/*
 * Feeds the latched words to `unpacker`, which may be NULL. Returns the number, counted from 1, of
 * the last pixel that had undefined bits; or 0 if none had.
 */
size_t afe_sequence_play(const afe_sequence *sequence, afe_host *host, afe_unpacker *unpacker);

/* Lets the same time pass. Only the sensor's pins move, each event at most `repeats` times. */
void afe_sequence_skip(const afe_sequence *sequence, afe_host *host, size_t repeats);

#endif
