/*
 * The state that the steps of a guess share. Each step gives some of the free wires to pins. The
 * models are the judge: a pin map scores by how much the parts do under it, and how few rules
 * break.
 */
#ifndef AFEKIT_TOOLS_CHECK_GUESS_GUESSER_H
#define AFEKIT_TOOLS_CHECK_GUESS_GUESSER_H

#include "tools/check/trial/trial.h"

enum { AFE_MAX_DOUBTS = 12 };

/* What there is to say about a guess, besides its pins. */
typedef struct afe_pin_guess {
    bool is_made;
    bool has_reversed_bus; /* its lowest line is on the highest channel */
    bool doubts_clocks;
    afe_phrases doubts[AFE_MAX_DOUBTS];
    size_t doubt_count;
} afe_pin_guess;

typedef struct afe_guesser {
    afe_pin_map pin_map; /* so far */
    const afe_part *chip;
    const afe_wiring *wiring; /* NULL unless the chip's pins are to be guessed */
    afe_error *error;

    afe_excerpt excerpt;
    afe_trial_setup setup;
    afe_trial trial;
    uint64_t unnamed; /* the wires that may be given out, in the order of their channels */
    uint64_t moving;
    uint64_t regular; /* those that have one period, apart from pauses */
    uint64_t edge_counts[AFE_MAX_WIRES];
    double duties[AFE_MAX_WIRES]; /* of the regular ones */

    /* Of the last trial. */
    int64_t *word_times_ps; /* with room for one at each instant */
    size_t word_count;
    uint64_t wires_at_words; /* those that move only as the chip puts a word out */

    afe_pin_guess *guess;
} afe_guesser;

/* The unnamed wires that no pin of this map has. */
uint64_t afe_free_wires(const afe_guesser *guesser, const afe_pin_map *pin_map);

void afe_give_wire(const afe_guesser *guesser, afe_pin_map *pin_map, afe_pin_place place, int wire,
                   bool is_inverted);

/* The wire of one of the chip's pins, given by its bit; negative if it has none. */
int afe_wire_of(const afe_guesser *guesser, uint64_t pin);

/* Leaves the result in guesser->trial, to be closed even if this fails. */
bool afe_try_map(afe_guesser *guesser, const afe_pin_map *pin_map);

/* Higher is better. */
bool afe_score_map(afe_guesser *guesser, const afe_pin_map *pin_map, int *score);

AFE_PRINTF(2) void afe_doubt(afe_guesser *guesser, const char *format, ...);

/* port.c: the serial port, which shows as frames of the chip's length. */
bool afe_guess_port(afe_guesser *guesser);

/* clocks.c: gives each of these pins one of `wires`, or none. */
bool afe_guess_clocks(afe_guesser *guesser, size_t target, uint64_t pins, uint64_t wires);

/* clocks.c: tries each other choice for these pins, takes a better one, and doubts on an equal one.
 */
bool afe_review_clocks(afe_guesser *guesser, const uint64_t pins[AFE_TARGET_LINE]);

/* bus.c: the data lines, which move when the chip puts a word out. */
bool afe_guess_bus(afe_guesser *guesser);

#endif
