/* A voltage source on one channel of a simulated part, which the real driver programs. */
#ifndef AFEKIT_TOOLS_MEASURE_TESTER_H
#define AFEKIT_TOOLS_MEASURE_TESTER_H

#include "sim/board.h"

enum { AFE_TESTER_BLOCK = 4096 };

/* It points into itself: open it where it will stay. */
typedef struct afe_tester {
    afe_board board;
    afe_channel channel; /* the first channel in use */
    unsigned top_code;
    float black_v[AFE_TESTER_BLOCK];
    float video_v[AFE_TESTER_BLOCK];
    uint16_t codes[AFE_VIDEO_INPUTS][AFE_TESTER_BLOCK];
} afe_tester;

/* Close its board even if this fails. */
bool afe_tester_open(afe_tester *tester, const afe_part_info *chip, const afe_config *request,
                     afe_model_setup model, afe_error *error);

/* What an ideal part would do with the present registers. */
afe_channel_state afe_tester_nominal(const afe_tester *tester);
double afe_tester_nominal_lsb_v(const afe_tester *tester);

/* Lets the chip's black-level loop settle, if it has one. */
void afe_tester_settle(afe_tester *tester);

/*
 * A signal is a height above black. A call converts AFE_TESTER_BLOCK samples at most, and the codes
 * that it returns are valid until the next call.
 */
void afe_tester_set(afe_tester *tester, size_t index, double signal_v);
const uint16_t *afe_tester_convert(afe_tester *tester, size_t count);
const uint16_t *afe_tester_ramp(afe_tester *tester, double first_v, double step_v, size_t count);

/* Searches for the signal that gives this share of full scale. */
double afe_tester_find_level(afe_tester *tester, double share);

#endif
