/* An array as a picture. Its axes are rows, columns and colours, and all but the columns are
 * optional. */
#include "format/image/decoder.h"

#include <math.h>

static bool open_array(void *state, FILE *file, afe_sample_layout *layout, afe_error *error)
{
    afe_array *array = state;
    const afe_number_type type = array->type;

    (void)file;
    if (type.kind == 'i' || (type.kind == 'u' && type.size > 2))
        return afe_fail(error, "a picture's type is uint8, uint16, or floats from 0 to 1");
    if (array->axes > 3 || (array->axes == 3 && (array->shape[2] < 1 || array->shape[2] > 4)))
        return afe_fail(error,
                        "a picture's shape is (height, width), or (height, width, 3) in colour");
    if (array->axes == 1)
        *array = (afe_array){.data = array->data,
                             .type = type,
                             .shape = {1, array->shape[0]},
                             .strides = {0, array->strides[0]}};

    const unsigned per_pixel = array->axes == 3 ? (unsigned)array->shape[2] : 1;
    *layout = (afe_sample_layout){.width = array->shape[1],
                                  .height = array->shape[0],
                                  .colour = per_pixel < 3 ? AFE_GREY : AFE_RGB,
                                  .alpha = per_pixel % 2 == 0 ? AFE_ALPHA_STRAIGHT : AFE_OPAQUE,
                                  .per_pixel = per_pixel,
                                  .max_value = type.size == 1 ? UINT8_MAX : UINT16_MAX};
    return afe_check_image_size(array->shape[1], array->shape[0], error);
}

static bool read_array(void *state, size_t y, uint16_t *samples, afe_error *error)
{
    const afe_array *array = state;
    const uint8_t *row = array->data + (ptrdiff_t)y * array->strides[0];
    const ptrdiff_t per_pixel = array->axes == 3 ? (ptrdiff_t)array->shape[2] : 1;
    const bool is_real = array->type.kind == 'f';

    for (ptrdiff_t x = 0; x < (ptrdiff_t)array->shape[1]; x++) {
        for (ptrdiff_t colour = 0; colour < per_pixel; colour++) {
            const float value = afe_load_number(
                row + x * array->strides[1] + colour * array->strides[2], array->type);

            if (is_real && !(value >= 0 && value <= 1))
                return afe_fail(error, "a picture's floats run from 0 to 1, and row %zu has %g", y,
                                (double)value);
            *samples++ = (uint16_t)(is_real ? roundf(value * UINT16_MAX) : value);
        }
    }
    return true;
}

/* Its state is a copy of the array, which the reader puts there. */
const afe_decoder afe_array_decoder = {sizeof(afe_array), open_array, read_array, NULL, NULL};
