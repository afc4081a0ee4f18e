/*
 * The firmware of a line camera: it answers `afekit capture` over any stream of bytes.
 *
 *     static const afe_camera_board board = {.receive = ..., .send = ..., .read_line = ...};
 *     afe_camera camera;
 *     afe_camera_init(&camera, &board, 10000);
 *     for (;;)
 *         afe_camera_poll(&camera);
 *
 * Like the drivers it is freestanding C11, with no heap, floating point or writable statics. It
 * waits only inside the board's callbacks. docs/firmware.md tells how to put it on a board.
 */
#ifndef AFEKIT_FIRMWARE_CAMERA_H
#define AFEKIT_FIRMWARE_CAMERA_H

#include <afekit/device.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "packet.h"

typedef struct afe_camera_board {
    /* Passed to every callback. */
    void *context;

    /* The next byte from the host, or a negative number if none is waiting. */
    int (*receive)(void *context);
    /* Returns once the bytes are sent, or have been dropped. */
    afe_send_fn *send;

    /* Fills `line`. Unless it `must_wait`, it may return false because no line is ready yet. */
    bool (*read_line)(void *context, bool must_wait);
    /* Sets the nearest exposure that the board has, and returns it. */
    uint32_t (*set_exposure)(void *context, uint32_t exposure_us);
    /* Makes the next line one whose exposure starts after this call. NULL if every line is. */
    void (*drop_lines)(void *context);
    /* NULL if the board cannot switch its light. It then cannot calibrate either. */
    void (*set_light)(void *context, afe_camera_light light);

    /* The front end, already in its mode. NULL for a plain converter. */
    afe_device *device;
    uint8_t channels; /* AFE_USE_*: those of its channels that take turns in a line */

    const char *sensor, *chip; /* names as `afekit chips` has them, or your own */
    uint8_t bits;              /* of a code */
    uint8_t colours;           /* 1, or 3 if the samples are red, green and blue in turn */
    bool light_lowers_codes;
    uint32_t shortest_exposure_us;
    uint32_t readout_us; /* the most that a line takes beyond its exposure, without sending it */

    uint16_t *line;
    size_t sample_count;
    size_t first_shielded, shielded_count; /* in samples, as are the next two */
    size_t first_lit, lit_count;

    /* For averaging: `sum_bytes` for each sample, which is 2, 3 or 4. It may be NULL, with 0. */
    uint8_t *sums;
    uint8_t sum_bytes;
} afe_camera_board;

/* Owned by the caller; its members are private. */
typedef struct afe_camera {
    const afe_camera_board *board;
    afe_command_reader reader;
    uint32_t exposure_us;
    uint16_t average, summed;
    uint32_t lines_left, line_number;
    uint8_t stream_tag;
} afe_camera;

/* `board` must outlive the camera. */
void afe_camera_init(afe_camera *camera, const afe_camera_board *board, uint32_t exposure_us);

/* Obeys the commands that have come, and sends a line if one is due. Call it over and over. */
void afe_camera_poll(afe_camera *camera);

/* The rest is for firmware that speaks a protocol of its own in place of afe_camera_poll(). */

/* Returns the exposure that was set. */
uint32_t afe_camera_set_exposure(afe_camera *camera, uint32_t exposure_us);

/* AFE_ERROR_RANGE for 0, or for more lines than the board's sums can hold. */
afe_status afe_camera_set_average(afe_camera *camera, uint16_t line_count);

/* True once the board's `line` holds the next mean of that many lines. */
bool afe_camera_take_line(afe_camera *camera);

#ifdef __cplusplus
}
#endif
#endif
