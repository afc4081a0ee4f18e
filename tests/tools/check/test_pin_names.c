#include "support/test.h"
#include "tools/check/pin_map.h"

TEST(channels_find_their_pins)
{
    static struct {
        const char *pin;
        char name[16];
        long left, right;
        int rank;
        unsigned bit;
    } cases[] = {
        {"SCLK", "sclk", 0, 0, AFE_MATCH_NAME, 0},
        {"SCLK", "SCK", 0, 0, AFE_MATCH_ALIAS, 0},
        {"SLOAD", "CS#", 0, 0, AFE_MATCH_ALIAS, 0},
        {"SLOAD", "spi_cs_n", 0, 0, AFE_MATCH_IN_NAME, 0},
        {"OE", "OEB", 0, 0, AFE_MATCH_ALIAS, 0},
        {"ADCCLK", "adc_clk", 0, 0, AFE_MATCH_NAME, 0},
        {"ADCCLK", "afe_adc_clk_o", 0, 0, AFE_MATCH_IN_NAME, 0},
        {"SCLK", "sys_clk", 0, 0, AFE_NO_MATCH, 0},
        {"DB7/LD", "ld", 0, 0, AFE_MATCH_NAME, 0},
        {"DB7/LD", "DB7", 0, 0, AFE_MATCH_NAME, 0},
        {"DB7/LD", "DB7/LD", 0, 0, AFE_MATCH_NAME, 0},
        {"D3", "D[3]", 0, 0, AFE_MATCH_NAME, 0},
        {"D3", "data3", 0, 0, AFE_MATCH_ALIAS, 0},
        {"D3", "D13", 0, 0, AFE_NO_MATCH, 0},
        {"D3", "d", 7, 0, AFE_MATCH_NAME, 3},
        {"D3", "d", 0, 7, AFE_MATCH_NAME, 4},
        {"D3", "d", 15, 8, AFE_NO_MATCH, 0},
        {"DB9", "afe_data", 9, 0, AFE_MATCH_IN_NAME, 9},
        {"CDSCLK1", "CDSCLK2", 0, 0, AFE_NO_MATCH, 0},
        {"RGBB2", "green", 7, 0, AFE_MATCH_ALIAS, 2},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        const afe_capture_channel channel = {.name = cases[i].name,
                                             .width =
                                                 (unsigned)labs(cases[i].left - cases[i].right) + 1,
                                             .left = cases[i].left,
                                             .right = cases[i].right};
        unsigned bit = 0;
        const int rank = afe_match_pin(cases[i].pin, &channel, &bit);
        require(rank == cases[i].rank && bit == cases[i].bit, "%s on %s: rank %d, bit %u",
                cases[i].name, cases[i].pin, rank, bit);
    }
}

RUN_TESTS(cmocka_unit_test(channels_find_their_pins))
