/*
 * Codes from a captured data bus. The model says which conversion each word belongs to, so byte
 * order, colour order and pipeline delay are all its own; the capture gives the bits.
 */
#ifndef AFEKIT_TOOLS_CHECK_RECOVERY_H
#define AFEKIT_TOOLS_CHECK_RECOVERY_H

#include "tools/check/lines.h"
#include "tools/common/sample.h"

enum { AFE_CONVERSIONS_IN_FLIGHT = 64, AFE_WORDS_IN_FLIGHT = 8 };

typedef struct afe_bus_word {
    afe_observation launch;
    uint64_t line;
    bool has_been_seen, is_over;
    afe_pins wires;
} afe_bus_word;

typedef struct afe_recovery {
    afe_model *chip;
    afe_lines *lines;
    afe_sample_sink sink;
    uint64_t bus;     /* the data pins */
    uint64_t present; /* those of them in the capture */

    afe_sample sampled; /* the time and place of the last video sample */
    bool has_sampled, is_fresh;
    bool waits_for_step; /* the pin that tells the channels apart is in the capture */
    struct {
        uint32_t number;
        bool is_live;
        afe_sample sample;
    } conversions[AFE_CONVERSIONS_IN_FLIGHT];

    afe_bus_word words[AFE_WORDS_IN_FLIGHT];
    unsigned first_word, next_word;
    bool is_building, is_undefined;
    unsigned code, built_bits;

    uint64_t conversion_count, count;
    unsigned code_bits;
    bool was_unsynchronized, was_blanking;
} afe_recovery;

void afe_recovery_observe(afe_recovery *recovery, const afe_observation *seen);

/* The wires have stood like this up to now. Call it before the chip is brought to that time. */
void afe_recovery_watch(afe_recovery *recovery, int64_t time_ps, afe_pins wires);
void afe_recovery_finish(afe_recovery *recovery);

/* video.c: the ISL34341's parallel pins, just before and just after an instant. */
void afe_recovery_follow_video(afe_recovery *recovery, int64_t time_ps, afe_pins before,
                               afe_pins after, unsigned clock);

#endif
