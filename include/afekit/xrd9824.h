/*
 * Exar XRD9824 (14 bits, 5 V) and XRD98L23 (8 bits, 3.3 V): three inputs, write-only registers.
 *
 *          DVDD  1    20  AVDD        Option               Values (* at power-on)
 *           DB0  2    19  RED         ROTATION             NOTHING*, GAINS, PIXELS, LINES;
 *           DB1  3    18  GRN                              TWO_INPUTS on the XRD98L23
 *           DB2  4    17  BLU         CHANNELS             red*, all three; red and green on the
 *           DB3  5    16  VDCEXT                           XRD98L23. Short for ROTATION.
 *           DB4  6    15  VREF+       AC_COUPLED           0*, 1
 *      DB5/SCLK  7    14  AGND        INVERTED             0*, 1. A CCD takes both.
 *     DB6/SDATA  8    13  SYNCH       EXTERNAL_DC          0*, 1
 *        DB7/LD  9    12  CLAMP       EXTERNAL_REFERENCE   0*, 1
 *          DGND 10    11  ADCCLK      CIS_REFERENCE        0*, 1
 *                                     OFFSET_CENTRED       0*, 1
 *                                     OUTPUT_DISABLE       0*, 1
 *                                     POWER_DOWN           0*, 1
 *                                     TEST                 0* to 15: TEST4 to TEST1
 *
 *                  XRD9824               XRD98L23
 *     Gain         1000 to 10000 in 64 steps
 *     Offset       -200000 to 600000 uV  -120000 to 360000 uV   in 256 steps; taken to be
 *      centred     -400000 to 400000 uV  -240000 to 240000 uV   subtracted from the input
 *     Full scale   3346 mV at 5 V        2208 mV at 3.3 V       else afe_set_full_scale()
 *
 * OFFSET_CENTRED changes what the offset registers mean: set it first.
 *
 * The serial port shares the data bus. The driver raises SYNCH (AFE_LINE_ENABLE) around each
 * frame and releases the other three lines after it. With hardware SPI, set_line and delay_ns are
 * still needed, and set_line must connect the SPI pins only while SYNCH is high.
 *
 * With AFE_ROTATE_LINES every SYNCH pulse moves to the next colour, a register write's too.
 * Writing register 6 returns to red, so there the driver follows any other write with that one:
 * the line after a write is always red.
 */
#ifndef AFEKIT_XRD9824_H
#define AFEKIT_XRD9824_H

#include <afekit/device.h>

#ifdef __cplusplus
extern "C" {
#endif

extern const afe_driver afe_xrd9824;
extern const afe_driver afe_xrd98l23; /* afe_init() also sets the bit that must be 1 */

#ifdef __cplusplus
}
#endif
#endif
