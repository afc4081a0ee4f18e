/* What the AD9826 shares with the HT82V24 in the mode that Holtek calls "ADI". */
#ifndef AFEKIT_DRIVER_ADI_H
#define AFEKIT_DRIVER_ADI_H

#include "driver.h"
#include "serial.h"

/* AD9826 datasheet, table I. A register's slot is its address. */
enum {
    ADI_CONFIG = 0,
    ADI_MUX = 1,
    ADI_RED_GAIN = 2,
    ADI_RED_OFFSET = 5,
    ADI_REGISTER_COUNT = 8,
    ADI_MAX_WORD = 0x1FF,
    ADI_TOP_GAIN_CODE = 63,
    ADI_LATENCY = 3
};

/* Tables II and III: the bits that both chips have. */
#define ADI_CONFIG_THREE_CHANNELS 0x020U
#define ADI_CONFIG_CDS 0x010U
#define ADI_CONFIG_CLAMP_4V 0x008U
#define ADI_CONFIG_POWER_DOWN 0x004U
#define ADI_CONFIG_FORMAT 0x001U /* one byte; in WM mode, bytes instead of nibbles */
#define ADI_CONFIG_WM 0x100U     /* the HT82V24's WM mode; always 0 on the AD9826 */
#define ADI_MUX_RED_FIRST 0x080U
#define ADI_MUX_RED 0x040U

/* At power-on, the configuration register has these bits set on both chips. */
#define ADI_CONFIG_DEFAULT (ADI_CONFIG_THREE_CHANNELS | ADI_CONFIG_CDS | ADI_CONFIG_CLAMP_4V)
#define ADI_MUX_DEFAULT (ADI_MUX_RED_FIRST | ADI_MUX_RED)

extern const afe_step_table afe_adi_offset;

/* The gain in thousandths: 6 / (1 + k * (63 - code) / 63), with k given in hundredths. */
int32_t afe_adi_gain_milli(uint16_t code, uint32_t k_centi);

/* Converts either way: a step's number is its gain code, which is the low bits of the word. */
uint16_t afe_adi_gain_code(uint16_t step_or_word);

afe_status afe_adi_write(afe_device *device, uint8_t address, uint16_t word);
afe_status afe_adi_read(const afe_bus *bus, uint8_t address, uint16_t *word);
afe_status afe_adi_encode(afe_device *staged, afe_option option, int32_t value);
afe_status afe_adi_decode(const afe_device *device, afe_option option, int32_t *value);
afe_status afe_adi_refine_format(const afe_device *device, afe_format *format);

/* The table of registers, with their power-on values. */
#define ADI_REGISTERS(config_default)                                                              \
    {ADI_CONFIG, (config_default)}, {ADI_MUX, ADI_MUX_DEFAULT}, {2, 0}, {3, 0}, {4, 0}, {5, 0},    \
        {6, 0}, {7, 0},

/* The members of the gain's afe_step_table that both chips share. */
#define ADI_GAIN_STEPS                                                                             \
    .word_of = afe_adi_gain_code, .step_of = afe_adi_gain_code, .top_step = ADI_TOP_GAIN_CODE,     \
    .red_slot = ADI_RED_GAIN, .slot_stride = 1

/* The members of afe_driver that both chips share. */
#define ADI_DRIVER                                                                                 \
    .open = afe_serial_open, .write = afe_adi_write, .read = afe_adi_read,                         \
    .usual_format = {.bits = 16, .word_bits = 8, .words_per_sample = 2, .latency = ADI_LATENCY},   \
    .offset = &afe_adi_offset, .max_word = ADI_MAX_WORD, .register_count = ADI_REGISTER_COUNT,     \
    .top_address = ADI_REGISTER_COUNT - 1, .channel_count = AFE_CHANNEL_COUNT

#endif
