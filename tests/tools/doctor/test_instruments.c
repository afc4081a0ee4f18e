/* Frames like those of astronomy cameras, microscopes and spectrometers, made from their physics.
 */
#include "support/damage.h"

enum { BLACK = 1000, READ_NOISE = 10 };

/* Turns light into codes, with shot noise at 2 electrons to a code. */
static afe_frame exposed(afe_frame frame, uint64_t *dice)
{
    for (size_t i = 0; i < afe_frame_count(&frame); i++) {
        const double light = (double)frame.values[i];

        frame.values[i] =
            (float)(BLACK + light + draw_normal(dice) * sqrt(READ_NOISE * READ_NOISE + light / 2));
    }
    quantize(&frame, 16);
    return frame;
}

static afe_frame dark(size_t width, size_t height, uint64_t *dice)
{
    return exposed(new_frame(width, height, 1, 16), dice);
}

/* Stars with coma, which gives each a tail into the later lines, and some cosmic rays. */
static afe_frame stars(uint64_t *dice)
{
    afe_frame frame = new_frame(320, 256, 1, 16);

    for (int star = 0; star < 120; star++) {
        const double x = 10 + 300 * draw(dice);
        const double y = 10 + 236 * draw(dice);
        const double peak = 100 / (0.004 + draw(dice));

        for (size_t i = 0; i < (size_t)20 * 20; i++) {
            const size_t column = (size_t)x - 10 + i % 20;
            const size_t line = (size_t)y - 10 + i / 20;
            const double down = ((double)line - y) / ((double)line > y ? 1.8 : 1.3);

            afe_frame_line(&frame, line)[column] +=
                (float)(peak * exp(-(pow(((double)column - x) / 1.3, 2) + down * down) / 2));
        }
    }
    for (int ray = 0; ray < 8; ray++)
        frame.values[(size_t)(draw(dice) * 320 * 256)] += 20000;
    return exposed(frame, dice);
}

/* A bright field inside a round stop, whose edge has a halo. */
static afe_frame field_stop(uint64_t *dice)
{
    afe_frame frame = new_frame(300, 200, 1, 16);

    for (size_t y = 0; y < frame.height; y++) {
        for (size_t x = 0; x < frame.width; x++)
            afe_frame_line(&frame, y)[x] =
                (float)(30000 * pow(0.25, fmax(0, hypot((double)x - 150, (double)y + 300) - 450)));
    }
    return exposed(frame, dice);
}

/* Spectral lines on a continuum, after 16 unlit pixels. The lamp flickers by 1 %. */
static afe_frame spectra(size_t height, uint64_t *dice)
{
    afe_frame frame = new_frame(2048, height, 1, 16);

    for (size_t y = 0; y < height; y++) {
        const double lamp = 1 + 0.01 * draw_normal(dice);

        for (size_t x = 16; x < frame.width; x++) {
            double light = 5000 + 2000 * sin((double)x / 700);

            for (int peak = 1; peak <= 7; peak++)
                light += 6000 * peak * exp(-pow(((double)x - 37 * peak * peak - 60) / 4, 2) / 2);
            afe_frame_line(&frame, y)[x] = (float)(lamp * light);
        }
    }
    return exposed(frame, dice);
}

/* A line camera that sees a stripe go by. */
static afe_frame passing_stripe(double pixels_per_line, uint64_t *dice)
{
    afe_frame frame = new_frame(128, 10, 1, 16);

    for (size_t y = 0; y < frame.height; y++) {
        for (size_t x = 0; x < frame.width; x++)
            afe_frame_line(&frame, y)[x] =
                (float)(2000 * exp(-pow(((double)x - 50 - pixels_per_line * (double)y) / 3, 2)));
    }
    return exposed(frame, dice);
}

static afe_analysis *analyze_scene(const afe_frame *frame, afe_scene_kind scene)
{
    afe_error error;
    afe_analysis *analysis =
        afe_analyze_frame(frame, &(afe_analysis_setup){.scene = scene}, &error);

    require(analysis, "%s", error.text);
    return analysis;
}

static void expect_untouched(afe_frame frame)
{
    afe_frame before = copy_of(&frame);
    afe_analysis *analysis = analyze(&frame, 0);

    require(analysis->findings.count == 0, "%s", analysis->findings.items[0].problem);
    assert_int_equal(analysis->frame.height, before.height);
    assert_memory_equal(frame.values, before.values,
                        afe_frame_count(&frame) * sizeof *frame.values);
    free(analysis);
    afe_frame_free(&before);
    afe_frame_free(&frame);
}

/* Expects this finding and no other, and frees the frame. */
static void expect_only(afe_frame frame, const char *rule, double measured, double tolerance,
                        const char *words)
{
    afe_analysis *analysis = analyze(&frame, 0);
    const afe_finding *finding = afe_analysis_finding(analysis, rule);

    require(finding, "no %s", rule);
    for (size_t i = 0; i < analysis->findings.count; i++)
        require(&analysis->findings.items[i] == finding, "%s, and also %s", rule,
                analysis->findings.items[i].problem);
    assert_near(finding->measured, measured, tolerance);
    require(strstr(finding->problem, words), "%s", finding->problem);
    free(analysis);
    afe_frame_free(&frame);
}

