/*
 * The keywords TRIMSEC, DATASEC and BIASSEC. Each is a rectangle such as '[17:528,1:520]', counted
 * from 1 and with both ends included.
 */
#include "format/frame/fits.h"

#include <stdlib.h>
#include <string.h>

enum { ACTIVE, OVERSCAN, SECTION_COUNT };

static const char *const section_keywords[] = {"TRIMSEC", "DATASEC", "BIASSEC"};
enum { KEYWORD_COUNT = sizeof section_keywords / sizeof section_keywords[0] };

typedef struct range {
    long first, last; /* both are 0 for a whole axis, which is written as a star */
} range;

typedef struct section {
    bool is_stated;
    range axes[2];
} section;

static const char *after_spaces(const char *text)
{
    return text + strspn(text, " ");
}

/* Takes `opening` and a range. A flipped image has its ends in the other order. */
static bool parse_range(const char **text, char opening, range *result)
{
    char *end = NULL;

    *text = after_spaces(*text);
    if (**text != opening)
        return false;
    *text = after_spaces(*text + 1);
    if (**text == '*' || strncmp(*text, "-*", 2) == 0) {
        *text = strchr(*text, '*') + 1;
        *result = (range){0, 0};
        return true;
    }

    const long from = strtol(*text, &end, 10);
    if (*after_spaces(end) != ':')
        return false;
    const long to = strtol(after_spaces(end) + 1, &end, 10);
    *text = end;
    *result = from < to ? (range){from, to} : (range){to, from};
    return result->first >= 1;
}

static section read_section(fitsfile *fits, const char *keyword)
{
    char value[FLEN_VALUE] = "";
    const char *text = value;
    section s = {0};
    int status = 0;

    afe_cfitsio.fits_read_key_str(fits, keyword, value, NULL, &status);
    s.is_stated = parse_range(&text, '[', &s.axes[0]) && parse_range(&text, ',', &s.axes[1]) &&
                  *after_spaces(text) == ']';
    return s.is_stated ? s : (section){0};
}

static long binning_of(fitsfile *fits, size_t axis)
{
    static const char *const keywords[][2] = {
        {"XBINNING", "YBINNING"}, {"CCDXBIN", "CCDYBIN"}, {"CCDBIN1", "CCDBIN2"}};
    char both[FLEN_VALUE] = "";
    char *second = NULL;
    int status = 0;

    for (size_t i = 0; i < sizeof keywords / sizeof keywords[0]; i++) {
        long binning = 0;
        status = 0;
        if (afe_cfitsio.fits_read_key_lng(fits, keywords[i][axis], &binning, NULL, &status) == 0)
            return binning;
    }
    status = 0;
    afe_cfitsio.fits_read_key_str(fits, "CCDSUM", both, NULL, &status);
    const long first = strtol(both, &second, 10);
    return axis == 0 ? first : strtol(second, NULL, 10);
}

/*
 * Some cameras count unbinned pixels, which shows when a section runs past the image. A binned
 * pixel belongs to a section only if all of it does. Returns false if the sections still do not
 * fit, as in an image that has been trimmed and has kept its keywords.
 */
static bool fit_to_axis(section *sections, size_t axis, long length, long binning)
{
    bool is_unbinned = false;

    for (size_t i = 0; i < SECTION_COUNT; i++)
        is_unbinned |= binning > 1 && sections[i].axes[axis].last > length;
    for (size_t i = 0; i < SECTION_COUNT; i++) {
        range *r = &sections[i].axes[axis];
        if (r->last == 0)
            *r = (range){1, length};
        else if (is_unbinned)
            *r = (range){(r->first - 1) / binning + ((r->first - 1) % binning > 0) + 1,
                         r->last / binning};
        if (r->last > length)
            return false;
        sections[i].is_stated &= r->first <= r->last;
    }
    return true;
}

static bool overlap(const section *a, const section *b, size_t axis)
{
    return a->axes[axis].first <= b->axes[axis].last && b->axes[axis].first <= a->axes[axis].last;
}

/* The larger part of the image beside a strip of overscan. */
static section beside(const section *overscan, const long *lengths)
{
    const range *strip = overscan->axes;
    const size_t axis = strip[1].last - strip[1].first < strip[0].last - strip[0].first;
    section s = {true, {{1, lengths[0]}, {1, lengths[1]}}};

    if (strip[axis].first - 1 > lengths[axis] - strip[axis].last)
        s.axes[axis].last = strip[axis].first - 1;
    else
        s.axes[axis].first = strip[axis].last + 1;
    s.is_stated = s.axes[axis].first <= s.axes[axis].last;
    return s;
}

