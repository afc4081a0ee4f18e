/* Frames for the doctor: scenes, scans of them, and a tally of its answers. */
#ifndef AFEKIT_TESTS_FRAMES_H
#define AFEKIT_TESTS_FRAMES_H

#include "sim/imager/faults.h"
#include "support/test.h"
#include "tools/doctor/rules.h"

/* A uniform random number from 0 to 1. Advances the state. */
double draw(uint64_t *state);
double draw_normal(uint64_t *state);

afe_frame new_frame(size_t width, size_t height, unsigned channels, unsigned word_bits);

/* Scenes are sRGB from 0 to 65535. */
afe_frame leaves_scene(size_t width, size_t height, uint64_t seed);
afe_frame spectrum_scene(size_t width, size_t height, uint64_t seed);
afe_frame flat_scene(size_t width, size_t height, double level);

/* Loads a picture, or the test chart if `path` is NULL. */
afe_frame picture_scene(const char *path);
afe_frame crop_of(const afe_frame *frame, size_t width, size_t height, uint64_t *state);

/* Skips the test if there is no corpus. The result lasts until the next call. */
const char *corpus_file(const char *name);

/* The calibrated scan's codes. `board` is as for write_recipe(), and `fault` may be NULL. */
afe_frame scan_scene(const afe_frame *scene, const char *board, uint64_t seed, const char *fault);

afe_analysis *analyze(const afe_frame *frame, unsigned bits);

typedef struct tally {
    struct rule_tally {
        const char *rule;
        unsigned cases, named;
    } rules[32];
    unsigned wrongly_blamed; /* faulty frames with an error under another rule */
    unsigned healthy;
    unsigned false_errors;
} tally;

/* Analyzes the frame and frees it. `rule` should name its fault, and is NULL if it has none. */
void count_case(tally *t, afe_frame frame, const char *rule, const char *label);

/*
 * Asserts that `least_percent` of the faults were named, that at most 2 % got a wrong error as
 * well, and that at most 1 % of the healthy frames got an error.
 */
void judge_tally(const tally *t, unsigned least_percent, unsigned fewest_faulty,
                 unsigned fewest_healthy);

#endif