TEST(sound_frames_get_no_finding_and_stay_as_they_are)
{
    uint64_t dice = 0;

    for (int round = 0; round < 5; round++) {
        afe_frame subtracted = dark(200, 100, &dice);

        subtracted.word_bits = 0;
        for (size_t i = 0; i < afe_frame_count(&subtracted); i++)
            subtracted.values[i] -= (float)(BLACK + 3 * draw_normal(&dice));
        expect_untouched(subtracted);
        expect_untouched(stars(&dice));
        expect_untouched(field_stop(&dice));
        expect_untouched(spectra(1, &dice));
    }
}

TEST(faults_in_them_are_named)
{
    uint64_t dice = 1 << 30;
    tally t = {0};

    for (int round = 0; round < 3; round++) {
        afe_frame frames[] = {stars(&dice), dark(300, 200, &dice), spectra(24, &dice)};

        for (size_t i = 0; i < COUNT(frames); i++) {
            try_damages(&t, &frames[i], i == 2 ? HAS_LIGHT | HAS_SHAPE | HAS_PEAKS : 0, "drawn",
                        &dice);
            count_case(&t, frames[i], NULL, "drawn");
        }
    }
    judge_tally(&t, 90, 120, 9);
}

TEST(one_cause_gives_one_finding_with_its_size)
{
    uint64_t dice = 2;
    afe_frame sound = dark(400, 120, &dice);

    expect_only(damaged_by("lag", &sound, 0, &dice), "lag", 5, 0.5, "5 %");
    expect_only(damaged_by("lag", &sound, 0.6, &dice), "lag", 20, 0.5, "20 %");
    expect_only(damaged_by("row-noise", &sound, 0.5, &dice), "row-noise", 3 * READ_NOISE, 8,
                "at random");
    expect_only(damaged_by("stray-lines", &sound, 0, &dice), "stray-lines", 4, 0,
                ": 4, 41, 78, 115");
    expect_only(damaged_by("first-sample", &sound, 0, &dice), "first-sample", 50 * READ_NOISE, 60,
                "first value");
    expect_only(damaged_by("hot-pixels", &sound, 0, &dice), "hot-pixels", 0.005 * 400 * 120, 50,
                "single pixels");
    expect_only(dark(3694, 1, &dice), "flat-line", BLACK, READ_NOISE, "flat");
    afe_frame_free(&sound);

    sound = dark(2048, 1, &dice);
    for (size_t x = 0; x < sound.width; x++)
        sound.values[x] += (float)round(900 * sin(2 * acos(-1) * (double)x / 27.3));
    expect_only(sound, "periodic-noise", 27.3, 0.1, "wave");

    sound = spectra(1, &dice);
    expect_only(damaged_by("dead-pixels", &sound, 0.5, &dice), "dead-pixels", 1, 0, "at 1024");
    for (size_t x = 17; x < sound.width; x++)
        sound.values[x] =
            fmaxf(sound.values[x - 1] - 1500, fminf(sound.values[x - 1] + 1500, sound.values[x]));
    expect_only(sound, "slew", 1500, 30, "one slope");
}

TEST(a_sample_lost_within_a_line_is_put_back)
{
    uint64_t dice = 3;
    afe_frame sound = spectra(20, &dice);
    afe_frame frame = copy_of(&sound);
    const size_t lost = 12 * frame.width + 700;

    memmove(frame.values + lost, frame.values + lost + 1,
            (afe_frame_count(&frame) - lost - 1) * sizeof *frame.values);
    afe_analysis *analysis = analyze(&frame, 0);
    assert_string_equal(analysis->findings.items[0].problem,
                        "the lines from 12 on are 1 pixel off");
    assert_memory_equal(afe_frame_line(&frame, 12) + 1000, afe_frame_line(&sound, 12) + 1000,
                        1000 * sizeof(float));
    assert_memory_equal(afe_frame_line(&frame, 15) + 1, afe_frame_line(&sound, 15) + 1,
                        2047 * sizeof(float));
    free(analysis);
    afe_frame_free(&frame);
    afe_frame_free(&sound);
}

TEST(a_colour_stream_that_starts_late)
{
    afe_frame scene = leaves_scene(300, 120, 4);
    uint64_t dice = 4;

    for (size_t i = 0; i < afe_frame_count(&scene); i++)
        scene.values[i] *= 0.8F;
    scene = exposed(scene, &dice);
    memmove(scene.values, scene.values + 1, (afe_frame_count(&scene) - 1) * sizeof *scene.values);
    expect_only(scene, "lost-sample", 1, 0, "late, so the colours rotate");
}

