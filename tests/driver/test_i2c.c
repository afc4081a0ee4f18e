/* The bit-banged master against lines that misbehave. cli.link checks its traffic with sigrok. */
#include "support/test.h"

#include <afekit/i2c.h>

typedef struct lines {
    bool scl, sda; /* as the master leaves them */
    unsigned clocks;
    uint64_t now_ns;
    unsigned calls;

    unsigned acknowledged;  /* bytes, from the first */
    unsigned stuck_clocks;  /* SDA is held low until there have been so many */
    unsigned stretch_clock; /* this one is held low... */
    uint64_t stretch_ns;    /* ...for so long */
    unsigned failing_call;

    uint64_t released_ns;
    unsigned start_clock, starts, stops;
} lines;

static bool is_held(const lines *l)
{
    return l->clocks == l->stretch_clock && l->now_ns < l->released_ns + l->stretch_ns;
}

static int set_line(void *context, afe_i2c_line line, bool high)
{
    lines *l = context;

    if (++l->calls == l->failing_call)
        return -1;
    if (line == AFE_I2C_SDA && l->scl && high != l->sda) {
        l->start_clock = high ? l->start_clock : l->clocks;
        l->starts += !high;
        l->stops += high;
    }
    if (line == AFE_I2C_SCL && high && !l->scl) {
        l->clocks++;
        l->released_ns = l->now_ns;
    }
    require(line == AFE_I2C_SDA || high || !is_held(l), "SCL falls before it has been high");
    *(line == AFE_I2C_SCL ? &l->scl : &l->sda) = high;
    return 0;
}

static int get_line(void *context, afe_i2c_line line, bool *high)
{
    lines *l = context;
    const unsigned bit = l->clocks - l->start_clock;
    const bool acknowledges =
        bit > 0 && bit % 9 == 0 && bit / 9 <= l->acknowledged && l->starts > l->stops;

    *high = line == AFE_I2C_SCL ? l->scl && !is_held(l)
                                : l->sda && !acknowledges && l->clocks >= l->stuck_clocks;
    return ++l->calls == l->failing_call;
}

static void delay_ns(void *context, uint16_t duration_ns)
{
    ((lines *)context)->now_ns += duration_ns;
}

static afe_status write_two_bytes(lines *l)
{
    const afe_i2c_bus bus = {
        .context = l, .set_line = set_line, .get_line = get_line, .delay_ns = delay_ns};

    l->scl = l->sda = true;
    const afe_status status =
        afe_i2c_transfer(&bus, &(afe_i2c_message){0x30, (const uint8_t[]){1, 2}, 2, NULL, 0});
    assert_true(l->scl && l->sda);
    return status;
}

TEST(a_nack_ends_the_transfer_with_a_stop)
{
    for (unsigned bytes = 0; bytes <= 3; bytes++) {
        lines l = {.acknowledged = bytes};
        assert_int_equal(write_two_bytes(&l), bytes == 3 ? AFE_OK : AFE_ERROR_NACK);
        assert_int_equal(l.clocks, 9 * (bytes == 3 ? 3 : bytes + 1) + 1);
        assert_int_equal(l.stops, 1);
    }
}

TEST(any_clock_may_be_stretched_for_25_ms_and_no_longer)
{
    for (unsigned clock = 0; clock <= 28; clock++) {
        lines patient = {.acknowledged = 3, .stretch_clock = clock, .stretch_ns = 25000000};
        lines forever = {.acknowledged = 3, .stretch_clock = clock, .stretch_ns = UINT32_MAX};

        assert_ok(write_two_bytes(&patient));
        assert_int_equal(write_two_bytes(&forever), AFE_ERROR_TIMEOUT);
        assert_in_range(forever.now_ns, 25000000, 25200000);
    }
}

TEST(nine_clocks_free_a_held_data_line)
{
    lines freed = {.acknowledged = 3, .stuck_clocks = 9};
    lines stuck = {.acknowledged = 3, .stuck_clocks = 10};

    assert_ok(write_two_bytes(&freed));
    assert_int_equal(freed.start_clock, 9);
    assert_int_equal(write_two_bytes(&stuck), AFE_ERROR_STUCK);
    assert_int_equal(stuck.clocks, 9);
}

TEST(a_failure_of_any_callback_is_reported)
{
    lines whole = {.acknowledged = 3};

    assert_ok(write_two_bytes(&whole));
    for (unsigned call = 1; call <= whole.calls; call++)
        assert_int_equal(write_two_bytes(&(lines){.acknowledged = 3, .failing_call = call}),
                         AFE_ERROR_BUS);
}

TEST(bad_arguments_touch_no_line)
{
    lines l = {0};

    assert_int_equal(afe_i2c_transfer(&(afe_i2c_bus){.context = &l,
                                                     .set_line = set_line,
                                                     .get_line = get_line,
                                                     .delay_ns = delay_ns},
                                      &(afe_i2c_message){.address = 0x80}),
                     AFE_ERROR_ARGUMENT);
    assert_int_equal(
        afe_i2c_transfer(&(afe_i2c_bus){.context = &l, .set_line = set_line, .delay_ns = delay_ns},
                         &(afe_i2c_message){0}),
        AFE_ERROR_ARGUMENT);
    assert_int_equal(
        afe_i2c_transfer(&(afe_i2c_bus){.context = &l, .set_line = set_line, .get_line = get_line},
                         &(afe_i2c_message){0}),
        AFE_ERROR_ARGUMENT);
    assert_int_equal(l.calls, 0);
}

RUN_TESTS(cmocka_unit_test(a_nack_ends_the_transfer_with_a_stop),
          cmocka_unit_test(any_clock_may_be_stretched_for_25_ms_and_no_longer),
          cmocka_unit_test(nine_clocks_free_a_held_data_line),
          cmocka_unit_test(a_failure_of_any_callback_is_reported),
          cmocka_unit_test(bad_arguments_touch_no_line))
