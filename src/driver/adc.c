/* A plain converter. There is nothing to program, so the driver only keeps the format. */
#include <afekit/adc.h>

#include "driver.h"

enum { MIN_BITS = 6, USUAL_BITS = 12, MAX_BITS = 16, USUAL_FULL_SCALE_MV = 3300 };

static afe_status open_device(afe_device *device)
{
    device->bits = USUAL_BITS;
    return AFE_OK;
}

static afe_status refuse_write(afe_device *device, uint8_t address, uint16_t word)
{
    (void)device;
    (void)address;
    (void)word;
    return AFE_ERROR_UNSUPPORTED;
}

static afe_status encode(afe_device *staged, afe_option option, int32_t value)
{
    if (option != AFE_OPTION_BITS)
        return AFE_ERROR_UNSUPPORTED;
    if (value < MIN_BITS || value > MAX_BITS)
        return AFE_ERROR_RANGE;
    staged->bits = (uint8_t)value;
    return AFE_OK;
}

static afe_status decode(const afe_device *device, afe_option option, int32_t *value)
{
    if (option != AFE_OPTION_BITS)
        return AFE_ERROR_UNSUPPORTED;
    *value = device->bits;
    return AFE_OK;
}

static afe_status refine_format(const afe_device *device, afe_format *format)
{
    format->bits = format->word_bits = device->bits;
    return AFE_OK;
}

static const afe_field no_fields[] = {{0}};

const afe_driver afe_plain_adc = {
    .open = open_device,
    .write = refuse_write,
    .encode = encode,
    .decode = decode,
    .refine_format = refine_format,
    .fields = no_fields,
    .usual_format = {.full_scale_mv = USUAL_FULL_SCALE_MV,
                     .channels = AFE_USE_RED,
                     .channel_count = 1,
                     .words_per_sample = 1},
    /* No limits, so that every address and word gets the same answer: it is not supported. */
    .top_address = UINT8_MAX,
    .max_word = UINT16_MAX,
    .channel_count = 1,
};
