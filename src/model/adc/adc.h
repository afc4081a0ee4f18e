/*
 * A plain successive-approximation converter, such as a microcontroller's own.
 *
 *     TRIG    ___/''''\_________________________________/''''
 *     BUSY    ___/'''''''''''''''''''''''''''''''''\____/''''
 *     D       =====================================X=========
 *                | sampling_time | conversion_time |
 *
 * It stands for no one product, so every figure is a parameter. Left out: an input that moves
 * while it is sampled, a filter capacitor at the pin, leakage, and the protection diodes.
 */
#ifndef AFEKIT_MODEL_ADC_ADC_H
#define AFEKIT_MODEL_ADC_ADC_H

enum adc_param {
    ADC_BITS,
    ADC_REFERENCE,
    ADC_SAMPLING_TIME,
    ADC_CONVERSION_TIME,
    ADC_SOURCE_RESISTANCE,
    ADC_SWITCH_RESISTANCE,
    ADC_CAPACITOR,
    ADC_NOISE,
    ADC_DNL,
    ADC_INL,
    ADC_GAIN_ERROR,
    ADC_OFFSET_ERROR,
    ADC_PARAM_COUNT
};

/* A code fills the lowest of them, and the others stay low. */
enum { ADC_DATA_PINS = 16 };

#endif
