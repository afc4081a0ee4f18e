/* Faults on the cable at every clock of a frame, the side channel's lines included. */
#include "support/video.h"

typedef enum fault { FLIP, SLIP, PULL } fault;

typedef struct trial {
    fault fault;
    unsigned detail;
    uint64_t interval; /* one clock more than whole frames, so that each strikes further on */
    uint64_t strikes;
    uint64_t struck, mended; /* clocks of the video */
    uint64_t lines_seen, lines_damaged;
} trial;

static void strike(video *v)
{
    trial *t = v->context;
    afe_cable *cable = &v->link->forward;
    const uint64_t arriving =
        v->clocks - v->latency + ((isl_chip *)v->link->deserializer.chip)->rx_latency;

    if (arriving % t->interval == 0) {
        t->struck = t->mended = arriving;
        t->strikes++;
        if (t->fault == FLIP)
            cable->flip = 1U << t->detail;
        if (t->fault == SLIP) /* out and back through all thirty alignments */
            cable->delay_bits +=
                (t->strikes + 59) / 30 % 2 ? (t->detail ? ~0U : 1) : (t->detail ? 1 : ~0U);
        if (t->fault == PULL)
            t->mended += t->detail;
    }
    cable->is_unplugged = v->link->back.is_unplugged = arriving < t->mended;
}

static void judge(video *v, uint64_t line, bool whole)
{
    trial *t = v->context;
    const unsigned length = v->raster.line_clocks;

    t->lines_seen++;
    t->lines_damaged += !whole;
    require(whole ||
                (line >= (t->struck - VIDEO_SYNC_CLOCKS) / length && line <= t->mended / length),
            "fault %d (%u) at clock %u of line %u reaches %d lines on", t->fault, t->detail,
            (unsigned)(t->struck % length), (unsigned)(t->struck / length % v->raster.lines),
            (int)(line - t->struck / length));
}

static void sweep(video *v, fault f, unsigned detail)
{
    trial t = {.fault = f, .detail = detail, .interval = (f == PULL ? 2 : 1) * frame_clocks(v) + 1};

    v->context = &t;
    v->on_clock = strike;
    v->on_line = judge;
    video_run(v, t.interval * frame_clocks(v));
    assert_int_equal(t.strikes, frame_clocks(v));
    assert_int_equal(t.lines_seen, t.interval * v->raster.lines);
    assert_in_range(t.lines_damaged, 150, t.lines_seen); /* most of the 200 hits on a pixel show */

    v->on_clock = NULL;
    v->on_line = NULL;
    v->link->forward.is_unplugged = v->link->back.is_unplugged = false;
    video_run_frames(v, 1);
}

TEST(a_flipped_bit_harms_one_line)
{
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK, .length_m = 3});
    for (unsigned bit = 0; bit < 30; bit++)
        sweep(&v, FLIP, bit);
    assert_video_exact(&v);
    video_close(&v);
}

TEST(a_slipped_bit_harms_one_line)
{
    for (unsigned backward = 0; backward < 2; backward++) {
        video v;
        video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK, .length_m = 25});
        sweep(&v, SLIP, backward);
        video_close(&v);
    }
}

TEST(the_picture_is_whole_from_the_line_after_the_cable_returns)
{
    static const unsigned clocks_out[] = {1, 3, 5, 60, 500};
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK, .length_m = 3});
    for (size_t i = 0; i < COUNT(clocks_out); i++)
        sweep(&v, PULL, clocks_out[i]);
    assert_video_exact(&v);
    video_close(&v);
}

TEST(errors_come_at_the_rate_asked_for)
{
    afe_cable cable;
    uint64_t wrong = 0;

    afe_cable_init(&cable, 0, afe_stream_for(1, "errors"));
    afe_cable_set_error_rate(&cable, 1e-3);
    for (unsigned i = 0; i < 1000000; i++)
        wrong += (unsigned)__builtin_popcount(afe_cable_carry(&cable, 0x15555555) ^ 0x15555555);
    assert_near(wrong, 30000, 4 * sqrt(30000));
}

RUN_TESTS(cmocka_unit_test(a_flipped_bit_harms_one_line),
          cmocka_unit_test(a_slipped_bit_harms_one_line),
          cmocka_unit_test(the_picture_is_whole_from_the_line_after_the_cable_returns),
          cmocka_unit_test(errors_come_at_the_rate_asked_for))
