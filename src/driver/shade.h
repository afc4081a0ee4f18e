/* The shading of one sample, for the driver's loop and for the simulator's vector ones. */
#ifndef AFEKIT_DRIVER_SHADE_H
#define AFEKIT_DRIVER_SHADE_H

#include <afekit/shading.h>

#define AFE_GAIN_FRACTION_BITS 13
#define AFE_WHITE_LEVEL UINT32_C(0xFFFF)

static inline uint16_t afe_shade(uint16_t code, uint8_t code_shift, uint16_t dark, uint16_t gain)
{
    const uint16_t level = (uint16_t)((unsigned)code << code_shift);
    const uint32_t signal = level > dark ? (uint32_t)level - dark : 0;
    const uint32_t light = (signal * gain + AFE_SHADING_UNITY / 2) >> AFE_GAIN_FRACTION_BITS;

    return (uint16_t)(light < AFE_WHITE_LEVEL ? light : AFE_WHITE_LEVEL);
}

#endif
