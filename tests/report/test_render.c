/* The three forms of a report. Jansson is the outside reference for JSON. */
#include "report/figure.h"
#include "report/render.h"
#include "support/test.h"

#include <jansson.h>

typedef bool render_fn(const afe_report *, FILE *, afe_render_style, afe_error *);

static afe_report report;
static char *rendered;

static afe_item *start(void)
{
    afe_report_free(&report);
    return &report.root;
}

static bool try_render(render_fn *form, afe_render_style style, afe_error *error)
{
    size_t size = 0;

    free(rendered);
    FILE *stream = open_memstream(&rendered, &size);
    require(stream, "no stream");
    const bool done = form(&report, stream, style, error);
    fclose(stream);
    return done;
}

static const char *render(render_fn *form)
{
    afe_error error;

    require(try_render(form, (afe_render_style){0}, &error), "%s", error.text);
    return rendered;
}

#define assert_has(part) require(strstr(rendered, part), "no '%s' in %s", part, rendered)
#define assert_lacks(part) require(!strstr(rendered, part), "'%s' is in %s", part, rendered)

/* Takes `expected` over. */
static void assert_json(json_t *expected)
{
    char *members = json_dumps(expected, JSON_EMBED | JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    char text[4096];

    require(members, "Jansson cannot write it");
    snprintf(text, sizeof text, "{%s}\n", members);
    assert_string_equal(render(afe_render_json), text);
    free(members);
    json_decref(expected);
}

static const afe_finding breach = {
    .rule = "tDS",
    .severity = AFE_SEVERITY_ERROR,
    .problem = "data came late",
    .remedy = "Give " AFE_ARG("sample_rate") ".", .first_time_ps = 1500000, .count = 2,
                              .unit = "ns", .measured = 4, .limit = 10};

static void make_example(void)
{
    const afe_field columns[] = {{.key = "name", "rule"},
                                 {.key = "limit_ns", "limit", "ns"},
                                 {.key = "word", "word", NULL, AFE_HEX, 3},
                                 {.key = "hidden"}};
    afe_item *root = start();

    afe_report_title(root, "A %s", "link");
    afe_item *table = afe_report_table(root, "margins", "Passed", columns, COUNT(columns));
    afe_report_row(table, (afe_value[]){AFE_STRING("tLONGER"), AFE_REAL(2.5), AFE_INTEGER(0x1A),
                                        AFE_BOOLEAN(true)});
    afe_report_row(table,
                   (afe_value[]){AFE_STRING("tA"), AFE_REAL((double)NAN), AFE_ABSENT, AFE_NULL});

    afe_item *cable = afe_report_section(root, "cable", NULL);
    afe_report_extend(
        afe_report_add(cable, AFE_FIELD("loss_db", "Loss", "dB", AFE_DECIMALS, 1), AFE_REAL(5.125)),
        " at %d m", 3);
    afe_report_add(root, AFE_FIELD("pclk_hz", "Clock", "Hz", AFE_PREFIXED), AFE_REAL(40e6));
    afe_report_add(root, AFE_FIELD("dsnu_e", "DSNU"), AFE_REAL((double)NAN));
    afe_report_data(root, "bits", AFE_INTEGER(-16));
    afe_report_fact(root, "Picture", "%d x %d", 4, 3);
    afe_report_note(afe_report_list(root, "notes", NULL), "A note.");

    afe_item *plot = afe_report_plot(afe_report_section(root, NULL, "Eye"), AFE_FITTED_AXIS("x"),
                                     AFE_FITTED_AXIS("y"), "The eye.");
    afe_report_dot(plot, AFE_PEN_RED, 1, 2);
    afe_report_findings(root, &breach, 1);
}

TEST(text_has_the_facts_first_and_no_empty_titles)
{
    make_example();
    assert_string_equal(render(afe_render_text),
                        "A link\n"
                        "  Loss            5.1 dB at 3 m\n"
                        "  Clock           40 MHz\n"
                        "  Picture         4 x 3\n"
                        "\n"
                        "Passed\n"
                        "  rule     limit, ns   word\n"
                        "  tLONGER        2.5  0x01A\n"
                        "  tA\n"
                        "\n"
                        "A note.\n"
                        "error tDS: data came late (4 ns, limit 10), 2 times, first at 1.5 us\n"
                        "    Give --sample-rate.\n");
    assert_true(afe_report_has_errors(&report));
}

TEST(json_has_the_keyed_items_in_their_order)
{
    make_example();
    assert_json(json_pack(
        "{s[{ss sf si sb} {ss sn sn}] s{sf} sf sn si s[s] s[{ss ss si ss ss sf sf sf ss}]}",
        "margins", "name", "tLONGER", "limit_ns", 2.5, "word", 26, "hidden", 1, "name", "tA",
        "limit_ns", "hidden", "cable", "loss_db", 5.125, "pclk_hz", 40e6, "dsnu_e", "bits", -16,
        "notes", "A note.", "findings", "rule", "tDS", "severity", "error", "count", 2, "message",
        "data came late (4 ns, limit 10). Give --sample-rate.", "remedy", "Give --sample-rate.",
        "time_ns", 1500.0, "measured", 4.0, "limit", 10.0, "unit", "ns"));
}

TEST(html_has_facts_and_findings_and_then_the_rest)
{
    static const char *const parts[] = {"<h1>A link</h1>",
                                        "<dd>5.1 dB at 3 m</dd>",
                                        "<dd>4 x 3</dd>",
                                        "<p class=\"error\">error tDS: data came late",
                                        "Give --sample-rate.",
                                        "<h2>Passed</h2>",
                                        "limit, ns",
                                        "<td class=\"number\">0x01A",
                                        "A note.",
                                        "<h2>Eye</h2>",
                                        "<circle class=\"red\" cx=\"50.00%\" cy=\"160.0\"",
                                        "Made by afekit "};

    make_example();
    const char *rest = render(afe_render_html);
    for (size_t i = 0; i < COUNT(parts); i++)
        require((rest = strstr(rest, parts[i])), "'%s' is missing or early", parts[i]);
    assert_lacks("DSNU");
    assert_lacks("-16");
}

TEST(json_numbers_and_strings_are_as_jansson_writes_them)
{
    static const double reals[] = {0, -0.0, 3, 0.1, 1e-30, -2.5e-7, 1e15, 1e14, 1.0 / 3, 1.7e308};
    afe_item *list = afe_report_list(start(), "all", NULL);
    json_t *expected = json_array();
    char text[160] = "";

    for (size_t i = 0; i < COUNT(reals); i++) {
        afe_report_data(list, NULL, AFE_REAL(reals[i]));
        json_array_append_new(expected, json_real(reals[i]));
    }
    for (int c = 1; c < 128; c++)
        text[c - 1] = (char)c;
    snprintf(text + 127, sizeof text - 127, "\xC2\xB5\xE2\x82\xAC\xF0\x9F\x93\xB7");
    afe_report_data(list, NULL, AFE_STRING(text));
    afe_report_data(list, NULL, AFE_INTEGER(INT64_MIN));
    afe_report_data(list, NULL, AFE_BYTES(((const uint8_t[]){0, 255}), 2));
    afe_report_list(list, NULL, NULL);
    afe_report_section(list, NULL, NULL);
    json_t *more = json_pack("[s I [ii] [] {}]", text, (json_int_t)INT64_MIN, 0, 255);
    json_array_extend(expected, more);
    json_decref(more);
    assert_json(json_pack("{so}", "all", expected));
}

TEST(json_is_valid_whatever_bytes_a_string_has)
{
    static const char *const broken[] = {"\x80",         "\xFF",     "\xC3",
                                         "\xC0\xAF",     "\xE2\x82", "\xED\xA0\x80",
                                         "\xE0\x80\x80", "\xC3\"",   "\xF4\x90\x80\x80"};

    for (size_t i = 0; i < COUNT(broken); i++) {
        afe_report_data(start(), "name", AFE_STRING(broken[i]));
        json_t *parsed = json_loads(render(afe_render_json), 0, NULL);
        assert_non_null(parsed);
        assert_has("\"\\uFFFD");
        json_decref(parsed);
    }
}

TEST(html_escapes_text_wherever_it_is)
{
    static const char tag[] = "<b a='&\">";
    const afe_finding finding = {tag, .problem = tag, .remedy = tag, .unit = tag};
    const afe_field column = {.key = "key", tag, tag};
    afe_item *root = start();
    size_t count = 0;

    afe_report_title(root, "%s", tag);
    afe_item *section = afe_report_section(root, NULL, tag);
    afe_report_extend(afe_report_add(section, column, AFE_STRING(tag)), "%s", tag);
    afe_report_note(section, "%s", tag);
    afe_report_row(afe_report_table(section, NULL, tag, &column, 1), &AFE_STRING(tag));
    afe_item *plot =
        afe_report_plot(section, AFE_FITTED_AXIS(tag), AFE_FITTED_AXIS(tag), "%s", tag);
    afe_report_label(plot, AFE_PEN_RED, 1, 1, tag);
    afe_report_scale(plot, (afe_plot_axis){tag, 0, 1});
    afe_report_lanes(afe_report_plot(section, AFE_FITTED_AXIS(""), AFE_FITTED_AXIS(""), "Pins."),
                     (const char *[]){tag}, 1);
    afe_report_picture(section, (afe_bitmap){1, 1, 1, (const uint8_t[]){7}}, tag);
    afe_report_findings(root, &finding, 1);

    for (const char *at = render(afe_render_html);
         (at = strstr(at, "&#60;b a=&#39;&#38;&#34;&#62;")); at++)
        count++;
    assert_int_equal(count, 23);
    assert_lacks("<b a");
    assert_has("base64,iVBORw0KGgo"); /* a PNG file's signature */
}

TEST(the_style_chooses_spelling_and_colour)
{
    afe_error error;

    make_example();
    assert_true(
        try_render(afe_render_text, (afe_render_style){AFE_SPELL_AS_KEYWORD, true}, &error));
    assert_has("\033[1;31merror\033[0m tDS");
    assert_has("Give sample_rate.");
}

TEST(a_long_fact_wraps_under_itself)
{
    afe_item *pins =
        afe_report_add(start(), AFE_FIELD(NULL, "Pins", NULL, AFE_WRAPPED), AFE_STRING("D0"));

    for (int pin = 1; pin < 22; pin++)
        afe_report_extend(pins, " D%d", pin);
    render(afe_render_text);
    assert_has("  Pins            D0 D1 ");
    assert_has(" D19\n                  D20 D21\n");
}

TEST(a_thinned_series_keeps_its_peaks)
{
    static double values[100000];
    afe_item *plot =
        afe_report_plot(start(), AFE_FITTED_AXIS("x"), (afe_plot_axis){"y", -1, 1}, "Peaks.");

    values[123] = 1;
    values[99999] = -1;
    values[50000] = (double)NAN;
    afe_report_series(plot, AFE_PEN_BLUE, values, COUNT(values), 0, 1);
    assert_true(strlen(render(afe_render_html)) < 30000);
    assert_has(",0.0 ");
    assert_has(",320.0 ");
    assert_lacks("nan");
}

typedef struct counter {
    uint64_t failing_row;
    int releases;
} counter;

static bool read_row(void *context, uint64_t row, afe_value *cells, afe_error *error)
{
    cells[0] = AFE_FIXED((int64_t)row * 500 - 500, 3);
    cells[1] = AFE_BYTES((const uint8_t *)"\x0A\xFF", 2);
    return row != ((counter *)context)->failing_row || afe_fail(error, "lost");
}

static void count_release(void *context)
{
    ((counter *)context)->releases++;
}

TEST(rows_come_on_demand)
{
    const afe_field columns[] = {{.key = "time_ns", "", .width = 8}, {.key = "bytes", ""}};
    counter rows = {.failing_row = UINT64_MAX};
    const afe_row_source source = {5000, read_row, count_release, &rows, false};
    afe_error error;

    afe_report_rows_from(afe_report_table(start(), "writes", NULL, columns, 2), source);
    render(afe_render_text);
    assert_has("    -0.500  0A FF\n     0.000  0A FF\n");
    assert_int_equal(strlen(rendered), 5000 * strlen("  2499.000  0A FF\n"));
    render(afe_render_json);
    assert_has("\"writes\": [\n    {\"time_ns\": -0.500, \"bytes\": [10, 255]},\n");
    assert_has("{\"time_ns\": 2499.000, \"bytes\": [10, 255]}\n  ]\n}\n");

    report.root.first_child->table.source.is_indented = true;
    report.root.first_child->table.source.count = 10;
    render(afe_render_json);
    assert_has("\"writes\": [\n    {\n      \"time_ns\": -0.500,\n");

    rows.failing_row = 7;
    assert_false(try_render(afe_render_json, (afe_render_style){0}, &error));
    assert_string_equal(error.text, "lost");
    start();
    assert_int_equal(rows.releases, 1);
    afe_report_rows_from(NULL, source);
    assert_int_equal(rows.releases, 2);
}

TEST(a_report_that_ran_out_of_memory_is_not_rendered)
{
    render_fn *const forms[] = {afe_render_text, afe_render_json, afe_render_html};
    afe_error error;

    make_example();
    report.arena.has_failed = true;
    afe_item *section = afe_report_section(&report.root, "more", "More");
    assert_null(section);
    assert_null(afe_report_fact(section, "Fact", "lost"));
    for (size_t i = 0; i < COUNT(forms); i++) {
        assert_false(try_render(forms[i], (afe_render_style){0}, &error));
        assert_string_equal(error.text, "out of memory");
        assert_string_equal(rendered, "");
    }
}

RUN_TESTS(cmocka_unit_test(text_has_the_facts_first_and_no_empty_titles),
          cmocka_unit_test(json_has_the_keyed_items_in_their_order),
          cmocka_unit_test(html_has_facts_and_findings_and_then_the_rest),
          cmocka_unit_test(json_numbers_and_strings_are_as_jansson_writes_them),
          cmocka_unit_test(json_is_valid_whatever_bytes_a_string_has),
          cmocka_unit_test(html_escapes_text_wherever_it_is),
          cmocka_unit_test(the_style_chooses_spelling_and_colour),
          cmocka_unit_test(a_long_fact_wraps_under_itself),
          cmocka_unit_test(a_thinned_series_keeps_its_peaks), cmocka_unit_test(rows_come_on_demand),
          cmocka_unit_test(a_report_that_ran_out_of_memory_is_not_rendered))
