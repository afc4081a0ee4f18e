/* A picture's codes. Successive TIFF pages of one kind are the pages of one frame. */
#include "format/frame/readers.h"
#include "format/image/image.h"

#include <stdlib.h>
#include <string.h>

static unsigned stated_bits_of(const afe_image_info *info)
{
    return info->code_bits == info->depth ? 0 : info->code_bits;
}

static unsigned word_bits_of(const afe_image_info *info)
{
    return info->depth == AFE_FLOAT_DEPTH ? 0 : info->depth;
}

static bool is_page_of(const afe_frame *frame, const afe_image_info *info)
{
    return frame && frame->width == info->width && frame->height == info->height &&
           frame->channels == info->channels && frame->word_bits == word_bits_of(info) &&
           frame->stated_bits == stated_bits_of(info);
}

static afe_frame *add_frame(afe_frame_file *file, const afe_image_info *info, size_t page,
                            afe_error *error)
{
    afe_frame *frame = afe_frame_file_add(file, error);

    if (!frame || !afe_frame_allocate(frame, info->width, info->height, info->channels, 1, error))
        return NULL;
    frame->word_bits = word_bits_of(info);
    frame->stated_bits = stated_bits_of(info);
    snprintf(frame->form, sizeof frame->form, "%u-bit %spicture", info->depth,
             info->depth == AFE_FLOAT_DEPTH ? "float " : "");
    snprintf(frame->label, sizeof frame->label, "page %zu", page);
    return frame;
}

/* The room doubles whenever the number of pages reaches a power of two. */
static bool add_page(afe_frame *frame, size_t page, afe_error *error)
{
    const size_t count = afe_frame_count(frame);

    if (frame->pages >= AFE_MAX_FRAME_VALUES / count)
        return afe_fail(error, "its pages have over %zu values together; save fewer",
                        AFE_MAX_FRAME_VALUES);
    if ((frame->pages & (frame->pages - 1)) == 0) {
        float *values = realloc(frame->values, 2 * frame->pages * count * sizeof *values);
        if (!values)
            return afe_fail_memory(error);
        frame->values = values;
    }
    snprintf(frame->label, sizeof frame->label, "pages %zu to %zu", page - frame->pages++, page);
    return true;
}

static bool read_last_page(const afe_frame *frame, afe_image_reader *reader, afe_error *error)
{
    const afe_frame page = afe_frame_page(frame, frame->pages - 1);

    for (size_t y = 0; y < page.height; y++) {
        const uint16_t *codes = afe_image_read_row(reader, error);
        if (!codes)
            return false;
        if (frame->word_bits == 0) {
            memcpy(afe_frame_line(&page, y), codes, afe_frame_line_length(&page) * sizeof(float));
            continue;
        }
        for (size_t i = 0; i < afe_frame_line_length(&page); i++)
            afe_frame_line(&page, y)[i] = codes[i];
    }
    return true;
}

bool afe_read_pictures(afe_frame_file *file, afe_error *error)
{
    afe_image_info info = {0};
    afe_image_reader *reader = afe_image_open_codes(&file->input, &info, error);
    afe_frame *frame = NULL;
    bool done = reader != NULL;

    for (size_t page = 1; done && info.width > 0; page++) {
        done = (is_page_of(frame, &info) ? add_page(frame, page, error)
                                         : (frame = add_frame(file, &info, page, error)) != NULL) &&
               read_last_page(frame, reader, error) && afe_image_next_page(reader, &info, error);
    }
    if (done && file->count == 1 && file->frames[0].pages == 1)
        file->frames[0].label[0] = '\0';
    afe_image_close(reader);
    return done;
}
