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
    .value = gain_milli,
    .word_of = afe_adi_gain_code,
    .step_of = afe_adi_gain_code,
    .top_step = ADI_TOP_GAIN_CODE,
    .red_slot = ADI_RED_GAIN,
    .slot_stride = 1,
};

static const afe_driver_register registers[ADI_REGISTER_COUNT] = {
    {ADI_CONFIG, ADI_CONFIG_DEFAULT | CONFIG_RANGE_4V | CONFIG_INTERNAL_VREF},
    {ADI_MUX, ADI_MUX_DEFAULT},
    {2, 0},
    {3, 0},
    {4, 0},
    {5, 0},
    {6, 0},
    {7, 0}};

const afe_driver afe_ad9826 = {
    .open = afe_serial_open,
    .write = afe_adi_write,
    .read = afe_adi_read,
    .encode = afe_adi_encode,
    .decode = afe_adi_decode,
    .refine_format = afe_adi_refine_format,
    .usual_format = ADI_USUAL_FORMAT,
    .gain = &gain,
    .offset = &afe_adi_offset,
    .fields = fields,
    .registers = registers,
    .max_word = ADI_MAX_WORD,
    .register_count = ADI_REGISTER_COUNT,
    .top_address = ADI_REGISTER_COUNT - 1,
    .channel_count = AFE_CHANNEL_COUNT,
};
