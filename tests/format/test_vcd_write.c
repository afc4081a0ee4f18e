#include "format/vcd_write.h"
#include "support/test.h"

#include <stdio.h>
#include <unistd.h>

static char text[512];

/* Wire a rises at the first time. At the second it glitches for no time, while b turns unknown. */
static void write_trace(int64_t first_ps, int64_t second_ps)
{
    static const char *const names[] = {"a", "b"};
    char path[] = "vcd-XXXXXX";
    afe_error error;

    close(mkstemp(path));
    afe_vcd_writer *writer = afe_vcd_create(path, &error);
    require(writer, "%s", error.text);
    afe_vcd_record(writer, 0, (afe_pins){.driven = 0x10});
    afe_vcd_record(writer, 7, (afe_pins){.driven = 0x10}); /* no change, so no tick */
    afe_vcd_record(writer, first_ps, (afe_pins){.level = 0x10, .driven = 0x10});
    afe_vcd_record(writer, second_ps, (afe_pins){.driven = 0x10});
    afe_vcd_record(writer, second_ps, (afe_pins){.level = 0x10, .driven = 0x30, .unknown = 0x20});
    assert_true(afe_vcd_finish(writer, &(afe_vcd_scope){"top", names, 2, 4}, 1, &error));
    afe_vcd_destroy(writer);

    FILE *file = fopen(path, "r");
    require(file, "no trace");
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    unlink(path);
}

TEST(the_whole_file)
{
    write_trace(100000, 350000);
    assert_string_equal(text,
                        "$version afekit $end\n$timescale 10 ns $end\n$scope module top $end\n"
                        "$var wire 1 A a $end\n$var wire 1 C b $end\n$upscope $end\n"
                        "$enddefinitions $end\n#0\n0A\nzC\n#10\n1A\n#35\nxC\n#136\n");
}

TEST(the_timescale_is_the_coarsest_that_is_exact)
{
    write_trace(2000000, 3000001);
    assert_non_null(strstr(text, "$timescale 1 ps"));
    write_trace(2000000, 3000500);
    assert_non_null(strstr(text, "$timescale 100 ps"));
    write_trace(2000000, 3000000);
    assert_non_null(strstr(text, "$timescale 1 us"));
}

RUN_TESTS(cmocka_unit_test(the_whole_file),
          cmocka_unit_test(the_timescale_is_the_coarsest_that_is_exact))
