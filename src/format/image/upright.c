#include "format/image/upright.h"

#include "format/image/decoder.h"

#include <stdlib.h>
#include <string.h>

/* By orientation: whether rows are stored as columns, and which of the stored axes run backward. */
static const struct turn {
    bool transposed, x_reversed, y_reversed;
} turns[] = {
    [2] = {false, true, false}, [3] = {false, true, true}, [4] = {false, false, true},
    [5] = {true, false, false}, [6] = {true, false, true}, [7] = {true, true, true},
    [8] = {true, true, false},
};

bool afe_upright_open(afe_upright *picture, unsigned orientation, afe_image_info *info,
                      afe_error *error)
{
    const size_t row_size = info->width * info->channels * sizeof *picture->pixels;

    *picture = (afe_upright){.stored = *info, .orientation = orientation};
    if (orientation < 2 || orientation > 8)
        return true;
    if (turns[orientation].transposed) {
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

void afe_upright_store(afe_upright *picture, size_t stored_y, const uint16_t *row)
{
    const size_t length = picture->stored.width * picture->stored.channels;

    memcpy(picture->pixels + stored_y * length, row, length * sizeof *row);
}

void afe_upright_row(const afe_upright *picture, size_t y, uint16_t *row)
{
    const afe_image_info *stored = &picture->stored;
    const struct turn turn = turns[picture->orientation];

    for (size_t x = 0; x < (turn.transposed ? stored->height : stored->width); x++) {
        const size_t along = turn.transposed ? y : x;
        const size_t down = turn.transposed ? x : y;
        const size_t pixel = (turn.y_reversed ? stored->height - 1 - down : down) * stored->width +
                             (turn.x_reversed ? stored->width - 1 - along : along);

        memcpy(row + x * stored->channels, picture->pixels + pixel * stored->channels,
               stored->channels * sizeof *row);
    }
}
