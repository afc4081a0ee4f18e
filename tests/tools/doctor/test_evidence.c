/* What the doctor measures and repairs, against what was done to the frame. */
#include "support/frames.h"
#include "support/imagers.h"
#include "tools/doctor/advice.h"

#include <stdio.h>

enum { WIDTH = 300, HEIGHT = 200 };

static afe_frame scan_leaves(const char *imager, const char *fault)
{
    afe_frame scene = leaves_scene(WIDTH, HEIGHT, 5);
    const afe_frame frame = scan_scene(&scene, imager, 3, fault);

    afe_frame_free(&scene);
    return frame;
}

/* Leaving out a margin at both ends of each line. */
static double rms_difference(const afe_frame *a, const afe_frame *b, size_t first_line)
{
    statistics s = {0};

    for (size_t y = 0; y < a->height; y++) {
        for (size_t i = 3; i + 3 < afe_frame_line_length(a); i++)
            add_value(&s, (double)(afe_frame_line(a, y)[i] - afe_frame_line(b, y + first_line)[i]));
    }
    return hypot(deviation_of(&s), mean_of(&s));
}

static const afe_finding *only_finding(const afe_analysis *analysis, const char *rule)
{
    const afe_finding *finding = afe_analysis_finding(analysis, rule);

    require(finding && finding->severity == AFE_SEVERITY_ERROR, "no error %s", rule);
    for (size_t i = 0; i < analysis->findings.count; i++)
        require(&analysis->findings.items[i] == finding ||
                    analysis->findings.items[i].severity != AFE_SEVERITY_ERROR,
                "also %s", analysis->findings.items[i].rule);
    return finding;
}

TEST(repairs_give_the_sound_frame_back)
{
    static const struct {
        const char *fault, *rule;
        double measured, tolerance;
        double left; /* of the damage, in rms */
    } cases[] = {
        {"byte-swap", "byte-swap", 0, 0, 0},
        {"nibble-slip", "nibble-slip", 0, 0, 0},
        {"bad-first-line", "bad-first-line", 1, 0, 0},
        {"odd-even=0.05", "odd-even", 4.5, 0.5, 0.05},
        {"periodic-noise=17.3", "periodic-noise", 17.3, 0.1, 0.4},
        {"lag=0.4", "lag", 40, 8, 0.4},
    };
    afe_frame sound = scan_leaves("ad9826 ccd-mono", NULL);

    for (size_t i = 0; i < COUNT(cases); i++) {
        afe_frame frame = scan_leaves("ad9826 ccd-mono", cases[i].fault);
        const double damage = rms_difference(&frame, &sound, 0);
        afe_analysis *analysis = analyze(&frame, 0);
        const double left =
            rms_difference(&analysis->frame, &sound, HEIGHT - analysis->frame.height);

        print_message("%s: %.1f codes rms of %.1f are left\n", cases[i].fault, left, damage);
        assert_near(only_finding(analysis, cases[i].rule)->measured, cases[i].measured,
                    cases[i].tolerance);
        assert_true(damage > 100 && left <= cases[i].left * damage);
        free(analysis);
        afe_frame_free(&frame);
    }
    afe_frame_free(&sound);
}

TEST(a_stream_that_slips_and_slips_back_is_mended_between)
{
    afe_frame sound = scan_leaves("ad9826 ccd-mono", NULL);
    afe_frame frame = scan_leaves("ad9826 ccd-mono", NULL);
    size_t wrong = 0;

    for (size_t i = (size_t)80 * WIDTH; i < (size_t)120 * WIDTH; i++)
        frame.values[i] =
            (float)(((unsigned)sound.values[i - 1] << 8 | (unsigned)sound.values[i] >> 8) & 0xFFFF);
    afe_analysis *analysis = analyze(&frame, 0);
    assert_non_null(strstr(afe_analysis_finding(analysis, "byte-slip")->problem, "line 8"));
    for (size_t i = 0; i < afe_frame_count(&frame); i++)
        wrong += frame.values[i] != sound.values[i];
    assert_in_range(wrong, 0, 512);
    free(analysis);
    afe_frame_free(&frame);
    afe_frame_free(&sound);
}

/* The XRD9824's 8 and 6 bits, taken in the wrong order and then moved right. */
TEST(bytes_swapped_before_the_word_was_aligned)
{
    afe_frame frame = scan_leaves("xrd9824", NULL);

    for (size_t i = 0; i < afe_frame_count(&frame); i++) {
        const unsigned word = (unsigned)frame.values[i] << 2;
        frame.values[i] = (float)(((word << 8 | word >> 8) & 0xFFFF) >> 2);
    }
    afe_analysis *analysis = analyze(&frame, 0);
    assert_non_null(afe_analysis_finding(analysis, "byte-swap"));
    free(analysis);
    afe_frame_free(&frame);
}

TEST(the_true_length_of_a_line_is_found)
{
    static const size_t widths[] = {WIDTH - 1, WIDTH + 1, WIDTH + 32,
                                    256,       1000,      (size_t)WIDTH * HEIGHT};
    static const char *const boards[] = {"ht82v24", "xrd9855", "xrd98l23 ccd-mono"};

    for (size_t i = 0; i < COUNT(widths) * COUNT(boards); i++) {
        afe_frame frame = scan_leaves(boards[i % COUNT(boards)], NULL);
        afe_frame_cut(&frame, widths[i / COUNT(boards)]);
        frame.is_stream = frame.height == 1;
        afe_analysis *analysis = analyze(&frame, 0);
        assert_int_equal(analysis->frame.width, WIDTH);
        if (frame.is_stream)
            assert_null(afe_analysis_finding(analysis, "line-length"));
        else
            assert_near(only_finding(analysis, "line-length")->measured, WIDTH, 0);
        free(analysis);
        afe_frame_free(&frame);
    }
}

