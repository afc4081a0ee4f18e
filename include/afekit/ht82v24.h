/*
 * Holtek HT82V24: three channels, 16 bits, 15 MSPS.
 *
 * It has the AD9826's signals but not its registers: the input range has another bit and other
 * values, and the gain curve differs.
 *
 *     Option          Values (* at power-on)
 *     CHANNELS        any one, two or three*
 *     BLUE_FIRST      0*, 1
 *     CDS             0, 1*
 *     RANGE_MV        2000*, 3000
 *     CLAMP_MV        3000, 4000*
 *     POWER_DOWN      0*, 1
 *     OUTPUT          8X2*, 8X1; WM_8X2 with one channel or three; WM_4X4 with one
 *
 *     In WM mode only, so list them after OUTPUT. Leaving WM mode resets them.
 *     VSMP_RISING     0*, 1
 *     VSMP_DELAY      0* to 7
 *     RESET_SHIFT     -1* to 2
 *     EXTRA_LATENCY   0*, 2
 *
 *     Gain     1026 to 6000 in 64 steps. The datasheet calls the first step 1x, so 1000 selects it.
 *     Offset   -300000 to 300000 uV in steps of 1176; positive raises the code
 *
 * The serial frame, the byte order and the latency of 3 clocks are taken from the AD9826.
 * WM mode's timing is that of the Wolfson WM8199. There, latch a byte at each falling ADCCLK,
 * starting with the one after the line's first video sample.
 */
#ifndef AFEKIT_HT82V24_H
#define AFEKIT_HT82V24_H

#include <afekit/device.h>

#ifdef __cplusplus
extern "C" {
#endif

extern const afe_driver afe_ht82v24;

#ifdef __cplusplus
}
#endif
#endif
