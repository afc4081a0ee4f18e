/* The errors of one front end, drawn by seed within its datasheet's tolerances. */
#ifndef AFEKIT_MODEL_SPECIMEN_H
#define AFEKIT_MODEL_SPECIMEN_H

#include "model/converter.h"
#include "model/part.h"

typedef struct afe_tolerances {
    unsigned bits;
    double gain_error;
    double input_offset_v; /* ahead of the amplifier */
    double adc_offset_v;   /* behind it */
    double inl_lsb;
    double dnl_lsb;
    double crosstalk_db;
} afe_tolerances;

typedef struct afe_specimen {
    double gain[3]; /* near 1: for each channel, or each range of a single one */
    double input_offset_v[3];
    double adc_offset_v;
    float crosstalk;
    afe_adc adc;
} afe_specimen;

/* An ideal model gets no errors. */
afe_specimen afe_specimen_draw(const afe_model *model, afe_tolerances tolerances);

/* The stage for this gain and input offset, on an ADC with this many codes to the volt. */
afe_stage afe_specimen_stage(const afe_specimen *specimen, unsigned channel, double gain,
                             double offset_v, double codes_per_volt);

#endif
