#include "cli/doctor.h"
#include "format/html.h"

#include <stdlib.h>

enum { HISTOGRAM_BINS = 1024 };

static void draw_histogram(FILE *page, const afe_analysis *analysis)
{
    double counts[HISTOGRAM_BINS] = {0};
    size_t first = 0;
    size_t last = AFE_CODES - 1;

    while (analysis->histogram[first] == 0)
        first++;
    while (analysis->histogram[last] == 0)
        last--;
    const size_t per_bin = (last - first) / HISTOGRAM_BINS + 1;
    const size_t bins = (last - first) / per_bin + 1;
    for (size_t code = first; code <= last; code++)
        counts[(code - first) / per_bin] += analysis->histogram[code];
    for (size_t bin = 0; bin < bins; bin++)
        counts[bin] = log10(1 + counts[bin]);

    const afe_series series = {"curve", counts, bins,
                               analysis->scale.zero + analysis->scale.step * (double)first,
                               analysis->scale.step * (double)per_bin};
    afe_html_chart(page, "Histogram. A clip is a spike at one end, and missing codes are notches.",
                   "value", "log10 (1 + pixels)", &series, 1);
}

static bool draw_profile(FILE *page, const afe_analysis *analysis, afe_error *error)
{
    const afe_frame *frame = &analysis->frame;
    double *levels = calloc(afe_frame_line_length(frame), sizeof *levels);
    afe_series series[3];

    if (!levels)
        return afe_fail_memory(error);
    for (unsigned channel = 0; channel < frame->channels; channel++) {
        for (size_t x = 0; x < frame->width; x++)
            levels[channel * frame->width + x] = afe_column_mean(analysis, x, channel);
        series[channel] = (afe_series){cli_channel_style(channel, frame->channels),
                                       levels + channel * frame->width, frame->width, 0, 1};
    }
    afe_html_chart(page, "Profile: the mean of each column.", "pixel", "value", series,
                   frame->channels);
    free(levels);
    return true;
}

static void draw_spectrum(FILE *page, const afe_analysis *analysis, bool along)
{
    const afe_spectrum *spectrum = along ? &analysis->along : &analysis->across;
    double levels_db[AFE_SPECTRUM_BINS];

    if (spectrum->count == 0)
        return;
    for (size_t bin = 0; bin < spectrum->count; bin++)
        levels_db[bin] = 20 * log10(fmax(1e-7, spectrum->amplitude[bin] / analysis->full_scale));

    const afe_series series = {"curve", levels_db + 1, spectrum->count - 1,
                               spectrum->cycles_per_bin, spectrum->cycles_per_bin};
    afe_html_chart(page,
                   along ? "Spectrum along the lines. Interference is a narrow peak."
                         : "Spectrum across the lines, where bands show.",
                   along ? "cycles a pixel" : "cycles a line", "dB of full scale", &series, 1);
}

static bool draw_repaired(FILE *page, const afe_analysis *analysis, afe_error *error)
{
    cli_preview preview;
    const bool done = cli_preview_frame(&preview, &analysis->frame, error) &&
                      cli_preview_draw(page, &preview, "Repaired.", error);

    cli_preview_free(&preview);
    return done;
}

bool cli_report_case(FILE *page, const doctor_case *c, const cli_preview *preview, afe_error *error)
{
    cli_fact facts[DOCTOR_FACTS];

    afe_html_heading(page, c->name);
    cli_html_facts(page, facts, cli_doctor_facts(c, facts));
    cli_html_findings(page, &c->analysis->findings);
    if (!preview)
        return true;
    if (!cli_preview_draw(page, preview, "As given, from its lowest value to its highest.",
                          error) ||
        (c->analysis->repair_count > 0 && !draw_repaired(page, c->analysis, error)))
        return false;
    draw_histogram(page, c->analysis);
    if (!draw_profile(page, c->analysis, error))
        return false;
    draw_spectrum(page, c->analysis, true);
    draw_spectrum(page, c->analysis, false);
    return true;
}
