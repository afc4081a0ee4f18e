/* Raw frames in memory, in readout order and in the units of their file. */
#ifndef AFEKIT_BASE_FRAME_H
#define AFEKIT_BASE_FRAME_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define AFE_MAX_FRAME_VALUES ((size_t)1 << 28)

/* A rectangle of pixels. A width of 0 stands for none. */
typedef struct afe_area {
    size_t x, y;
    size_t width, height;
} afe_area;

/* The parts of a frame, as its file states them. */
typedef struct afe_sections {
    afe_area active;
    afe_area overscan;   /* conversions of no pixel, which give the black level */
    size_t frame_height; /* the number of lines in the file */
} afe_sections;

typedef struct afe_frame {
    size_t width;
    size_t height;
    unsigned channels; /* 1 or 3, interleaved */
    size_t pages;      /* frames of this size, one after the other */
    float *values;

    unsigned word_bits;   /* 8 or 16 if the values are codes; 0 for volts and the like */
    unsigned stated_bits; /* of a code, where the file says so; else 0 */
    double exposure_s;    /* where the file says so; else 0 */
    bool is_stream;       /* the file does not say where its lines end */
    bool is_table;        /* it was read from text */
    char form[400];       /* how the file was read, for reports */
    char label[96];       /* which of a file's frames this is, such as "extension 2" */

    /* The FITS file that it came from, which is not the frame's to close, and its HDU from 1. */
    FILE *fits_file;
    int fits_hdu;

    afe_sections sections; /* read them with afe_frame_sections() */
} afe_frame;

/* Allocates zeroed values, after checking the size. Free the frame even if this fails. */
bool afe_frame_allocate(afe_frame *frame, uint64_t width, uint64_t height, unsigned channels,
                        uint64_t pages, afe_error *error);
void afe_frame_free(afe_frame *frame);

/* Appends the lines of a frame of the same width. Each must have only one page. */
bool afe_frame_append(afe_frame *frame, const afe_frame *more, afe_error *error);

/* Reshapes the values into lines of `width` pixels. An incomplete last line is dropped. */
void afe_frame_cut(afe_frame *frame, size_t width);

/* The stated sections, moved up by any first lines that have been dropped since. */
afe_sections afe_frame_sections(const afe_frame *frame);

static inline size_t afe_frame_line_length(const afe_frame *frame)
{
    return frame->width * frame->channels;
}

/* The number of values in one page. */
static inline size_t afe_frame_count(const afe_frame *frame)
{
    return afe_frame_line_length(frame) * frame->height;
}

static inline float *afe_frame_line(const afe_frame *frame, size_t y)
{
    return frame->values + y * afe_frame_line_length(frame);
}

static inline double afe_frame_at(const afe_frame *frame, size_t x, size_t y, unsigned channel)
{
    return (double)afe_frame_line(frame, y)[x * frame->channels + channel];
}

/* A view of one page. It shares the frame's values, so do not free it. */
static inline afe_frame afe_frame_page(const afe_frame *frame, size_t index)
{
    afe_frame page = *frame;

    page.values += index * afe_frame_count(frame);
    page.pages = 1;
    return page;
}

#endif
