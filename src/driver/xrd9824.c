/* XRD9824 and XRD98L23, from the "Control Registers" tables of their datasheets. */
#include <afekit/xrd9824.h>

#include "driver.h"
#include "serial.h"

enum { RED_GAIN = 0, RED_OFFSET = 1, MODE = 6, TEST = 7, REGISTER_COUNT = 8 };

#define MODE_POWER_DOWN 0x80U
#define MODE_RESET 0x40U
#define MODE_EXTERNAL_VRT 0x20U
#define MODE_EXTERNAL_DC 0x10U
#define MODE_AC_COUPLED 0x08U
#define MODE_INVERTED 0x04U
#define MODE_ROTATION 0x03U
#define TEST_BUS_CONTROL 0x80U
#define TEST_OUTPUT_DISABLE 0x40U
#define TEST_OFFSET_CENTRED 0x20U
#define TEST_CIS_REFERENCE 0x10U
#define TEST_MODES 0x0FU /* TEST4 to TEST1 */
#define OFFSET_AT_POWER_ON 0x40U
#define GAIN_SHIFT 2
#define TOP_GAIN_CODE 63
#define TOP_OFFSET_CODE 255

/* Three address bits and eight of data. The chip ignores the five clocks that follow. */
#define FRAME_ADDRESS_SHIFT 13
#define FRAME_DATA_SHIFT 5

static const afe_field fields[] = {
    /* option, register, bits, value at code 0, step */
    {AFE_OPTION_POWER_DOWN, MODE, MODE_POWER_DOWN, 0, 1},
    {AFE_OPTION_EXTERNAL_REFERENCE, MODE, MODE_EXTERNAL_VRT, 0, 1},
    {AFE_OPTION_EXTERNAL_DC, MODE, MODE_EXTERNAL_DC, 0, 1},
    {AFE_OPTION_AC_COUPLED, MODE, MODE_AC_COUPLED, 0, 1},
    {AFE_OPTION_INVERTED, MODE, MODE_INVERTED, 0, 1},
    {AFE_OPTION_OUTPUT_DISABLE, TEST, TEST_OUTPUT_DISABLE, 0, 1},
    {AFE_OPTION_OFFSET_CENTRED, TEST, TEST_OFFSET_CENTRED, 0, 1},
    {AFE_OPTION_CIS_REFERENCE, TEST, TEST_CIS_REFERENCE, 0, 1},
    {AFE_OPTION_TEST, TEST, TEST_MODES, 0, 1},
    {0},
};

/* For each afe_rotation: the inputs converted for a pixel, and the latency in conversions. */
static const uint8_t channels_of[] = {AFE_USE_RED, AFE_USE_RED, AFE_USE_RGB, AFE_USE_RED,
                                      AFE_USE_RED | AFE_USE_GREEN};
static const uint8_t latency_of[] = {8, 18, 18, 8, 12};

static bool is_98l23(const afe_device *device)
{
    return device->driver->registers[TEST].initial == TEST_BUS_CONTROL;
}

static afe_status send(const afe_device *device, unsigned address, unsigned word)
{
    return afe_serial_write_shared(
        device->bus, (uint16_t)(address << FRAME_ADDRESS_SHIFT | word << FRAME_DATA_SHIFT));
}

static afe_status write_word(afe_device *device, uint8_t address, uint16_t word)
{
    afe_status status = send(device, address, word);

    /*
     * Power-down loses the signal configuration, which only an awake chip accepts. So a write that
     * wakes the chip is sent twice.
     */
    if (status == AFE_OK && address == MODE && (device->registers[MODE] & ~word & MODE_POWER_DOWN))
        status = send(device, MODE, word);
    if (status != AFE_OK)
        return status;

    device->registers[address] = word;
    /* A reset returns every register to its power-on value. */
    for (uint8_t i = 0; address == MODE && (word & MODE_RESET) && i < REGISTER_COUNT; i++)
        device->registers[i] = i < MODE && i % 2 == RED_OFFSET ? OFFSET_AT_POWER_ON : 0;

    /* Line by line, a frame's SYNCH pulse moves to the next colour. A mode write returns to red. */
    if (address != MODE && (device->registers[MODE] & MODE_ROTATION) == AFE_ROTATE_LINES)
        return send(device, MODE, device->registers[MODE]);
    return AFE_OK;
}

static afe_status reset(afe_device *device)
{
    return write_word(device, MODE, MODE_RESET);
}

static afe_rotation rotation_of(const afe_device *device)
{
    const afe_rotation rotation = (afe_rotation)(device->registers[MODE] & MODE_ROTATION);
    return rotation == AFE_ROTATE_GAINS && device->two_inputs ? AFE_ROTATE_TWO_INPUTS : rotation;
}

