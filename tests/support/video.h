/* A camera and a display at the two ends of a link. */
#ifndef AFEKIT_TESTS_VIDEO_H
#define AFEKIT_TESTS_VIDEO_H

#include "sim/link/link.h"
#include "support/tester.h"

/* A line is HSYNC, a porch, the pixels and the rest. VSYNC takes the last line of a frame. */
typedef struct raster {
    unsigned width, height, line_clocks, lines;
} raster;

enum { VIDEO_SYNC_CLOCKS = 6, VIDEO_ACTIVE_FROM = 8 };

/* About the smallest raster that leaves room for the side channel at 10 MHz. */
#define SMALL_RASTER ((raster){100, 2, 136, 5})
#define SLOW_LINK .pclk_hz = 10e6

typedef struct video {
    afe_link *link;
    raster raster;
    uint32_t inverted; /* the sync pins that are active low, at both ends */
    uint32_t forced;   /* inputs to invert at the camera only */
    uint64_t clocks;   /* samples sent */
    unsigned latency;  /* of both chips and the cable, by their own figures */

    uint64_t samples_seen, samples_wrong;

    /* These may be NULL. `on_line` is told whether a line's HSYNC and pixels arrived intact. */
    void (*on_clock)(struct video *v);
    void (*on_line)(struct video *v, uint64_t line, bool whole);
    void *context;

    unsigned pixels;
    bool line_is_whole;
} video;

/*
 * Brings the link up and clears the counts. The cable defaults to the first, and `v` must not move.
 */
void video_open(video *v, raster r, afe_link_setup setup);
void video_close(video *v);

void video_run(video *v, uint64_t clocks);
void video_run_frames(video *v, unsigned frames);

/* Runs a frame, and fails unless all of it arrives, on time. */
void assert_video_exact(video *v);

/* The findings of both chips and the link. They are valid until the next call. */
const afe_findings *video_findings(const video *v);

static inline uint64_t frame_clocks(const video *v)
{
    return (uint64_t)v->raster.line_clocks * v->raster.lines;
}

#endif
