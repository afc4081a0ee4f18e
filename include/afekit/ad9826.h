/*
 * Analog Devices AD9826: three channels, 16 bits, 15 MSPS.
 *
 *     CDSCLK1  1    28  AVDD          Option               Values (* at power-on)
 *     CDSCLK2  2    27  AVSS          CHANNELS             any one, two or three*
 *      ADCCLK  3    26  VINR          BLUE_FIRST           0*, 1
 *         OEB  4    25  OFFSET        CDS                  0, 1*
 *       DRVDD  5    24  VING          RANGE_MV             2000, 4000*
 *       DRVSS  6    23  CML           CLAMP_MV             3000, 4000*
 *          D7  7    22  VINB          OUTPUT               8X2*, 8X1
 *          D6  8    21  CAPT          EXTERNAL_REFERENCE   0*, 1
 *          D5  9    20  CAPB          POWER_DOWN           0*, 1
 *          D4 10    19  AVSS
 *          D3 11    18  AVDD          Gain     1000 to 6000 in 64 steps
 *          D2 12    17  SLOAD         Offset   -300000 to 300000 uV in steps of 1176;
 *          D1 13    16  SCLK                   positive raises the code
 *          D0 14    15  SDATA
 *
 * With an external reference other than 2 V, call afe_set_full_scale().
 */
#ifndef AFEKIT_AD9826_H
#define AFEKIT_AD9826_H

#include <afekit/device.h>

#ifdef __cplusplus
extern "C" {
#endif

extern const afe_driver afe_ad9826;

#ifdef __cplusplus
}
#endif
#endif
