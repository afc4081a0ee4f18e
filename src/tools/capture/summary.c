#include "tools/capture/summary.h"

#include "format/text.h"
#include "tools/common/preview.h"
#include "tools/doctor/frame_report.h"
#include "tools/doctor/rules.h"

#include <inttypes.h>
#include <stdlib.h>

static const afe_rule lost_lines = {"lost-lines", AFE_SEVERITY_WARNING, NULL,
                                    "lines were damaged or lost on the way, and are left out",
                                    "Look for a board that resets, or another program on the port. "
                                    "Try a shorter cable or a lower baud rate."};

static void add_camera(afe_item *root, const afe_connection *c)
{
    const afe_camera_info *info = &c->info;
    afe_item *camera =
        afe_report_fact(root, "Camera", "%s", info->sensor[0] ? info->sensor : "lines of text");

    if (info->chip[0])
        afe_report_extend(camera, " and %s", info->chip);
    if (info->bits > 0)
        afe_report_extend(camera, ", %u bits", info->bits);
    if (info->light_lowers_codes)
        afe_report_extend(camera, "; light lowers the codes");
    afe_report_data(root, "sensor", AFE_STRING(info->sensor[0] ? info->sensor : NULL));
    afe_report_data(root, "chip", AFE_STRING(info->chip[0] ? info->chip : NULL));
    afe_report_data(root, "bits", info->bits > 0 ? AFE_INTEGER(info->bits) : AFE_NULL);
    afe_report_data(root, "light_lowers_codes", AFE_BOOLEAN(info->light_lowers_codes));

    const unsigned averaged = c->board_average * c->host_average;
    afe_report_add(root, AFE_FIELD("exposure_s", "Exposure", "s", AFE_PREFIXED),
                   info->exposure_s > 0 ? AFE_REAL(info->exposure_s) : AFE_NULL);
    afe_report_extend(afe_report_add(root, AFE_FIELD("average", averaged > 1 ? "Averaged" : NULL),
                                     AFE_INTEGER(averaged)),
                      " exposures for each line, %s",
                      c->host_average > 1 ? "here" : "on the board");
}

static void add_layout(afe_item *root, afe_item *fact, const afe_acquisition *camera)
{
    const afe_camera_info *info = &camera->connection->info;
    const afe_span kept = camera->correction.kept;
    const size_t first_lit = (info->lit.first - kept.first) / info->colours;
    const size_t lit = info->lit.count / info->colours;

    afe_report_extend(fact, " of %zu pixels%s", kept.count / info->colours,
                      info->colours == 3 ? " in colour" : "");
    if (info->lit.count < kept.count)
        afe_report_extend(fact, "; %zu to %zu are lit", first_lit, first_lit + lit - 1);
    afe_report_data(root, "pixels", AFE_INTEGER(kept.count / info->colours));
    afe_report_data(root, "colours", AFE_INTEGER(info->colours));
    afe_report_data(root, "first_lit", AFE_INTEGER(first_lit));
    afe_report_data(root, "lit_pixels", AFE_INTEGER(lit));
}

void afe_report_open_camera(afe_report *report, const afe_acquisition *camera)
{
    add_camera(&report->root, camera->connection);
    add_layout(&report->root, afe_report_fact(&report->root, "Lines", "each"), camera);
    afe_report_findings(&report->root, camera->findings.items, camera->findings.count);
}

static void add_lines(afe_item *root, const afe_acquisition *camera,
                      const afe_capture_result *result)
{
    const afe_camera_info *info = &camera->connection->info;
    const afe_span kept = camera->correction.kept;

    add_layout(root, afe_report_add(root, AFE_FIELD("lines", "Lines"), AFE_INTEGER(result->lines)),
               camera);
    afe_report_add(root, AFE_FIELD("lost_lines", "Lost"),
                   AFE_INTEGER(camera->connection->lost_lines));

    afe_item *peak = afe_report_section(root, "peak", NULL);
    const size_t pixel = result->peak.pixel - kept.first / info->colours;
    afe_report_extend(
        afe_report_add(peak, AFE_FIELD("code", "Peak"), AFE_INTEGER(result->peak.code)),
        " at pixel %zu%s%s", pixel, result->lines > 1 ? " of the first line" : "",
        result->peak.is_saturated ? "; it looks saturated" : "");
    afe_report_data(peak, "pixel", AFE_INTEGER(pixel));
    afe_report_data(peak, "saturated", AFE_BOOLEAN(result->peak.is_saturated));
}

static bool add_output(afe_item *root, const char *name, afe_error *error)
{
    char *shown = name ? afe_text_clean_copy(name) : NULL;

    if (shown && strcmp(name, "-") != 0)
        afe_report_fact(root, "Written", "%s", shown);
    free(shown);
    return shown || !name || afe_fail_memory(error);
}

