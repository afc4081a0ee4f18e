#include "tools/capture/correction.h"

#include "format/frame/frame_file.h"

#include <stdlib.h>

#define EXPOSURE_TOLERANCE 0.02

/* A line that lies further under the dark, as a share of the range, is more than noise and drift.
 */
#define DARK_TOLERANCE 0.03

bool afe_read_reference(afe_reference *reference, const char *path, const afe_array *arrays,
                        afe_error *error)
{
    afe_frame frame = {0};

    if (!path)
        return true;

    const bool done = afe_frame_read(&frame, path, &(afe_frame_hints){.arrays = arrays}, error) &&
                      ((reference->mean = calloc(afe_frame_line_length(&frame), sizeof(float))) ||
                       afe_fail_memory(error));
    const size_t lines = frame.height * frame.pages;

    reference->length = afe_frame_line_length(&frame);
    reference->exposure_s = frame.exposure_s;
    snprintf(reference->name, sizeof reference->name, "%s", path);
    for (size_t i = 0; done && i < reference->length; i++) {
        double sum = 0;

        for (size_t y = 0; y < lines; y++)
            sum += (double)afe_frame_line(&frame, y)[i];
        reference->mean[i] = (float)(sum / (double)lines);
    }
    afe_frame_free(&frame);
    return done;
}

/* A reference may have whole lines, or only the samples that are kept. */
static bool copy_kept(afe_correction *c, const afe_camera_info *info,
                      const afe_reference *reference, float *kept, afe_error *error)
{
    if (reference->length != c->kept.count && reference->length != info->samples)
        return afe_fail(error, "%s has lines of %zu values, and this capture of %zu%s",
                        reference->name, reference->length, c->kept.count,
                        reference->length == info->lit.count ? "; give " AFE_ARG("lit_only") : "");
    memcpy(kept, reference->mean + (reference->length == c->kept.count ? 0 : c->kept.first),
           c->kept.count * sizeof *kept);
    if (reference->exposure_s > 0 && info->exposure_s > 0 &&
        fabs(reference->exposure_s / info->exposure_s - 1) > EXPOSURE_TOLERANCE)
        c->other_exposure_s = reference->exposure_s;
    return true;
}

/* A pixel that the white does not light has no gain that means anything, and gives 0. */
static bool invert_white(afe_correction *c, const afe_camera_info *info, float sign,
                         const char *path, afe_error *error)
{
    double total = 0;

    for (size_t i = 0; i < c->kept.count; i++) {
        const float swing = c->gain[i] - c->dark[i];
        const bool is_exposed = c->kept.first + i - info->lit.first < info->lit.count;

        c->gain[i] = is_exposed && swing * sign >= 1 ? 1 / swing : 0;
        total += is_exposed ? (double)(swing * sign) : 0;
    }
    return total >= (double)info->lit.count ||
           afe_fail(error,
                    "%s is no brighter than the dark; it must have the codes of a lit line, as "
                    "they came",
                    path);
}

bool afe_correction_open(afe_correction *correction, const afe_camera_info *info, bool is_lit_only,
                         const afe_reference *dark, const afe_reference *white, afe_error *error)
{
    const afe_span kept = is_lit_only ? info->lit : (afe_span){0, info->samples};
    const float sign = info->light_lowers_codes ? -1 : 1;

    *correction = (afe_correction){.kept = kept, .has_white = white->mean != NULL};
    if (!dark->mean && !white->mean)
        return true;
    if (!dark->mean && info->light_lowers_codes)
        return afe_fail(error, "light lowers this camera's codes, so %s needs %s too",
                        AFE_ARG("white"), AFE_ARG("dark"));
    correction->dark = calloc(3 * kept.count, sizeof(float));
    if (!correction->dark)
        return afe_fail_memory(error);
    correction->gain = correction->dark + kept.count;
    correction->row = correction->gain + kept.count;
    for (size_t i = 0; i < kept.count; i++)
        correction->gain[i] = sign;
    return (!dark->mean || copy_kept(correction, info, dark, correction->dark, error)) &&
           (!white->mean || (copy_kept(correction, info, white, correction->gain, error) &&
                             invert_white(correction, info, sign, white->name, error)));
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

void afe_check_correction(const afe_correction *correction, const afe_camera_info *info,
                          const float *line, unsigned top_code, afe_findings *findings)
{
    static const afe_rule other_exposure = {"reference-exposure", AFE_SEVERITY_WARNING, "s",
                                            "the dark or the white was taken at another exposure",
                                            "Take it again at this one."};
    static const afe_rule under_dark = {
        "wrong-dark", AFE_SEVERITY_WARNING, NULL, "the line is much darker than the dark",
        "Take the dark without light and without corrections, at this exposure and gain. If that "
        "is so, check " AFE_ARG("polarity") "."};
    double sum = 0;

    if (correction->other_exposure_s > 0)
        afe_flag_value(findings, &other_exposure, AFE_NO_TIME, correction->other_exposure_s,
                       (double)NAN);
    for (size_t i = 0; correction->dark && i < correction->kept.count; i++)
        sum += (double)(line[correction->kept.first + i] - correction->dark[i]);
    if ((info->light_lowers_codes ? sum : -sum) >
        DARK_TOLERANCE * top_code * (double)correction->kept.count)
        afe_flag(findings, &under_dark, AFE_NO_TIME);
}
