#include <afekit/ht82v24.h>

#include "adi.h"

/* The datasheet's "Configuration Register Settings" and "MUX Register Settings". */
#define CONFIG_CDSREF 0x0C0U
#define CONFIG_RANGE_3V 0x002U
#define MUX_DEL 0x100U
#define MUX_POSNEG 0x008U
#define MUX_VDEL 0x007U
#define MUX_WM_BITS (MUX_DEL | MUX_POSNEG | MUX_VDEL)

/* From the WM8199's figures 23 and 24, in conversions of two clocks. */
#define WM_LATENCY 8
#define WM_CDS_CONVERSIONS                                                                         \
    3 /* in a pixel, even with one channel, to leave time for two samples                          \
       */

/* The constant 4.85 in the datasheet's gain formula. */
#define GAIN_K_CENTI 485

static const afe_field fields[] = {
    /* option, register, bits, value at code 0, step */
    {AFE_OPTION_CDS, ADI_CONFIG, ADI_CONFIG_CDS, 0, 1},
    {AFE_OPTION_CLAMP_MV, ADI_CONFIG, ADI_CONFIG_CLAMP_4V, 3000, 1000},
    {AFE_OPTION_POWER_DOWN, ADI_CONFIG, ADI_CONFIG_POWER_DOWN, 0, 1},
    {AFE_OPTION_RANGE_MV, ADI_CONFIG, CONFIG_RANGE_3V, 2000, 1000},
    {AFE_OPTION_BLUE_FIRST, ADI_MUX, ADI_MUX_RED_FIRST, 1, -1},
    {AFE_OPTION_RESET_SHIFT, ADI_CONFIG, CONFIG_CDSREF, -1, 1},
    {AFE_OPTION_EXTRA_LATENCY, ADI_MUX, MUX_DEL, 0, 2},
    {AFE_OPTION_VSMP_RISING, ADI_MUX, MUX_POSNEG, 0, 1},
    {AFE_OPTION_VSMP_DELAY, ADI_MUX, MUX_VDEL, 0, 1},
    {0},
};

/* The configuration bits for each afe_output_format. */
static const uint16_t output_bits[] = {0, ADI_CONFIG_FORMAT, ADI_CONFIG_WM | ADI_CONFIG_FORMAT,
                                       ADI_CONFIG_WM};

static bool in_wm_mode(const afe_device *device)
{
    return (device->registers[ADI_CONFIG] & ADI_CONFIG_WM) != 0;
}

static afe_status encode(afe_device *staged, afe_option option, int32_t value)
{
    /* These options exist only in WM mode. */
    if (option >= AFE_OPTION_VSMP_RISING && option <= AFE_OPTION_EXTRA_LATENCY &&
        !in_wm_mode(staged))
        return AFE_ERROR_CONFLICT;
    if (option != AFE_OPTION_OUTPUT)
        return afe_adi_encode(staged, option, value);
    if ((uint32_t)value > AFE_OUTPUT_WM_4X4)
        return AFE_ERROR_RANGE;

    afe_replace_bits(&staged->registers[ADI_CONFIG], ADI_CONFIG_WM | ADI_CONFIG_FORMAT,
                     output_bits[value]);
    /* ADI mode needs the WM mode's timing bits to be 0. */
    if (value < AFE_OUTPUT_WM_8X2) {
        afe_replace_bits(&staged->registers[ADI_CONFIG], CONFIG_CDSREF, 0);
        afe_replace_bits(&staged->registers[ADI_MUX], MUX_WM_BITS, 0);
    }
    return AFE_OK;
}

static afe_status decode(const afe_device *device, afe_option option, int32_t *value)
{
    const int32_t format_bit = (int32_t)(device->registers[ADI_CONFIG] & ADI_CONFIG_FORMAT);

    if (option != AFE_OPTION_OUTPUT)
        return afe_adi_decode(device, option, value);
    *value = in_wm_mode(device) ? AFE_OUTPUT_WM_4X4 - format_bit : format_bit;
    return AFE_OK;
}

static afe_status refine_format(const afe_device *device, afe_format *format)
{
    const afe_status status = afe_adi_refine_format(device, format);
    if (status != AFE_OK || !in_wm_mode(device))
        return status;

    format->latency = (device->registers[ADI_MUX] & MUX_DEL) ? WM_LATENCY + 2 : WM_LATENCY;
    if (device->registers[ADI_CONFIG] & ADI_CONFIG_CDS)
        format->idle_samples = (uint8_t)(WM_CDS_CONVERSIONS - format->channel_count);
    if (device->registers[ADI_CONFIG] & ADI_CONFIG_FORMAT)
        return format->channel_count != 2 ? AFE_OK : AFE_ERROR_CONFLICT;

    format->word_bits = 4;
    format->word_shift = 4;
    format->words_per_sample = 4;
    return format->channel_count == 1 ? AFE_OK : AFE_ERROR_CONFLICT;
}

static int32_t gain_milli(const afe_device *device, uint16_t code)
{
    (void)device;
    return afe_adi_gain_milli(code, GAIN_K_CENTI);
}

static const afe_step_table gain = {
    ADI_GAIN_STEPS, .value = gain_milli,
    .bottom_tolerance = 26, /* code 0 is 1.026 by the formula, and 1.0 in the table */
};

static const afe_driver_register registers[ADI_REGISTER_COUNT] = {
    ADI_REGISTERS(ADI_CONFIG_DEFAULT)};

const afe_driver afe_ht82v24 = {
    ADI_DRIVER,    .encode = encode, .decode = decode,       .refine_format = refine_format,
    .gain = &gain, .fields = fields, .registers = registers,
};
