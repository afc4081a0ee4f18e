#include "model/i2c/eeprom.h"
#include "support/video.h"

static void compose(uint8_t *bytes, uint64_t number, unsigned side)
{
    for (unsigned i = 0; i < 224; i++)
        bytes[i] = (uint8_t)((number * 224 + i) * (2 * side + 5) / 3);
}

/*
 * The display's controller. It has to work while the camera's does, so it is a list of jobs for the
 * I2C peripheral, with the placeholder addresses.
 */
typedef struct controller {
    uint64_t frame;
    unsigned job;
    uint8_t count, in[224], out[1 + 224];
    unsigned messages;
} controller;

static void run_controller(video *v)
{
    static const uint8_t count_at[] = {0x07};
    static const uint8_t data_at[] = {0x0C};
    static const uint8_t release[] = {0x07, 0};
    static const uint8_t send[] = {0x06, 224};
    controller *c = v->context;
    afe_i2c_master *i2c = &v->link->deserializer.peripheral;
    const uint64_t frame = v->clocks / frame_clocks(v);
    uint8_t expected[224];

    if (i2c->busy || (c->job == 5 && frame == c->frame))
        return;
    assert_true(c->job == 0 || i2c->result == AFE_I2C_DONE);
    if (c->job == 5) {
        c->frame = frame;
        c->job = 0;
    }
    if (c->job == 2 && c->frame > 0) {
        compose(expected, c->frame - 1, 0);
        assert_int_equal(c->count, 224);
        assert_memory_equal(c->in, expected, 224);
        c->messages++;
    }

    const afe_i2c_job jobs[] = {{0x30, count_at, 1, &c->count, 1, AFE_NS(1300)},
                                {0x30, data_at, 1, c->in, 224, AFE_NS(1300)},
                                {0x30, release, 2, NULL, 0, AFE_NS(1300)},
                                {0x30, c->out, 225, NULL, 0, AFE_NS(1300)},
                                {0x30, send, 2, NULL, 0, AFE_NS(1300)}};
    c->out[0] = 0x0B;
    compose(c->out + 1, c->frame, 1);
    afe_i2c_master_start(i2c, jobs[c->job++], v->link->time_ps);
}

static void check_full_traffic(raster r)
{
    enum { FRAMES = 4 };
    controller display = {0};
    uint8_t bytes[224];
    uint8_t expected[224];
    size_t count = 0;
    video v;

    video_open(&v, r, (afe_link_setup){.pclk_hz = 40e6, .length_m = 3, .parts.seed = r.width});
    v.context = &display;
    v.on_clock = run_controller;
    const uint64_t first_clock = v.clocks;
    for (uint64_t frame = 0; frame < FRAMES; frame++) {
        assert_ok(afe_isl34341_receive(&v.link->serializer.driver, bytes, 224, &count));
        assert_int_equal(count, frame > 0 ? 224 : 0);
        compose(expected, frame - 1, 1);
        assert_memory_equal(bytes, expected, count);

        compose(bytes, frame, 0);
        assert_ok(afe_isl34341_send(&v.link->serializer.driver, bytes, 224));
        assert_int_equal(v.clocks / frame_clocks(&v), frame);
        video_run(&v, frame_clocks(&v) - v.clocks % frame_clocks(&v));
    }
    assert_int_equal(display.messages, FRAMES - 1);
    assert_near(v.samples_seen, v.clocks - first_clock, 1);
    assert_int_equal(v.samples_wrong, 0);
    assert_no_findings(video_findings(&v));
    video_close(&v);
}

TEST(svga_at_70_frames_a_second_arrives_whole_with_224_bytes_each_way)
{
    check_full_traffic((raster){800, 600, 920, 621});
}

TEST(wsvga_at_60_frames_a_second_arrives_whole_with_224_bytes_each_way)
{
    check_full_traffic((raster){1024, 600, 1072, 622});
}

TEST(the_chip_refuses_a_225th_byte)
{
    static const uint8_t bytes[1 + 225] = {0x0B};
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK});
    const afe_link_end *end = &v.link->deserializer;
    assert_ok(afe_i2c_transfer(&end->bus, &(afe_i2c_message){0x30, bytes, 1 + 224, NULL, 0}));
    assert_no_findings(video_findings(&v));
    assert_int_equal(afe_i2c_transfer(&end->bus, &(afe_i2c_message){0x30, bytes, 2, NULL, 0}),
                     AFE_ERROR_NACK);
    assert_only_finding(video_findings(&v), "side-overflow");
    video_close(&v);
}

