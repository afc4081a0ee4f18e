/* A test floor's measurements, on one simulated part. docs/measure.md gives the methods. */
#ifndef AFEKIT_TOOLS_MEASURE_PART_TEST_H
#define AFEKIT_TOOLS_MEASURE_PART_TEST_H

#include "sim/config.h"
#include "tools/measure/linearity.h"
#include "tools/measure/sine.h"

enum { AFE_MOST_RUNGS = 512 };

/* For each step of a register, from its lowest value to its highest. */
typedef struct afe_curve {
    size_t count;
    double nominal[AFE_MOST_RUNGS];
    double measured[AFE_MOST_RUNGS];
} afe_curve;

typedef struct afe_part_test {
    double figures[AFE_FIGURE_COUNT];
    afe_channel channel;
    double gain; /* at which all but the noise is measured */
    afe_linearity linearity;
    afe_sine sine;
    afe_curve gains;
    afe_curve offsets_mv; /* measured from the lowest, and laid over the nominal ones */
    afe_findings findings;
} afe_part_test;

/* Of `model`, only `ideal` and `seed` count. */
bool afe_test_part(afe_part_test *result, const afe_chip *chip, const afe_config *request,
                   afe_model_setup model, afe_error *error);

#endif
