/* The list of a file's frames, and of the parts that were skipped. */
#include "format/frame/readers.h"
#include "format/text.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_FRAMES = 4096 };

afe_frame *afe_frame_file_add(afe_frame_file *file, afe_error *error)
{
    if (file->count > 0) {
        const afe_frame *last = &file->frames[file->count - 1];
        file->value_count += afe_frame_count(last) * last->pages;
    }
    if (file->count == MAX_FRAMES || file->value_count >= AFE_MAX_FRAME_VALUES) {
        afe_error_set(error, "it has over %d images or arrays, or %zu values; save a part of it",
                      MAX_FRAMES, AFE_MAX_FRAME_VALUES);
        return NULL;
    }
    if (file->count == file->capacity) {
        const size_t capacity = 2 * file->capacity + 1;
        afe_frame *grown = realloc(file->frames, capacity * sizeof *grown);
        if (!grown) {
            afe_error_set(error, "out of memory");
            return NULL;
        }
        file->frames = grown;
        file->capacity = capacity;
    }
    file->frames[file->count] = (afe_frame){0};
    return &file->frames[file->count++];
}

bool afe_frame_label(afe_frame *frame, const char *kind, const char *name, afe_error *error)
{
    char start[33]; /* cleaning may double its length */

    snprintf(start, sizeof start, "%s", name);
    char *clean = afe_text_clean_copy(start);
    if (!clean)
        return afe_fail_memory(error);
    snprintf(frame->label, sizeof frame->label, *clean ? "%s '%s'" : "%s%s", kind, clean);
    free(clean);
    return true;
}

void afe_frame_file_skip(afe_frame_file *file, afe_frame *frame, const char *reason)
{
    const size_t used = strlen(file->skipped);
    const size_t room = sizeof file->skipped - used;

    if ((size_t)snprintf(file->skipped + used, room, "%s%s (%s)", used ? ", " : "", frame->label,
                         reason) >= room) {
        file->skipped[used] = '\0';
        file->unnamed_skips++;
    }
    afe_frame_free(frame);
}

void afe_frame_file_close(afe_frame_file *file)
{
    for (size_t i = 0; i < file->count; i++)
        afe_frame_free(&file->frames[i]);
    free(file->frames);
    afe_input_close(&file->input);
    *file = (afe_frame_file){0};
}
