/* WM8199, from tables 6 and 7 and figures 19 and 20 of its datasheet. */
#include <afekit/wm8199.h>

#include "driver.h"

/* Slots. */
enum { SETUP1, SETUP2, SETUP3, SETUP4, SETUP5, SETUP6, RED_OFFSET, RED_GAIN = 9, SLOT_COUNT = 12 };

static const afe_driver_register registers[SLOT_COUNT] = {
    {0x01, 0x03}, {0x02, 0x20}, {0x03, 0x1F}, {0x06, 0}, {0x08, 0}, {0x09, 0},
    {0x20, 0x80}, {0x21, 0x80}, {0x22, 0x80}, {0x28, 0}, {0x29, 0}, {0x2A, 0}};

#define ADDRESS_RESET 0x04U
#define ADDRESS_RESERVED 0x0AU /* the first of three that hold 0 */
#define ADDRESS_LAST_RESERVED 0x0CU
#define ADDRESS_LEVELS 0x20U /* offsets and gains */
#define ADDRESS_GAINS 0x08U  /* among those */
#define ADDRESS_COLOUR 0x03U /* red, green, blue; with both bits set, all three */
#define ADDRESS_READ 0x10U

#define SETUP1_MONO 0x04U
#define SETUP2_MUXOP 0x03U /* nibbles if both are set */
#define SETUP2_INVOP 0x04U
#define SETUP2_DEL_SHIFT 6
#define SETUP3_CHAN_SHIFT 6
#define SETUP4_LINEBYLINE 0x01U
#define SETUP4_ACYCNRLC 0x02U
#define SETUP4_INTM_SHIFT 4
#define COLOUR_MASK 3U

enum { FRAME_BITS = 14, WORD_BITS = 8, STEP_NS = 50 };

/* In conversions, from the 16.5 clocks of figure 23. */
enum { LATENCY = 8 };

static const afe_field fields[] = {
    /* option, register, bits, value at code 0, step */
    {AFE_OPTION_POWER_DOWN, SETUP1, 0x01, 1, -1},
    {AFE_OPTION_CDS, SETUP1, 0x02, 0, 1},
    {AFE_WM8199_VIDEO, SETUP1, 0x30, 0, 1},
    {AFE_WM8199_MODE4, SETUP1, 0x40, 0, 1},
    {AFE_OPTION_OUTPUT, SETUP2, SETUP2_MUXOP, AFE_OUTPUT_8X2, 1},
    {AFE_OPTION_INVERTED, SETUP2, SETUP2_INVOP, 0, 1},
    {AFE_OPTION_EXTERNAL_DC, SETUP2, 0x08, 0, 1},
    {AFE_WM8199_CLAMP_RANGE, SETUP2, 0x20, 0, 1},
    {AFE_OPTION_EXTRA_LATENCY, SETUP2, 0xC0, 0, 1},
    {AFE_WM8199_CLAMP_CODE, SETUP3, 0x0F, 0, 1},
    {AFE_OPTION_RESET_SHIFT, SETUP3, 0x30, -1, 1},
    {AFE_WM8199_LINE_BY_LINE, SETUP4, SETUP4_LINEBYLINE, 0, 1},
    {AFE_WM8199_AUTO_CYCLE, SETUP4, SETUP4_ACYCNRLC, 0, 1},
    {AFE_WM8199_VSMP_DETECT, SETUP5, 0x01, 0, 1},
    {AFE_OPTION_VSMP_DELAY, SETUP5, 0x0E, 0, 1},
    {AFE_OPTION_VSMP_RISING, SETUP5, 0x10, 0, 1},
    {0},
};

/* These two return the callback's result. Waiting after every change meets each timing rule. */
static int set(const afe_bus *bus, afe_line line, afe_level level)
{
    const int failed = bus->set_line(bus->context, line, level);

    bus->delay_ns(bus->context, STEP_NS);
    return failed;
}

static int pulse(const afe_bus *bus, afe_line line)
{
    return set(bus, line, AFE_HIGH) || set(bus, line, AFE_LOW);
}

