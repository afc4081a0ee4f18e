/* Numbers and names as users type them. */
#include "base/names.h"
#include "base/quantity.h"
#include "support/test.h"

static afe_error error;

TEST(quantities_take_prefixes_and_units)
{
    static const struct {
        const char *text, *unit;
        double value;
    } cases[] = {
        {"15MHz", "Hz", 15e6},
        {"15 Mhz", "Hz", 15e6},
        {"15M", "Hz", 15e6},
        {"-20mV", "V", -0.02},
        {"3300mV", "V", 3.3},
        {"3.3v", "V", 3.3},
        {"+3", "V", 3},
        {"1e-3", "V", 0.001},
        {"100nF", "F", 1e-7},
        {"0.1\xC2\xB5"
         "F",
         "F", 0.1 / 1e6},
        {"5kohm", "ohm", 5e3},
        {"5%", "", 0.05},
        {"0x10", "V", 16},
        {"0b101", "", 5},
        {"12ns", "s", 12e-9},
        {"-70dB", "dB", -70},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        double value = 0;
        require(afe_parse_quantity(cases[i].text, cases[i].unit, &value, &error), "%s", error.text);
        assert_near(value, cases[i].value, 0);
    }
}

TEST(what_is_no_quantity_is_named)
{
    static const char *const texts[] = {"",    "V",     "3MHz", "3,3V", "nan",
                                        "inf", "1e999", "5%",   "3VV",  "0x"};

    for (size_t i = 0; i < COUNT(texts); i++) {
        double value = 0;
        assert_false(afe_parse_quantity(texts[i], "V", &value, &error));
        assert_non_null(strstr(error.text, texts[i]));
    }
}

TEST(whole_numbers)
{
    uint64_t value = 0;

    assert_true(afe_parse_whole("010", 511, &value, &error) && value == 10);
    assert_true(afe_parse_whole("0X1fF", 511, &value, &error) && value == 511);
    assert_true(afe_parse_whole("0b11", 511, &value, &error) && value == 3);
    assert_false(afe_parse_whole("512", 511, &value, &error));
    assert_false(afe_parse_whole("-1", UINT64_MAX, &value, &error));
    assert_false(afe_parse_whole("18446744073709551616", UINT64_MAX, &value, &error));
    assert_false(afe_parse_whole("0b12", 511, &value, &error));
    assert_false(afe_parse_whole("D8", 511, &value, &error));
    assert_non_null(strstr(error.text, "starts with 0x"));
}

TEST(quantities_print_with_a_prefix)
{
    assert_string_equal(afe_format_quantity(100e-9, "F").text, "100 nF");
    assert_string_equal(afe_format_quantity(-0.3, "V").text, "-300 mV");
    assert_string_equal(afe_format_quantity(0.99999, "V").text, "1 V");
    assert_string_equal(afe_format_quantity(0, "s").text, "0 s");
    assert_string_equal(afe_format_quantity(0.5, "LSB").text, "0.5 LSB");
    assert_string_equal(afe_format_quantity(60000, NULL).text, "60000");
}

TEST(names_match_loosely_and_near_misses_get_help)
{
    const afe_names names = {{"ad9826", NULL, "ccd-rgb"}, 3};
    size_t index = 0;

    assert_true(afe_names_find(&names, "part", "CCD_RGB", &index, &error) && index == 2);
    assert_false(afe_names_find(&names, "part", "ad9862", &index, &error));
    assert_string_equal(error.text, "unknown part 'ad9862'; did you mean 'ad9826'?");
    assert_false(afe_names_find(&names, "part", "wm8196", &index, &error));
    assert_string_equal(error.text, "unknown part 'wm8196'; choose from ad9826, ccd-rgb");
}

RUN_TESTS(cmocka_unit_test(quantities_take_prefixes_and_units),
          cmocka_unit_test(what_is_no_quantity_is_named), cmocka_unit_test(whole_numbers),
          cmocka_unit_test(quantities_print_with_a_prefix),
          cmocka_unit_test(names_match_loosely_and_near_misses_get_help))
