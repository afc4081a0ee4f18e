/*
 * Two ISL34341s and a cable, in virtual time. The clocks and the video run while either driver
 * waits, as they would beside a real controller.
 */
#ifndef AFEKIT_SIM_LINK_LINK_H
#define AFEKIT_SIM_LINK_LINK_H

#include "sim/link/end.h"
#include "sim/link/eye.h"

#define AFE_MAX_CABLE_M 1000.0

/*
 * The video's source and sink, each called once per pixel clock. A sample is the pins from RGBA0
 * up.
 */
typedef struct afe_video_port {
    uint32_t (*source)(void *context);
    void (*sink)(void *context, uint32_t sample);
    void *context;

    /*
     * Optional, and many times faster: the same for a burst of clocks. The source returns how many
     * samples it gave, which must all lie in active lines. The sink then gets as many.
     */
    size_t (*burst_source)(void *context, uint32_t *samples, size_t capacity);
    void (*burst_sink)(void *context, const uint32_t *samples, size_t count);
} afe_video_port;

typedef struct afe_link_setup {
    const afe_cable_type *cable;
    double length_m;
    double pclk_hz;
    double reference_ppm; /* of the deserializer's oscillator against the serializer's */
    afe_serio_settings settings;
    bool tune; /* search for the best settings, and ignore `settings` */
    afe_model_setup parts;
    uint64_t straps; /* more pins to tie high at both ends */
    bool hardware_i2c;
    bool by_edges; /* simulate every clock edge, and use no bursts */
    afe_video_port video;
    afe_probe_fn *probe; /* on the deserializer */
    void *probe_context;
} afe_link_setup;

typedef struct afe_link {
    afe_link_end serializer;   /* at address 0x31 */
    afe_link_end deserializer; /* at 0x30 */
    afe_cable forward;
    afe_cable back;
    afe_channel_setup channel; /* from the serializer */
    afe_eye eye;               /* at the settings that bring-up programs */
    afe_eye weakest_eye;       /* the same, from a serializer with the least amplitude allowed */
    afe_video_port video;
    int64_t time_ps;
    bool pclk_out;
    afe_findings findings; /* without those of the two chips */
} afe_link;

/* Both ends start unpowered. */
afe_link *afe_link_open(const afe_link_setup *setup, afe_error *error);
void afe_link_close(afe_link *link);

/*
 * Powers both ends through their drivers, programs them, and waits for the link. If it stays down,
 * that is a finding and not a failure.
 */
bool afe_link_bring_up(afe_link *link, afe_error *error);

/*
 * Runs a burst of clocks that ends by `until_ps`, or returns false if none is possible. Call it
 * just before the serializer's latching edge.
 */
bool afe_link_try_burst(afe_link *link, int64_t until_ps);

void afe_link_run_until(afe_link *link, int64_t time_ps);

/* Adds the findings of both chips and of the link. */
void afe_link_findings(const afe_link *link, afe_findings *findings);

#endif
