/* NumPy's .npy, versions 1 to 3: a Python dictionary, and then the array. */
#include "format/frame/readers.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_HEADER_BYTES = 10000, MAX_AXES = 4, ALIGNMENT = 64, RGBA = 4 };

typedef struct array {
    afe_number_type type;
    bool is_fortran_order;
    uint64_t shape[MAX_AXES];
    size_t axes;
    unsigned colours; /* the length of the last axis if it holds colours; else 0 */
} array;

static const char *value_of(const char *header, const char *key)
{
    const char *found = strstr(header, key);

    found = found ? strchr(found, ':') : NULL;
    return found ? found + 1 + strspn(found + 1, " ") : "";
}

static bool parse_type(const char *text, afe_number_type *type, afe_error *error)
{
    const bool is_plain = strlen(text) > 4 && text[4] == text[0] && strchr("<>|=", text[1]) &&
                          strchr("uif", text[2]) && strchr(text[2] == 'f' ? "48" : "1248", text[3]);

    if (!is_plain)
        return afe_fail(error, "its type is not one of whole numbers, float32 or float64");
    *type = (afe_number_type){text[2], (unsigned)(text[3] - '0'), text[1] == '>'};
    return true;
}

static bool parse_shape(const char *text, array *a, afe_error *error)
{
    for (text += strspn(text, "( "); isdigit((unsigned char)*text) && a->axes < MAX_AXES;) {
        char *end = NULL;
        a->shape[a->axes++] = strtoull(text, &end, 10);
        text = end + strspn(end, "L, ");
    }
    if (*text != ')' || a->axes == 0)
        return afe_fail(error, "it does not have 1 to 4 axes");
    for (size_t axis = 0; axis < a->axes; axis++) {
        if (a->shape[axis] == 0)
            return afe_fail(error, "it has no values");
    }

    const uint64_t last = a->shape[a->axes - 1];
    a->colours = a->axes > 2 && (last == 1 || last == 3 || last == RGBA) ? (unsigned)last : 0;
    return a->axes < MAX_AXES || a->colours > 0 ||
           afe_fail(error, "the last of its 4 axes is not one of 1, 3 or 4 colours");
}

static bool read_header(FILE *file, array *a, afe_error *error)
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

    a->is_fortran_order = value_of(header, "fortran_order")[0] == 'T';
    return parse_type(value_of(header, "descr"), &a->type, error) &&
           parse_shape(value_of(header, "shape"), a, error);
}

/* Converts from Fortran's order, in which the first axis runs fastest. */
static bool reorder(afe_frame *frame, const array *a, size_t count, afe_error *error)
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
    array a = {0};
    return read_header(file, &a, why);
}

static void drop_alpha(afe_frame *frame)
{
    for (size_t i = 0; i < frame->width * frame->height * frame->pages; i++)
        memmove(frame->values + 3 * i, frame->values + RGBA * i, 3 * sizeof *frame->values);
    frame->channels = 3;
}

static void describe(afe_frame *frame, const array *a)
{
    char shape[MAX_AXES * 24] = "";

    for (size_t axis = 0, used = 0; axis < a->axes; axis++, used = strlen(shape))
        snprintf(shape + used, sizeof shape - used, "%s%" PRIu64, axis ? ", " : "", a->shape[axis]);
    snprintf(frame->form, sizeof frame->form, "NumPy %c%u of shape (%s)%s", a->type.kind,
             a->type.size, shape, a->colours == RGBA ? ", less its alpha" : "");
}

/* The axes are pages, lines, pixels and colours. All but the pixels are optional. */
bool afe_read_npy(afe_frame *frame, const afe_input *input, const afe_frame_hints *hints,
                  afe_error *error)
{
    array a = {0};
    uint64_t sizes[] = {1, 1, 1};

    (void)hints;
    if (!read_header(input->file, &a, error))
        return false;

    const size_t axes = a.axes - (a.colours > 0);
    memcpy(sizes + 3 - axes, a.shape, axes * sizeof *sizes);
    if ((double)sizes[0] * (double)sizes[1] * (double)sizes[2] > (double)afe_file_size(input->file))
        return afe_fail(error, "the file is cut short");
    if (!afe_frame_allocate(frame, sizes[2], sizes[1], a.colours ? a.colours : 1, sizes[0], error))
        return false;

    const size_t count = afe_frame_count(frame) * frame->pages;
    frame->is_stream = axes == 1;
    frame->word_bits = a.type.kind == 'u' && a.type.size == 1 ? 8 : 0;
    describe(frame, &a);
    if (!afe_read_numbers(input->file, a.type, frame->values, count, error) ||
        (a.is_fortran_order && !reorder(frame, &a, count, error)))
        return false;
    if (a.colours == RGBA)
        drop_alpha(frame);
    return true;
}

void afe_write_npy(const afe_frame *frame, FILE *file)
{
    enum { PREAMBLE = 10, HEADER = 2 * ALIGNMENT - PREAMBLE };
    const unsigned size = frame->word_bits ? frame->word_bits / 8 : sizeof(float);
    char header[HEADER];

    snprintf(header, sizeof header,
             "{'descr': '<%c%u', 'fortran_order': False, 'shape': (%zu, %zu%s)}",
             frame->word_bits ? 'u' : 'f', size, frame->height, frame->width,
             frame->channels == 3 ? ", 3" : "");
    fprintf(file, "\x93NUMPY%c%c%c%c%-*s\n", 1, 0, HEADER, 0, HEADER - 1, header);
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
