#include "format/frame/frame_file.h"
#include "tools/common/fit.h"
#include "tools/measure/emva.h"

#include <stdlib.h>

typedef struct pixel_sums {
    double sum, squares;
} pixel_sums;

typedef struct frame_sums {
    pixel_sums *pixels;
    size_t zeros;
    afe_fit means; /* of the frames */
} frame_sums;

static bool add_frame(frame_sums *s, const afe_emva_descriptor *d, const char *path,
                      afe_error *error)
{
    const afe_frame_hints hints = {.bits = d->bits};
    double sum = 0;
    afe_frame frame;
    bool done = afe_frame_read(&frame, path, &hints, error);

    if (done &&
        (frame.channels > 1 || frame.width * frame.height * frame.pages != d->width * d->height))
        done = afe_fail(error, "%s is %zu x %zu%s, and not one grey frame of %zu x %zu", path,
                        frame.width, frame.height, frame.channels > 1 ? " in colour" : "", d->width,
                        d->height);
    for (size_t i = 0; done && i < d->width * d->height; i++) {
        const double value = (double)frame.values[i];
        s->pixels[i].sum += value;
        s->pixels[i].squares += value * value;
        s->zeros += value == 0;
        sum += value;
    }
    afe_fit_add(&s->means, sum / (double)(d->width * d->height), 0);
    afe_frame_free(&frame);
    return done;
}

/*
 * The variance of the frames' means is flicker, and is subtracted from the temporal variance. The
 * temporal noise that is left after averaging the frames is subtracted from the spatial variance.
 */
bool afe_measure_flat_field(afe_flat_field *field, const afe_emva_descriptor *descriptor,
                            const afe_emva_series *series, afe_error *error)
{
    const size_t count = descriptor->width * descriptor->height;
    const double frames = (double)series->image_count;
    pixel_sums *pixels = calloc(count, sizeof *pixels);
    bool done = pixels || afe_fail_memory(error);
    frame_sums s = {.pixels = pixels};
    afe_fit moments = {0}; /* x is a pixel's mean, and y its variance */

    for (size_t i = 0; done && i < series->image_count; i++)
        done = add_frame(&s, descriptor, descriptor->images[series->first_image + i], error);
    for (size_t i = 0; done && i < count; i++) {
        const double mean = pixels[i].sum / frames;
        afe_fit_add(&moments, mean, (pixels[i].squares - mean * pixels[i].sum) / (frames - 1));
    }
    *field = (afe_flat_field){moments.mean_x, moments.mean_y - s.means.xx / (frames - 1),
                              moments.xx / (moments.weight - 1) - moments.mean_y / frames,
                              (double)s.zeros / frames / (double)count};
    free(pixels);
    return done;
}
