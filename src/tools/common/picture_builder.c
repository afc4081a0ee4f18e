#include "tools/common/picture_builder.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

bool afe_picture_builder_open(afe_picture_builder *mosaic, afe_error *error)
{
    *mosaic = (afe_picture_builder){.spool = afe_spool_open(error)};
    return mosaic->spool != NULL;
}

void afe_picture_builder_close(afe_picture_builder *mosaic)
{
    if (mosaic->spool)
        fclose(mosaic->spool);
    free(mosaic->row);
}

void afe_picture_builder_add(afe_picture_builder *mosaic, const afe_sample *sample)
{
    if (sample->column < 0)
        return;
    mosaic->colours |= 1U << sample->colour;
    fwrite(sample, sizeof *sample, 1, mosaic->spool);
}

static void advance(afe_picture_builder *mosaic)
{
    mosaic->has_next = fread(&mosaic->next, sizeof mosaic->next, 1, mosaic->spool) == 1;
}

void afe_picture_builder_rewind(afe_picture_builder *mosaic)
{
    rewind(mosaic->spool);
    do
        advance(mosaic);
    while (mosaic->has_next && mosaic->drops_first_line && mosaic->next.line == 0);
}

/* A line of a later colour than all that the row has goes into that row. */
static bool starts_row(const afe_sample *sample, uint64_t line, unsigned colours)
{
    return sample->line != line && 1U << sample->colour <= colours;
}

typedef struct survey {
    size_t rows;
    int64_t widest, first_line_width;
    int64_t widest_in_time[3];
} survey;

static int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static survey take_survey(afe_picture_builder *mosaic)
{
    survey s = {0};
    uint64_t line = UINT64_MAX;
    unsigned colours = UINT_MAX;

    for (afe_picture_builder_rewind(mosaic); mosaic->has_next; advance(mosaic)) {
        const afe_sample *sample = &mosaic->next;
        if (starts_row(sample, line, colours)) {
            s.rows++;
            colours = 0;
        }
        line = sample->line;
        colours |= 1U << sample->colour;
        s.widest = larger(s.widest, sample->column + 1);
        s.first_line_width = line == 0 ? s.widest : s.first_line_width;
        if (!sample->is_late)
            s.widest_in_time[sample->colour] =
                larger(s.widest_in_time[sample->colour], sample->column + 1);
    }
    return s;
}

/* A generic sensor is as long as what leaves the pipeline within a line. */
static void crop(afe_picture_builder *mosaic, const afe_sensor_class *sensor, const survey *s)
{
    const int64_t group = sensor->colour == AFE_STRIPE_PER_COLOUR ? 3 : 1;
    int64_t length = s->widest;

    for (unsigned colour = 0; colour < 3; colour++)
        length = (mosaic->colours >> colour & 1U) ? afe_earlier(length, s->widest_in_time[colour])
                                                  : length;
    mosaic->first_column = (int64_t)afe_first_active(&sensor->layout) / group;
    mosaic->columns = sensor->layout.active > 0 ? (int64_t)sensor->layout.active
                                                : length - mosaic->first_column -
                                                      (int64_t)sensor->layout.trailing / group;
}

bool afe_picture_builder_lay_out(afe_picture_builder *mosaic, const afe_sensor_class *sensor,
                                 afe_error *error)
{
    if (!afe_spool_rewind(mosaic->spool, error))
        return false;
    survey s = take_survey(mosaic);

    /* The capture began in the middle of that line. */
    mosaic->drops_first_line = s.first_line_width > 0 && s.first_line_width < s.widest;
    if (mosaic->drops_first_line)
        s = take_survey(mosaic);
    mosaic->columns = s.widest;
    if (sensor)
        crop(mosaic, sensor, &s);

    const int count = __builtin_popcount(mosaic->colours);
    const int64_t width = mosaic->columns * (count == 2 ? 2 : 1);
    if (s.rows == 0 || width <= 0)
        return afe_fail(error, "no line of the capture reaches the sensor's active pixels; write "
                               "the samples to a .csv");
    if (width > AFE_MAX_IMAGE_WIDTH || s.rows > AFE_MAX_IMAGE_HEIGHT)
        return afe_fail(
            error, "the lines come out as %zu of %lld pixels; say where they start with " AFE_ARG("width") ", " AFE_ARG("sensor") " or " AFE_ARG("pin") " LINE=CHANNEL",
                                                                      s.rows, (long long)width);

    mosaic->info = (afe_image_info){
        .width = (size_t)width, .height = s.rows, .channels = count == 3 ? 3 : 1, .depth = 16};
    mosaic->row = calloc((size_t)mosaic->columns * 3, sizeof *mosaic->row);
    afe_picture_builder_rewind(mosaic);
    return mosaic->row || afe_fail_memory(error);
}

const uint16_t *afe_picture_builder_next_row(afe_picture_builder *mosaic)
{
    const int64_t count = __builtin_popcount(mosaic->colours);
    uint64_t line = mosaic->next.line;
    unsigned colours = 0;

    memset(mosaic->row, 0, (size_t)(mosaic->columns * count) * sizeof *mosaic->row);
    for (; mosaic->has_next && !starts_row(&mosaic->next, line, colours); advance(mosaic)) {
        const afe_sample *sample = &mosaic->next;
        const int64_t column = sample->column - mosaic->first_column;

        line = sample->line;
        colours |= 1U << sample->colour;
        if (column >= 0 && column < mosaic->columns)
            mosaic->row[column * count +
                        __builtin_popcount(mosaic->colours & ((1U << sample->colour) - 1))] =
                sample->code;
    }
    return mosaic->row;
}
