/*
 * Wolfson (Cirrus Logic) WM8199: three channels, 16 bits, 20 MSPS.
 *
 *     RINP GINP BINP   video                 SEN   AFE_LINE_LOAD: pulses high after a frame
 *     VRLC/VBIAS       clamp level           SCK   AFE_LINE_CLOCK
 *     MCLK VSMP        clock, pixel pulse    SDI   AFE_LINE_DATA
 *     RLC/ACYC         clamp, next colour    SDO   is OP7. get_data, or MISO, reads it
 *     OP7..OP0         data                  OEB   low enables OP7..OP0, so also SDO
 *
 *     Option                Values (* at power-on)
 *     CHANNELS              any one, or all three*
 *     CDS                   0, 1*
 *     INVERTED              0*, 1
 *     OUTPUT                8X2*, WM_4X4
 *     POWER_DOWN            0*, 1
 *     EXTERNAL_DC           0*, 1: the board drives VRLC
 *     RESET_SHIFT           -1 to 2; 0*
 *     EXTRA_LATENCY         0* to 3
 *     VSMP_RISING           0*, 1       these two count only with AFE_WM8199_VSMP_DETECT
 *     VSMP_DELAY            0* to 7
 *     and the AFE_WM8199_ options below
 *
 *     Gain     735 to 7429 in 256 steps
 *     Offset   -260000 to 260000 uV in steps of 2039, added to the input
 *
 * At power-on black is at mid-scale. Calibration needs it at code 0, so first set AFE_WM8199_VIDEO
 * to AFE_WM8199_NEGATIVE with INVERTED 1 for a CCD, or to AFE_WM8199_POSITIVE for a CIS.
 *
 * The format is that of modes 1, 3 and 4, in which every word on the bus is part of a code. In the
 * other modes, set its `idle_samples` to half the clocks in a pixel, less the channels.
 */
#ifndef AFEKIT_WM8199_H
#define AFEKIT_WM8199_H

#include <afekit/device.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Which way light moves the input. This puts black at mid-scale, at the top or at the bottom. */
typedef enum afe_wm8199_video {
    AFE_WM8199_BIPOLAR = 0,
    AFE_WM8199_NEGATIVE = 2,
    AFE_WM8199_POSITIVE = 3
} afe_wm8199_video;

#define AFE_WM8199_OPTION(number) ((afe_option)(AFE_OPTION_FIRST_OF_CHIP + (number)))

#define AFE_WM8199_VIDEO AFE_WM8199_OPTION(0)        /* PGAFS: an afe_wm8199_video */
#define AFE_WM8199_MODE4 AFE_WM8199_OPTION(1)        /* 1: two clocks a pixel; mono, no CDS */
#define AFE_WM8199_CLAMP_CODE AFE_WM8199_OPTION(2)   /* RLCV: 0 to 15* */
#define AFE_WM8199_CLAMP_RANGE AFE_WM8199_OPTION(3)  /* 0: 0.39 to 4.14 V; 1*: 0.26 to 2.81 V */
#define AFE_WM8199_VSMP_DETECT AFE_WM8199_OPTION(4)  /* 1: an edge of VSMP marks the pixel */
#define AFE_WM8199_LINE_BY_LINE AFE_WM8199_OPTION(5) /* 1: one input, through the red amplifier */
#define AFE_WM8199_AUTO_CYCLE AFE_WM8199_OPTION(6)   /* 1: and a pulse on ACYC picks the next */

/* Addresses for afe_write_register() and afe_read_register(). */
#define AFE_WM8199_AUTO_CYCLE_RESET 0x05 /* any word returns to red */
#define AFE_WM8199_REVISION 0x07         /* reads 0x41 */

extern const afe_driver afe_wm8199;

#ifdef __cplusplus
}
#endif
#endif
