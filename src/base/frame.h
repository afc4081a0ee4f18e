/* Raw data in memory, in the order of reading and in the units of its file. */
#ifndef AFEKIT_BASE_FRAME_H
#define AFEKIT_BASE_FRAME_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

#define AFE_MAX_FRAME_VALUES ((size_t)1 << 28)

typedef struct afe_frame {
    size_t width;
    size_t height;
    unsigned channels; /* 1 or 3, interleaved */
    size_t pages;      /* frames of this size, one after the other */
    float *values;

    unsigned word_bits;   /* 8 or 16 if the values are codes; 0 for volts and the like */
    unsigned stated_bits; /* of a code, where the file says so; else 0 */
    bool is_stream;       /* the file does not say where its lines end */
    char form[48];        /* how it was read */
} afe_frame;

/* Allocates zeroed values, for a size that a file claims. Free the frame even if this fails. */
bool afe_frame_allocate(afe_frame *frame, uint64_t width, uint64_t height, unsigned channels,
                        uint64_t pages, afe_error *error);
void afe_frame_free(afe_frame *frame);

/* Adds the lines of a frame that is as wide. Neither may have several pages. */
bool afe_frame_append(afe_frame *frame, const afe_frame *more, afe_error *error);

/* Reads the same values as lines of another length. What is left of a last one is dropped. */
void afe_frame_cut(afe_frame *frame, size_t width);

static inline size_t afe_frame_line_length(const afe_frame *frame)
{
    return frame->width * frame->channels;
}

/* The values of one page. */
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

/* It shares the frame's values, and is not to be freed. */
static inline afe_frame afe_frame_page(const afe_frame *frame, size_t index)
{
    afe_frame page = *frame;

    page.values += index * afe_frame_count(frame);
    page.pages = 1;
    return page;
}

#endif
