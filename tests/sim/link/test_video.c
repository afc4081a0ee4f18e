/* A pair of chips: what arrives, when, and what stops it. */
#include "support/video.h"

static bool status_of(const afe_link_end *end)
{
    return (end->chip->outputs.level & AFE_PIN(ISL_STATUS)) != 0;
}

static void set(const afe_link_end *end, afe_isl34341_field field, uint8_t value)
{
    assert_ok(afe_isl34341_set(&end->driver, field, value));
}

TEST(every_polarity_and_rate_arrives_whole)
{
    static const double rates_hz[] = {6e6, 17.3e6, 40e6};

    for (unsigned i = 0; i < 12; i++) {
        const uint64_t straps =
            (i & 1 ? AFE_PIN(ISL_HSYNCPOL) : 0) | (i & 2 ? AFE_PIN(ISL_VSYNCPOL) : 0);
        video v;
        video_open(&v, (raster){200, 3, 260, 6},
                   (afe_link_setup){.pclk_hz = rates_hz[i / 4],
                                    .length_m = i / 2.0,
                                    .straps = straps,
                                    .parts.seed = i});
        assert_video_exact(&v);
        assert_no_findings(video_findings(&v));
        video_close(&v);
    }
}

TEST(each_end_has_its_own_sync_polarity)
{
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK});
    v.link->deserializer.host.level |= AFE_PIN(ISL_VSYNCPOL);
    v.inverted = v.forced = ISL_V; /* so the camera's stays as it was */
    assert_video_exact(&v);
    video_close(&v);
}

TEST(latencies_are_typical_or_within_the_datasheet)
{
    unsigned seen_tx = 0;
    unsigned seen_rx = 0;
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK, .parts = IDEAL});
    assert_int_equal(v.latency, 7 + 9);
    assert_video_exact(&v);
    video_close(&v);

    for (uint64_t seed = 0; seed < 200; seed++) {
        isl_chip *chip =
            (isl_chip *)afe_model_create(&afe_isl34341_part, &(afe_model_setup){.seed = seed});
        seen_tx |= 1U << chip->tx_latency;
        seen_rx |= 1U << chip->rx_latency;
        afe_model_destroy(&chip->model);
    }
    assert_int_equal(seen_tx, 0x7F0);  /* 4 to 10 */
    assert_int_equal(seen_rx, 0x7FF0); /* 4 to 14 */
}

typedef struct clock_watch {
    statistics periods;
    double shortest, longest, earliest_data_ps, latest_data_ps;
} clock_watch;

/* Goes from event to event, so that it sees each edge at its own time. */
static clock_watch watch_clock(video *v)
{
    const afe_model *chip = v->link->deserializer.chip;
    const double period_ps = (double)v->link->serializer.clock_period_ps;
    clock_watch watch = {
        .shortest = HUGE_VAL, .earliest_data_ps = HUGE_VAL, .latest_data_ps = -HUGE_VAL};
    int64_t fell_ps = 0;

    while (watch.periods.count < 20000) {
        const uint64_t before = chip->outputs.level;
        afe_link_run_until(v->link,
                           afe_earlier(chip->next_event_ps, v->link->serializer.clock_due_ps));
        const double since_ps = (double)(v->link->time_ps - fell_ps);
        if (fell_ps && (before ^ chip->outputs.level) >> ISL_RGB0) {
            watch.earliest_data_ps = fmin(watch.earliest_data_ps, remainder(since_ps, period_ps));
            watch.latest_data_ps = fmax(watch.latest_data_ps, remainder(since_ps, period_ps));
        }
        if (!(before & ~chip->outputs.level & AFE_PIN(ISL_PCLK_OUT)))
            continue;
        if (fell_ps) {
            add_value(&watch.periods, since_ps / period_ps);
            watch.shortest = fmin(watch.shortest, since_ps / period_ps);
            watch.longest = fmax(watch.longest, since_ps / period_ps);
        }
        fell_ps = v->link->time_ps;
    }
    return watch;
}

TEST(the_recovered_clock_jitters_and_spreads_as_specified)
{
    video v;

    video_open(&v, (raster){200, 3, 260, 6}, (afe_link_setup){.pclk_hz = 40e6, .parts.seed = 1});
    const clock_watch plain = watch_clock(&v);
    assert_near(mean_of(&plain.periods), 1, 1e-5);
    assert_near(deviation_of(&plain.periods), 0.005, 0.0003);
    assert_true(plain.earliest_data_ps >= -4700 && plain.latest_data_ps <= 5500);

    set(&v.link->deserializer, AFE_ISL34341_SLOW_SLEW, 1);
    const clock_watch slow = watch_clock(&v);
    assert_near(slow.latest_data_ps - plain.latest_data_ps, (4000 - 1000) / 2.0, 500);
    assert_true(slow.latest_data_ps <= 5500);

    set(&v.link->deserializer, AFE_ISL34341_RANDOMIZER, 1);
    const clock_watch spread = watch_clock(&v);
    assert_near(spread.shortest, 0.8, 0.015);
    assert_near(spread.longest, 1.2, 0.015);
    assert_video_exact(&v);
    video_close(&v);
}

TEST(either_end_can_use_the_other_clock_edge)
{
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK});
    set(&v.link->deserializer, AFE_ISL34341_PCLK_POLARITY, 1);
    assert_video_exact(&v);
    set(&v.link->serializer, AFE_ISL34341_PCLK_POLARITY, 1);
    video_run_frames(&v, 2);
    assert_video_exact(&v);
    video_close(&v);
}

