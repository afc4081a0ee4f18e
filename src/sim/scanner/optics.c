#include "sim/scanner/optics.h"

#include <stdint.h>

void afe_resample(const float *from, size_t from_count, float *to, size_t to_count)
{
    if (from_count <= to_count) {
        for (size_t i = 0; i < to_count; i++)
            to[i] = from[(uint64_t)i * from_count / to_count];
        return;
    }

    for (size_t i = 0, next = 0; i < to_count; i++) {
        const size_t first = next;
        float sum = 0;
        for (; next < from_count && (uint64_t)next * to_count / from_count == i; next++)
            sum += from[next];
        to[i] = sum / (float)(next - first);
    }
}

void afe_project_row(const afe_picture *picture, const uint16_t *input, float *const *light,
                     size_t sensor_width, float *spare)
{
    const size_t width = picture->width;

    afe_picture_to_light(picture, input, (float *[]){spare, spare + width, spare + 2 * width}, 0);
    for (unsigned colour = 0; colour < picture->colours; colour++)
        afe_resample(spare + colour * width, width, light[colour], sensor_width);
}