/* SEN does not enclose a frame, as the calls in serial.h have it: it rests low, and pulses after.
 */
static afe_status send(const afe_bus *bus, unsigned address, unsigned word)
{
    const unsigned frame = address << WORD_BITS | word;
    const unsigned group = address & ~ADDRESS_READ;

    if (group - 1 >= ADDRESS_LAST_RESERVED &&
        (group & ~(ADDRESS_GAINS | ADDRESS_COLOUR)) != ADDRESS_LEVELS)
        return AFE_ERROR_ARGUMENT;
    if (bus->transfer)
        return bus->transfer(bus->context, (uint16_t)frame, NULL) ? AFE_ERROR_BUS : AFE_OK;
    if (!bus->set_line || !bus->delay_ns)
        return AFE_ERROR_ARGUMENT;

    int failed = set(bus, AFE_LINE_LOAD, AFE_LOW) || set(bus, AFE_LINE_CLOCK, AFE_LOW);
    for (unsigned bit = FRAME_BITS; bit-- > 0 && !failed;)
        failed =
            set(bus, AFE_LINE_DATA, (afe_level)(frame >> bit & 1U)) || pulse(bus, AFE_LINE_CLOCK);
    return failed || pulse(bus, AFE_LINE_LOAD) ? AFE_ERROR_BUS : AFE_OK;
}

static afe_status write_word(afe_device *device, uint8_t address, uint16_t word)
{
    const afe_status status =
        (address & ADDRESS_READ) ? AFE_ERROR_ARGUMENT : send(device->bus, address, word);

    for (unsigned slot = 0; status == AFE_OK && slot < SLOT_COUNT; slot++) {
        const unsigned own = registers[slot].address;

        if (address == ADDRESS_RESET)
            afe_shadow(device)[slot] = registers[slot].initial;
        else if (address == own || (slot >= RED_OFFSET && address == (own | ADDRESS_COLOUR)))
            afe_shadow(device)[slot] = word;
    }
    return status;
}

/*
 * The word comes in the eight clocks after the request. Hardware SPI must send a whole frame for
 * those, so it writes 0 to a reserved register, which holds 0 anyway.
 */
static afe_status read_word(const afe_bus *bus, uint8_t address, uint16_t *word)
{
    if (address & ADDRESS_READ)
        return AFE_ERROR_ARGUMENT;
    if (!bus->transfer && !bus->get_data)
        return AFE_ERROR_UNSUPPORTED;

    const afe_status status = send(bus, address | ADDRESS_READ, 0);
    int failed = 0;

    if (status != AFE_OK)
        return status;
    *word = 0;
    if (bus->transfer) {
        failed = bus->transfer(bus->context, ADDRESS_RESERVED << WORD_BITS, word);
        *word >>= WORD_BITS;
    }
    for (unsigned bit = 0; !bus->transfer && bit < WORD_BITS && !failed; bit++) {
        bool high = false;

        /* With SDI released, one pin of the host can serve both it and SDO. */
        failed = set(bus, AFE_LINE_DATA, AFE_RELEASED) || bus->get_data(bus->context, &high) ||
                 pulse(bus, AFE_LINE_CLOCK);
        *word = (uint16_t)((unsigned)*word << 1 | high);
    }
    return failed ? AFE_ERROR_BUS : AFE_OK;
}

static afe_status reset(afe_device *device)
{
    return write_word(device, ADDRESS_RESET, 0);
}

/* AFE_USE_*, or a bit beyond those for the reserved colour. Auto-cycling starts with red. */
static unsigned channels_of(const afe_device *device)
{
    const unsigned setup4 = device->registers[SETUP4];

    if (setup4 & SETUP4_LINEBYLINE)
        return (setup4 & SETUP4_ACYCNRLC) ? AFE_USE_RED
                                          : 1U << (setup4 >> SETUP4_INTM_SHIFT & COLOUR_MASK);
    return (device->registers[SETUP1] & SETUP1_MONO)
               ? 1U << (device->registers[SETUP3] >> SETUP3_CHAN_SHIFT)
               : AFE_USE_RGB;
}