typedef struct fault {
    afe_cable *cable;
    const afe_model *sender;
    unsigned word; /* of the packet that has the message; 0 is its marker */
    uint32_t bits;
    bool has_message;
} fault;

static void corrupt(video *v)
{
    fault *f = v->context;
    const bool has_message = ((const isl_chip *)f->sender)->core.side.outbox_ready;

    /* The cable has a word of delay, so the marker arrives now. */
    if (f->has_message && !has_message && f->word-- == 0)
        f->cable->flip = f->bits;
    f->has_message |= has_message;
}

static void check_corruption(video *v, afe_link_end *from, afe_link_end *to, afe_cable *cable)
{
    static const uint8_t sent[] = {1, 2, 3, 4, 5, 6, 7};
    uint8_t received[224];
    size_t count = 0;

    cable->delay_bits = AFE_WORD_BITS;
    video_run_frames(v, 2);
    for (unsigned word = 0; word <= 78; word++) {
        fault f = {cable, from->chip, word, (word % 2 ? 1U : 3U) << word % 29, false};
        v->context = &f;
        v->on_clock = corrupt;
        assert_ok(afe_isl34341_send(&from->driver, sent, sizeof sent));
        video_run_frames(v, 3);
        v->on_clock = NULL;
        assert_int_equal(afe_isl34341_receive(&to->driver, received, 224, &count), AFE_ERROR_LOST);
        assert_ok(afe_isl34341_receive(&to->driver, received, 224, &count));
        assert_int_equal(count, 0);
    }
    assert_ok(afe_isl34341_send(&from->driver, sent, sizeof sent));
    video_run_frames(v, 2);
    assert_ok(afe_isl34341_receive(&to->driver, received, 224, &count));
    assert_int_equal(count, sizeof sent);
    assert_memory_equal(received, sent, sizeof sent);
}

TEST(a_message_damaged_in_any_word_is_reported_and_never_delivered)
{
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK});
    check_corruption(&v, &v.link->serializer, &v.link->deserializer, &v.link->forward);
    check_corruption(&v, &v.link->deserializer, &v.link->serializer, &v.link->back);
    video_close(&v);
}

TEST(a_message_that_finds_the_mailbox_full_is_reported)
{
    uint8_t bytes[2];
    size_t count = 0;
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK});
    const afe_isl34341 *receiver = &v.link->deserializer.driver;
    for (uint8_t number = 1; number <= 2; number++) {
        assert_ok(afe_isl34341_send(&v.link->serializer.driver, (uint8_t[]){number, 9}, 2));
        video_run_frames(&v, 2);
    }
    assert_int_equal(afe_isl34341_receive(receiver, bytes, 2, &count), AFE_ERROR_LOST);
    assert_int_equal(afe_isl34341_receive(receiver, bytes, 1, &count), AFE_ERROR_RANGE);
    assert_ok(afe_isl34341_receive(receiver, bytes, 2, &count));
    assert_memory_equal(bytes, ((uint8_t[]){1, 9}), 2);
    video_close(&v);
}

static uint8_t field_of(const afe_link_end *end, afe_isl34341_field field)
{
    uint8_t value = 0;

    assert_ok(afe_isl34341_get(&end->driver, field, &value));
    return value;
}

TEST(each_end_sees_the_status_of_the_other_while_the_cable_is_in)
{
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK});
    const afe_link_end *ends[] = {&v.link->serializer, &v.link->deserializer};
    for (unsigned round = 0; round < 3; round++) {
        const bool is_in = round != 1;
        v.link->forward.is_unplugged = v.link->back.is_unplugged = !is_in;
        video_run_frames(&v, 3);
        for (size_t i = 0; i < 2; i++) {
            assert_int_equal(field_of(ends[i], AFE_ISL34341_LINK_UP), is_in);
            assert_int_equal(field_of(ends[i], AFE_ISL34341_REMOTE_HEARD), is_in);
            assert_int_equal(field_of(ends[i], AFE_ISL34341_REMOTE_LINK_UP), is_in);
            assert_int_equal(afe_isl34341_wait_for_status(&ends[i]->driver, 1),
                             is_in ? AFE_OK : AFE_ERROR_TIMEOUT);
        }
    }
    video_close(&v);
}

