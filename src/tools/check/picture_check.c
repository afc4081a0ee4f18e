#include "tools/check/picture_check.h"

#include "tools/doctor/rules.h"

/* Fewer pixels are a test pattern, or too few for the doctor's statistics. */
enum { MIN_WIDTH = 64 };

static const afe_rule short_row = {
    "short-line", AFE_SEVERITY_WARNING, NULL,
    "a line of the picture lacks pixels, which are given as 0",
    "If it is the last, capture for longer. Otherwise look for lost clocks."};

void afe_check_short_rows(const afe_picture_builder *picture, afe_findings *findings)
{
    for (size_t row = 0; row < picture->short_rows; row++)
        afe_flag(findings, &short_row, picture->first_short_ps);
}

static bool gather_rows(afe_frame *frame, afe_picture_builder *picture, int64_t since_ps,
                        afe_error *error)
{
    const afe_image_info *info = &picture->info;
    const size_t length = info->width * info->channels;
    const size_t most_rows = AFE_EXAMINED_SAMPLES / length + 1;
    size_t rows = 0;

    if (!afe_frame_allocate(frame, info->width, info->height < most_rows ? info->height : most_rows,
                            info->channels, 1, error))
        return false;
    afe_picture_builder_rewind(picture);
    for (size_t y = 0; y < info->height && rows < frame->height; y++) {
        const uint16_t *codes = afe_picture_builder_next_row(picture);

        if (!picture->is_row_whole || picture->row_time_ps <= since_ps)
            continue;
        for (size_t i = 0; i < length; i++)
            afe_frame_line(frame, rows)[i] = codes[i];
        rows++;
    }
    afe_picture_builder_rewind(picture);
    frame->height = rows;
    frame->word_bits = 16;
    return true;
}

/*
 * Takes only what the doctor is sure of. A capture is often made with no light, no sensor or no
 * calibration, so only a fault of the wiring is an error here.
 */
static void add_findings(afe_findings *findings, const afe_analysis *analysis)
{
    for (size_t i = 0; i < analysis->findings.count; i++) {
        afe_finding finding = analysis->findings.items[i];

        if (finding.severity != AFE_SEVERITY_ERROR)
            continue;
        if (strcmp(finding.rule, "stuck-bit") != 0 && strcmp(finding.rule, "crossed-bits") != 0)
            finding.severity = AFE_SEVERITY_WARNING;
        afe_findings_add(findings, &finding);
    }
}

bool afe_examine_picture(afe_picture_builder *picture, const afe_replay *replay,
                         afe_analysis **analysis, afe_findings *findings, afe_error *error)
{
    const afe_bus_decoder *decoder = &replay->decoder;
    const afe_frontend_class *frontend = replay->setup.chip->frontend;
    const bool has_variable_bits = frontend && frontend->has_variable_bits;
    const afe_analysis_setup setup = {.bits = has_variable_bits ? 0 : decoder->code_bits};
    afe_frame frame = {0};

    *analysis = NULL;
    /* Lines that are not captured would look stuck. */
    if (picture->info.width < MIN_WIDTH || (decoder->present != decoder->bus && !has_variable_bits))
        return true;

    const bool done = gather_rows(&frame, picture, replay->levels_set_ps, error) &&
                      (frame.height == 0 || (*analysis = afe_analyze_frame(&frame, &setup, error)));
    if (*analysis)
        add_findings(findings, *analysis);
    afe_frame_free(&frame);
    return done;
}
