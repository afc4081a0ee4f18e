/* The commands as functions. tests/python compares their results with the program's. */
#include "support/test.h"

#include <afekit/tools.h>

#include <pthread.h>
#include <stdio.h>

enum { WIDTH = 48, HEIGHT = 40 };

static afe_result *run_and_destroy(afe_request *request)
{
    afe_result *result = afe_run(request);

    afe_request_destroy(request);
    return result;
}

static void assert_refused(afe_request *request, const char *text)
{
    afe_result *result = run_and_destroy(request);

    require(afe_result_error(result) && strstr(afe_result_error(result), text), "got: %s",
            afe_result_error(result));
    assert_null(afe_result_json(result));
    assert_null(afe_result_image(result, NULL, NULL));
    afe_result_destroy(result);
}

static afe_request *with_option(const char *command, const char *option, const char *value)
{
    afe_request *request = afe_request_create(command);

    if (option && !value)
        afe_request_set_flag(request, option, true);
    else
        afe_request_set(request, option, value);
    return request;
}

TEST(a_report_gives_its_numbers_and_findings)
{
    afe_request *request = with_option("regs", NULL, "ad9826");

    afe_request_set(request, NULL, "3=63");
    afe_request_set(request, "reg", "6=0x1F6");
    afe_result *result = run_and_destroy(request);

    /* The datasheet's top gain is 6, and 0x1F6 is 246 steps of 300 mV / 255 downwards. */
    assert_null(afe_result_error(result));
    assert_near(afe_result_number(result, "channels.1.gain"), 6, 1e-6);
    assert_near(afe_result_number(result, "channels.1.offset_mv"), -289.4, 0.1);
    assert_near(afe_result_number(result, "registers.3.value"), 63, 0);
    for (const char *const *path =
             (const char *[]){"", "channels", "channels.3.gain", "channels.1", "channels.x.gain",
                              "channels.1.name", "findings.0", "findings.", "x.y", NULL};
         *path; path++)
        require(isnan(afe_result_number(result, *path)), "%s is a number", *path);
    assert_string_equal(afe_result_finding(result, 0)->rule, "twos-complement");
    assert_null(afe_result_finding(result, 1));
    assert_non_null(strstr(afe_result_text(result), "twos-complement"));
    assert_non_null(strstr(afe_result_json(result), "\"twos-complement\""));
    assert_non_null(strstr(afe_result_html(result), "</html>"));
    afe_result_destroy(result);
}

TEST(the_first_error_is_kept_and_spells_options_as_keywords)
{
    afe_request *request = with_option("capture", "master-clock", "0.5Hz");

    assert_false(afe_request_set(request, "lines", "1"));
    assert_refused(request, "master_clock takes 1 Hz");
    assert_refused(with_option("scna", "raw", NULL), "did you mean 'scan'");
    assert_refused(with_option("scan", "no_calibrat", NULL), "did you mean 'no_calibrate'");
    assert_refused(with_option("scan", "raw", "1"), "raw is a flag");
    assert_refused(with_option("scan", "chip", NULL), "chip needs a value");
    assert_refused(with_option("scan", NULL, NULL), "a value is missing");
    assert_refused(with_option("scan", "output", "-"), "does not print");
    assert_refused(with_option("link", NULL, "x"), "named options only");
    assert_refused(with_option("doctor", NULL, "absent.png"), "absent.png: No such file");
    assert_refused(afe_request_create(NULL), "command");
    assert_refused(NULL, "out of memory");
}

static void *scan_ramp(void *flipped)
{
    uint8_t ramp[HEIGHT][WIDTH];
    afe_request *request = with_option("scan", "ideal", NULL);

    for (size_t i = 0; i < sizeof ramp; i++)
        ramp[i / WIDTH][i % WIDTH] = (uint8_t)(i % WIDTH * 4 + i / WIDTH);
    afe_request_set_array(request, NULL, flipped ? ramp[HEIGHT - 1] : ramp[0], "u1", 2,
                          (size_t[]){HEIGHT, WIDTH}, flipped ? (ptrdiff_t[]){-WIDTH, 1} : NULL);
    afe_request_set(request, "sensor", "ccd-mono");
    afe_request_keep_image(request);
    afe_request_keep_figures(request);
    return run_and_destroy(request);
}

TEST(threads_scan_their_own_arrays_at_once)
{
    pthread_t threads[4];

    for (size_t i = 0; i < COUNT(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, scan_ramp, i % 2 ? threads : NULL), 0);
    for (size_t i = 0; i < COUNT(threads); i++) {
        void *result = NULL;
        const char *type = NULL;
        size_t shape[3];

        pthread_join(threads[i], &result);
        const uint8_t *image = afe_result_image(result, &type, shape);
        require(image, "%s", afe_result_error(result));
        assert_string_equal(type, "u1");
        assert_memory_equal(shape, ((size_t[]){HEIGHT, WIDTH, 1}), sizeof shape);
        for (size_t at = 0; at < (size_t)HEIGHT * WIDTH; at++)
            assert_int_equal(image[at],
                             at % WIDTH * 4 + (i % 2 ? HEIGHT - 1 - at / WIDTH : at / WIDTH));
        assert_non_null(strstr(afe_result_html(result), "<img"));
        afe_result_destroy(result);
    }
}

typedef struct watcher {
    afe_request *request;
    size_t calls;
} watcher;

static void cancel_at_fifth_line(void *context, const char *what, size_t done, size_t total)
{
    watcher *w = context;

    (void)what, (void)total;
    w->calls++;
    if (done == 4)
        afe_request_cancel(w->request);
}

TEST(a_cancelled_run_stops_and_leaves_no_file)
{
    watcher w = {with_option("scan", "output", "cancelled.png"), 0};

    afe_request_on_progress(w.request, cancel_at_fifth_line, &w);
    assert_refused(w.request, "interrupted");
    assert_int_equal(w.calls, 5);
    assert_null(fopen("cancelled.png", "r"));
}

TEST(a_session_that_cannot_open_is_null)
{
    afe_request *request = with_option("capture", NULL, "absent");
    afe_session *session = NULL;

    afe_request_set(request, "timeout", "10ms");
    afe_result *result = afe_session_open(request, &session);

    assert_null(session);
    assert_non_null(strstr(afe_result_error(result), "no such port"));
    afe_result_destroy(result);
    result = afe_session_run(session, request);
    assert_string_equal(afe_result_error(result), "the camera is not open");
    afe_result_destroy(result);
    afe_request_destroy(request);
}

TEST(the_version_s_macros_agree)
{
    char text[40];

    snprintf(text, sizeof text, "%d.%d.%d", AFE_VERSION_MAJOR, AFE_VERSION_MINOR,
             AFE_VERSION_PATCH);
    assert_string_equal(afe_tools_version(), text);
    assert_true(AFE_VERSION_AT_LEAST(1, 0) && !AFE_VERSION_AT_LEAST(1, AFE_VERSION_MINOR + 1));
}

RUN_TESTS(cmocka_unit_test(a_report_gives_its_numbers_and_findings),
          cmocka_unit_test(the_first_error_is_kept_and_spells_options_as_keywords),
          cmocka_unit_test(threads_scan_their_own_arrays_at_once),
          cmocka_unit_test(a_cancelled_run_stops_and_leaves_no_file),
          cmocka_unit_test(a_session_that_cannot_open_is_null),
          cmocka_unit_test(the_version_s_macros_agree))