TEST(alignment_is_no_stuck_bit)
{
    static const struct {
        double factor, fill;
        afe_alignment alignment;
    } forms[] = {{1, 0, AFE_RIGHT_ALIGNED},
                 {64, 0, AFE_LEFT_ALIGNED},
                 {64, 63, AFE_LEFT_ALIGNED},
                 {65535.0 / 1023, 0, AFE_SCALED}};

    for (size_t i = 0; i < 4 * COUNT(forms); i++) {
        const bool is_stuck = i & 1;
        afe_frame frame = scan_leaves("xrd9855 area-mono", is_stuck ? "stuck-bit=3" : NULL);
        for (size_t j = 0; j < afe_frame_count(&frame); j++)
            frame.values[j] =
                (float)round((double)frame.values[j] * forms[i / 4].factor + forms[i / 4].fill);
        afe_analysis *analysis = analyze(&frame, i & 2 ? 10 : 0);

        assert_int_equal(analysis->scale.bits, 10);
        assert_int_equal(analysis->scale.alignment, forms[i / 4].alignment);
        if (is_stuck)
            assert_near(only_finding(analysis, "stuck-bit")->measured, 3, 0);
        else
            assert_int_equal(analysis->findings.count, 0);
        free(analysis);
        afe_frame_free(&frame);
    }
}

TEST(every_bit_can_be_found_stuck_either_way)
{
    afe_frame scene = leaves_scene(WIDTH, HEIGHT, 6);

    for (unsigned i = 0; i < 2 * 14; i++) {
        afe_frame frame = scan_scene(&scene, "xrd9824 ccd-mono", 1, NULL);
        const unsigned bit = 1U << i / 2;
        for (size_t j = 0; j < afe_frame_count(&frame); j++)
            frame.values[j] =
                (float)(i % 2 ? (unsigned)frame.values[j] | bit : (unsigned)frame.values[j] & ~bit);
        afe_analysis *analysis = analyze(&frame, 0);
        require(afe_analysis_finding(analysis, "stuck-bit"), "bit %u at %u", i / 2, i % 2);
        assert_int_equal(afe_analysis_finding(analysis, "stuck-bit")->measured, i / 2);
        free(analysis);
        afe_frame_free(&frame);
    }
    afe_frame_free(&scene);
}

/*
 * Whole lines of a TCD1304 under an even light, late by some pixels. Its last two elements carry
 * signal. They get a dummy's codes here, so that the line ends in the dark.
 */
static afe_frame whole_lines(size_t late, bool inverted)
{
    imager_recipe recipe;

    write_recipe(&recipe, "ad9826 tcd1304 @dark=20mV offset=150mV", 64, 2);
    afe_imager *imager = open_imager(&recipe);
    afe_frame frame = new_frame(imager->board.sensor->length, 24, 1, 16);
    uint16_t *band = calloc(imager->band_length, sizeof *band);
    for (size_t y = 0; y < frame.height; y++) {
        assert_ok(afe_imager_read_strip(imager, AFE_WHITE, band));
        memcpy(&imager->line[frame.width - 2], &imager->line[0], 2 * sizeof *imager->line);
        for (size_t x = 0; x < frame.width; x++) {
            const float code = imager->line[x < late ? x : x - late];
            afe_frame_line(&frame, y)[x] = inverted ? 65535 - code : code;
        }
    }
    free(band);
    afe_imager_close(imager);
    return frame;
}

/* It has 16 dummy, 13 shielded, 3 transition and 3648 active pixels. 4 of 14 trailing are lit. */
TEST(regions_and_polarity)
{
    for (int inverted = 0; inverted < 2; inverted++) {
        afe_frame frame = whole_lines(0, inverted);
        afe_analysis *analysis = analyze(&frame, 0);
        assert_int_equal(analysis->polarity, inverted ? -1 : 1);
        assert_int_equal(analysis->regions.dummy, 16);
        assert_int_equal(analysis->regions.shielded, 13);
        assert_int_equal(analysis->regions.active, 3 + 3648 + 4);
        assert_int_equal(analysis->regions.trailing, 10);
        free(analysis);
        afe_frame_free(&frame);
    }
}

TEST(a_wrong_count_of_dummy_pixels)
{
    for (size_t late = 0; late <= 6; late += 6) {
        afe_frame frame = whole_lines(late, false);
        afe_error error;
        afe_analysis *analysis =
            afe_analyze_frame(&frame, &(afe_analysis_setup){.sensor = &afe_tcd1304_part}, &error);
        const afe_finding *finding = afe_analysis_finding(analysis, "dummy-count");
        assert_int_equal(finding ? finding->measured : 0, late ? 29 + late : 0);
        assert_int_equal(analysis->regions.active, late ? 3 + 3648 + 4 : 3648);
        free(analysis);
        afe_frame_free(&frame);
    }
}

RUN_TESTS(cmocka_unit_test(repairs_give_the_sound_frame_back),
          cmocka_unit_test(a_stream_that_slips_and_slips_back_is_mended_between),
          cmocka_unit_test(bytes_swapped_before_the_word_was_aligned),
          cmocka_unit_test(the_true_length_of_a_line_is_found),
          cmocka_unit_test(alignment_is_no_stuck_bit),
          cmocka_unit_test(every_bit_can_be_found_stuck_either_way),
          cmocka_unit_test(regions_and_polarity), cmocka_unit_test(a_wrong_count_of_dummy_pixels))
