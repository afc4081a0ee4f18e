#include "format/array.h"

#include "format/bytes.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

bool afe_parse_number_type(const char *text, size_t length, afe_number_type *type, afe_error *error)
{
    const char *kind = text + (length == 3);

    if (length < 2 || length > 3 || (length == 3 && !strchr("<>|=", text[0])) ||
        !strchr("uif", kind[0]) || !strchr(kind[0] == 'f' ? "48" : "1248", kind[1]))
        return afe_fail(error, "its type is not one of whole numbers, float32 or float64");
    *type = (afe_number_type){kind[0], (unsigned)(kind[1] - '0'),
                              text[0] == '>' ||
                                  (text[0] != '<' && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)};
    return true;
}

float afe_load_number(const uint8_t *bytes, afe_number_type type)
{
    const uint64_t bits = afe_load_uint(bytes, type.size, type.big_endian);

    if (type.kind == 'u')
        return (float)bits;
    if (type.kind == 'i') {
        const uint64_t sign = (uint64_t)0x80 << (8 * (type.size - 1) % 64);
        return (float)(int64_t)((bits ^ sign) - sign);
    }
    return (float)afe_load_real(bytes, type.size, type.big_endian);
}

uint8_t *afe_put_npy_header(uint8_t *out, afe_number_type type, uint64_t height, size_t width,
                            unsigned channels)
{
    enum { PREAMBLE = 10, LENGTH = AFE_NPY_HEADER_BYTES - PREAMBLE };
    char text[LENGTH];
    char header[AFE_NPY_HEADER_BYTES + 1];

    snprintf(text, sizeof text,
             "{'descr': '<%c%u', 'fortran_order': False, 'shape': (%" PRIu64 ", %zu%s)}", type.kind,
             type.size, height, width, channels == 3 ? ", 3" : "");
    snprintf(header, sizeof header, "\x93NUMPY%c%c%c%c%-*s\n", 1, 0, LENGTH, 0, LENGTH - 1, text);
    return (uint8_t *)memcpy(out, header, AFE_NPY_HEADER_BYTES) + AFE_NPY_HEADER_BYTES;
}

const afe_array *afe_find_array(const afe_array *list, const char *name)
{
    while (list && list->name != name)
        list = list->next;
    return list;
}
