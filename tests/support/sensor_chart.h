/* Clocks a sensor as its datasheet's timing chart draws it, and compares the pixels. */
#ifndef AFEKIT_TESTS_SENSOR_CHART_H
#define AFEKIT_TESTS_SENSOR_CHART_H

#include "support/timing_cases.h"

/*
 * Opens an ideal sensor with one more parameter, unless its name is NULL. The first active pixel
 * of each output sees white, which gives 0.5 V, and the others see GREY. The dark signal is 10 mV.
 */
afe_sensor *chart_open(tester *dut, const afe_part *part, afe_param_value extra, const char *rest);

#define GREY 0.4
#define DUMMY (-1.0) /* no photodiode, and so no dark signal */

/* Neighbouring pixels that see the same light, from 0 to 1. */
typedef struct pixel_run {
    size_t pixels;
    double light;
} pixel_run;

/* Fails unless each output has settled to this light, below its DC level of `dc_v`. */
void chart_expect_pixel(tester *dut, double dc_v, double light);

/* Plays the two scripts in turn, one for each pixel. Also fails on any finding. */
void chart_expect_runs(tester *dut, const char *const scripts[2], double dc_v,
                       const pixel_run *runs, size_t count);

#endif
