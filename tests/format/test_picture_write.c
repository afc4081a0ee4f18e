/* afekit encodes PNG and FITS itself. Here libpng and CFITSIO read them back. */
#include "format/frame/frame_file.h"
#include "format/image/image.h"
#include "format/image/png_filter.h"
#include "model/noise.h"
#include "support/test.h"

#include <stdio.h>
#include <unistd.h>

enum { MAX_WIDTH = 1501, STRIPE_ROWS = 40 };

static afe_error error;

/* Each stripe of rows suits another of PNG's filters, and the last suits none. */
static uint16_t sample_at(const afe_image_info *info, size_t y, size_t i)
{
    const afe_stream dice = {1, 2};
    const uint32_t by_row = afe_random_bits(dice, (uint32_t)y);
    const uint32_t by_column = afe_random_bits(dice, (uint32_t)i);
    const uint32_t noise = afe_random_bits(dice, (uint32_t)(y * 3 * MAX_WIDTH + i));
    const uint32_t stripes[] = {y % 2 ? by_row : noise, by_column, noise % 16 * 257,
                                i / 30 % 2 ? by_row : by_column, noise};

    return (uint16_t)(stripes[y / STRIPE_ROWS % COUNT(stripes)] % (1U << info->depth));
}

static void write_picture(const char *path, const char *extension, const afe_image_info *info)
{
    static uint16_t row[3 * MAX_WIDTH];
    afe_image_writer *writer =
        afe_image_create(afe_image_format_named(extension, &error), path, info, false, &error);

    require(writer, "%s", error.text);
    for (size_t y = 0; y < info->height; y++) {
        for (size_t i = 0; i < info->width * info->channels; i++)
            row[i] = (uint16_t)(sample_at(info, y, i) * (info->depth == 8 ? 257 : 1));
        require(afe_image_write_row(writer, row, &error), "%s", error.text);
    }
    require(afe_image_finish(writer, &error), "%s", error.text);
    afe_image_destroy(writer);
}

static void survives(const char *extension, const afe_image_info *info)
{
    char path[40];
    afe_frame frame;

    snprintf(path, sizeof path, "picture-%d.%s", (int)getpid(), extension);
    write_picture(path, extension, info);
    const bool is_read = afe_frame_read(&frame, path, &(afe_frame_hints){0}, &error);
    unlink(path);
    require(is_read, "%s", error.text);

    assert_int_equal(frame.width, info->width);
    assert_int_equal(frame.height, info->height);
    assert_int_equal(frame.channels, info->channels);
    for (size_t y = 0; y < info->height; y++) {
        for (size_t i = 0; i < info->width * info->channels; i++)
            assert_near(afe_frame_line(&frame, y)[i], sample_at(info, y, i), 0);
    }
    afe_frame_free(&frame);
}

/* The largest takes several chunks and bands. 72 by 40 fills FITS records exactly. */
TEST(every_form_and_size_reads_back)
{
    static const size_t sizes[][2] = {{1, 1}, {2, 19}, {72, 40}, {MAX_WIDTH, 270}};

    for (size_t i = 0; i < COUNT(sizes) * 4; i++) {
        const afe_image_info info = {.width = sizes[i / 4][0],
                                     .height = sizes[i / 4][1],
                                     .channels = i % 2 ? 3 : 1,
                                     .depth = i / 2 % 2 ? 16 : 8};
        survives("png", &info);
        survives("fits", &info);
    }
}

TEST(every_sample_rounds_to_the_nearest_byte)
{
    static uint16_t row[1 << 16];
    const afe_image_info info = {.width = COUNT(row), .height = 1, .channels = 1, .depth = 8};
    char path[40];
    afe_frame frame;

    snprintf(path, sizeof path, "picture-%d.pgm", (int)getpid());
    afe_image_writer *writer =
        afe_image_create(afe_image_format_named("pgm", &error), path, &info, false, &error);
    for (size_t i = 0; i < COUNT(row); i++)
        row[i] = (uint16_t)i;
    require(writer && afe_image_write_row(writer, row, &error) &&
                afe_image_finish(writer, &error) &&
                afe_frame_read(&frame, path, &(afe_frame_hints){0}, &error),
            "%s", error.text);
    afe_image_destroy(writer);
    unlink(path);
    for (size_t i = 0; i < COUNT(row); i++)
        assert_near(afe_frame_line(&frame, 0)[i], round((double)i / 257), 0);
    afe_frame_free(&frame);
}

TEST(each_stripe_gets_its_filter)
{
    const afe_image_info info = {.width = MAX_WIDTH, .channels = 1, .depth = 8};
    uint8_t above[1 + MAX_WIDTH] = {0};
    uint8_t current[1 + MAX_WIDTH] = {0};
    uint8_t scratch[MAX_WIDTH];

    for (unsigned filter = AFE_PNG_SUB; filter <= AFE_PNG_PAETH; filter++) {
        const size_t y = (size_t)(filter - AFE_PNG_SUB) * STRIPE_ROWS + 1;

        for (size_t i = 0; i < MAX_WIDTH; i++) {
            above[1 + i] = (uint8_t)sample_at(&info, y - 1, i);
            current[1 + i] = (uint8_t)sample_at(&info, y, i);
        }
        assert_int_equal(
            afe_png_best_filter(&(afe_png_rows){current + 1, above + 1, MAX_WIDTH, 1}, scratch),
            filter);
    }
}

RUN_TESTS(cmocka_unit_test(every_form_and_size_reads_back),
          cmocka_unit_test(every_sample_rounds_to_the_nearest_byte),
          cmocka_unit_test(each_stripe_gets_its_filter))
