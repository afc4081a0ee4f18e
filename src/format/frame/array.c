/* An array as a frame. Its axes are pages, lines, pixels and colours, and all but the pixels are
 * optional. */
#include "format/frame/readers.h"

#include <inttypes.h>
#include <string.h>

enum { RGBA = 4, MOST_TABLE_COLUMNS = 7, LEAST_TABLE_ROWS = 64 };

/* The length of the last axis if it holds colours; else 0. */
static unsigned colours_of(const afe_array *array)
{
    const uint64_t last = array->shape[array->axes - 1];

    return array->axes > 2 && (last == 1 || last == 3 || last == RGBA) ? (unsigned)last : 0;
}

bool afe_check_frame_shape(const afe_array *array, afe_error *error)
{
    for (size_t axis = 0; axis < array->axes; axis++) {
        if (array->shape[axis] == 0)
            return afe_fail(error, "it has no values");
    }
    return array->axes < AFE_MAX_AXES || colours_of(array) > 0 ||
           afe_fail(error, "the last of its 4 axes is not one of 1, 3 or 4 colours");
}

bool afe_allocate_for_array(afe_frame *frame, const afe_array *array, const char *kind,
                            afe_error *error)
{
    const unsigned colours = colours_of(array);
    const size_t axes = array->axes - (colours > 0);
    uint64_t sizes[] = {1, 1, 1};
    char shape[AFE_MAX_AXES * 24] = "";

    memcpy(sizes + 3 - axes, array->shape, axes * sizeof *sizes);
    if (!afe_frame_allocate(frame, sizes[2], sizes[1], colours ? colours : 1, sizes[0], error))
        return false;
    frame->is_stream = axes == 1;
    frame->word_bits = array->type.kind == 'u' && array->type.size == 1 ? 8 : 0;
    for (size_t axis = 0, used = 0; axis < array->axes; axis++, used = strlen(shape))
        snprintf(shape + used, sizeof shape - used, "%s%" PRIu64, axis ? ", " : "",
                 array->shape[axis]);
    snprintf(frame->form, sizeof frame->form, "%s %c%u of shape (%s)%s", kind, array->type.kind,
             array->type.size, shape, colours == RGBA ? ", less its alpha" : "");
    return true;
}

void afe_drop_alpha(afe_frame *frame)
{
    if (frame->channels != RGBA)
        return;
    for (size_t i = 0; i < frame->width * frame->height * frame->pages; i++)
        memmove(frame->values + 3 * i, frame->values + RGBA * i, 3 * sizeof *frame->values);
    frame->channels = 3;
}

bool afe_read_array(afe_frame_file *file, const afe_array *array, afe_error *error)
{
    const size_t last = array->axes - 1;
    afe_frame *frame = afe_frame_file_add(file, error);

    if (array->axes == 2 && array->shape[1] <= MOST_TABLE_COLUMNS &&
        array->shape[0] >= LEAST_TABLE_ROWS)
        return afe_fail(error, "it looks like a table, and not like lines of pixels; give the "
                               "column of codes alone, with one axis");
    if (!frame || !afe_check_frame_shape(array, error) ||
        !afe_allocate_for_array(frame, array, "an array of", error))
        return false;

    float *value = frame->values;
    for (size_t run = 0; run < afe_frame_count(frame) * frame->pages / array->shape[last]; run++) {
        const uint8_t *start = array->data;

        for (size_t axis = last, rest = run; axis-- > 0; rest /= array->shape[axis])
            start += (ptrdiff_t)(rest % array->shape[axis]) * array->strides[axis];
        for (size_t i = 0; i < array->shape[last]; i++)
            *value++ = afe_load_number(start + (ptrdiff_t)i * array->strides[last], array->type);
    }
    afe_drop_alpha(frame);
    return true;
}
