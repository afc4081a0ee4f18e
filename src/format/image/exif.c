/* Finds the orientation tag in an Exif block, which is laid out as a TIFF 6.0 file. */
#include "format/bytes.h"
#include "format/image/decoder.h"

enum {
    HEADER_BYTES = 8,
    DIRECTORY_OFFSET_AT = 4,
    ENTRY_BYTES = 12,
    VALUE_AT = 8,
    ORIENTATION_TAG = 274
};

static uint32_t number(const uint8_t *exif, size_t at, size_t length)
{
    return (uint32_t)afe_load_uint(exif + at, length, exif[0] == 'M');
}

unsigned afe_exif_orientation(const uint8_t *exif, size_t size)
{
    if (size < HEADER_BYTES || number(exif, DIRECTORY_OFFSET_AT, 4) > size - 2)
        return 0;

    size_t at = number(exif, DIRECTORY_OFFSET_AT, 4) + 2;
    for (uint32_t left = number(exif, at - 2, 2); left > 0 && size - at >= ENTRY_BYTES; left--) {
        if (number(exif, at, 2) == ORIENTATION_TAG)
            return number(exif, at + VALUE_AT, 2);
        at += ENTRY_BYTES;
    }
    return 0;
}
