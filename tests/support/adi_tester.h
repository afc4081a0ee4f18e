/* The tester, for an AD9826 or an HT82V24. */
#ifndef AFEKIT_TESTS_SUPPORT_ADI_TESTER_H
#define AFEKIT_TESTS_SUPPORT_ADI_TESTER_H

#include "support/tester.h"

#define ADI_AT_REST "CDSCLK1- CDSCLK2- ADCCLK- SLOAD+ SCLK- SDATA-"

static inline void adi_write(tester *dut, unsigned address, unsigned word)
{
    tester_shift(dut, "SLOAD", "SCLK", "SDATA", address << 12 | word, 16);
}

static inline void adi_open(tester *dut, const afe_part *part, afe_model_setup setup,
                            unsigned config, unsigned mux)
{
    tester_open(dut, part, setup, ADI_AT_REST);
    adi_write(dut, 0, config);
    adi_write(dut, 1, mux);
}

/* Clocks one pixel in 1-channel SHA mode. Returns the code of the pixel three clocks earlier. */
static inline int adi_clock_pixel(tester *dut)
{
    tester_play(dut, "20 CDSCLK2+ 30 CDSCLK2- ADCCLK+ 50");
    const int high = tester_read(dut, "D0", 8);
    tester_play(dut, "ADCCLK- 20");
    return high < 0 ? high : high << 8 | tester_read(dut, "D0", 8);
}

static inline int adi_convert(tester *dut, float volts)
{
    dut->volts[0] = volts;
    for (int i = 0; i < 3; i++)
        adi_clock_pixel(dut);
    return adi_clock_pixel(dut);
}

#endif
