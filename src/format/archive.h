/* Reads the members of a ZIP archive, one at a time. A truncated one is read as far as it goes. */
#ifndef AFEKIT_FORMAT_ARCHIVE_H
#define AFEKIT_FORMAT_ARCHIVE_H

#include "format/input.h"

#include <stdint.h>
#include <stdio.h>
#include <zlib.h>

typedef struct afe_archive {
    FILE *file;
    bool is_cut;

    struct zip *zip;
    struct zip_file *member;

    /* For a truncated archive. libzip cannot open one, since the directory comes last. */
    uint64_t stored_left;
    bool is_deflated;
    z_stream inflater;
    uint8_t stored[4096];
} afe_archive;

/* Fails only if libzip cannot be loaded. */
bool afe_archive_open(afe_archive *archive, FILE *file, afe_error *error);
void afe_archive_close(afe_archive *archive);

/* The total size of the members, by the directory. 0 for a truncated archive. */
double afe_archive_unpacked_bytes(const afe_archive *archive);

/* The name of a member, counted from 0. NULL past the last, and for a truncated archive. */
const char *afe_archive_name(const afe_archive *archive, size_t index);

/* False if there is no such member. */
bool afe_archive_select(afe_archive *archive, const char *name);

/* Reads from the selected member. `count` is 0 at its end. */
bool afe_archive_read(afe_archive *archive, uint8_t *bytes, size_t capacity, size_t *count,
                      afe_error *error);

/* Replaces the file of `input` by a copy of a member. Fails for a truncated archive. */
bool afe_archive_extract(afe_archive *archive, const char *name, afe_input *input,
                         afe_error *error);

#endif
