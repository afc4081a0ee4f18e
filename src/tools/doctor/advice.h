/* Proposes register words that should cure clipping, a cast and an odd-even mismatch. */
#ifndef AFEKIT_TOOLS_DOCTOR_ADVICE_H
#define AFEKIT_TOOLS_DOCTOR_ADVICE_H

#include "sim/config.h"
#include "tools/doctor/analysis.h"

typedef struct afe_advice {
    uint16_t before[AFE_MAX_SLOTS]; /* these two are by slot */
    uint16_t after[AFE_MAX_SLOTS];
    bool is_out_of_range; /* a gain or an offset would have to go further than it can */
} afe_advice;

/* `request` gives the registers with which the frame was taken. */
bool afe_advise(afe_advice *advice, const afe_analysis *analysis, const afe_part_info *chip,
                const afe_config *request, afe_error *error);

#endif
