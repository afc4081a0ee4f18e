#include "cli/codes.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool cli_codes_open(cli_codes *codes, const char *name, bool wants_picture, afe_error *error)
{
    const char *dot = name ? strrchr(name, '.') : NULL;
    const bool is_picture = dot && !strchr(dot, '/') && strcasecmp(dot, ".csv") != 0;

    if (is_picture && !(codes->format = afe_image_format_named(dot + 1, error))) {
        afe_error_append(error, "; or csv, for a list");
        return false;
    }
    if ((is_picture || wants_picture) && !afe_picture_builder_open(&codes->mosaic, error))
        return false;
    if (!name || !afe_output_open(&codes->output, name, error))
        return !name;
    if (is_picture)
        return true;

    codes->list = fopen(codes->output.draft, "w");
    if (!codes->list) {
        afe_error_set(error, "%s", strerror(errno));
        return afe_output_fail(&codes->output, error);
    }
    fputs("time_ns,channel,code\n", codes->list);
    return true;
}

void cli_codes_close(cli_codes *codes)
{
    if (codes->list)
        fclose(codes->list);
    afe_picture_builder_close(&codes->mosaic);
    afe_output_discard(&codes->output);
}

void cli_codes_take(void *codes, const afe_sample *sample)
{
    static const char *const colours[] = {"red", "green", "blue"};
    cli_codes *c = codes;

    if (c->list)
        fprintf(c->list, "%.15g,%s,%u\n", (double)sample->time_ps / 1000,
                c->has_colours ? colours[sample->channel] : "video", sample->code);
    if (c->mosaic.spool)
        afe_picture_builder_add(&c->mosaic, sample);
}

/* A mix of codes would be no code, so a grey file of a colour picture takes green's. */
static bool write_rows(afe_picture_builder *mosaic, afe_image_writer *writer, unsigned channels,
                       uint16_t *row, afe_error *error)
{
    const unsigned has = mosaic->info.channels;

    for (size_t y = 0; y < mosaic->info.height; y++) {
        const uint16_t *codes = afe_picture_builder_next_row(mosaic);
        for (size_t i = 0; i < mosaic->info.width * channels; i++)
            row[i] = has == channels ? codes[i] : codes[i / channels * has + has / 2];
        if (!afe_image_write_row(writer, row, error))
            return false;
    }
    return afe_image_finish(writer, error);
}

static bool write_picture(cli_codes *codes, afe_error *error)
{
    afe_image_info info = codes->mosaic.info;

    info.channels = codes->format->channels ? codes->format->channels : info.channels;
    uint16_t *row = calloc(info.width * info.channels, sizeof *row);
    afe_image_writer *writer =
        afe_image_create(codes->format, codes->output.draft, &info, false, error);
    const bool done = writer && (row ? write_rows(&codes->mosaic, writer, info.channels, row, error)
                                     : afe_fail_memory(error));

    afe_image_destroy(writer);
    free(row);
    return done || afe_output_fail(&codes->output, error);
}

bool cli_codes_finish(cli_codes *codes, const afe_sensor_class *sensor, afe_error *error)
{
    FILE *list = codes->list;

    codes->list = NULL;
    if (list && !afe_close_written(list, error))
        return afe_output_fail(&codes->output, error);
    if (codes->mosaic.spool && !afe_picture_builder_lay_out(&codes->mosaic, sensor, error))
        return !codes->format;
    return !codes->format || write_picture(codes, error);
}
