/* A link whose chips have a user's register map, and the rule for the two ends' addresses. */
#include "support/video.h"

/* Made up for this test. The two data ports of the mailbox share an address, as in many chips. */
static const afe_isl34341_map map = {{
    [AFE_ISL34341_TXCN] = {0x85, 0xFF},
    [AFE_ISL34341_EQUALIZER] = {0x86, 0x78},
    [AFE_ISL34341_SLOW_SLEW] = {0x86, 0x80},
    [AFE_ISL34341_SIDE_CHANNEL] = {0x00, 0x40},
    [AFE_ISL34341_LINK_UP] = {0xFF, 0x10},
    [AFE_ISL34341_SEND_DATA] = {0x20, 0xFF},
    [AFE_ISL34341_RECEIVE_DATA] = {0x20, 0xFF},
    [AFE_ISL34341_SEND_COUNT] = {0x21, 0xFF},
    [AFE_ISL34341_RECEIVE_COUNT] = {0x22, 0xFF},
    [AFE_ISL34341_RECEIVE_LOST] = {0x23, 0x02},
}};

static uint8_t read_register(const afe_isl34341 *chip, uint8_t address)
{
    uint8_t byte = 0;

    assert_ok(afe_isl34341_read_register(chip, address, &byte));
    return byte;
}

TEST(the_model_takes_the_drivers_map)
{
    afe_param_value params[AFE_ISL34341_MAP_SIZE];
    const size_t param_count = afe_isl34341_map_params(&map, params);
    uint8_t bytes[3] = {0};
    size_t count = 0;
    video v;

    video_open(&v, SMALL_RASTER,
               (afe_link_setup){SLOW_LINK, .settings = {.txcn = 0x48, .equalizer = 5},
                                .parts = {.params = params, .param_count = param_count}});
    const afe_isl34341 *near = &v.link->deserializer.driver;
    const afe_model *chip = v.link->deserializer.chip;
    assert_memory_equal(near->map, &map, sizeof map);
    assert_int_equal(read_register(near, 0x85), 0x48);
    assert_int_equal(read_register(near, 0x86), 0x28);
    assert_int_equal(read_register(near, 0x00), 0x40);
    assert_int_equal(read_register(near, 0xFF), 0x10);

    /* Bits of no field only hold their value. 0x01 is the placeholder's TXCN. */
    assert_ok(afe_isl34341_write_register(near, 0x86, 0x9D));
    assert_ok(afe_isl34341_write_register(near, 0x01, 0xFF));
    assert_int_equal(read_register(near, 0x86), 0x9D);
    assert_int_equal(read_register(near, 0x01), 0xFF);
    assert_int_equal(afe_isl34341_serio_settings(chip).equalizer, 3);
    assert_int_equal(afe_isl34341_serio_settings(chip).txcn, 0x48);

    assert_ok(afe_isl34341_send(&v.link->serializer.driver, (uint8_t[]){7, 8, 9}, 3));
    video_run_frames(&v, 2);
    assert_ok(afe_isl34341_receive(near, bytes, sizeof bytes, &count));
    assert_memory_equal(bytes, ((uint8_t[]){7, 8, 9}), sizeof bytes);
    assert_no_findings(video_findings(&v));
    video_close(&v);
}

TEST(a_field_that_cannot_be_placed_is_named)
{
    static const afe_param_value cases[] = {
        {"map_equalizer", 0x1305}, /* a gap in the mask */
        {"map_equalizer", 0x1300}, /* no mask */
        {"map_equalizer", 0x120F}, /* bits of TXCN */
        {"map_send_data", 0x137F}, /* a port of seven bits */
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        afe_model *chip =
            afe_model_create(&afe_isl34341_part, &IDEAL_WITH({"map_txcn", 0x12FF}, cases[i]));
        assert_only_finding(&chip->findings, cases[i].name);
        afe_model_destroy(chip);
    }
}

/* "A serializer must be assigned a different address than its deserializer counterpart." */
TEST(the_two_ends_need_different_addresses)
{
    video v;

    /* The serializer always has I2CA0 high, so this puts both at 0x31. */
    video_open(&v, SMALL_RASTER, (afe_link_setup){SLOW_LINK, .straps = AFE_PIN(ISL_I2CA0)});
    video_run_frames(&v, 2);
    assert_only_finding(&v.link->serializer.chip->findings, "same-address");
    assert_only_finding(&v.link->deserializer.chip->findings, "same-address");
    video_close(&v);
}

RUN_TESTS(cmocka_unit_test(the_model_takes_the_drivers_map),
          cmocka_unit_test(a_field_that_cannot_be_placed_is_named),
          cmocka_unit_test(the_two_ends_need_different_addresses))
