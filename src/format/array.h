/* Numbers in a caller's memory, in any layout and byte order, which stand in for a file. */
#ifndef AFEKIT_FORMAT_ARRAY_H
#define AFEKIT_FORMAT_ARRAY_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

enum { AFE_MAX_AXES = 4 };

/* How a number is stored. */
typedef struct afe_number_type {
    char kind; /* 'u', 'i' or 'f' */
    unsigned size;
    bool big_endian;
} afe_number_type;

typedef struct afe_array {
    char name[24]; /* a request has this in place of a file's name */
    const uint8_t *data;
    afe_number_type type;
    size_t axes;
    uint64_t shape[AFE_MAX_AXES];
    ptrdiff_t strides[AFE_MAX_AXES]; /* in bytes */
    struct afe_array *next;
} afe_array;

/* NumPy's form, such as "<u2". Without a mark for the byte order, it is this machine's. */
bool afe_parse_number_type(const char *text, size_t length, afe_number_type *type,
                           afe_error *error);

float afe_load_number(const uint8_t *bytes, afe_number_type type);

enum { AFE_NPY_HEADER_BYTES = 128 };

/* The header of a .npy file of little-endian rows, in grey or in 3 colours. Returns its end. */
uint8_t *afe_put_npy_header(uint8_t *out, afe_number_type type, uint64_t height, size_t width,
                            unsigned channels);

/* It goes by the name's address, so that a file may have the same name. NULL for a file. */
const afe_array *afe_find_array(const afe_array *list, const char *name);

#endif
