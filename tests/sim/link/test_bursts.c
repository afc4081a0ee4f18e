/* A link carries the same bytes in bursts as edge by edge, damage and all. */
#include "sim/link/transport.h"
#include "support/test.h"

enum { BYTES = 40000, FRAMES = 3 };

typedef struct outcome {
    uint8_t received[FRAMES][BYTES];
    uint64_t clocks, flipped_bits, bits_wrong, sources;
    int64_t time_ps;
} outcome;

static uint32_t (*real_source)(void *context);
static uint64_t sources;

static uint32_t counting_source(void *context)
{
    sources++;
    return real_source(context);
}

static void carry(outcome *o, afe_link_setup setup, double error_rate)
{
    static uint8_t sent[BYTES];
    afe_transport transport;
    afe_error error;

    for (uint32_t i = 0; i < BYTES; i++)
        sent[i] = (uint8_t)afe_random_bits(afe_stream_for(1, "bytes"), i);
    require(afe_transport_open(&transport, setup, &error), "%s", error.text);
    afe_cable_set_error_rate(&transport.link->forward, error_rate);
    real_source = transport.link->video.source;
    transport.link->video.source = counting_source;
    sources = 0;
    for (size_t frame = 0; frame < FRAMES; frame++) {
        transport.link->forward.delay_bits += frame == 2 && error_rate > 0; /* a slip */
        afe_transport_carry(&transport, sent, o->received[frame], BYTES - 1000 * frame);
    }
    o->clocks = transport.clocks;
    o->flipped_bits = transport.link->forward.flipped_bits;
    o->bits_wrong = transport.bits_wrong;
    o->time_ps = transport.link->time_ps;
    o->sources = sources;
    afe_transport_close(&transport);
}

TEST(bursts_change_nothing)
{
    static const double error_rates[] = {0, 1e-5, 1e-3, 2e-2};
    static outcome by_edges;
    static outcome in_bursts;

    for (size_t i = 0; i < 3 * COUNT(error_rates); i++) {
        const double error_rate = error_rates[i % COUNT(error_rates)];
        afe_link_setup setup = {afe_cable_types,
                                .length_m = 0.5 + 0.3 * (double)i,
                                .pclk_hz = i < 6 ? 8e6 : 13e6,
                                .reference_ppm = 300 * (double)(i % 3) - 300,
                                .settings = {0x88, 4},
                                .parts.seed = i};

        carry(&in_bursts, setup, error_rate);
        setup.by_edges = true;
        carry(&by_edges, setup, error_rate);
        assert_memory_equal(in_bursts.received, by_edges.received, sizeof by_edges.received);
        assert_int_equal(in_bursts.clocks, by_edges.clocks);
        assert_int_equal(in_bursts.time_ps, by_edges.time_ps);
        assert_int_equal(in_bursts.flipped_bits, by_edges.flipped_bits);
        assert_int_equal(by_edges.bits_wrong > 0, error_rate > 0);
        assert_true(in_bursts.sources < by_edges.sources / 5);
    }
}

RUN_TESTS(cmocka_unit_test(bursts_change_nothing))
