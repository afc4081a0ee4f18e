/*
 * Exar XRD9855 and XRD9856 (5 V), XRD98L55 and XRD98L56 (3 V): one differential CDS channel,
 * 10 bits, 18 or 27 MSPS, a black-level loop, and write-only registers. The channel is AFE_RED.
 *
 *     Option            Values (* at power-on)
 *     BLACK_CODE        2 to 63; 8*. The datasheet recommends 32.
 *     LINE_TIMING       DETECT*, CLAMP_ONLY, CLAMP_AND_CAL
 *     RSTCCD            0, 1*
 *     SHP_DELAY_NS      0* to 14 in steps of 2
 *     SHD_DELAY_NS      0* to 14 in steps of 2
 *     RSTCCD_DELAY_NS   0* to 12 in steps of 4
 *     TEST              0*, 1: connects TESTVIN
 *
 *     Gain         1995 to 78298 (6 to 37.875 dB) in 256 steps
 *     Offset       the global offset: 0, 25000*, 50000 or 75000 uV, taken off the signal
 *     Full scale   3346 mV at 5 V, 2008 mV at 3 V; else afe_set_full_scale()
 *
 * Stand-by, output enable and clock polarity are pins, which the board drives. After a pulse on
 * RESET, call afe_init() again.
 */
#ifndef AFEKIT_XRD9855_H
#define AFEKIT_XRD9855_H

#include <afekit/device.h>

#ifdef __cplusplus
extern "C" {
#endif

extern const afe_driver afe_xrd9855;
extern const afe_driver afe_xrd9856;
extern const afe_driver afe_xrd98l55;
extern const afe_driver afe_xrd98l56;

#ifdef __cplusplus
}
#endif
#endif
