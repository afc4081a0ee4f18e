/* Table and figure numbers are those of the AD9826 datasheet, rev. B. */
#include "adi.h"

/* Figures 9 and 10: R/W, A2..A0, three ignored bits, D8..D0. */
#define FRAME_READ 0x8000U
#define FRAME_ADDRESS_SHIFT 12
#define READ_FRAME AFE_FRAME_SHAPE(16, 12)

/* Table III: the channels to convert when 3-channel mode is off. */
#define MUX_SELECT_SHIFT 4
#define MUX_SELECT_MASK 0x070U

/* Table V: sign and magnitude. Steps count up from -300 mV, so step 255 is 0 V. */
#define OFFSET_NEGATIVE 0x100U
#define OFFSET_MAGNITUDE 0x0FFU
#define OFFSET_FULL_SCALE_UV INT32_C(300000)

afe_status afe_adi_write(afe_device *device, uint8_t address, uint16_t word)
{
    const afe_status status =
        afe_serial_write(device->bus, (uint16_t)((unsigned)address << FRAME_ADDRESS_SHIFT | word));
    if (status == AFE_OK)
        device->registers[address] = word;
    return status;
}

afe_status afe_adi_read(const afe_bus *bus, uint8_t address, uint16_t *word)
{
    const uint16_t frame = (uint16_t)(FRAME_READ | (unsigned)address << FRAME_ADDRESS_SHIFT);
    uint16_t reply = 0;

    const afe_status status = afe_serial_exchange(bus, frame, READ_FRAME, &reply);
    if (status == AFE_OK)
        *word = reply & ADI_MAX_WORD;
    return status;
}

int32_t afe_adi_gain_milli(uint16_t code, uint32_t k_centi)
{
    const uint32_t divisor = 6300 + k_centi * (ADI_TOP_GAIN_CODE - (uint32_t)code);
    return (int32_t)((UINT32_C(6000) * 6300 + divisor / 2) / divisor);
}

uint16_t afe_adi_gain_code(uint16_t step_or_word)
{
    return step_or_word & ADI_TOP_GAIN_CODE;
}

static int32_t offset_uv(const afe_device *device, uint16_t step)
{
    (void)device;
    return (int32_t)(((uint32_t)step * OFFSET_FULL_SCALE_UV + OFFSET_MAGNITUDE / 2) /
                     OFFSET_MAGNITUDE) -
           OFFSET_FULL_SCALE_UV;
}

static uint16_t offset_word(uint16_t step)
{
    if (step >= OFFSET_MAGNITUDE)
        return (uint16_t)(step - OFFSET_MAGNITUDE);
    return (uint16_t)(OFFSET_NEGATIVE | (OFFSET_MAGNITUDE - step));
}

static uint16_t offset_step(uint16_t word)
{
    const unsigned magnitude = word & OFFSET_MAGNITUDE;
    return (uint16_t)((word & OFFSET_NEGATIVE) ? OFFSET_MAGNITUDE - magnitude
                                               : OFFSET_MAGNITUDE + magnitude);
}

const afe_step_table afe_adi_offset = {
    .value = offset_uv,
    .word_of = offset_word,
    .step_of = offset_step,
    .top_step = 2 * OFFSET_MAGNITUDE,
    .red_slot = ADI_RED_OFFSET,
    .slot_stride = 1,
};

/* Reverses three bits: red is the highest MUX select bit, and the lowest in a set of channels. */
static const uint8_t reversed_bits[] = {0, 4, 2, 6, 1, 5, 3, 7};

afe_status afe_adi_encode(afe_device *staged, afe_option option, int32_t value)
{
    if (option != AFE_OPTION_CHANNELS)
        return AFE_ERROR_UNSUPPORTED;
    if (value < 1 || value > AFE_USE_RGB)
        return AFE_ERROR_RANGE;

    if (value == AFE_USE_RGB) {
        staged->registers[ADI_CONFIG] |= ADI_CONFIG_THREE_CHANNELS;
        return AFE_OK;
    }
    afe_replace_bits(&staged->registers[ADI_CONFIG], ADI_CONFIG_THREE_CHANNELS, 0);
    afe_replace_bits(&staged->registers[ADI_MUX], MUX_SELECT_MASK,
                     (unsigned)reversed_bits[value] << MUX_SELECT_SHIFT);
    return AFE_OK;
}

afe_status afe_adi_decode(const afe_device *device, afe_option option, int32_t *value)
{
    if (option != AFE_OPTION_CHANNELS)
        return AFE_ERROR_UNSUPPORTED;
    if (device->registers[ADI_CONFIG] & ADI_CONFIG_THREE_CHANNELS) {
        *value = AFE_USE_RGB;
        return AFE_OK;
    }

    const unsigned selected =
        reversed_bits[(device->registers[ADI_MUX] & MUX_SELECT_MASK) >> MUX_SELECT_SHIFT];
    if (selected == 0 || selected == AFE_USE_RGB)
        return AFE_ERROR_CONFLICT;
    *value = (int32_t)selected;
    return AFE_OK;
}

afe_status afe_adi_refine_format(const afe_device *device, afe_format *format)
{
    int32_t value = 0;

    (void)afe_get_option(device, AFE_OPTION_RANGE_MV, &value);
    format->full_scale_mv = (uint16_t)value;
    format->blue_first = !(device->registers[ADI_MUX] & ADI_MUX_RED_FIRST);
    if ((device->registers[ADI_CONFIG] & (ADI_CONFIG_WM | ADI_CONFIG_FORMAT)) ==
        ADI_CONFIG_FORMAT) {
        format->bits = 8;
        format->words_per_sample = 1;
    }

    const afe_status status = afe_adi_decode(device, AFE_OPTION_CHANNELS, &value);
    format->channels = (uint8_t)value;
    format->channel_count = afe_count_channels(format->channels);
    return status;
}
