/*
 * Gives the test scripts the frame readers and writers, without the doctor's repairs.
 *   frame_tool FILE              writes each page to 0.npy, 1.npy, ..., and prints how it was read
 *   frame_tool FILE OUT LOST ADD drops LOST first lines of each frame, and adds ADD to what is then
 *                                its first value
 */
#include "format/frame/frame_file.h"

#include <stdlib.h>

static bool write_pages(const afe_frame *frame, size_t *number, afe_error *error)
{
    const afe_sections sections = afe_frame_sections(frame);
    char name[32];

    printf("%s; active %zu x %zu\n", frame->form, sections.active.width, sections.active.height);
    for (size_t i = 0; i < frame->pages; i++) {
        const afe_frame page = afe_frame_page(frame, i);
        snprintf(name, sizeof name, "%zu.npy", (*number)++);
        if (!afe_frame_write(&page, name, name, error))
            return false;
    }
    return true;
}

static bool write_changed(afe_frame_writer *writer, afe_frame frame, size_t lost, float added,
                          afe_error *error)
{
    frame.values = afe_frame_line(&frame, lost);
    frame.height -= lost;
    frame.values[0] += added;
    return afe_frame_writer_add(writer, &frame, error);
}

int main(int count, char **words)
{
    afe_frame_writer writer = {.name = words[2], .path = words[2]};
    afe_frame_file file;
    afe_error error;
    size_t number = 0;
    bool done = afe_frame_file_read(&file, words[1], &(afe_frame_hints){0}, &error);

    for (size_t i = 0; done && i < file.count; i++)
        done = count == 5 ? write_changed(&writer, file.frames[i], strtoul(words[3], NULL, 10),
                                          strtof(words[4], NULL), &error)
                          : write_pages(&file.frames[i], &number, &error);
    done = afe_frame_writer_close(&writer, done, &error);
    afe_frame_file_close(&file);
    if (!done)
        fprintf(stderr, "%s\n", error.text);
    return done ? 0 : 2;
}
