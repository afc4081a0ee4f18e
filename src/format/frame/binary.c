/* Arrays of binary numbers, and headerless files that hold nothing else. */
#include "format/frame/readers.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = 4096 };

bool afe_read_numbers(FILE *file, afe_number_type type, float *values, size_t count,
                      afe_error *error)
{
    uint8_t bytes[BLOCK * sizeof(uint64_t)];

    for (size_t done = 0; done < count;) {
        const size_t wanted = count - done < BLOCK ? count - done : BLOCK;
        if (fread(bytes, type.size, wanted, file) != wanted)
            return afe_fail(error, "%s", ferror(file) ? strerror(errno) : "the file is cut short");
        for (size_t i = 0; i < wanted; i++)
            values[done++] = afe_load_number(bytes + i * type.size, type);
    }
    return true;
}

/*
 * Guesses whether the values have 8 bits or 16. In 8-bit data, adjacent bytes differ little, and no
 * more than bytes two apart. The halves of a 16-bit word differ more, or else are always equal, if
 * a byte was doubled to make it.
 */
static bool looks_like_bytes(FILE *file, uint64_t middle)
{
    uint8_t bytes[4 * BLOCK];
    const size_t count =
        fseeko(file, (off_t)middle, SEEK_SET) == 0 ? fread(bytes, 1, sizeof bytes, file) : 0;
    size_t to_next[2] = {0};
    size_t to_second = 0;

    for (size_t i = 2; i < count; i++) {
        to_next[i % 2] += (size_t)abs(bytes[i] - bytes[i - 1]);
        to_second += (size_t)abs(bytes[i] - bytes[i - 2]);
    }
    const size_t both = to_next[0] + to_next[1];
    return to_next[0] > 0 && to_next[1] > 0 && 10 * both <= 11 * to_second && both < 32 * count;
}

bool afe_read_binary(afe_frame *frame, const afe_input *input, const afe_frame_hints *hints,
                     afe_error *error)
{
    const uint64_t size = afe_file_size(input->file);
    const bool has_bytes =
        hints->bits > 0 ? hints->bits <= 8 : looks_like_bytes(input->file, size / 2);
    const afe_number_type type = {'u', has_bytes ? 1 : 2, hints->big_endian};

    if (hints->skip >= size || fseeko(input->file, (off_t)hints->skip, SEEK_SET) != 0)
        return afe_fail(error, AFE_ARG("skip") " leaves none of its %" PRIu64 " bytes", size);
    frame->word_bits = 8 * type.size;
    frame->is_stream = true;
    if (type.size == 1)
        snprintf(frame->form, sizeof frame->form, "headerless bytes");
    else
        snprintf(frame->form, sizeof frame->form, "headerless words, %s byte first",
                 type.big_endian ? "high" : "low");
    return afe_frame_allocate(frame, (size - hints->skip) / type.size, 1, 1, 1, error) &&
           afe_read_numbers(input->file, type, frame->values, frame->width, error);
}