TEST(power_down_and_reset_stop_the_video_and_it_comes_back)
{
    uint8_t txcn = 0;
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK, .settings.txcn = 0x21});
    const afe_link_end *near = &v.link->serializer;
    const afe_link_end *far = &v.link->deserializer;
    for (unsigned i = 0; i < 2; i++) {
        const afe_isl34341_field field =
            i ? AFE_ISL34341_RX_POWER_DOWN : AFE_ISL34341_TX_POWER_DOWN;
        set(i ? far : near, field, 1);
        assert_int_equal(afe_isl34341_wait_for_status(&far->driver, 1), AFE_ERROR_TIMEOUT);
        set(i ? far : near, field, 0);
        video_run_frames(&v, 1);
        assert_video_exact(&v);
    }

    assert_ok(afe_isl34341_power_down(&far->driver));
    assert_int_equal(far->chip->outputs.driven, 0);
    assert_int_equal(afe_isl34341_get(&far->driver, AFE_ISL34341_TXCN, &txcn), AFE_ERROR_NACK);
    assert_ok(afe_isl34341_power_up(&far->driver));
    assert_ok(afe_isl34341_get(&far->driver, AFE_ISL34341_TXCN, &txcn));
    assert_int_equal(txcn, 0);
    assert_video_exact(&v);
    assert_no_findings(video_findings(&v));
    video_close(&v);
}

TEST(the_pll_locks_in_100_us)
{
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK});
    afe_link_end *far = &v.link->deserializer;
    set(&v.link->serializer, AFE_ISL34341_SIDE_CHANNEL, 0);
    far->driver.set_pin(far, AFE_ISL34341_RSTB, false);
    far->driver.set_pin(far, AFE_ISL34341_RSTB, true);
    video_run(&v, 999);
    assert_false(status_of(far));
    video_run(&v, 1 + v.raster.width + 2);
    assert_true(status_of(far));
    video_close(&v);
}

TEST(a_reference_clock_that_stops_calls_for_a_reset)
{
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK});
    afe_link_end *far = &v.link->deserializer;
    far->driver.set_pin(far, AFE_ISL34341_CLOCK, false);
    video_run(&v, 10);
    far->driver.set_pin(far, AFE_ISL34341_CLOCK, true);
    assert_int_equal(afe_isl34341_wait_for_status(&far->driver, 1), AFE_ERROR_TIMEOUT);
    assert_only_finding(video_findings(&v), "fIN");
    assert_ok(afe_isl34341_reset(&far->driver));
    video_run_frames(&v, 1);
    assert_video_exact(&v);
    video_close(&v);
}

TEST(the_reference_may_be_1500_ppm_off_and_typically_5000)
{
    static const double offsets_ppm[] = {1480, -1480, 1520, -4950, 5050, -5050};

    for (size_t i = 0; i < COUNT(offsets_ppm); i++) {
        video v;
        video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK, .reference_ppm = offsets_ppm[i]});
        const afe_finding *finding = find_rule(video_findings(&v), "refclk-offset");
        assert_int_equal(finding != NULL, i >= 2);
        if (finding) {
            assert_int_equal(finding->severity, i < 4 ? AFE_SEVERITY_WARNING : AFE_SEVERITY_ERROR);
            assert_near(finding->measured, fabs(offsets_ppm[i]), 10);
        }
        if (i < 4)
            assert_video_exact(&v);
        else
            assert_non_null(find_rule(video_findings(&v), "link-down"));
        video_close(&v);
    }
}

TEST(too_little_blanking_is_a_finding)
{
    static const struct {
        raster raster;
        const char *rule;
        double measured;
    } cases[] = {
        {{100, 2, 136, 3}, "side-blanking", 1},
        {{100, 2, 110, 5}, "side-blanking", 102},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        video v;
        video_open(&v, cases[i].raster, (afe_link_setup){SLOW_LINK});
        video_run_frames(&v, 2);
        assert_near(assert_only_finding(video_findings(&v), cases[i].rule)->measured,
                    cases[i].measured, 0);

        set(&v.link->serializer, AFE_ISL34341_SIDE_CHANNEL, 0);
        const uint64_t count = find_rule(video_findings(&v), cases[i].rule)->count;
        assert_video_exact(&v);
        assert_int_equal(find_rule(video_findings(&v), cases[i].rule)->count, count);
        video_close(&v);
    }
    for (unsigned least = 36; least <= 37; least++) {
        video v;
        video_open(&v, SMALL_RASTER,
                   (afe_link_setup){SLOW_LINK, .parts = IDEAL_WITH({"min_blanking", least})});
        assert_int_equal(find_rule(video_findings(&v), "blanking") != NULL, least == 37);
        video_close(&v);
    }
}

TEST(a_sync_that_moves_among_the_pixels_is_a_finding)
{
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK});
    video_run(&v, frame_clocks(&v) - v.clocks % frame_clocks(&v) + 50);
    v.forced = ISL_V;
    video_run(&v, 20);
    assert_only_finding(video_findings(&v), "sync-in-video");
    video_close(&v);
}

RUN_TESTS(cmocka_unit_test(every_polarity_and_rate_arrives_whole),
          cmocka_unit_test(each_end_has_its_own_sync_polarity),
          cmocka_unit_test(latencies_are_typical_or_within_the_datasheet),
          cmocka_unit_test(the_recovered_clock_jitters_and_spreads_as_specified),
          cmocka_unit_test(either_end_can_use_the_other_clock_edge),
          cmocka_unit_test(power_down_and_reset_stop_the_video_and_it_comes_back),
          cmocka_unit_test(the_pll_locks_in_100_us),
          cmocka_unit_test(a_reference_clock_that_stops_calls_for_a_reset),
          cmocka_unit_test(the_reference_may_be_1500_ppm_off_and_typically_5000),
          cmocka_unit_test(too_little_blanking_is_a_finding),
          cmocka_unit_test(a_sync_that_moves_among_the_pixels_is_a_finding))
