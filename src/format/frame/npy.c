/* NumPy's .npy, versions 1 to 3: a Python dictionary, and then the array. */
#include "format/frame/readers.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_HEADER_BYTES = 10000 };

static const char *value_of(const char *header, const char *key)
{
    const char *found = strstr(header, key);

    found = found ? strchr(found, ':') : NULL;
    return found ? found + 1 + strspn(found + 1, " ") : "";
}

static bool parse_type(const char *text, afe_number_type *type, afe_error *error)
{
    const char *end = text[0] ? strchr(text + 1, text[0]) : NULL;

    return afe_parse_number_type(text + 1, end ? (size_t)(end - text - 1) : 0, type, error);
}

static bool parse_shape(const char *text, afe_array *a, afe_error *error)
{
    for (text += strspn(text, "( "); isdigit((unsigned char)*text) && a->axes < AFE_MAX_AXES;) {
        char *end = NULL;
        a->shape[a->axes++] = strtoull(text, &end, 10);
        text = end + strspn(end, "L, ");
    }
    return (*text == ')' && a->axes > 0) ? afe_check_frame_shape(a, error)
                                         : afe_fail(error, "it does not have 1 to 4 axes");
}

static bool read_header(FILE *file, afe_array *a, bool *is_fortran_order, afe_error *error)
{
    uint8_t start[8];
    char header[MAX_HEADER_BYTES + 1] = "";
    float length = 0;

    if (fseek(file, 0, SEEK_SET) != 0 || fread(start, 1, sizeof start, file) != sizeof start ||
        start[6] < 1 || start[6] > 3)
        return afe_fail(error, "not a .npy file of version 1, 2 or 3");
    if (!afe_read_numbers(file, (afe_number_type){'u', start[6] == 1 ? 2 : 4, false}, &length, 1,
                          error))
        return false;
    if (length > MAX_HEADER_BYTES || fread(header, 1, (size_t)length, file) != (size_t)length)
        return afe_fail(error, "its header is too long, or cut short");

    *is_fortran_order = value_of(header, "fortran_order")[0] == 'T';
    return parse_type(value_of(header, "descr"), &a->type, error) &&
           parse_shape(value_of(header, "shape"), a, error);
}

/* Converts from Fortran's order, in which the first axis runs fastest. */
static bool reorder(afe_frame *frame, const afe_array *a, size_t count, afe_error *error)
{
    float *ordered = calloc(count, sizeof *ordered);
    if (!ordered)
        return afe_fail_memory(error);

    for (size_t from = 0; from < count; from++) {
        uint64_t to = 0;
        uint64_t rest = from;
        for (size_t axis = 0; axis < a->axes; rest /= a->shape[axis++])
            to = to * a->shape[axis] + rest % a->shape[axis];
        ordered[to] = frame->values[from];
    }
    free(frame->values);
    frame->values = ordered;
    return true;
}

bool afe_npy_is_frame(FILE *file, afe_error *why)
{
    return read_header(file, &(afe_array){0}, &(bool){false}, why);
}

bool afe_read_npy(afe_frame *frame, const afe_input *input, const afe_frame_hints *hints,
                  afe_error *error)
{
    afe_array a = {0};
    bool is_fortran_order = false;
    double claimed = 1;

    (void)hints;
    if (!read_header(input->file, &a, &is_fortran_order, error))
        return false;
    for (size_t axis = 0; axis < a.axes; axis++)
        claimed *= (double)a.shape[axis];
    if (claimed > (double)afe_file_size(input->file))
        return afe_fail(error, "the file is cut short");
    if (!afe_allocate_for_array(frame, &a, "NumPy", error))
        return false;

    const size_t count = afe_frame_count(frame) * frame->pages;
    if (!afe_read_numbers(input->file, a.type, frame->values, count, error) ||
        (is_fortran_order && !reorder(frame, &a, count, error)))
        return false;
    afe_drop_alpha(frame);
    return true;
}

void afe_write_npy(const afe_frame *frame, FILE *file)
{
    const unsigned size = frame->word_bits ? frame->word_bits / 8 : sizeof(float);
    uint8_t header[AFE_NPY_HEADER_BYTES];

    afe_put_npy_header(header, (afe_number_type){frame->word_bits ? 'u' : 'f', size, false},
                       frame->height, frame->width, frame->channels);
    fwrite(header, sizeof header, 1, file);
    for (size_t i = 0; i < afe_frame_count(frame); i++) {
        uint32_t bits = 0;
        if (frame->word_bits)
            bits = (uint32_t)frame->values[i];
        else
            memcpy(&bits, &frame->values[i], sizeof bits);
        for (unsigned byte = 0; byte < size; byte++)
            putc((int)(bits >> 8 * byte & UINT8_MAX), file);
    }
}
