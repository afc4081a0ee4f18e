/*
 * Holtek HT82V24: three channels, 16 bits, 15 MSPS.
 *
 * It has the AD9826's signals but not its registers: the input range has another bit and other
 * values, and the gain curve differs.
 *
 *     Option        Values (* at power-on)
 *     CHANNELS      any one, two or three*
 *     BLUE_FIRST    0*, 1
 *     CDS           0, 1*
 *     RANGE_MV      2000*, 3000
 *     CLAMP_MV      3000, 4000*
 *     OUTPUT_BITS   8, 16*
 *     POWER_DOWN    0*, 1
 *
 *     Gain     1026 to 6000 in 64 steps. The datasheet calls the first step 1x, so 1000 selects it.
 *     Offset   -300000 to 300000 uV in steps of 1176; positive raises the code
 *
 * The serial frame, the byte order and the latency of 3 clocks are taken from the AD9826.
 * Left out: WM mode.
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
