/* Table and figure numbers are those of the AD9826 datasheet, rev. B. */
#include "adi.h"

#include "serial.h"

/* Figures 9 and 10: R/W, A2..A0, three ignored bits, D8..D0. */
#define FRAME_READ 0x8000U
#define FRAME_ADDRESS_SHIFT 12
#define FRAME_COMMAND_BITS 4

/* Tables II and III. */
#define CONFIG_THREE_CHANNELS 0x020U
#define MUX_SELECT_SHIFT 4
#define MUX_SELECT_MASK 0x070U

/* Table V: sign and magnitude, so rung 255 is the zero. */
#define OFFSET_NEGATIVE 0x100U
#define OFFSET_MAGNITUDE 0x0FFU
#define OFFSET_FULL_SCALE_UV INT32_C(300000)

#define LATENCY_CLOCKS 3

afe_status afe_adi_write(const afe_bus *bus, uint8_t address, uint16_t word)
{
    return afe_serial_write(bus, (uint16_t)((unsigned)address << FRAME_ADDRESS_SHIFT | word));
}

afe_status afe_adi_read(const afe_bus *bus, uint8_t address, uint16_t *word)
{
    const uint16_t frame = (uint16_t)(FRAME_READ | (unsigned)address << FRAME_ADDRESS_SHIFT);
    uint16_t reply = 0;

    const afe_status status = afe_serial_read(bus, frame, FRAME_COMMAND_BITS, &reply);
    if (status == AFE_OK)
        *word = reply & ADI_MAX_WORD;
    return status;
}

int32_t afe_adi_gain_milli(uint16_t code, int32_t k_centi)
{
    const int32_t divisor = INT32_C(6300) + k_centi * (ADI_TOP_GAIN_CODE - (int32_t)code);
    return (INT32_C(6000) * 6300 + divisor / 2) / divisor;
}

uint16_t afe_adi_gain_code(uint16_t rung_or_word)
{
    return rung_or_word & ADI_TOP_GAIN_CODE;
}

static int32_t offset_uv(const afe_device *device, uint16_t rung)
{
    (void)device;
    return ((int32_t)rung * 2 * OFFSET_FULL_SCALE_UV + 255) / 510 - OFFSET_FULL_SCALE_UV;
}

static uint16_t offset_word(uint16_t rung)
{
    if (rung >= OFFSET_MAGNITUDE)
        return (uint16_t)(rung - OFFSET_MAGNITUDE);
    return (uint16_t)(OFFSET_NEGATIVE | (OFFSET_MAGNITUDE - rung));
}

static uint16_t offset_rung(uint16_t word)
{
    const unsigned magnitude = word & OFFSET_MAGNITUDE;
    return (uint16_t)((word & OFFSET_NEGATIVE) ? OFFSET_MAGNITUDE - magnitude
                                               : OFFSET_MAGNITUDE + magnitude);
}

const afe_ladder afe_adi_offset = {
    .value = offset_uv,
    .word_of = offset_word,
    .rung_of = offset_rung,
    .top_rung = 2 * OFFSET_MAGNITUDE,
    .red_address = ADI_RED_OFFSET,
    .address_stride = 1,
};

/* The select bits run blue to red; a set of channels runs red to blue. */
static unsigned mirror(unsigned three_bits)
{
    return (three_bits & 1U) << 2 | (three_bits & 2U) | (three_bits >> 2 & 1U);
}

afe_status afe_adi_encode(uint16_t *registers, afe_setting setting)
{
    if (setting.option != AFE_OPTION_CHANNELS)
        return AFE_ERROR_UNSUPPORTED;
    if (setting.value < 1 || setting.value > AFE_USE_RGB)
        return AFE_ERROR_RANGE;

    if (setting.value == AFE_USE_RGB) {
        registers[ADI_CONFIG] |= CONFIG_THREE_CHANNELS;
        return AFE_OK;
    }
    registers[ADI_CONFIG] &= (uint16_t)~CONFIG_THREE_CHANNELS;
    registers[ADI_MUX] = (uint16_t)((registers[ADI_MUX] & ~MUX_SELECT_MASK) |
                                    mirror((unsigned)setting.value) << MUX_SELECT_SHIFT);
    return AFE_OK;
}

afe_status afe_adi_decode(const uint16_t *registers, afe_option option, int32_t *value)
{
    if (option != AFE_OPTION_CHANNELS)
        return AFE_ERROR_UNSUPPORTED;
    if (registers[ADI_CONFIG] & CONFIG_THREE_CHANNELS) {
        *value = AFE_USE_RGB;
        return AFE_OK;
    }

    const unsigned selected = mirror((registers[ADI_MUX] & MUX_SELECT_MASK) >> MUX_SELECT_SHIFT);
    if (selected == 0 || selected == AFE_USE_RGB)
        return AFE_ERROR_RANGE;
    *value = (int32_t)selected;
    return AFE_OK;
}

afe_status afe_adi_format(const afe_device *device, afe_format *format)
{
    int32_t channels = 0;
    const afe_status status = afe_get_option(device, AFE_OPTION_CHANNELS, &channels);
    if (status != AFE_OK)
        return status;

    const uint8_t bits = (uint8_t)afe_option_value(device, AFE_OPTION_OUTPUT_BITS);
    *format = (afe_format){
        .full_scale_mv = (uint16_t)afe_option_value(device, AFE_OPTION_RANGE_MV),
        .bits = bits,
        .channels = (uint8_t)channels,
        .blue_first = afe_option_value(device, AFE_OPTION_BLUE_FIRST) != 0,
        .word_bits = 8,
        .words_per_sample = bits / 8,
        .latency = LATENCY_CLOCKS,
    };
    return AFE_OK;
}
