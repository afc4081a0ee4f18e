/* The measurements of a production test, on one simulated part. docs/measure.md has the methods. */
#ifndef AFEKIT_TOOLS_MEASURE_PART_TEST_H
#define AFEKIT_TOOLS_MEASURE_PART_TEST_H

#include "sim/config.h"
#include "tools/measure/linearity.h"
#include "tools/measure/sine.h"

enum { AFE_MAX_CURVE_STEPS = 512 };

/* A gain or an offset at each step of its register, from the lowest to the highest. */
typedef struct afe_curve {
    size_t count;
    double nominal[AFE_MAX_CURVE_STEPS];
    double measured[AFE_MAX_CURVE_STEPS];
} afe_curve;

typedef struct afe_part_test {
    double figures[AFE_FIGURE_COUNT];
    afe_channel channel;
    double gain; /* at which all but the noise is measured */
    afe_linearity linearity;
    afe_sine sine;
    afe_curve gains;
    afe_curve offsets_mv; /* relative to the lowest step, which is taken as nominal */
    afe_findings findings;
} afe_part_test;

/* Only `ideal` and `seed` are read from `model`. */
bool afe_test_part(afe_part_test *result, const afe_part_info *chip, const afe_config *request,
                   afe_model_setup model, afe_error *error);

#endif
