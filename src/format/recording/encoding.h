/* What a format supplies to recording.c. A file is a header of fixed size, the rows, and an end. */
#ifndef AFEKIT_FORMAT_RECORDING_ENCODING_H
#define AFEKIT_FORMAT_RECORDING_ENCODING_H

#include "format/bytes.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

typedef struct afe_recording_info {
    size_t width;
    unsigned channels; /* 1 or 3, interleaved */
    /*
     * 0 if the rows are codes of 16 bits. Else they are floats, and a PNG has them times this, in
     * whole numbers from 0 to 65535.
     */
    float real_scale;

    /* For the header, where the format has one. */
    double exposure_s; /* 0 if it is not known */
    unsigned averaged;
    struct timespec start;
    char instrument[68];
} afe_recording_info;

typedef struct afe_recording_format afe_recording_format;

/* Room for any header and any end, and for each sample of a row. */
enum { AFE_RECORDING_HEADER_BYTES = 2880, AFE_RECORDING_SAMPLE_BYTES = 16 };

/* The file as far as it goes. */
typedef struct afe_recording_state {
    afe_recording_info info;
    uint64_t height;
    uint64_t row_bytes; /* of all rows */
    uint32_t checksum;  /* for the format's own use */
} afe_recording_state;

/* Each function fills `out`, and returns the end of what it has put there. */
struct afe_recording_format {
    uint8_t *(*header)(const afe_recording_state *state, uint8_t *out); /* may be NULL */
    uint8_t *(*row)(afe_recording_state *state, const void *row, uint8_t *out);
    uint8_t *(*end)(const afe_recording_state *state, uint8_t *out); /* may be NULL */
    uint64_t most_bytes;                                             /* of rows; 0 for no limit */
};

extern const afe_recording_format afe_csv_recording, afe_fits_recording, afe_npy_recording,
    afe_png_recording, afe_tiff_recording;

static inline size_t afe_row_samples(const afe_recording_info *info)
{
    return info->width * info->channels;
}

/* The row's samples as they are, with the low byte first. */
uint8_t *afe_put_little_row(afe_recording_state *state, const void *row, uint8_t *out);

typedef struct afe_date_text {
    char text[40];
} afe_date_text;

/* The recording's start in UTC: as ISO 8601 has it, or else as TIFF does. */
afe_date_text afe_recording_date(const afe_recording_info *info, bool is_iso);

#endif
