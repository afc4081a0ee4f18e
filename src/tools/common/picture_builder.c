#include "tools/common/picture_builder.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

bool afe_picture_builder_open(afe_picture_builder *builder, afe_error *error)
{
    *builder = (afe_picture_builder){.spool = afe_spool_open(error), .room = UINT64_MAX};
    return builder->spool != NULL;
}

void afe_picture_builder_close(afe_picture_builder *builder)
{
    if (builder->spool)
        fclose(builder->spool);
    free(builder->row);
}

void afe_picture_builder_add(afe_picture_builder *builder, const afe_sample *sample)
{
    if (sample->column < 0 || builder->room == 0)
        return;
    builder->room--;
    builder->colours |= 1U << sample->colour;
    fwrite(sample, sizeof *sample, 1, builder->spool);
}

static void read_next(afe_picture_builder *builder)
{
    const afe_sample last = builder->next;
    const bool has_last = builder->has_next;
    afe_sample *next = &builder->next;

    builder->has_next = fread(next, sizeof *next, 1, builder->spool) == 1;
    if (!builder->has_next)
        return;

    const bool is_same_line = has_last && next->line == builder->stored_line;
    const bool is_joined =
        has_last && builder->line_gap_ps > 0 && next->time_ps - last.time_ps < builder->line_gap_ps;
    if (!is_same_line)
        builder->joined_columns = is_joined ? last.column + 1 : 0;
    builder->stored_line = next->line;
    next->line = is_same_line || is_joined ? last.line : next->line;
    next->column += builder->joined_columns;
}

void afe_picture_builder_rewind(afe_picture_builder *builder)
{
    rewind(builder->spool);
    builder->has_next = false;
    do
        read_next(builder);
    while (builder->has_next && builder->drops_first_line && builder->next.line == 0);
}

/*
 * A new line starts a new row, unless its colour comes after all those that the row has so far.
 * That joins the red, green and blue lines of a line-by-line scan.
 */
static bool starts_row(const afe_sample *sample, uint64_t line, unsigned colours)
{
    return sample->line != line && 1U << sample->colour <= colours;
}

typedef struct extents {
    size_t rows;
    int64_t width, first_line_width;
    int64_t width_without_late[3];
} extents;

static int64_t max_of(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static extents measure_extents(afe_picture_builder *builder)
{
    extents s = {0};
    uint64_t line = UINT64_MAX;
    unsigned colours = UINT_MAX;

    for (afe_picture_builder_rewind(builder); builder->has_next; read_next(builder)) {
        const afe_sample *sample = &builder->next;
        if (starts_row(sample, line, colours)) {
            s.rows++;
            colours = 0;
        }
        line = sample->line;
        colours |= 1U << sample->colour;
        s.width = max_of(s.width, sample->column + 1);
        s.first_line_width = line == 0 ? s.width : s.first_line_width;
        if (!sample->is_late)
            s.width_without_late[sample->colour] =
                max_of(s.width_without_late[sample->colour], sample->column + 1);
    }
    return s;
}

/*
 * Keeps only the active pixels. A generic sensor has no fixed length, so its length is taken from
 * the pixels that leave the pipeline within their own line.
 */
static void crop(afe_picture_builder *builder, const afe_sensor_class *sensor, const extents *s)
{
    const int64_t group = sensor->colour == AFE_STRIPE_PER_COLOUR ? 3 : 1;
    int64_t length = s->width;

    for (unsigned colour = 0; colour < 3; colour++)
        length = (builder->colours >> colour & 1U)
                     ? afe_earlier(length, s->width_without_late[colour])
                     : length;
    builder->first_column = (int64_t)afe_first_active(&sensor->layout) / group;
    builder->columns = sensor->layout.active > 0 ? (int64_t)sensor->layout.active
                                                 : length - builder->first_column -
                                                       (int64_t)sensor->layout.trailing / group;
}

static void count_short_rows(afe_picture_builder *builder)
{
    afe_picture_builder_rewind(builder);
    for (size_t y = 0; y < builder->info.height; y++) {
        (void)afe_picture_builder_next_row(builder);
        if (!builder->is_row_whole && builder->short_rows++ == 0)
            builder->first_short_ps = builder->row_time_ps;
    }
}

bool afe_picture_builder_lay_out(afe_picture_builder *builder, const afe_sensor_class *sensor,
                                 afe_error *error)
{
    if (!afe_spool_rewind(builder->spool, error))
        return false;
    extents s = measure_extents(builder);

    /* A short first line means that the capture began in the middle of it. */
    builder->drops_first_line = s.first_line_width > 0 && s.first_line_width < s.width;
    if (builder->drops_first_line)
        s = measure_extents(builder);
    builder->columns = s.width;
    if (sensor)
        crop(builder, sensor, &s);

    const int count = __builtin_popcount(builder->colours);
    const int64_t width = builder->columns * (count == 2 ? 2 : 1);
    if (s.rows == 0 || width <= 0)
        return afe_fail(error, "no line of the capture reaches the sensor's active pixels; write "
                               "the samples to a .csv");
    if (width > AFE_MAX_IMAGE_WIDTH || s.rows > AFE_MAX_IMAGE_HEIGHT)
        return afe_fail(error,
                        "the lines come out as %zu of %lld pixels; say where they start with %s, "
                        "%s or %s LINE=CHANNEL",
                        s.rows, (long long)width,
                        AFE_ARG("width"), AFE_ARG("sensor"), AFE_ARG("pin"));

    builder->info = (afe_image_info){
        .width = (size_t)width, .height = s.rows, .channels = count == 3 ? 3 : 1, .depth = 16};
    builder->row = calloc((size_t)builder->columns * 3, sizeof *builder->row);
    if (!builder->row)
        return afe_fail_memory(error);
    count_short_rows(builder);
    afe_picture_builder_rewind(builder);
    return true;
}

const uint16_t *afe_picture_builder_next_row(afe_picture_builder *builder)
{
    const int64_t count = __builtin_popcount(builder->colours);
    uint64_t line = builder->next.line;
    unsigned colours = 0;
    int64_t filled = 0;

    builder->row_time_ps = builder->next.time_ps;
    memset(builder->row, 0, (size_t)(builder->columns * count) * sizeof *builder->row);
    for (; builder->has_next && !starts_row(&builder->next, line, colours); read_next(builder)) {
        const afe_sample *sample = &builder->next;
        const int64_t column = sample->column - builder->first_column;

        line = sample->line;
        colours |= 1U << sample->colour;
        if (column < 0 || column >= builder->columns)
            continue;
        builder->row[column * count +
                     __builtin_popcount(builder->colours & ((1U << sample->colour) - 1))] =
            sample->code;
        filled++;
    }
    builder->is_row_whole = filled >= builder->columns * count;
    return builder->row;
}