static afe_status encode(afe_device *staged, afe_option option, int32_t value)
{
    const unsigned last = is_98l23(staged) ? AFE_ROTATE_TWO_INPUTS : AFE_ROTATE_LINES;

    if (option != AFE_OPTION_ROTATION && option != AFE_OPTION_CHANNELS)
        return AFE_ERROR_UNSUPPORTED;
    for (unsigned rotation = 0; rotation <= last; rotation++) {
        if (value != (int32_t)(option == AFE_OPTION_ROTATION ? rotation : channels_of[rotation]))
            continue;
        staged->two_inputs = rotation == AFE_ROTATE_TWO_INPUTS;
        afe_replace_bits(&staged->registers[MODE], MODE_ROTATION,
                         staged->two_inputs ? AFE_ROTATE_GAINS : rotation);
        return AFE_OK;
    }
    return AFE_ERROR_RANGE;
}

static afe_status decode(const afe_device *device, afe_option option, int32_t *value)
{
    if (option != AFE_OPTION_ROTATION && option != AFE_OPTION_CHANNELS)
        return AFE_ERROR_UNSUPPORTED;
    *value = option == AFE_OPTION_ROTATION ? (int32_t)rotation_of(device)
                                           : channels_of[rotation_of(device)];
    return AFE_OK;
}

static afe_status refine_format(const afe_device *device, afe_format *format)
{
    const afe_rotation rotation = rotation_of(device);

    format->channels = channels_of[rotation];
    format->channel_count = afe_count_channels(format->channels);
    format->latency = latency_of[rotation];
    return AFE_OK;
}

/* From 1 to 10, in equal steps. */
static int32_t gain_milli(const afe_device *device, uint16_t code)
{
    (void)device;
    return (int32_t)(1000 + (UINT32_C(9000) * code + TOP_GAIN_CODE / 2) / TOP_GAIN_CODE);
}

static uint16_t gain_word(uint16_t code)
{
    return (uint16_t)(code << GAIN_SHIFT);
}

static uint16_t gain_code(uint16_t word)
{
    return word >> GAIN_SHIFT;
}

/* A quarter of the offset's span is negative, or half of it when the range is centred. */
static int32_t offset_uv(const afe_device *device, uint16_t code)
{
    const uint32_t span_uv = is_98l23(device) ? UINT32_C(480000) : UINT32_C(800000);
    const uint32_t under_uv =
        (device->registers[TEST] & TEST_OFFSET_CENTRED) ? span_uv / 2 : span_uv / 4;

    return (int32_t)((span_uv * code + TOP_OFFSET_CODE / 2) / TOP_OFFSET_CODE) - (int32_t)under_uv;
}

static const afe_step_table gain = {
    .value = gain_milli,
    .word_of = gain_word,
    .step_of = gain_code,
    .top_step = TOP_GAIN_CODE,
    .red_slot = RED_GAIN,
    .slot_stride = 2,
};

static const afe_step_table offset = {
    .value = offset_uv,
    .word_of = afe_steps_identity,
    .step_of = afe_steps_identity,
    .top_step = TOP_OFFSET_CODE,
    .red_slot = RED_OFFSET,
    .slot_stride = 2,
};

#define REGISTERS(test_word)                                                                       \
    {                                                                                              \
        {0, 0}, {1, OFFSET_AT_POWER_ON}, {2, 0}, {3, OFFSET_AT_POWER_ON}, {4, 0},                  \
            {5, OFFSET_AT_POWER_ON}, {MODE, 0},                                                    \
        {                                                                                          \
            TEST, test_word                                                                        \
        }                                                                                          \
    }

static const afe_driver_register xrd9824_registers[REGISTER_COUNT] = REGISTERS(0);
static const afe_driver_register xrd98l23_registers[REGISTER_COUNT] = REGISTERS(TEST_BUS_CONTROL);

/* Full scale is AVDD / 1.3 - AVDD / 10. */
#define DRIVER(register_table, range_mv, code_bits, bytes)                                         \
    {                                                                                              \
        .open = reset, .write = write_word, .encode = encode, .decode = decode,                    \
        .refine_format = refine_format,                                                            \
        .usual_format = {.full_scale_mv = (range_mv),                                              \
                         .offset_lowers_code = true,                                               \
                         .bits = (code_bits),                                                      \
                         .word_bits = 8,                                                           \
                         .words_per_sample = (bytes)},                                             \
        .gain = &gain, .offset = &offset, .fields = fields, .registers = (register_table),         \
        .max_word = 0xFF, .register_count = REGISTER_COUNT, .top_address = REGISTER_COUNT - 1,     \
        .channel_count = AFE_CHANNEL_COUNT                                                         \
    }

const afe_driver afe_xrd9824 = DRIVER(xrd9824_registers, 3346, 14, 2);
const afe_driver afe_xrd98l23 = DRIVER(xrd98l23_registers, 2208, 8, 1);
