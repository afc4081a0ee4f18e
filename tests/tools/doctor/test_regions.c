/* Active and unlit pixels, the black level and the polarity, on lines that are drawn here. */
#include "catalog/catalog.h"
#include "format/frame/frame_file.h"
#include "support/frames.h"

#include <fitsio.h>
#include <stdio.h>
#include <unistd.h>

/* Noise of 8 codes on `black`, and from `first` to `end` a hump of up to `light` codes more. */
static afe_frame draw_lines(size_t width, size_t first, size_t end, double black, double light)
{
    afe_frame frame = new_frame(width, 12, 1, 16);
    uint64_t state = width + first;

    for (size_t i = 0; i < afe_frame_count(&frame); i++) {
        const size_t x = i % width;
        const double hump = 0.7 + 0.3 * sin(3.14 * (double)x / (double)width);
        const double value = black + (x >= first && x < end ? light * hump : 0);
        frame.values[i] = (float)round(fmax(0, fmin(65535, value + 8 * draw_normal(&state))));
    }
    return frame;
}

static afe_analysis *analyze_tcd1304(const afe_frame *frame)
{
    afe_error error;
    const afe_analysis_setup setup = {
        .bits = 16, .sensor = afe_catalog_find(AFE_SENSORS, "tcd1304", &error)->part};

    return afe_analyze_frame(frame, &setup, &error);
}

TEST(the_frame_overrules_the_sensors_polarity)
{
    static const struct {
        double black, light;
        int polarity;
        bool is_assumed, clips_black;
    } cases[] = {
        {58000, -20000, -1, false, false}, {3000, 20000, 1, false, false},
        {80000, -18000, -1, false, true},  {-15000, 18000, 1, false, true},
        {30000, 300, 1, false, false},     {2000, 0, 1, false, false},
        {30000, 0, -1, true, false},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        /* The 3 transition pixels and the first 4 trailing ones are lit. */
        afe_frame frame = draw_lines(3694, 29, 3684, cases[i].black, cases[i].light);
        afe_analysis *analysis = analyze_tcd1304(&frame);

        require(analysis->polarity == cases[i].polarity, "case %zu", i);
        assert_int_equal(analysis->polarity_is_assumed, cases[i].is_assumed);
        assert_int_equal(analysis->active.x, 32);
        assert_int_equal(analysis->active.width, 3648);
        assert_near(analysis->black_level[0], fmax(0, fmin(65535, cases[i].black)), 3);
        assert_int_equal(afe_analysis_finding(analysis, "clipped-black") != NULL,
                         cases[i].clips_black);
        assert_null(afe_analysis_finding(analysis, "dummy-count"));
        free(analysis);
        afe_frame_free(&frame);
    }
}

TEST(a_step_of_the_dark_signal_or_of_the_scene_is_no_wrong_count)
{
    static const size_t firsts[] = {16, 150};

    for (size_t i = 0; i < COUNT(firsts); i++) {
        afe_frame frame = draw_lines(3694, firsts[i], 3684, 58000, -9000);
        afe_analysis *analysis = analyze_tcd1304(&frame);
        assert_null(afe_analysis_finding(analysis, "dummy-count"));
        assert_int_equal(analysis->regions.active, 3648);
        free(analysis);
        afe_frame_free(&frame);
    }
}

TEST(trailing_pixels_without_leading_ones)
{
    for (size_t trailing = 5; trailing < 60; trailing += 13) {
        afe_frame frame = draw_lines(700, 0, 700 - trailing, 1200, 20000);
        afe_analysis *analysis = analyze(&frame, 0);
        assert_int_equal(analysis->regions.trailing, trailing);
        assert_int_equal(analysis->polarity, 1);
        assert_near(analysis->black_level[0], 1200, 4);
        free(analysis);
        afe_frame_free(&frame);
    }
}