/* One colour goes into both CHAN and INTM, so that it holds with or without LINEBYLINE. */
static afe_status encode(afe_device *staged, afe_option option, int32_t value)
{
    if (option == AFE_OPTION_OUTPUT && value == AFE_OUTPUT_8X1)
        return AFE_ERROR_RANGE;
    if (option != AFE_OPTION_CHANNELS)
        return AFE_ERROR_UNSUPPORTED;
    if (value == AFE_USE_RGB) {
        afe_replace_bits(&staged->registers[SETUP1], SETUP1_MONO, 0);
        afe_replace_bits(&staged->registers[SETUP4], SETUP4_LINEBYLINE, 0);
        return AFE_OK;
    }
    if (value != AFE_USE_RED && value != AFE_USE_GREEN && value != AFE_USE_BLUE)
        return AFE_ERROR_RANGE;

    const unsigned colour = (unsigned)value / 2;
    staged->registers[SETUP1] |= SETUP1_MONO;
    afe_replace_bits(&staged->registers[SETUP3], COLOUR_MASK << SETUP3_CHAN_SHIFT,
                     colour << SETUP3_CHAN_SHIFT);
    afe_replace_bits(&staged->registers[SETUP4], COLOUR_MASK << SETUP4_INTM_SHIFT,
                     colour << SETUP4_INTM_SHIFT);
    return AFE_OK;
}

static afe_status decode(const afe_device *device, afe_option option, int32_t *value)
{
    if (option != AFE_OPTION_CHANNELS)
        return AFE_ERROR_UNSUPPORTED;
    *value = (int32_t)channels_of(device);
    return AFE_OK;
}

static afe_status refine_format(const afe_device *device, afe_format *format)
{
    const unsigned setup2 = device->registers[SETUP2];

    format->channels = (uint8_t)channels_of(device);
    format->channel_count = format->channels == AFE_USE_RGB ? 3 : 1;
    format->latency = (uint8_t)(LATENCY + (setup2 >> SETUP2_DEL_SHIFT));
    format->offset_lowers_code = (setup2 & SETUP2_INVOP) != 0;
    if ((setup2 & SETUP2_MUXOP) == SETUP2_MUXOP)
        format->word_bits = format->word_shift = format->words_per_sample = 4;
    return format->channels <= AFE_USE_RGB ? AFE_OK : AFE_ERROR_CONFLICT;
}

/* 208 / (283 - code): equation 5. */
static int32_t gain_milli(const afe_device *device, uint16_t code)
{
    (void)device;
    return (int32_t)((UINT32_C(416000) / (283U - code) + 1) / 2);
}

/* 260 mV * (code - 127.5) / 127.5: equation 4. */
static int32_t offset_uv(const afe_device *device, uint16_t code)
{
    (void)device;
    return (int32_t)((UINT32_C(520000) * code + 127) / 255) - INT32_C(260000);
}

#define STEP_TABLE(value_of, slot)                                                                 \
    {                                                                                              \
        .value = (value_of), .word_of = afe_steps_identity, .step_of = afe_steps_identity,         \
        .top_step = 255, .red_slot = (slot), .slot_stride = 1                                      \
    }

static const afe_step_table gain = STEP_TABLE(gain_milli, RED_GAIN);
static const afe_step_table offset = STEP_TABLE(offset_uv, RED_OFFSET);

const afe_driver afe_wm8199 = {
    .open = reset,
    .write = write_word,
    .read = read_word,
    .encode = encode,
    .decode = decode,
    .refine_format = refine_format,
    .usual_format = {.full_scale_mv = 3000, .bits = 16, .word_bits = 8, .words_per_sample = 2},
    .gain = &gain,
    .offset = &offset,
    .fields = fields,
    .registers = registers,
    .max_word = 0xFF,
    .register_count = SLOT_COUNT,
    .top_address = 0x2B,
    .channel_count = AFE_CHANNEL_COUNT,
};
