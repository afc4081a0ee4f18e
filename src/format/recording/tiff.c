/* A baseline TIFF with its directory first, and all rows in one strip. */
#include "format/recording/encoding.h"

#include <stdio.h>
#include <string.h>
#include <tiff.h>

enum { TAG_COUNT = 14, TAG_BYTES = 12, DIRECTORY_AT = 8, HEADER_BYTES = 512 };

typedef struct directory {
    uint8_t *start;
    uint8_t *tag;   /* the next entry */
    uint8_t *spare; /* for values that do not fit their entry */
} directory;

static void put_tag(directory *d, unsigned tag, TIFFDataType type, size_t count, uint32_t value)
{
    d->tag = afe_put_little(afe_put_little(d->tag, tag, 2), type, 2);
    d->tag = afe_put_little(afe_put_little(d->tag, (uint32_t)count, 4), value, 4);
}

static void put_for_each_channel(directory *d, unsigned tag, unsigned channels, uint32_t value)
{
    put_tag(d, tag, TIFF_SHORT, channels, channels == 1 ? value : (uint32_t)(d->spare - d->start));
    for (unsigned i = 0; i < channels; i++)
        d->spare = afe_put_little(d->spare, value, 2);
}

/* The text has four characters at least, so it does not fit its entry. */
static void put_text(directory *d, unsigned tag, const char *text)
{
    const size_t size = strlen(text) + 1;

    put_tag(d, tag, TIFF_ASCII, size, (uint32_t)(d->spare - d->start));
    memcpy(d->spare, text, size);
    d->spare += size + size % 2;
}

static uint8_t *put_header(const afe_recording_state *state, uint8_t *start)
{
    const afe_recording_info *info = &state->info;
    const bool is_real = info->real_scale != 0;
    uint8_t *out = memset(start, 0, HEADER_BYTES);
    char description[160];

    out = afe_put_little(afe_put_little(out, TIFF_LITTLEENDIAN, 2), TIFF_VERSION_CLASSIC, 2);
    out = afe_put_little(afe_put_little(out, DIRECTORY_AT, 4), TAG_COUNT, 2);

    const int length =
        snprintf(description, sizeof description, "%s%sstart %sZ", info->instrument,
                 info->instrument[0] ? ", " : "", afe_recording_date(info, true).text);
    if (info->exposure_s > 0)
        snprintf(description + length, sizeof description - (size_t)length, ", exposure %.9g s",
                 info->exposure_s);

    directory d = {start, out, out + (size_t)TAG_COUNT * TAG_BYTES + 4};
    put_tag(&d, TIFFTAG_IMAGEWIDTH, TIFF_LONG, 1, (uint32_t)info->width);
    put_tag(&d, TIFFTAG_IMAGELENGTH, TIFF_LONG, 1, (uint32_t)state->height);
    put_for_each_channel(&d, TIFFTAG_BITSPERSAMPLE, info->channels, is_real ? 32 : 16);
    put_tag(&d, TIFFTAG_COMPRESSION, TIFF_SHORT, 1, COMPRESSION_NONE);
    put_tag(&d, TIFFTAG_PHOTOMETRIC, TIFF_SHORT, 1,
            info->channels == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
    put_text(&d, TIFFTAG_IMAGEDESCRIPTION, description);
    put_tag(&d, TIFFTAG_STRIPOFFSETS, TIFF_LONG, 1, HEADER_BYTES);
    put_tag(&d, TIFFTAG_SAMPLESPERPIXEL, TIFF_SHORT, 1, info->channels);
    put_tag(&d, TIFFTAG_ROWSPERSTRIP, TIFF_LONG, 1, (uint32_t)state->height);
    put_tag(&d, TIFFTAG_STRIPBYTECOUNTS, TIFF_LONG, 1, (uint32_t)state->row_bytes);
    put_tag(&d, TIFFTAG_PLANARCONFIG, TIFF_SHORT, 1, PLANARCONFIG_CONTIG);
    put_text(&d, TIFFTAG_SOFTWARE, "afekit");
    put_text(&d, TIFFTAG_DATETIME, afe_recording_date(info, false).text);
    put_for_each_channel(&d, TIFFTAG_SAMPLEFORMAT, info->channels,
                         is_real ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
    return start + HEADER_BYTES;
}

const afe_recording_format afe_tiff_recording = {put_header, afe_put_little_row, NULL,
                                                 UINT32_MAX - HEADER_BYTES};