TEST(defective_unlit_pixels_are_left_out_of_black)
{
    afe_frame frame = draw_lines(900, 12, 900, 5000, 20000);

    for (size_t i = 0; i < 3 * frame.height; i++)
        afe_frame_line(&frame, i / 3)[1 + i % 3 * 4] += 2000;
    afe_analysis *analysis = analyze(&frame, 0);
    assert_int_equal(analysis->active.x, 12);
    assert_near(analysis->black_level[0], 5000, 4);
    free(analysis);
    afe_frame_free(&frame);
}

/* Reads back an image of 100 x 40 with these cards in its header. */
static afe_frame fits_with(const char *const *cards)
{
    char folder[] = "/tmp/afekit-regions-XXXXXX";
    char path[64];
    fitsfile *fits = NULL;
    afe_frame frame;
    afe_error error;
    int status = 0;

    assert_non_null(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/frame.fits", folder);
    fits_create_diskfile(&fits, path, &status);
    fits_create_img(fits, SHORT_IMG, 2, (long[]){100, 40}, &status);
    for (; *cards; cards++)
        fits_write_record(fits, *cards, &status);
    assert_int_equal(fits_close_file(fits, &status), 0);
    assert_true(afe_frame_read(&frame, path, &(afe_frame_hints){0}, &error));
    assert_int_equal(remove(path) | rmdir(folder), 0);
    return frame;
}

TEST(fits_keywords_give_the_sections)
{
    static const struct {
        const char *cards[4];
        afe_area active, overscan;
    } cases[] = {
        {{"TRIMSEC = '[ 17: 92,  1: 40]'", "BIASSEC = '[4:13,1:40]'", "DATASEC = '[1:100,1:40]'"},
         {16, 0, 76, 40},
         {3, 0, 10, 40}},
        {{"DATASEC = '[80:1,40:3]'", "BIASSEC = '[100:85,*]'"}, {0, 2, 80, 38}, {84, 0, 16, 40}},
        {{"DATASEC = '[1:100,1:30]'", "BIASSEC = '[1:100,33:40]'", "ROWORDER= 'BOTTOM-UP'"},
         {0, 10, 100, 30},
         {0, 0, 100, 8}},
        {{"TRIMSEC = '[22:200,1:160]'", "BIASSEC = '[1:15,1:160]'", "CCDSUM  = '2 4'"},
         {11, 0, 89, 40},
         {0, 0, 7, 40}},
        {{"TRIMSEC = '[11:100,1:40]'", "XBINNING= 2"}, {10, 0, 90, 40}, {0}},
        {{"BIASSEC = '[91:100,1:40]'"}, {0, 0, 90, 40}, {90, 0, 10, 40}},
        /* An image that has been trimmed, and keywords that mean nothing. */
        {{"TRIMSEC = '[17:116,1:40]'", "BIASSEC = '[4:13,1:40]'"}, {0}, {0}},
        {{"TRIMSEC = '[1:100,1:40]'", "BIASSEC = '[4:13,1:40]'"}, {0, 0, 100, 40}, {0}},
        {{"TRIMSEC = '[0:0,0:0]'", "BIASSEC = '[4:13'"}, {0}, {0}},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        afe_frame frame = fits_with(cases[i].cards);
        const afe_sections sections = afe_frame_sections(&frame);
        require(memcmp(&sections.active, &cases[i].active, sizeof(afe_area)) == 0 &&
                    memcmp(&sections.overscan, &cases[i].overscan, sizeof(afe_area)) == 0,
                "case %zu", i);
        afe_frame_free(&frame);
    }
}

RUN_TESTS(cmocka_unit_test(the_frame_overrules_the_sensors_polarity),
          cmocka_unit_test(a_step_of_the_dark_signal_or_of_the_scene_is_no_wrong_count),
          cmocka_unit_test(trailing_pixels_without_leading_ones),
          cmocka_unit_test(defective_unlit_pixels_are_left_out_of_black),
          cmocka_unit_test(fits_keywords_give_the_sections))
