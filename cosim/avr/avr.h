/* afekit-avr: simavr runs the firmware, and its port pins go to the models. */
#ifndef AFEKIT_COSIM_AVR_H
#define AFEKIT_COSIM_AVR_H

#include "sim/config.h"
#include "tools/common/job.h"

#define LONGEST_RUN_S 3600.0

typedef struct runner_arguments {
    const char *firmware, *mcu, *picture, *trace;
    const afe_part_info *chip, *sensor;
    afe_assignments pins, delays, inputs;
    afe_config request;
    afe_model_setup specimen;
    double clock_hz, limit_s;
    bool invert, is_linear;
    afe_optional adc_channel, aref_v, lead_bits;
} runner_arguments;

bool avr_run_firmware(const runner_arguments *request, afe_job *job, afe_error *error);

#endif
