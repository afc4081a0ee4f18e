/* Writes what a tester does to a VCD file, and checks that as a capture. */
#ifndef AFEKIT_TESTS_REPLAY_H
#define AFEKIT_TESTS_REPLAY_H

#include "support/tester.h"
#include "tools/check/replay.h"

typedef struct recording {
    char path[64];
    double sample_rate_hz; /* 0 for exact times */
    afe_findings findings;
} recording;

/* Call this before the tester is opened. */
void recording_start(recording *r);

/* Ends the recording, and checks it as a capture of the model's part with the same parameters. */
const afe_findings *recording_check(recording *r, const afe_model *model);

#endif
