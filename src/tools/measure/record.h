/* A converter's figures, from its codes for a ramp or a sine. */
#ifndef AFEKIT_TOOLS_MEASURE_RECORD_H
#define AFEKIT_TOOLS_MEASURE_RECORD_H

#include "model/findings.h"
#include "tools/measure/linearity.h"
#include "tools/measure/sine.h"

typedef struct afe_record {
    bool is_sine;
    afe_scale scale;
    size_t count;
    uint32_t histogram[AFE_CODES];
    double noise_lsb; /* rms, including quantization noise */
    afe_linearity linearity;
    bool is_short; /* too short for DNL, INL and missing codes */
    /* With 95 % confidence, no code's DNL or INL is further than this from the truth. */
    double dnl_uncertainty_lsb, inl_uncertainty_lsb;
    afe_sine sine;
    afe_findings findings;
} afe_record;

/*
 * Takes the frame's values in their order, or the green ones of a colour frame, and overwrites
 * them. `bits` is 0 to infer the bits of a code. Free the result.
 */
afe_record *afe_measure_record(afe_frame *frame, unsigned bits, bool is_sine, afe_error *error);

#endif
