/*
 * A plain converter, such as a microcontroller's own. Your firmware starts it and reads it. This
 * driver only describes it, so that shading.h and unpack.h work on its codes.
 *
 *     static const afe_bus no_bus;
 *     static const afe_setting ten_bits = {AFE_OPTION_BITS, 10};
 *     afe_device adc;
 *     afe_init(&adc, &afe_plain_adc, &no_bus);
 *     afe_configure(&adc, &ten_bits, 1);
 *
 * AFE_OPTION_BITS is its only option: 6 to 16, and 12 at first. Full scale is 3.3 V, unless
 * afe_set_full_scale() says otherwise. The calls for gain, offset, registers and calibration
 * return AFE_ERROR_UNSUPPORTED, and no call uses the bus.
 */
#ifndef AFEKIT_ADC_H
#define AFEKIT_ADC_H

#include <afekit/device.h>

#ifdef __cplusplus
extern "C" {
#endif

extern const afe_driver afe_plain_adc;

#ifdef __cplusplus
}
#endif
#endif
