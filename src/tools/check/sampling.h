/*
 * Follows the instants at which a replayed chip samples its input. Each is judged against the
 * sensor's output, and the reference and the video sample must come in the right order.
 */
#ifndef AFEKIT_TOOLS_CHECK_SAMPLING_H
#define AFEKIT_TOOLS_CHECK_SAMPLING_H

#include "catalog/part_info.h"
#include "tools/check/monitor.h"

enum { AFE_KEPT_INSTANTS = 8, AFE_PIXEL_LANES = 16 };

typedef enum afe_plateau { AFE_UNKNOWN_PLATEAU, AFE_ON_REFERENCE, AFE_ON_VIDEO } afe_plateau;

typedef struct afe_sampling_instant {
    int64_t time_ps;
    bool is_video;
    afe_plateau plateau; /* what the sensor's output shows then */
} afe_sampling_instant;

/* The clocks and the sampling instants around one pixel, for a timing diagram. */
typedef struct afe_pixel_snapshot {
    int64_t start_ps, end_ps; /* two video samples in a row; 0 if there is no snapshot */
    afe_sampling_instant instants[AFE_KEPT_INSTANTS];
    const char *names[AFE_PIXEL_LANES];
    afe_edge_history histories[AFE_PIXEL_LANES];
    size_t lane_count;
} afe_pixel_snapshot;

/* How many pixels a test has judged, and how many of them failed. */
typedef struct afe_votes {
    uint64_t count, failed;
    int64_t first_failed_ps;
} afe_votes;

typedef struct afe_sampling {
    afe_monitor *chip, *sensor;
    uint64_t data_pins;
    uint64_t video_clock, later_clock; /* the last two of the wiring's sampling_order */

    afe_sampling_instant instants[AFE_KEPT_INSTANTS]; /* a ring buffer */
    uint64_t instant_count;
    int64_t video_ps[4]; /* the latest first */
    uint64_t video_count;
    bool starts_with_video; /* no reference sample came before the first one */

    size_t sensor_pixel; /* at the last video sample */
    uint64_t judged_pixels;
    afe_findings unconfirmed;            /* about samples that may belong to no pixel */
    bool comes_too_soon, can_tell_order; /* of the latest instant, should it be a reference */

    afe_votes order, reference_plateau, video_plateau;
    afe_pixel_snapshot pixel;
} afe_sampling;

/* Makes the chip's analog inputs report to `sampling`, which must not move afterwards. */
void afe_sampling_open(afe_sampling *sampling, afe_monitor *chip, afe_monitor *sensor,
                       const afe_wiring *wiring);

/* For each AFE_OBSERVED_SAMPLE. Any other instant is a reference sample. */
void afe_sampling_take_video(afe_sampling *sampling, int64_t time_ps);

void afe_sampling_finish(afe_sampling *sampling);

#endif
