/* Accesses come back from their temporary files unchanged, in each form and as often as asked. */
#include "catalog/catalog.h"
#include "report/render.h"
#include "support/test.h"
#include "tools/check/access_table.h"

typedef bool render_fn(const afe_report *, FILE *, afe_render_style, afe_error *);

static afe_report report;
static char rendered[8192];

/* The caller lets go of the table before the report is rendered, as the tool does. */
static void report_accesses(const afe_frontend_class *frontend, const afe_access *accesses,
                            size_t count)
{
    afe_error error;
    afe_access_table *table = afe_access_table_open(&error);

    require(table, "%s", error.text);
    const afe_access_sink sink = afe_access_table_sink(table);
    for (size_t i = 0; i < count; i++)
        sink.take(sink.context, &accesses[i]);
    assert_true(afe_report_accesses(afe_report_init(&report), table, frontend, &error));
    afe_access_table_release(table);
}

static const char *render(render_fn *form)
{
    FILE *stream = fmemopen(rendered, sizeof rendered, "w");
    afe_error error;

    require(stream && form(&report, stream, (afe_render_style){0}, &error), "cannot render");
    assert_int_equal(fclose(stream), 0);
    return rendered;
}

TEST(text_has_register_accesses_by_time_and_json_has_them_by_kind)
{
    const afe_access accesses[] = {{-1500, AFE_ACCESS_WRITE, 0, 0xD8, {"first"}, .bits = 0},
                                   {2000, AFE_ACCESS_FRAME, .bits = 17,
                                    .bytes = (const uint8_t[]){1, 2, 3}, .bits_at_fall = 8,
                                    .bytes_at_fall = (const uint8_t[]){4}},
                                   {3000000, AFE_ACCESS_READ, 6, 0x1F6, {"second"}, .bits = 0},
                                   {4000499, AFE_ACCESS_WRITE, 1, 0, {""}, .bits = 0}};

    report_accesses(afe_ad9826_part.frontend, accesses, COUNT(accesses));
    for (int pass = 0; pass < 2; pass++) {
        assert_string_equal(render(afe_render_text),
                            "Register accesses, by time in us\n"
                            "        -0.002  write  0  config        0x0D8  first\n"
                            "         3.000  read   6  green_offset  0x1F6  second\n"
                            "         4.000  write  1  mux           0x000\n");
        assert_string_equal(
            render(afe_render_json),
            "{\n  \"writes\": [\n"
            "    {\"time_ns\": -1.500, \"address\": 0, \"value\": 216, \"meaning\": \"first\"},\n"
            "    {\"time_ns\": 4000.499, \"address\": 1, \"value\": 0, \"meaning\": \"\"}\n"
            "  ],\n  \"reads\": [\n"
            "    {\"time_ns\": 3000.000, \"address\": 6, \"value\": 502, \"meaning\": \"second\"}\n"
            "  ],\n  \"frames\": [\n"
            "    {\"time_ns\": 2.000, \"bits\": 17, \"bytes\": [1, 2], "
            "\"bytes_at_falling_edges\": [4]}\n"
            "  ],\n  \"transfers\": []\n}\n");
    }
    afe_report_free(&report);
}

TEST(text_has_i2c_transfers_without_their_register_accesses)
{
    const afe_access accesses[] = {
        {1000000, AFE_ACCESS_WRITE, 2, 0xAB, {"of the chip at 0x30"}, .bits = 0},
        {1000000, AFE_ACCESS_TRANSFER, 0x30, .bits = 16, .bytes = (const uint8_t[]){2, 0xAB},
         .is_acknowledged = true},
        {2000000, AFE_ACCESS_TRANSFER, 0x60, .is_read = true},
        {3000000, AFE_ACCESS_TRANSFER, 0x60, .bits = 8, .bytes = (const uint8_t[]){7}}};

    report_accesses(NULL, accesses, COUNT(accesses));
    assert_string_equal(render(afe_render_text),
                        "I2C transfers, by time in us\n"
                        "         1.000  write  0x30  02 AB\n"
                        "         2.000  read   0x60  not acknowledged\n"
                        "         3.000  write  0x60  not acknowledged 07\n");
    afe_report_free(&report);
}

TEST(the_longest_frame_is_kept_whole)
{
    const size_t bits = (size_t)8 * AFE_ACCESS_BYTES;
    const uint8_t bytes[AFE_ACCESS_BYTES] = {[AFE_ACCESS_BYTES - 1] = 11};
    const uint8_t at_fall[AFE_ACCESS_BYTES] = {22, [AFE_ACCESS_BYTES - 1] = 33};
    const afe_access frame = {.kind = AFE_ACCESS_FRAME,
                              .bits = bits,
                              .bytes = bytes,
                              .bits_at_fall = bits,
                              .bytes_at_fall = at_fall};

    report_accesses(afe_ad9826_part.frontend, &frame, 1);
    assert_non_null(strstr(render(afe_render_json), "0, 11], \"bytes_at_falling_edges\": [22, 0"));
    assert_non_null(strstr(rendered, "0, 33]}"));
    afe_report_free(&report);
}

RUN_TESTS(cmocka_unit_test(text_has_register_accesses_by_time_and_json_has_them_by_kind),
          cmocka_unit_test(text_has_i2c_transfers_without_their_register_accesses),
          cmocka_unit_test(the_longest_frame_is_kept_whole))