static afe_area area_of(const section *s, long height, bool is_bottom_up)
{
    const range x = s->axes[0];
    const range y = s->axes[1];

    return (afe_area){(size_t)(x.first - 1), (size_t)(is_bottom_up ? height - y.last : y.first - 1),
                      (size_t)(x.last - x.first + 1), (size_t)(y.last - y.first + 1)};
}

void afe_fits_read_sections(afe_frame *frame, fitsfile *fits)
{
    const long lengths[] = {(long)frame->width, (long)frame->height};
    const bool is_bottom_up = afe_fits_is_bottom_up(fits);
    section sections[SECTION_COUNT] = {read_section(fits, "TRIMSEC"),
                                       read_section(fits, "BIASSEC")};
    section *active = &sections[ACTIVE];
    const section *overscan = &sections[OVERSCAN];

    if (!active->is_stated)
        *active = read_section(fits, "DATASEC");
    for (size_t axis = 0; axis < 2; axis++) {
        if (!fit_to_axis(sections, axis, lengths[axis], binning_of(fits, axis)))
            return;
    }
    if (!active->is_stated && overscan->is_stated)
        *active = beside(overscan, lengths);
    if (!active->is_stated)
        return;

    frame->sections.frame_height = frame->height;
    frame->sections.active = area_of(active, lengths[1], is_bottom_up);
    if (overscan->is_stated && !(overlap(active, overscan, 0) && overlap(active, overscan, 1)))
        frame->sections.overscan = area_of(overscan, lengths[1], is_bottom_up);
}

void afe_fits_drop_sections(fitsfile *fits)
{
    for (size_t i = 0; i < KEYWORD_COUNT; i++) {
        int ignored = 0;
        afe_cfitsio.fits_delete_key(fits, section_keywords[i], &ignored);
    }
}

/* The rows from 1 to `height` remain, once all have moved down by `shift`. */
static void move_section(fitsfile *fits, const char *keyword, long shift, long height, int *status)
{
    const section s = read_section(fits, keyword);
    const long first = s.axes[1].first > shift ? s.axes[1].first - shift : 1;
    const long last = s.axes[1].last - shift < height ? s.axes[1].last - shift : height;
    char old[FLEN_VALUE] = "";
    char value[2 * FLEN_VALUE];

    if (s.axes[1].last == 0 || afe_cfitsio.fits_read_key_str(fits, keyword, old, NULL, status) != 0)
        return;
    snprintf(value, sizeof value, "%.*s,%ld:%ld]", (int)strcspn(old, ","), old, first, last);
    if (first <= last)
        afe_cfitsio.fits_modify_key_str(fits, keyword, value, "&",
                                        status); /* "&" keeps the comment */
    else
        afe_cfitsio.fits_delete_key(fits, keyword, status);
}

/* The keywords that refer to the first row in the file. */
static void move_origin(fitsfile *fits, long shift, int *status)
{
    char bayer[FLEN_VALUE] = "";
    double reference = 0;
    int missing = 0;

    if (afe_cfitsio.fits_read_key_dbl(fits, "CRPIX2", &reference, NULL, &missing) == 0)
        afe_cfitsio.fits_modify_key_dbl(fits, "CRPIX2", reference - (double)shift, -15, "&",
                                        status);
    missing = 0;
    afe_cfitsio.fits_read_key_str(fits, "BAYERPAT", bayer, NULL, &missing);
    if (strlen(bayer) == 4 && shift % 2 == 1)
        afe_cfitsio.fits_modify_key_str(
            fits, "BAYERPAT", (char[]){bayer[2], bayer[3], bayer[0], bayer[1], 0}, "&", status);
}

void afe_fits_drop_lines(fitsfile *fits, long height, long lost, int *status)
{
    const long shift = afe_fits_is_bottom_up(fits) ? 0 : lost;
    const long binning = binning_of(fits, 1);
    long scale = 1;

    for (size_t i = 0; i < KEYWORD_COUNT; i++) {
        if (binning > 1 && binning <= LONG_MAX / height &&
            read_section(fits, section_keywords[i]).axes[1].last > height)
            scale = binning;
    }
    for (size_t i = 0; i < KEYWORD_COUNT; i++)
        move_section(fits, section_keywords[i], shift * scale, (height - lost) * scale, status);
    if (shift > 0)
        move_origin(fits, shift, status);
}