static void check_far_side(video *v, afe_link_end *near, afe_link_end *far)
{
    const uint8_t page[] = {0x10, 0xDE, 0xAD, 0xBE, far->driver.straps};
    uint8_t read[4] = {0};
    const afe_i2c_message write_page = {AFE_EEPROM_ADDRESS, page, sizeof page, NULL, 0};
    const afe_i2c_message read_page = {AFE_EEPROM_ADDRESS, page, 1, read, sizeof read};

    assert_ok(
        afe_isl34341_set_remote(&near->driver, far->driver.straps, AFE_ISL34341_EQUALIZER, 11, 5));
    assert_int_equal(field_of(far, AFE_ISL34341_EQUALIZER), 11);
    assert_ok(afe_isl34341_set(&far->driver, AFE_ISL34341_TXCN, 0x5A));
    assert_ok(
        afe_isl34341_get_remote(&near->driver, far->driver.straps, AFE_ISL34341_TXCN, read, 5));
    assert_int_equal(read[0], 0x5A);

    assert_ok(afe_isl34341_remote_transfer(&near->driver, &write_page, 5));
    assert_int_equal(afe_isl34341_remote_transfer(&near->driver, &read_page, 5),
                     AFE_ERROR_NACK); /* still writing */
    video_run(v, 50000);
    assert_ok(afe_isl34341_remote_transfer(&near->driver, &read_page, 5));
    assert_memory_equal(read, page + 1, sizeof read);
    memset(read, 0, sizeof read);
    assert_ok(afe_i2c_transfer(&far->bus, &read_page));
    assert_memory_equal(read, page + 1, sizeof read);
}

TEST(a_controller_on_either_side_reaches_the_far_chip_and_an_eeprom_behind_it)
{
    for (unsigned hardware = 0; hardware < 2; hardware++) {
        video v;
        video_open(
            &v, SMALL_RASTER,
            (afe_link_setup){SLOW_LINK, .straps = AFE_PIN(ISL_MASTER), .hardware_i2c = hardware});
        check_far_side(&v, &v.link->serializer, &v.link->deserializer);
        check_far_side(&v, &v.link->deserializer, &v.link->serializer);
        assert_int_equal(v.samples_wrong, 0);
        assert_no_findings(video_findings(&v));
        video_close(&v);
    }
}

TEST(remote_failures_have_names)
{
    const afe_i2c_message probe = {.address = AFE_EEPROM_ADDRESS};
    video v;

    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK});
    afe_link_end *far = &v.link->serializer;
    const afe_isl34341 *near = &v.link->deserializer.driver;
    assert_int_equal(afe_isl34341_remote_transfer(near, &probe, 5), AFE_ERROR_NACK);
    far->host.level |= AFE_PIN(ISL_MASTER);
    assert_ok(afe_isl34341_remote_transfer(near, &probe, 5));
    assert_int_equal(afe_isl34341_remote_transfer(near, &(afe_i2c_message){.address = 0x51}, 5),
                     AFE_ERROR_NACK);

    /* One that is given up on does not swallow the next. */
    uint8_t bytes[224];
    assert_int_equal(afe_isl34341_remote_transfer(
                         near, &(afe_i2c_message){AFE_EEPROM_ADDRESS, NULL, 0, bytes, 224}, 2),
                     AFE_ERROR_TIMEOUT);
    assert_ok(afe_isl34341_remote_transfer(near, &probe, 50));

    far->host_pulls = AFE_PIN(AFE_SDA);
    assert_int_equal(afe_isl34341_remote_transfer(near, &probe, 50), AFE_ERROR_STUCK);
    far->host_pulls = 0;
    assert_ok(afe_isl34341_set(&far->driver, AFE_ISL34341_SIDE_CHANNEL, 0));
    assert_int_equal(afe_isl34341_remote_transfer(near, &probe, 2), AFE_ERROR_TIMEOUT);
    video_close(&v);
}

RUN_TESTS(
    cmocka_unit_test(svga_at_70_frames_a_second_arrives_whole_with_224_bytes_each_way),
    cmocka_unit_test(wsvga_at_60_frames_a_second_arrives_whole_with_224_bytes_each_way),
    cmocka_unit_test(the_chip_refuses_a_225th_byte),
    cmocka_unit_test(a_message_damaged_in_any_word_is_reported_and_never_delivered),
    cmocka_unit_test(a_message_that_finds_the_mailbox_full_is_reported),
    cmocka_unit_test(each_end_sees_the_status_of_the_other_while_the_cable_is_in),
    cmocka_unit_test(a_controller_on_either_side_reaches_the_far_chip_and_an_eeprom_behind_it),
    cmocka_unit_test(remote_failures_have_names))
