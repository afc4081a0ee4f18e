#include <afekit/ht82v24.h>

#include "adi.h"

/* Datasheet, configuration and MUX register settings. */
static const afe_field fields[] = {
    /* option, register, shift, mask, value at code 0, step */
    {AFE_OPTION_CDS, ADI_CONFIG, 4, 1, 0, 1},
    {AFE_OPTION_CLAMP_MV, ADI_CONFIG, 3, 1, 3000, 1000},
    {AFE_OPTION_POWER_DOWN, ADI_CONFIG, 2, 1, 0, 1},
    {AFE_OPTION_RANGE_MV, ADI_CONFIG, 1, 1, 2000, 1000},
    {AFE_OPTION_OUTPUT_BITS, ADI_CONFIG, 0, 1, 16, -8},
    {AFE_OPTION_BLUE_FIRST, ADI_MUX, 7, 1, 1, -1},
};

static int32_t gain_milli(const afe_device *device, uint16_t code)
{
    (void)device;
    return afe_adi_gain_milli(code, 485);
}

static const afe_ladder gain = {
    .value = gain_milli,
    .word_of = afe_adi_gain_code,
    .rung_of = afe_adi_gain_code,
    .top_rung = ADI_TOP_GAIN_CODE,
    .red_address = ADI_RED_GAIN,
    .address_stride = 1,
    .slack = 26, /* the formula gives 1.026 where the table says 1.0 */
};

const afe_driver afe_ht82v24 = {
    .write = afe_adi_write,
    .read = afe_adi_read,
    .encode = afe_adi_encode,
    .decode = afe_adi_decode,
    .format = afe_adi_format,
    .gain = &gain,
    .offset = &afe_adi_offset,
    .fields = fields,
    .field_count = sizeof fields / sizeof fields[0],
    .power_on = {[ADI_CONFIG] = 0x038, [ADI_MUX] = 0x0C0},
    .max_word = ADI_MAX_WORD,
    .register_count = ADI_REGISTER_COUNT,
    .channel_count = AFE_CHANNEL_COUNT,
};
