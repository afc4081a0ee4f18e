/* The example firmware, on a board made of a seeded AD9826 and a lamp that dims to one side. */
#include "firmware.h"
#include "sim/board.h"
#include "support/tester.h"

static afe_board board;
static bool lamp;
static float page = 1;
static size_t bytes_read;

static float sensor(void *context, unsigned input, int64_t time_ps)
{
    const size_t pixel = bytes_read / 2;

    (void)context;
    (void)time_ps;
    return input == AFE_GREEN ? 0.1F + (lamp ? page * (1 - (float)pixel / 400) : 0) : 0;
}

static void after(int nanoseconds, const char *rising, const char *falling)
{
    afe_host_wait_until(&board.host, board.host.time_ps + AFE_NS(nanoseconds));
    afe_host_drive(&board.host, afe_part_pin(&afe_ad9826_part, rising),
                   afe_part_pin(&afe_ad9826_part, falling));
}

void board_start_line(bool lamp_on)
{
    lamp = lamp_on;
    bytes_read = 0;
}

bool board_read_byte(uint8_t *byte)
{
    uint16_t word = 0;

    if (bytes_read % 2 == 0) {
        after(20, "CDSCLK2", "");
        after(20, "ADCCLK", "CDSCLK2");
    } else {
        after(20, "", "ADCCLK");
    }
    after(20, "", "");
    (void)afe_host_read_data(&board.host, &word);
    *byte = (uint8_t)word;
    bytes_read++;
    return true;
}

TEST(it_reads_a_grey_page_as_even_grey)
{
    const afe_board_setup setup = {&afe_ad9826_info, .host = AFE_HOST_PLAIN,
                                   .specimen = {.seed = 1, .analog = sensor}};
    afe_error error;
    uint16_t line[SAMPLES];

    assert_true(afe_board_open(&board, &setup, &error));
    assert_ok(scanner_start(&board.host.bus, line));
    page = 0.25F;
    assert_ok(scanner_read(line));
    for (size_t i = 0; i < SAMPLES; i++)
        assert_near(line[i], 16384, 50);
    assert_no_findings(&board.chip->findings);
    afe_board_close(&board);
}

RUN_TESTS(cmocka_unit_test(it_reads_a_grey_page_as_even_grey))
