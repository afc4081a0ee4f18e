/* The jig, for an AD9826 or an HT82V24. */
#ifndef AFEKIT_TESTS_ADI_JIG_H
#define AFEKIT_TESTS_ADI_JIG_H

#include "support/jig.h"

#define ADI_AT_REST "CDSCLK1- CDSCLK2- ADCCLK- SLOAD+ SCLK- SDATA-"

static inline void adi_write(jig *j, unsigned address, unsigned word)
{
    jig_shift(j, "SLOAD", "SCLK", "SDATA", address << 12 | word, 16);
}

static inline void adi_open(jig *j, const afe_part *part, afe_model_setup setup, unsigned config,
                            unsigned mux)
{
    jig_open(j, part, setup, ADI_AT_REST);
    adi_write(j, 0, config);
    adi_write(j, 1, mux);
}

/* One pixel in 1-channel SHA mode. The code is that of the pixel three before. */
static inline int adi_clock_pixel(jig *j)
{
    jig_play(j, "20 CDSCLK2+ 30 CDSCLK2- ADCCLK+ 50");
    const int high = jig_read(j, "D0", 8);
    jig_play(j, "ADCCLK- 20");
    return high < 0 ? high : high << 8 | jig_read(j, "D0", 8);
}

static inline int adi_convert(jig *j, float volts)
{
    j->volts[0] = volts;
    for (int i = 0; i < 3; i++)
        adi_clock_pixel(j);
    return adi_clock_pixel(j);
}

#endif