TEST(saturation_inside_the_range)
{
    uint64_t dice = 5;
    afe_frame stretched = new_frame(200, 200, 1, 16);
    afe_frame line = new_frame(2048, 1, 1, 16);

    /* 11-bit codes stretched to 16, which end at 65279. A circle of radius 40 is 12.6 % of the
     * frame. */
    for (size_t i = 0; i < afe_frame_count(&stretched); i++) {
        const size_t y = i / 200;
        const double code =
            2600 - 14 * hypot((double)(i % 200) - 100, (double)y - 100) + 3 * draw_normal(&dice);

        stretched.values[i] = (float)round(fmin(round(code), 2040) * 65279 / 2040);
    }
    expect_only(stretched, "clipped-white", 12.6, 0.3, "at 65279");

    /* The sensor cuts the light off at its full well, before the read noise is added. */
    for (size_t x = 0; x < line.width; x++)
        line.values[x] =
            (float)round(BLACK + fmin(20000, 40000 * exp(-pow(((double)x - 1000) / 300, 2))) +
                         READ_NOISE * draw_normal(&dice));
    expect_only(line, "clipped-white", 100 * 600 * sqrt(log(2)) / 2048, 1, "plateau");
}

TEST(a_thing_that_passes_is_no_error)
{
    uint64_t dice = 9;

    for (int tenths = 10; tenths <= 30; tenths += 2) {
        afe_frame frame = passing_stripe(tenths / 10.0, &dice);
        afe_analysis *analysis = analyze(&frame, 0);

        for (size_t i = 0; i < analysis->findings.count; i++)
            require(analysis->findings.items[i].severity == AFE_SEVERITY_UNDECIDABLE, "%d: %s",
                    tenths, analysis->findings.items[i].problem);
        assert_int_equal(analysis->frame.width, 128);
        free(analysis);
        afe_frame_free(&frame);
    }
}

TEST(codes_of_an_odd_width_are_no_error)
{
    uint64_t dice = 8;
    afe_frame frame = dark(200, 100, &dice);

    for (size_t i = 0; i < afe_frame_count(&frame); i++)
        frame.values[i] *= 32;
    afe_analysis *analysis = analyze(&frame, 0);
    assert_int_equal(analysis->findings.count, 1);
    assert_int_equal(analysis->findings.items[0].severity, AFE_SEVERITY_UNDECIDABLE);
    free(analysis);
    analysis = analyze(&frame, 11);
    assert_int_equal(analysis->findings.count, 0);
    free(analysis);
    afe_frame_free(&frame);
}

TEST(a_dark_frame_gives_its_noise_and_pattern)
{
    uint64_t dice = 6;
    afe_frame frame = dark(1000, 64, &dice);

    for (size_t x = 0; x < frame.width; x++) {
        const float pattern =
            (float)round(25 * draw_normal(&dice)) + (x % 250 == 100 ? 5000.0F : 0);

        for (size_t y = 0; y < frame.height; y++)
            afe_frame_line(&frame, y)[x] += pattern;
    }
    afe_analysis *analysis = analyze_scene(&frame, AFE_DARK_SCENE);
    assert_near(analysis->figures.read_noise, READ_NOISE, 0.2);
    assert_near(analysis->figures.fixed_pattern, 25, 2.5);
    assert_int_equal(analysis->hot_pixels, 4);
    assert_null(afe_analysis_finding(analysis, "flat-line"));
    free(analysis);
    afe_frame_free(&frame);
}

TEST(a_white_frame_gives_the_gains_and_the_shading)
{
    static const double tints[] = {1, 0.8, 0.9};
    uint64_t dice = 7;
    afe_frame frame = new_frame(816, 40, 3, 16);

    /* After 16 unlit pixels, the light rises evenly from half to full. */
    for (size_t i = 0; i < afe_frame_count(&frame); i++) {
        const size_t x = i / 3 % frame.width;

        frame.values[i] = x < 16 ? 0 : (float)(tints[i % 3] * (20000 + 25 * (double)(x - 16)));
    }
    frame = exposed(frame, &dice);
    afe_analysis *analysis = analyze_scene(&frame, AFE_WHITE_SCENE);
    for (size_t colour = 0; colour < 3; colour++)
        assert_near(analysis->figures.gains[colour], 1 / tints[colour], 0.005);
    assert_near(afe_analysis_finding(analysis, "colour-cast")->measured, 25, 0.5);
    /* The means of the first and the last sixteenth. */
    assert_near(afe_analysis_finding(analysis, "shading")->measured, 100 * 20625.0 / 39375, 0.5);
    free(analysis);
    afe_frame_free(&frame);
}

RUN_TESTS(cmocka_unit_test(sound_frames_get_no_finding_and_stay_as_they_are),
          cmocka_unit_test(faults_in_them_are_named),
          cmocka_unit_test(one_cause_gives_one_finding_with_its_size),
          cmocka_unit_test(a_sample_lost_within_a_line_is_put_back),
          cmocka_unit_test(a_colour_stream_that_starts_late),
          cmocka_unit_test(saturation_inside_the_range),
          cmocka_unit_test(a_thing_that_passes_is_no_error),
          cmocka_unit_test(codes_of_an_odd_width_are_no_error),
          cmocka_unit_test(a_dark_frame_gives_its_noise_and_pattern),
          cmocka_unit_test(a_white_frame_gives_the_gains_and_the_shading))
