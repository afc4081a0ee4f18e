/* The driver against a bare register file, with a map that is not the model's. */
#include "support/test.h"

#include <afekit/isl34341.h>
#include <stdio.h>

typedef struct board {
    afe_i2c_bus bus;
    afe_isl34341 chip;
    uint8_t registers[256];
    uint8_t address;
    afe_status answer;
    size_t transfers, longest;
    uint64_t now_ns, status_from_ns;
    char pins[256]; /* each change, with its time in microseconds */
} board;

static const afe_isl34341_map map = {{
    [AFE_ISL34341_TXCN] = {0x85, 0xFF},
    [AFE_ISL34341_EQUALIZER] = {0x42, 0x3C},
    [AFE_ISL34341_SEND_DATA] = {0x10, 0xFF},
    [AFE_ISL34341_SEND_COUNT] = {0x11, 0xFF},
    [AFE_ISL34341_REMOTE_ADDRESS] = {0x20, 0xFF},
    [AFE_ISL34341_REMOTE_DATA] = {0x21, 0xFF},
    [AFE_ISL34341_REMOTE_READ_COUNT] = {0x22, 0xFF},
    [AFE_ISL34341_REMOTE_RESULT] = {0x23, 0xC0},
}};

static afe_status transfer(void *context, const afe_i2c_message *message)
{
    board *b = context;

    b->transfers++;
    b->address = message->address;
    b->longest = message->write_count > b->longest ? message->write_count : b->longest;
    if (b->answer == AFE_OK && message->write_count > 1)
        b->registers[message->write[0]] = message->write[1];
    if (b->answer == AFE_OK && message->read_count > 0)
        message->read[0] = b->registers[message->write[0]];
    return b->answer;
}

static void delay_ns(void *context, uint16_t duration_ns)
{
    ((board *)context)->now_ns += duration_ns;
}

static int set_pin(void *context, afe_isl34341_pin pin, bool high)
{
    static const char *const names[] = {"3V3", "1V8", "CLOCK", "RSTB"};
    board *b = context;
    const size_t used = strlen(b->pins);

    snprintf(b->pins + used, sizeof b->pins - used, "%u:%s%c ", (unsigned)(b->now_ns / 1000),
             names[pin], high ? '+' : '-');
    return 0;
}

static int get_status(void *context, bool *high)
{
    const board *b = context;

    *high = b->now_ns >= b->status_from_ns;
    return 0;
}

static const afe_isl34341 *fit(board *b)
{
    *b = (board){
        .bus = {.context = b, .delay_ns = delay_ns, .transfer = transfer},
        .chip = {.bus = &b->bus, .map = &map, .set_pin = set_pin, .get_status = get_status}};
    return &b->chip;
}

TEST(supplies_come_up_in_order_and_10_ms_before_the_clock)
{
    board b;

    assert_ok(afe_isl34341_power_up(fit(&b)));
    assert_string_equal(b.pins,
                        "0:RSTB- 0:CLOCK- 0:3V3+ 1000:1V8+ 11000:CLOCK+ 11000:RSTB- 11010:RSTB+ ");
    assert_int_equal(b.now_ns, 11110000);
    assert_ok(afe_isl34341_power_down(fit(&b)));
    assert_string_equal(b.pins, "0:RSTB- 0:CLOCK- 0:1V8- 1000:3V3- ");

    fit(&b);
    b.answer = AFE_ERROR_NACK;
    assert_int_equal(afe_isl34341_power_up(&b.chip), AFE_ERROR_NACK);
    b.chip.set_pin = NULL;
    assert_int_equal(afe_isl34341_reset(&b.chip), AFE_ERROR_UNSUPPORTED);
}

TEST(the_straps_give_the_address)
{
    board b;

    assert_ok(afe_isl34341_write_register(fit(&b), 1, 2));
    assert_int_equal(b.address << 1, 0x60);
    b.chip.straps = 15;
    assert_ok(afe_isl34341_write_register(&b.chip, 1, 2));
    assert_int_equal(b.address << 1, 0x7E);
    b.chip.straps = 16;
    assert_int_equal(afe_isl34341_write_register(&b.chip, 1, 2), AFE_ERROR_ARGUMENT);
}

