/*
 * Sets each channel's offset and gain so that black and white land on their targets.
 *
 * A dark and a white line at the lowest gain give the sensor's black level and swing. The chip's
 * transfer curve then gives the registers, and a dark and a white line at that gain verify them.
 * The offset DAC's slope is measured on the way. The registers' earlier contents play no part.
 *
 * A chip with a black-level loop of its own is given the black target, and its offset moves only
 * if the loop runs out of range. There, `acquire` must let the loop settle first.
 */
#ifndef AFEKIT_CALIBRATE_H
#define AFEKIT_CALIBRATE_H

#include <afekit/device.h>

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Calibration gives up, with AFE_ERROR_UNSTABLE, rather than acquire more lines than this. */
#define AFE_MAX_ACQUISITIONS 12

typedef enum afe_light {
    AFE_DARK = 0, /* lamp off */
    AFE_WHITE = 1 /* lamp on, over the white reference */
} afe_light;

typedef struct afe_line_source {
    /*
     * Fills `line` with the active pixels of one line that was exposed and converted after the
     * call began. Any status but AFE_OK ends the calibration and is returned from it.
     */
    afe_status (*acquire)(void *context, afe_light light, uint16_t *line);
    void *context;
    uint16_t *line;      /* room for sample_count codes */
    size_t sample_count; /* at least one for each channel */
    uint8_t channels;    /* AFE_USE_*: those that take turns in the line, in red to blue order */
    void *reserved[2];   /* must be zero */
} afe_line_source;

/* In codes. Black is a line's mean; white is the mean of its brightest run of 16 pixels. */
typedef struct afe_levels {
    uint16_t black;
    uint16_t white;
} afe_levels;

typedef struct afe_calibration {
    afe_levels target;
    afe_levels levels[AFE_CHANNEL_COUNT]; /* by channel; 0 for one that is not in use */
    afe_channel failed_channel;           /* the one to blame, after a failure */
    uint8_t acquisitions;
    uint8_t reserved[7];
} afe_calibration;

/*
 * `target` may be NULL, for 1/32 and 7/8 of full scale. On AFE_OK black is within one offset step
 * of its target and white within one gain step. After a failure the chip keeps the last setting
 * tried, and `result` the last levels seen.
 */
afe_status afe_calibrate(afe_device *device, const afe_line_source *source,
                         const afe_levels *target, afe_calibration *result);

#ifdef __cplusplus
}
#endif
#endif
