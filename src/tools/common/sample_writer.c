#include "tools/common/sample_writer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool afe_sample_writer_open(afe_sample_writer *writer, afe_job *job, const char *name,
                            bool wants_picture, afe_error *error)
{
    const char *dot = name ? strrchr(name, '.') : NULL;
    const bool is_picture = dot && !strchr(dot, '/') && strcasecmp(dot, ".csv") != 0;

    if (is_picture && !(writer->format = afe_image_format_named(dot + 1, error))) {
        afe_error_append(error, "; or csv, for a list");
        return false;
    }
    if ((is_picture || wants_picture || job->image.is_wanted) &&
        !afe_picture_builder_open(&writer->picture, error))
        return false;
    if (!afe_job_open_output(job, name, error))
        return false;
    writer->output = &job->output;
    writer->kept = job->image.is_wanted ? &job->image : NULL;
    if (!name || is_picture)
        return true;

    writer->list = fopen(writer->output->draft, "w");
    if (!writer->list) {
        afe_error_set(error, "%s", strerror(errno));
        return afe_output_fail(writer->output, error);
    }
    fputs("time_ns,channel,code\n", writer->list);
    return true;
}

void afe_sample_writer_close(afe_sample_writer *writer)
{
    if (writer->list)
        fclose(writer->list);
    afe_picture_builder_close(&writer->picture);
}

static void take_sample(void *context, const afe_sample *sample)
{
    static const char *const colours[] = {"red", "green", "blue"};
    afe_sample_writer *writer = context;

    if (writer->list)
        fprintf(writer->list, "%.15g,%s,%u\n", (double)sample->time_ps / 1000,
                writer->has_colours ? colours[sample->channel] : "video", sample->code);
    if (writer->picture.spool)
        afe_picture_builder_add(&writer->picture, sample);
}

afe_sample_sink afe_sample_writer_sink(afe_sample_writer *writer)
{
    return (afe_sample_sink){take_sample, writer};
}

/* The file holds raw codes, so a grey file of a colour picture takes green and does not mix. */
static bool write_rows(afe_picture_builder *picture, afe_image_writer *image, unsigned channels,
                       uint16_t *row, afe_error *error)
{
    const unsigned stored = picture->info.channels;

    for (size_t y = 0; y < picture->info.height; y++) {
        const uint16_t *codes = afe_picture_builder_next_row(picture);
        for (size_t i = 0; i < picture->info.width * channels; i++)
            row[i] = stored == channels ? codes[i] : codes[i / channels * stored + stored / 2];
        if (!afe_image_write_row(image, row, error))
            return false;
    }
    return afe_image_finish(image, error);
}

static bool write_picture(afe_sample_writer *writer, afe_error *error)
{
    afe_image_info info = writer->picture.info;

    info.channels = writer->format->channels ? writer->format->channels : info.channels;
    uint16_t *row = calloc(info.width * info.channels, sizeof *row);
    afe_image_writer *image =
        afe_image_create(writer->format, writer->output->draft, &info, false, error);
    const bool done = image && (row ? write_rows(&writer->picture, image, info.channels, row, error)
                                    : afe_fail_memory(error));

    afe_image_destroy(image);
    free(row);
    return done || afe_output_fail(writer->output, error);
}

static bool keep_picture(afe_picture_builder *picture, afe_kept_image *kept, afe_error *error)
{
    bool done = true;

    afe_kept_image_begin(kept, AFE_UINT16, picture->info.width, picture->info.channels);
    for (size_t y = 0; done && y < picture->info.height; y++)
        done = afe_kept_image_add_row(kept, afe_picture_builder_next_row(picture), error);
    afe_picture_builder_rewind(picture);
    return done;
}

bool afe_sample_writer_finish(afe_sample_writer *writer, const afe_sensor_class *sensor,
                              afe_error *error)
{
    FILE *list = writer->list;

    writer->list = NULL;
    if (list && !afe_close_written(list, error))
        return afe_output_fail(writer->output, error);
    if (writer->picture.spool && !afe_picture_builder_lay_out(&writer->picture, sensor, error))
        return !writer->format;
    return (!writer->kept || keep_picture(&writer->picture, writer->kept, error)) &&
           (!writer->format || write_picture(writer, error));
}

afe_picture_builder *afe_sample_writer_picture(afe_sample_writer *writer)
{
    return writer->picture.row ? &writer->picture : NULL;
}
