#include <afekit/shading.h>

#include "driver.h"
#include "shade.h"

/*
 * Sums dark lines in 32 bits, and divides at the last. The gain table is not yet in use, so it
 * holds the upper half of each sum.
 */
static void add_dark_line(const afe_shading *shading, const uint16_t *line, unsigned count,
                          unsigned total)
{
    for (size_t i = 0; i < shading->sample_count; i++) {
        uint32_t sum = count > 1 ? (uint32_t)shading->gain[i] << 16 | shading->dark[i] : 0;

        sum += (uint32_t)line[i] << shading->code_shift;
        if (count == total)
            sum = (sum + total / 2U) / total;
        shading->gain[i] = (uint16_t)(sum >> 16);
        shading->dark[i] = (uint16_t)sum;
    }
}

/*
 * Keeps a running mean of the white lines in the gain table, which needs no extra memory. Its error
 * is about a code, far under the shot noise of white.
 */
static void add_white_line(const afe_shading *shading, const uint16_t *line, unsigned count)
{
    for (size_t i = 0; i < shading->sample_count; i++) {
        const uint32_t sum =
            (uint32_t)shading->gain[i] * (count - 1U) + ((uint32_t)line[i] << shading->code_shift);
        shading->gain[i] = (uint16_t)((sum + count / 2U) / count);
    }
}

static afe_status average(const afe_shading *shading, const afe_line_source *source,
                          afe_light light, unsigned line_count)
{
    for (unsigned count = 1; count <= line_count; count++) {
        const afe_status status = source->acquire(source->context, light, source->line);
        if (status != AFE_OK)
            return status;

        if (light == AFE_DARK)
            add_dark_line(shading, source->line, count, line_count);
        else
            add_white_line(shading, source->line, count);
    }
    return AFE_OK;
}

static void turn_white_into_gain(afe_shading *shading)
{
    for (size_t i = 0; i < shading->sample_count; i++) {
        const uint16_t white = shading->gain[i];
        const uint32_t swing = white > shading->dark[i] ? (uint32_t)white - shading->dark[i] : 1;
        const uint32_t gain = (AFE_WHITE_LEVEL * AFE_SHADING_UNITY + swing / 2) / swing;

        shading->gain[i] = (uint16_t)(gain < UINT16_MAX ? gain : UINT16_MAX);
        shading->weak_samples += gain > UINT16_MAX;
    }
}

afe_status afe_shading_measure(afe_shading *shading, const afe_device *device,
                               const afe_line_source *source, uint8_t line_count)
{
    if (!shading->dark || !shading->gain || !source->acquire || !source->line || line_count == 0)
        return AFE_ERROR_ARGUMENT;

    afe_format format;
    afe_status status = afe_get_format(device, &format);
    if (status != AFE_OK)
        return status;
    shading->sample_count = source->sample_count;
    shading->weak_samples = 0;
    shading->code_shift = (uint8_t)(16U - format.bits);

    status = average(shading, source, AFE_DARK, line_count);
    if (status == AFE_OK)
        status = average(shading, source, AFE_WHITE, line_count);
    if (status != AFE_OK)
        return status;

    turn_white_into_gain(shading);
    return shading->weak_samples > shading->sample_count / 2 ? AFE_ERROR_TOO_DIM : AFE_OK;
}

void afe_shading_apply(const afe_shading *shading, const uint16_t *codes, uint16_t *linear)
{
    for (size_t i = 0; i < shading->sample_count; i++)
        linear[i] = afe_shade(codes[i], shading->code_shift, shading->dark[i], shading->gain[i]);
}
