/*
 * Turns the words latched from the data bus into pixels, with the pipeline delay taken out.
 *
 *     afe_format format;
 *     afe_unpacker unpacker;
 *     afe_get_format(&afe, &format);
 *     afe_unpack_begin(&unpacker, &format, line, PIXELS);
 *     while (!afe_unpack_bytes(&unpacker, chunk, read_fifo(chunk)))
 *         ;
 *
 * The first word of a line is the one that the chip puts out in the clock cycle that converts
 * the line's first sample. Keep the clocks running for `latency` more conversions after its last.
 */
#ifndef AFEKIT_UNPACK_H
#define AFEKIT_UNPACK_H

#include <afekit/device.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* How codes leave the chip in its present mode. */
typedef struct afe_format {
    uint16_t full_scale_mv;   /* the input that gives full scale at a gain of 1 */
    uint8_t bits;             /* of a code */
    uint8_t channels;         /* converted for each pixel: AFE_USE_* */
    uint8_t channel_count;    /* how many those are */
    bool blue_first;          /* they arrive blue to red */
    uint8_t word_bits;        /* of a code in each bus word, the most significant first */
    uint8_t word_shift;       /* unused bus lines under those bits */
    uint8_t words_per_sample; /* bus words for each conversion */
    uint8_t latency;          /* in conversions; add the delay of any latch on the board */
    /*
     * Conversions with no data that follow each pixel, and that the unpacker skips. It is set for
     * the fewest clocks that the mode needs. Raise it if your pixels have more.
     */
    uint8_t idle_samples;
    bool offset_lowers_code; /* a higher offset gives a lower code */
    uint8_t reserved[4];
} afe_format;

/* AFE_ERROR_CONFLICT if raw register writes have left the chip in no defined mode. */
afe_status afe_get_format(const afe_device *device, afe_format *format);

/* Owned by the caller; its members are private. */
typedef struct afe_unpacker {
    afe_format format;
    uint16_t *pixel;
    size_t pixels_left;
    uint16_t code;
    uint8_t stale_samples;
    uint8_t word_index;
    uint8_t sample_index;
    uint8_t reserved[7];
} afe_unpacker;

/*
 * Starts a line of `pixel_count` times `channel_count` codes. Within a pixel they are stored in
 * red, green, blue order, whatever the order of conversion.
 */
void afe_unpack_begin(afe_unpacker *unpacker, const afe_format *format, uint16_t *line,
                      size_t pixel_count);

/* Both return true once the line is complete, and ignore what comes after that. */
bool afe_unpack_word(afe_unpacker *unpacker, uint16_t word);
bool afe_unpack_bytes(afe_unpacker *unpacker, const uint8_t *bytes, size_t count);

#ifdef __cplusplus
}
#endif
#endif
