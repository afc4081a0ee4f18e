/* The XRD9855 family. Table numbers are those of its datasheet, rev. 1.01. */
#include <afekit/xrd9855.h>

#include "driver.h"
#include "serial.h"

/* Table 2. */
enum { GAIN = 0, BLACK = 1, MODE = 2, DELAY = 3, REGISTER_COUNT = 4 };

/* Table 5, which prints each bit's meaning one column too far to the left. */
#define MODE_OFFSET_SHIFT 6
#define MODE_OFFSET_25_MV (1U << MODE_OFFSET_SHIFT)
#define MODE_M3 0x20U    /* Clamp & Cal timing */
#define MODE_M2 0x10U    /* no RSTCCD */
#define MODE_TEST3 0x08U /* TESTVIN on */
#define MODE_M1 0x02U    /* M3 selects the timing; otherwise the chip detects it */
#define MODE_RESET 0x01U

/* Table 6. */
#define DELAY_SHP 0xE0U
#define DELAY_SHD 0x1CU
#define DELAY_RSTCCD 0x03U

/* Table 4: the black code fills its register, but only these values are legal. */
#define BLACK_CODE 0xFFU
#define MIN_BLACK_CODE 2
#define MAX_BLACK_CODE 63

/*
 * Two address bits and eight of data. Hardware SPI sends six more before them, which fall out of
 * the shift register.
 */
#define FRAME_BITS 10
#define FRAME_ADDRESS_SHIFT 8

/* Table 13. */
static const afe_driver_register registers[REGISTER_COUNT] = {
    {GAIN, 0}, {BLACK, 8}, {MODE, MODE_OFFSET_25_MV}, {DELAY, 0}};

static const afe_field fields[] = {
    /* option, register, bits, value at code 0, step */
    {AFE_OPTION_BLACK_CODE, BLACK, BLACK_CODE, 0, 1},
    {AFE_OPTION_RSTCCD, MODE, MODE_M2, 1, -1},
    {AFE_OPTION_TEST, MODE, MODE_TEST3, 0, 1},
    {AFE_OPTION_SHP_DELAY_NS, DELAY, DELAY_SHP, 0, 2},
    {AFE_OPTION_SHD_DELAY_NS, DELAY, DELAY_SHD, 0, 2},
    {AFE_OPTION_RSTCCD_DELAY_NS, DELAY, DELAY_RSTCCD, 0, 4},
    {0},
};

static afe_status write_word(afe_device *device, uint8_t address, uint16_t word)
{
    const uint16_t frame = (uint16_t)((unsigned)address << FRAME_ADDRESS_SHIFT | word);
    const afe_status status =
        afe_serial_exchange(device->bus, frame, AFE_FRAME_SHAPE(FRAME_BITS, 0), NULL);
    if (status != AFE_OK)
        return status;

    device->registers[address] = word;
    /* A reset returns every register to its power-on value. */
    for (uint8_t i = 0; address == MODE && (word & MODE_RESET) && i < REGISTER_COUNT; i++)
        device->registers[i] = registers[i].initial;
    return AFE_OK;
}

static afe_status encode(afe_device *staged, afe_option option, int32_t value)
{
    static const uint8_t timing_bits[] = {0, MODE_M1, MODE_M1 | MODE_M3};

    if (option == AFE_OPTION_BLACK_CODE && (value < MIN_BLACK_CODE || value > MAX_BLACK_CODE))
        return AFE_ERROR_RANGE;
    if (option != AFE_OPTION_LINE_TIMING)
        return AFE_ERROR_UNSUPPORTED;
    if ((uint32_t)value > AFE_TIMING_CLAMP_AND_CAL)
        return AFE_ERROR_RANGE;
    afe_replace_bits(&staged->registers[MODE], MODE_M1 | MODE_M3, timing_bits[value]);
    return AFE_OK;
}

static afe_status decode(const afe_device *device, afe_option option, int32_t *value)
{
    const unsigned mode = device->registers[MODE];

    if (option != AFE_OPTION_LINE_TIMING)
        return AFE_ERROR_UNSUPPORTED;
    *value = AFE_TIMING_DETECT;
    if (mode & MODE_M1)
        *value = (mode & MODE_M3) ? AFE_TIMING_CLAMP_AND_CAL : AFE_TIMING_CLAMP_ONLY;
    return AFE_OK;
}

/* The gain is 6 + code / 8 dB: a coarse gain in steps of 2 dB, times a fine one with 32768 as 1. */
static int32_t gain_milli(const afe_device *device, uint16_t code)
{
    static const uint16_t coarse[] = {1995,  2512,  3162,  3981,  5012,  6310,  7943,  10000,
                                      12589, 15849, 19953, 25119, 31623, 39811, 50119, 63096};
    static const uint16_t fine[] = {32768, 33243, 33725, 34214, 34710, 35213, 35723, 36241,
                                    36766, 37299, 37840, 38388, 38945, 39509, 40082, 40663};

    (void)device;
    return (int32_t)(((uint32_t)coarse[code / 16] * fine[code % 16] + 16384) / 32768);
}

static int32_t offset_uv(const afe_device *device, uint16_t code)
{
    (void)device;
    return INT32_C(25000) * code;
}

static uint16_t offset_word(uint16_t code)
{
    return (uint16_t)(code << MODE_OFFSET_SHIFT);
}

static uint16_t offset_code(uint16_t word)
{
    return word >> MODE_OFFSET_SHIFT;
}

static const afe_step_table gain = {
    .value = gain_milli,
    .word_of = afe_steps_identity,
    .step_of = afe_steps_identity,
    .top_step = 255,
    .red_slot = GAIN,
};

/* Table 1. */
static const afe_step_table offset = {
    .value = offset_uv,
    .word_of = offset_word,
    .step_of = offset_code,
    .top_step = 3,
    .red_slot = MODE,
    .kept_bits = (1U << MODE_OFFSET_SHIFT) - 1,
};

/* Full scale is VDD / 1.3 - VDD / 10. */
#define DRIVER(range_mv)                                                                           \
    {                                                                                              \
        .open = afe_serial_open, .write = write_word, .encode = encode, .decode = decode,          \
        .usual_format = {.full_scale_mv = (range_mv),                                              \
                         .offset_lowers_code = true,                                               \
                         .bits = 10,                                                               \
                         .channels = AFE_USE_RED,                                                  \
                         .channel_count = 1,                                                       \
                         .word_bits = 10,                                                          \
                         .words_per_sample = 1,                                                    \
                         .latency = 4},                                                            \
        .gain = &gain, .offset = &offset, .fields = fields, .registers = registers,                \
        .max_word = 0xFF, .register_count = REGISTER_COUNT, .top_address = REGISTER_COUNT - 1,     \
        .channel_count = 1, .has_black_loop = true                                                 \
    }

const afe_driver afe_xrd9855 = DRIVER(3346);
const afe_driver afe_xrd9856 = DRIVER(3346);
const afe_driver afe_xrd98l55 = DRIVER(2008);
const afe_driver afe_xrd98l56 = DRIVER(2008);
