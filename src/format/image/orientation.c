#include "format/image/orientation.h"

#include "format/image/decoder.h"

#include <stdlib.h>
#include <string.h>

/*
 * By the orientation tag: whether rows are stored as columns, and which stored axes run backward.
 */
static const struct transform {
    bool transposed, x_reversed, y_reversed;
} transforms[] = {
    [2] = {false, true, false}, [3] = {false, true, true}, [4] = {false, false, true},
    [5] = {true, false, false}, [6] = {true, false, true}, [7] = {true, true, true},
    [8] = {true, true, false},
};

bool afe_orientation_open(afe_oriented_image *picture, unsigned orientation, afe_image_info *info,
                          afe_error *error)
{
    const size_t row_size = info->width * info->channels * sizeof *picture->pixels;

    *picture = (afe_oriented_image){.stored = *info, .orientation = orientation};
    if (orientation < 2 || orientation > 8)
        return true;
    if (transforms[orientation].transposed) {
        info->width = picture->stored.height;
        info->height = picture->stored.width;
    }
    if (!afe_check_image_size(info->width, info->height, error))
        return false;
    if (picture->stored.height > AFE_MAX_DECODER_BYTES / row_size)
        return afe_fail(error,
                        "a picture that is stored turned must fit in 1 GiB; save it upright");
    picture->pixels = calloc(picture->stored.height, row_size);
    return picture->pixels || afe_fail_memory(error);
}

void afe_orientation_store_row(afe_oriented_image *picture, size_t stored_y, const uint16_t *row)
{
    const size_t length = picture->stored.width * picture->stored.channels;

    memcpy(picture->pixels + stored_y * length, row, length * sizeof *row);
}

void afe_orientation_read_row(const afe_oriented_image *picture, size_t y, uint16_t *row)
{
    const afe_image_info *stored = &picture->stored;
    const struct transform transform = transforms[picture->orientation];

    for (size_t x = 0; x < (transform.transposed ? stored->height : stored->width); x++) {
        const size_t along = transform.transposed ? y : x;
        const size_t down = transform.transposed ? x : y;
        const size_t pixel =
            (transform.y_reversed ? stored->height - 1 - down : down) * stored->width +
            (transform.x_reversed ? stored->width - 1 - along : along);

        memcpy(row + x * stored->channels, picture->pixels + pixel * stored->channels,
               stored->channels * sizeof *row);
    }
}
