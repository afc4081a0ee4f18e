#include <afekit/ad9826.h>

#include "adi.h"

/* Datasheet rev. B, table II. */
#define CONFIG_RANGE_4V 0x080U
#define CONFIG_INTERNAL_VREF 0x040U

/* The constant 5.0 in the datasheet's gain formula. */
#define GAIN_K_CENTI 500

static const afe_field fields[] = {
    /* option, register, bits, value at code 0, step */
    {AFE_OPTION_RANGE_MV, ADI_CONFIG, CONFIG_RANGE_4V, 2000, 2000},
    {AFE_OPTION_EXTERNAL_REFERENCE, ADI_CONFIG, CONFIG_INTERNAL_VREF, 1, -1},
    {AFE_OPTION_CDS, ADI_CONFIG, ADI_CONFIG_CDS, 0, 1},
    {AFE_OPTION_CLAMP_MV, ADI_CONFIG, ADI_CONFIG_CLAMP_4V, 3000, 1000},
    {AFE_OPTION_POWER_DOWN, ADI_CONFIG, ADI_CONFIG_POWER_DOWN, 0, 1},
    {AFE_OPTION_OUTPUT, ADI_CONFIG, ADI_CONFIG_FORMAT, AFE_OUTPUT_8X2, 1},
    {AFE_OPTION_BLUE_FIRST, ADI_MUX, ADI_MUX_RED_FIRST, 1, -1},
    {0},
};

static int32_t gain_milli(const afe_device *device, uint16_t code)
{
    (void)device;
    return afe_adi_gain_milli(code, GAIN_K_CENTI);
}

static const afe_step_table gain = {
    ADI_GAIN_STEPS,
    .value = gain_milli,
};

static const afe_driver_register registers[ADI_REGISTER_COUNT] = {
    ADI_REGISTERS(ADI_CONFIG_DEFAULT | CONFIG_RANGE_4V | CONFIG_INTERNAL_VREF)};

const afe_driver afe_ad9826 = {
    ADI_DRIVER,
    .encode = afe_adi_encode,
    .decode = afe_adi_decode,
    .refine_format = afe_adi_refine_format,
    .gain = &gain,
    .fields = fields,
    .registers = registers,
};