static bool plot_first_row(afe_item *root, const afe_acquisition *camera, const afe_frame *frame,
                           afe_error *error)
{
    const afe_correction *correction = &camera->correction;
    const size_t width = correction->kept.count / frame->channels;
    double *values = malloc(width * sizeof *values);
    afe_item *plot =
        afe_report_plot(afe_report_section(root, NULL, "The first line"), AFE_FITTED_AXIS("pixel"),
                        AFE_FITTED_AXIS(correction->row ? "signal" : "code"), "%s.",
                        correction->row ? "Corrected" : "As it came");

    for (unsigned colour = 0; values && colour < frame->channels; colour++) {
        for (size_t x = 0, i = colour; x < width; x++, i += frame->channels)
            values[x] = (double)afe_correct_sample(correction, i,
                                                   frame->values[correction->kept.first + i]);
        afe_report_series(plot, afe_channel_pen(colour, frame->channels), values, width, 0, 1);
    }
    if (!values)
        return afe_fail_memory(error);
    free(values);
    return true;
}

static bool add_figures(afe_item *root, const afe_acquisition *camera, const afe_frame *frame,
                        afe_error *error)
{
    afe_preview preview = {0};
    const bool done =
        plot_first_row(root, camera, frame, error) &&
        (frame->height == 1 ||
         (afe_preview_frame(&preview, frame, error) &&
          afe_report_preview(afe_report_section(root, NULL, "The first lines"), &preview,
                             "The codes as they came, from the lowest to the highest.", error)));

    afe_preview_free(&preview);
    return done;
}

static afe_analysis *run_doctor(afe_item *root, const afe_acquisition *camera,
                                const afe_frame *frame, afe_error *error)
{
    static const afe_scene_kind scenes[] = {[AFE_CAMERA_DARK] = AFE_DARK_SCENE,
                                            [AFE_CAMERA_WHITE] = AFE_WHITE_SCENE,
                                            [AFE_CAMERA_SCENE] = AFE_ANY_SCENE};
    const afe_camera_info *info = &camera->connection->info;
    /* The layout of a sensor fits only a line that has its unlit pixels. Its name may be the user's
     * own. */
    const afe_part_info *sensor =
        info->shielded.count > 0 ? afe_catalog_find(AFE_SENSORS, info->sensor, error) : NULL;
    const afe_analysis_setup setup = {info->bits, sensor ? sensor->part : NULL,
                                      scenes[camera->light]};
    afe_analysis *analysis = afe_analyze_frame(frame, &setup, error);

    if (analysis)
        afe_report_analysis(afe_report_section(root, "doctor", "The doctor's view"), frame,
                            analysis);
    return analysis;
}

static void add_failure(afe_findings *findings, const afe_capture_result *result)
{
    const afe_rule camera = {"connection-lost", AFE_SEVERITY_ERROR, NULL, result->failure.text,
                             "Every whole line before that is kept."};
    const afe_rule output = {
        "write-failed", AFE_SEVERITY_ERROR, NULL, result->failure.text,
        "Every line that fitted is kept. Make room, or write to another disk."};

    if (result->end == AFE_CAPTURE_CAMERA_FAILED || result->end == AFE_CAPTURE_OUTPUT_FAILED)
        afe_flag(findings, result->end == AFE_CAPTURE_CAMERA_FAILED ? &camera : &output,
                 AFE_NO_TIME);
}

bool afe_report_capture(afe_report *report, const afe_acquisition *camera,
                        const afe_capture_result *result, afe_error *error)
{
    afe_item *root = &report->root;
    afe_findings findings = {0};
    afe_analysis *analysis = NULL;

    afe_report_page_title(report, "Captured lines");
    add_camera(root, camera->connection);
    add_lines(root, camera, result);
    afe_check_correction(&camera->correction, &camera->connection->info, result->first_lines.values,
                         result->peak.top_code, &findings);
    if (!add_output(root, result->output, error) ||
        (result->has_page && !add_figures(root, camera, &result->first_lines, error)) ||
        (result->has_doctor && !(analysis = run_doctor(root, camera, &result->first_lines, error))))
        return false;

    add_failure(&findings, result);
    afe_findings_merge(&findings, &camera->findings);
    if (camera->connection->lost_lines > 0) {
        afe_flag(&findings, &lost_lines, AFE_NO_TIME);
        findings.items[findings.count - 1].count = camera->connection->lost_lines;
    }
    if (analysis)
        afe_findings_merge(&findings, &analysis->findings);
    afe_sort_findings(&findings);
    afe_report_findings(root, findings.items, findings.count);
    free(analysis);
    return true;
}
