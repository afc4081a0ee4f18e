#include "base/frame.h"

#include <stdlib.h>
#include <string.h>

bool afe_frame_allocate(afe_frame *frame, uint64_t width, uint64_t height, unsigned channels,
                        uint64_t pages, afe_error *error)
{
    const double count = (double)width * (double)height * channels * (double)pages;

    if (count == 0)
        return afe_fail(error, "it has no values");
    if (count > (double)AFE_MAX_FRAME_VALUES)
        return afe_fail(error, "its %.0f values are over the limit of %zu", count,
                        AFE_MAX_FRAME_VALUES);
    frame->width = (size_t)width;
    frame->height = (size_t)height;
    frame->channels = channels;
    frame->pages = (size_t)pages;
    frame->values = calloc((size_t)count, sizeof *frame->values);
    return frame->values || afe_fail_memory(error);
}

void afe_frame_free(afe_frame *frame)
{
    free(frame->values);
    frame->values = NULL;
}

bool afe_frame_append(afe_frame *frame, const afe_frame *more, afe_error *error)
{
    const size_t count = afe_frame_count(frame) + afe_frame_count(more);

    if (count > AFE_MAX_FRAME_VALUES)
        return afe_fail(error, "the lines have over %zu values together", AFE_MAX_FRAME_VALUES);
    float *values = realloc(frame->values, count * sizeof *values);
    if (!values)
        return afe_fail_memory(error);

    memcpy(values + afe_frame_count(frame), more->values, afe_frame_count(more) * sizeof *values);
    frame->values = values;
    frame->height += more->height;
    frame->sections = (afe_sections){0};
    frame->is_stream = false;
    if (frame->word_bits != more->word_bits)
        frame->word_bits = frame->word_bits && more->word_bits ? 16 : 0;
    return true;
}

void afe_frame_cut(afe_frame *frame, size_t width)
{
    frame->height = frame->width * frame->height / width;
    frame->width = width;
    frame->is_stream = false;
    frame->sections = (afe_sections){0};
}

static afe_area without_first_lines(afe_area area, size_t lines)
{
    const size_t lost = lines > area.y ? lines - area.y : 0;

    if (lost >= area.height)
        return (afe_area){0};
    return (afe_area){area.x, area.y + lost - lines, area.width, area.height - lost};
}

afe_sections afe_frame_sections(const afe_frame *frame)
{
    const afe_sections *stated = &frame->sections;

    if (stated->frame_height < frame->height)
        return (afe_sections){0};
    const size_t dropped = stated->frame_height - frame->height;
    return (afe_sections){without_first_lines(stated->active, dropped),
                          without_first_lines(stated->overscan, dropped), frame->height};
}
