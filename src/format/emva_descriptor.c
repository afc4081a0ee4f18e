#include "format/emva_descriptor.h"

#include "base/frame.h"
#include "format/recognise.h"
#include "format/row.h"
#include "format/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool parse_numbers(char *rest, double *numbers, size_t count, const char *form,
                          afe_error *error)
{
    bool are_good = true;

    for (size_t i = 0; are_good && i < count; i++)
        are_good = rest && afe_field_number(afe_row_next_field(&rest, ' '), &numbers[i]) &&
                   numbers[i] >= 0;
    return (are_good && (!rest || !rest[strspn(rest, " \t")])) ||
           afe_fail(error, "it should be '%s'", form);
}

static bool parse_size(afe_emva_descriptor *d, char *rest, afe_error *error)
{
    double numbers[3];

    if (!parse_numbers(rest, numbers, 3, "n BITS WIDTH HEIGHT", error))
        return false;
    if (numbers[0] < 1 || numbers[0] > 16 || numbers[1] < 1 || numbers[2] < 1 ||
        numbers[1] * numbers[2] < 2 || numbers[1] * numbers[2] > (double)AFE_MAX_FRAME_VALUES)
        return afe_fail(error, "a frame has up to 16 bits, and 2 to %zu pixels",
                        AFE_MAX_FRAME_VALUES);
    d->bits = (unsigned)numbers[0];
    d->width = (size_t)numbers[1];
    d->height = (size_t)numbers[2];
    return true;
}

static bool check_last_series(const afe_emva_descriptor *d, afe_error *error)
{
    return d->series_count == 0 || d->series[d->series_count - 1].image_count >= 2 ||
           afe_fail(error, "the series that ends here has fewer than two frames");
}

static bool parse_series(afe_emva_descriptor *d, bool is_dark, char *rest, afe_error *error)
{
    double numbers[2] = {0};

    if (!check_last_series(d, error) ||
        !parse_numbers(rest, numbers, is_dark ? 1 : 2,
                       is_dark ? "d EXPOSURE_NS" : "b EXPOSURE_NS PHOTONS", error))
        return false;
    if (d->series_count == AFE_MOST_EMVA_SERIES)
        return afe_fail(error, "there are over %d series", AFE_MOST_EMVA_SERIES);
    d->series[d->series_count++] =
        (afe_emva_series){is_dark, numbers[0], numbers[1], d->image_count, 0};
    return true;
}

/* Many descriptors come from Windows, so backslashes become slashes. A path may have blanks. */
static bool parse_image(afe_emva_descriptor *d, const char *descriptor_path, char *rest,
                        afe_error *error)
{
    const char *name = rest ? afe_row_next_field(&rest, '\n') : "";
    const char *slash = strrchr(descriptor_path, '/');
    const int folder_length = slash && name[0] != '/' ? (int)(slash + 1 - descriptor_path) : 0;
    const size_t size = (size_t)folder_length + strlen(name) + sizeof "./";

    if (d->series_count == 0 || name[0] == '\0')
        return afe_fail(error, "it should be 'i PATH', after a 'b' or a 'd' line");
    if (d->image_count == AFE_MOST_EMVA_IMAGES)
        return afe_fail(error, "there are over %d frames", AFE_MOST_EMVA_IMAGES);
    char *path = malloc(size);
    if (!path)
        return afe_fail_memory(error);

    snprintf(path, size, "%.*s%s%s", folder_length, descriptor_path,
             strcmp(name, "-") == 0 ? "./" : "", name);
    for (char *c = path + folder_length; (c = strchr(c, '\\'));)
        *c = '/';
    d->images[d->image_count++] = path;
    d->series[d->series_count - 1].image_count++;
    return true;
}

static bool parse_line(afe_emva_descriptor *d, const char *path, char *line, afe_error *error)
{
    const char *word = afe_row_next_field(&line, ' ');

    if (word[0] == '\0' || word[0] == '#' || word[0] == AFE_DOS_EOF || strcmp(word, "v") == 0)
        return true;
    if (strcmp(word, "n") == 0)
        return parse_size(d, line, error);
    if (strcmp(word, "b") == 0 || strcmp(word, "d") == 0)
        return parse_series(d, word[0] == 'd', line, error);
    if (strcmp(word, "i") == 0)
        return parse_image(d, path, line, error);
    return afe_fail(error, "an EMVA 1288 descriptor's lines start with v, n, b, d, i or #; for a "
                           "record, give " AFE_ARG("ramp") " or " AFE_ARG("sine"));
}

static bool read_lines(afe_emva_descriptor *d, const afe_input *input, afe_error *error)
{
    afe_text *text = afe_text_open(input, error);
    bool done = text != NULL;

    for (char *line = NULL; done && (line = afe_text_line(text));)
        done = parse_line(d, input->name, line, error) || afe_text_prefix_line(text, error);
    done = done && afe_text_check(text, error) &&
           (check_last_series(d, error) || afe_text_prefix_line(text, error));
    afe_text_close(text);
    return done && (d->bits > 0 || afe_fail(error, "it has no line 'n BITS WIDTH HEIGHT'"));
}

afe_emva_descriptor *afe_emva_descriptor_read(const char *path, afe_error *error)
{
    afe_emva_descriptor *d = calloc(1, sizeof *d);
    afe_input input = {0};
    const bool done = (d || afe_fail_memory(error)) && afe_input_open(&input, path, error) &&
                      (input.file || afe_fail(error, "%s", strerror(EISDIR))) &&
                      afe_input_check_format(&input, AFE_FOR_OTHER, error) &&
                      read_lines(d, &input, error);

    afe_input_close(&input);
    if (done)
        return d;
    afe_error_prefix(error, path);
    afe_emva_descriptor_free(d);
    return NULL;
}

void afe_emva_descriptor_free(afe_emva_descriptor *descriptor)
{
    for (size_t i = 0; descriptor && i < descriptor->image_count; i++)
        free(descriptor->images[i]);
    free(descriptor);
}
