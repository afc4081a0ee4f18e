/*
 * Two ISL34341s and a cable, in virtual time. The clocks and the video run while either driver
 * waits, as they would beside a real controller.
 */
#ifndef AFEKIT_SIM_LINK_LINK_H
#define AFEKIT_SIM_LINK_LINK_H

#include "sim/link/end.h"
#include "sim/link/eye.h"

#define AFE_LINK_VIDEO_PINS ((uint64_t)ISL_SAMPLE << ISL_RGB0)

#define AFE_MAX_CABLE_M 1000.0

/* Samples are the pins from RGBA0 up. One is asked for, and one is given, for each pixel clock. */
typedef struct afe_video_port {
    uint32_t (*source)(void *context);
    void (*sink)(void *context, uint32_t sample);
    void *context;

    /*
     * Optional, and many times faster: the same for a burst of clocks. The source gives as many as
     * lie in active lines, up to `most`, and the sink then gets as many.
     */
    size_t (*burst_source)(void *context, uint32_t *samples, size_t most);
    void (*burst_sink)(void *context, const uint32_t *samples, size_t count);
} afe_video_port;

typedef struct afe_link_setup {
    const afe_cable_type *cable;
    double length_m;
    double pclk_hz;
    double reference_ppm; /* of the deserializer's oscillator against the serializer's */
    afe_serio_settings settings;
    bool tune; /* find the best settings, in place of those */
    afe_model_setup parts;
    uint64_t straps; /* more pins to tie high at both ends */
    bool hardware_i2c;
    bool by_edges; /* with no bursts */
    afe_video_port video;
    afe_probe_fn *probe; /* on the deserializer */
    void *probe_context;
} afe_link_setup;

typedef struct afe_link {
    afe_link_end serializer;   /* at address 0x31 */
    afe_link_end deserializer; /* at 0x30 */
    afe_cable forward;
    afe_cable back;
    afe_channel_setup channel;
    afe_eye eye; /* at the settings that bring-up programs */
    afe_video_port video;
    int64_t time_ps;
    bool pclk_out;
    afe_findings findings; /* the link's own */
} afe_link;

/* Both ends are unpowered. */
afe_link *afe_link_open(const afe_link_setup *setup, afe_error *error);
void afe_link_close(afe_link *link);

/* Through the drivers: powers both ends, programs them and waits for the link. One that stays down
 * is a finding. */
bool afe_link_bring_up(afe_link *link, afe_error *error);

/* burst.c: carries clocks at once up to this time, if the serializer is about to latch. */
bool afe_link_try_burst(afe_link *link, int64_t until_ps);

void afe_link_run_until(afe_link *link, int64_t time_ps);

/* Adds those of both chips and of the link. */
void afe_link_findings(const afe_link *link, afe_findings *findings);

#endif
