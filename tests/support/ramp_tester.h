/* An ideal sensor on a tester, facing a ramp, so that a voltage tells which pixel it came from. */
#ifndef AFEKIT_TESTS_SUPPORT_RAMP_TESTER_H
#define AFEKIT_TESTS_SUPPORT_RAMP_TESTER_H

#include "support/tester.h"

/*
 * Active pixel n, counted from 1, gives n/10 mV in an exposure of `exposure_s`. There is no dark
 * signal. `rest` sets the pins' first levels.
 */
void ramp_tester_open(tester *dut, const afe_part *part, double exposure_s, const char *rest);

/* Samples the output, and returns its height above `black_v` in the ramp's steps. */
double ramp_tester_pixel(const tester *dut, double black_v);

void tester_repeat(tester *dut, const char *script, unsigned times);

#endif
