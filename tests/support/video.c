#include "support/video.h"

/* The display starts a line this far into HSYNC, since a slip can move the video by a clock. */
enum { LINE_SLACK = 3 };

static uint32_t sample_at(const raster *r, uint64_t clock)
{
    const uint64_t x = clock % r->line_clocks;
    const uint64_t y = clock / r->line_clocks % r->lines;
    const uint32_t syncs = (x < VIDEO_SYNC_CLOCKS ? ISL_H : 0) | (y == r->lines - 1 ? ISL_V : 0);

    if (y >= r->height || x - VIDEO_ACTIVE_FROM >= r->width)
        return syncs;
    return syncs | ISL_DE | (uint32_t)(clock * 0x9E3779B97F4A7C15U >> 40);
}

static uint32_t source(void *context)
{
    video *v = context;

    if (v->on_clock)
        v->on_clock(v);
    return sample_at(&v->raster, v->clocks++) ^ v->inverted ^ v->forced;
}

static void follow_line(video *v, uint64_t clock, uint32_t sample)
{
    const raster *r = &v->raster;
    const uint64_t line = (clock - LINE_SLACK) / r->line_clocks;

    if (clock % r->line_clocks == LINE_SLACK) {
        const unsigned due = (line - 1) % r->lines < r->height ? r->width : 0;
        if (v->on_line)
            v->on_line(v, line - 1, v->line_is_whole && v->pixels == due);
        v->line_is_whole = sample == sample_at(r, clock);
        v->pixels = 0;
    }
    if (sample & ISL_DE)
        v->line_is_whole &=
            sample == sample_at(r, line * r->line_clocks + VIDEO_ACTIVE_FROM + v->pixels++);
}

static void sink(void *context, uint32_t sample)
{
    video *v = context;
    /* The camera has just put out the sample for the next edge. */
    const uint64_t clock = v->clocks - 1 - v->latency;

    v->samples_seen++;
    v->samples_wrong += (sample ^ v->inverted) != sample_at(&v->raster, clock);
    follow_line(v, clock, sample ^ v->inverted);
}

void video_open(video *v, raster r, afe_link_setup setup)
{
    afe_error error;

    setup.cable = setup.cable ? setup.cable : &afe_cable_types[0];
    setup.video = (afe_video_port){source, sink, .context = v};
    *v = (video){.raster = r,
                 .inverted = (uint32_t)((setup.straps & AFE_PIN(ISL_HSYNCPOL) ? ISL_H : 0) |
                                        (setup.straps & AFE_PIN(ISL_VSYNCPOL) ? ISL_V : 0)),
                 .link = afe_link_open(&setup, &error)};
    require(v->link, "%s", error.text);
    v->latency = ((const isl_chip *)v->link->serializer.chip)->tx_latency +
                 ((const isl_chip *)v->link->deserializer.chip)->rx_latency +
                 (v->link->forward.delay_bits + AFE_WORD_BITS - 1) / AFE_WORD_BITS;
    require(afe_link_bring_up(v->link, &error), "%s", error.text);
    video_run(v, 2 * (uint64_t)r.line_clocks);
    v->samples_seen = v->samples_wrong = 0;
}

void video_close(video *v)
{
    afe_link_close(v->link);
}

void video_run(video *v, uint64_t clocks)
{
    afe_link_run_until(v->link,
                       v->link->time_ps + (int64_t)clocks * v->link->serializer.clock_period_ps);
}

void video_run_frames(video *v, unsigned frames)
{
    video_run(v, frames * frame_clocks(v));
}

void assert_video_exact(video *v)
{
    v->samples_seen = v->samples_wrong = 0;
    video_run_frames(v, 1);
    assert_in_range(v->samples_seen, frame_clocks(v) - 1, frame_clocks(v) + 1);
    assert_int_equal(v->samples_wrong, 0);
}

const afe_findings *video_findings(const video *v)
{
    static afe_findings findings;

    findings.count = 0;
    afe_link_findings(v->link, &findings);
    return &findings;
}