TEST(a_field_goes_where_the_map_says_and_leaves_its_neighbours)
{
    board b;
    uint8_t value = 0;

    fit(&b);
    b.registers[0x42] = 0xFF;
    assert_ok(afe_isl34341_set(&b.chip, AFE_ISL34341_EQUALIZER, 9));
    assert_int_equal(b.registers[0x42], 0xE7);
    assert_ok(afe_isl34341_get(&b.chip, AFE_ISL34341_EQUALIZER, &value));
    assert_int_equal(value, 9);
    assert_int_equal(afe_isl34341_set(&b.chip, AFE_ISL34341_EQUALIZER, 16), AFE_ERROR_RANGE);
    assert_ok(afe_isl34341_set(&b.chip, AFE_ISL34341_TXCN, 0xF0));
    assert_int_equal(b.registers[0x85], 0xF0);
}

TEST(nothing_outside_the_map_reaches_the_bus)
{
    board b;
    uint8_t byte = 0;
    size_t count = 0;

    assert_int_equal(afe_isl34341_set(fit(&b), AFE_ISL34341_RANDOMIZER, 1), AFE_ERROR_UNSUPPORTED);
    b.chip.map = NULL;
    assert_int_equal(afe_isl34341_set(&b.chip, AFE_ISL34341_TXCN, 1), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(afe_isl34341_send(&b.chip, &byte, 1), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(afe_isl34341_receive(&b.chip, &byte, 1, &count), AFE_ERROR_UNSUPPORTED);
    assert_int_equal(afe_isl34341_get_remote(&b.chip, 1, AFE_ISL34341_TXCN, &byte, 1),
                     AFE_ERROR_UNSUPPORTED);
    assert_int_equal(b.transfers, 0);
}

TEST(a_message_has_224_bytes_at_most_and_goes_in_short_transfers)
{
    static const uint8_t bytes[225];
    board b;

    assert_int_equal(afe_isl34341_send(fit(&b), bytes, 225), AFE_ERROR_RANGE);
    assert_int_equal(
        afe_isl34341_remote_transfer(&b.chip, &(afe_i2c_message){0x50, bytes, 225, NULL, 0}, 1),
        AFE_ERROR_RANGE);
    assert_int_equal(b.transfers, 0);
    assert_ok(afe_isl34341_send(&b.chip, bytes, 224));
    assert_int_equal(b.longest, 32);
    assert_int_equal(afe_isl34341_send(&b.chip, bytes, 1), AFE_ERROR_BUSY);
}

TEST(waits_are_bounded)
{
    static const afe_status by_result[] = {AFE_ERROR_TIMEOUT, AFE_OK, AFE_ERROR_NACK,
                                           AFE_ERROR_STUCK};
    board b;

    fit(&b);
    b.status_from_ns = 3000000;
    assert_int_equal(afe_isl34341_wait_for_status(&b.chip, 2), AFE_ERROR_TIMEOUT);
    assert_int_equal(b.now_ns, 2000000);
    assert_ok(afe_isl34341_wait_for_status(&b.chip, 2));
    assert_int_equal(b.now_ns, 3000000);

    for (unsigned result = 0; result < 4; result++) {
        fit(&b);
        b.registers[0x23] = (uint8_t)(result << 6);
        assert_int_equal(
            afe_isl34341_remote_transfer(&b.chip, &(afe_i2c_message){.address = 0x50}, 40),
            by_result[result]);
        assert_int_equal(b.now_ns, result == 0 ? 40000000 : 0);
    }
}

RUN_TESTS(cmocka_unit_test(supplies_come_up_in_order_and_10_ms_before_the_clock),
          cmocka_unit_test(the_straps_give_the_address),
          cmocka_unit_test(a_field_goes_where_the_map_says_and_leaves_its_neighbours),
          cmocka_unit_test(nothing_outside_the_map_reaches_the_bus),
          cmocka_unit_test(a_message_has_224_bytes_at_most_and_goes_in_short_transfers),
          cmocka_unit_test(waits_are_bounded))
