/* Writes samples to a job's output file, as a CSV list or as a picture. */
#ifndef AFEKIT_TOOLS_COMMON_SAMPLE_WRITER_H
#define AFEKIT_TOOLS_COMMON_SAMPLE_WRITER_H

#include "tools/common/job.h"
#include "tools/common/picture_builder.h"

/* Zeroed, it takes samples and keeps none. */
typedef struct afe_sample_writer {
    const afe_output *output;
    afe_kept_image *kept;
    bool has_colours; /* a list calls the channels red, green and blue, and not video */
    FILE *list;
    const afe_image_format *format; /* NULL unless the file is a picture */
    afe_picture_builder picture;
} afe_sample_writer;

/*
 * The extension of `name` chooses the format, and NULL asks for no file. `wants_picture` builds the
 * picture in any case, for a report. Close the writer even if this fails.
 */
bool afe_sample_writer_open(afe_sample_writer *writer, afe_job *job, const char *name,
                            bool wants_picture, afe_error *error);
void afe_sample_writer_close(afe_sample_writer *writer);

afe_sample_sink afe_sample_writer_sink(afe_sample_writer *writer);

/*
 * Completes the draft. Samples that make no picture are an error only if the file is a picture.
 * With a sensor, the picture has its active pixels alone.
 */
bool afe_sample_writer_finish(afe_sample_writer *writer, const afe_sensor_class *sensor,
                              afe_error *error);

/* Once finished: the picture, or NULL if there is none. */
afe_picture_builder *afe_sample_writer_picture(afe_sample_writer *writer);

#endif
