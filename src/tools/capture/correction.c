#include "tools/capture/correction.h"

#include "format/frame/frame_file.h"

#include <stdlib.h>

/* The file may have whole lines, or only the samples that are kept. */
static bool read_mean(const char *path, const afe_camera_info *info, afe_span kept, float *mean,
                      afe_error *error)
{
    afe_frame frame = {0};
    bool done = afe_frame_read(&frame, path, &(afe_frame_hints){0}, error);
    const size_t length = afe_frame_line_length(&frame);
    const size_t lines = frame.height * frame.pages;

    if (done && length != kept.count && length != info->samples)
        done = afe_fail(error, "%s has lines of %zu values, and this capture of %zu", path, length,
                        kept.count);
    for (size_t i = 0; done && i < kept.count; i++) {
        double sum = 0;

        for (size_t y = 0; y < lines; y++)
            sum += (double)afe_frame_line(&frame, y)[i + (length == kept.count ? 0 : kept.first)];
        mean[i] = (float)(sum / (double)lines);
    }
    afe_frame_free(&frame);
    return done;
}

/* A pixel that the white does not light has no gain that means anything, and gives 0. */
static bool invert_white(afe_correction *c, float sign, const char *path, afe_error *error)
{
    size_t lit_count = 0;

    for (size_t i = 0; i < c->kept.count; i++) {
        const float swing = c->gain[i] - c->dark[i];
        const bool is_lit = swing * sign >= 1;

        c->gain[i] = is_lit ? 1 / swing : 0;
        lit_count += is_lit;
    }
    return lit_count > 0 || afe_fail(error,
                                     "%s is nowhere brighter than the dark; it must have the codes "
                                     "of a lit line, as they came",
                                     path);
}

bool afe_correction_open(afe_correction *correction, const afe_camera_info *info, bool is_lit_only,
                         const char *dark, const char *white, afe_error *error)
{
    const afe_span kept = is_lit_only ? info->lit : (afe_span){0, info->samples};
    const float sign = info->light_lowers_codes ? -1 : 1;

    *correction = (afe_correction){.kept = kept};
    if (!dark && !white)
        return true;
    if (!dark && info->light_lowers_codes)
        return afe_fail(error, "light lowers this camera's codes, so %s needs %s too",
                        AFE_ARG("white"), AFE_ARG("dark"));
    correction->dark = calloc(3 * kept.count, sizeof(float));
    if (!correction->dark)
        return afe_fail_memory(error);
    correction->gain = correction->dark + kept.count;
    correction->row = correction->gain + kept.count;
    for (size_t i = 0; i < kept.count; i++)
        correction->gain[i] = sign;
    return (!dark || read_mean(dark, info, kept, correction->dark, error)) &&
           (!white || (read_mean(white, info, kept, correction->gain, error) &&
                       invert_white(correction, sign, white, error)));
}

void afe_correction_close(afe_correction *correction)
{
    free(correction->dark);
    *correction = (afe_correction){0};
}

const void *afe_correct(const afe_correction *correction, const uint16_t *line)
{
    const uint16_t *codes = line + correction->kept.first;

    if (!correction->row)
        return codes;
    for (size_t i = 0; i < correction->kept.count; i++)
        correction->row[i] = afe_correct_sample(correction, i, codes[i]);
    return correction->row;
}
