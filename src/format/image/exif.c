/* The one tag that is wanted of an Exif block, which is laid out as a TIFF 6.0 file. */
#include "format/image/decoder.h"

enum { HEADER_BYTES = 8, ENTRY_BYTES = 12, VALUE_AT = 8, ORIENTATION_TAG = 274 };

static uint32_t number(const uint8_t *exif, size_t at, size_t length)
{
    uint32_t value = 0;

    for (size_t i = 0; i < length; i++)
        value = value << 8 | exif[at + (exif[0] == 'M' ? i : length - 1 - i)];
    return value;
}

unsigned afe_exif_orientation(const uint8_t *exif, size_t size)
{
    if (size < HEADER_BYTES || number(exif, 4, 4) > size - 2)
        return 0;

    size_t at = number(exif, 4, 4) + 2;
    for (uint32_t left = number(exif, at - 2, 2); left > 0 && size - at >= ENTRY_BYTES; left--) {
        if (number(exif, at, 2) == ORIENTATION_TAG)
            return number(exif, at + VALUE_AT, 2);
        at += ENTRY_BYTES;
    }
    return 0;
}
