#include "tools/common/preview.h"
#include "tools/doctor/frame_report.h"

#include <math.h>
#include <stdlib.h>

/* The lowest amplitude that a spectrum shows, as a share of full scale: -140 dB. */
#define SPECTRUM_FLOOR 1e-7

enum { HISTOGRAM_BINS = 1024 };

static bool add_picture(afe_item *section, const afe_frame *frame, const char *caption,
                        afe_error *error)
{
    afe_preview preview;
    const bool done = afe_preview_frame(&preview, frame, error) &&
                      afe_report_preview(section, &preview, caption, error);

    afe_preview_free(&preview);
    return done;
}

static void plot_histogram(afe_item *section, const afe_analysis *analysis)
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

    afe_item *plot =
        afe_report_plot(section, AFE_FITTED_AXIS("value"), AFE_FITTED_AXIS("log10 (1 + pixels)"),
                        "Histogram. A clip is a spike at one end, and missing codes are notches.");
    afe_report_series(plot, AFE_PEN_BLUE, counts, bins,
                      analysis->scale.zero + analysis->scale.step * (double)first,
                      analysis->scale.step * (double)per_bin);
}

static bool plot_profile(afe_item *section, const afe_analysis *analysis, afe_error *error)
{
    const afe_frame *frame = &analysis->frame;
    afe_item *plot = afe_report_plot(section, AFE_FITTED_AXIS("pixel"), AFE_FITTED_AXIS("value"),
                                     "Profile: the mean of each column.");
    double *levels = calloc(frame->width, sizeof *levels);

    if (!levels)
        return afe_fail_memory(error);
    for (unsigned channel = 0; channel < frame->channels; channel++) {
        for (size_t x = 0; x < frame->width; x++)
            levels[x] = afe_column_mean(analysis, x, channel);
        afe_report_series(plot, afe_channel_pen(channel, frame->channels), levels, frame->width, 0,
                          1);
    }
    free(levels);
    return true;
}

/* Bin 0 is left out, because the mean has been subtracted. */
static void plot_spectrum(afe_item *section, const afe_spectrum *spectrum, double full_scale,
                          const char *x_label, const char *caption)
{
    double levels_db[AFE_SPECTRUM_BINS];

    if (spectrum->count == 0)
        return;
    for (size_t bin = 0; bin < spectrum->count; bin++)
        levels_db[bin] = 20 * log10(fmax(SPECTRUM_FLOOR, spectrum->amplitude[bin] / full_scale));

    afe_item *plot = afe_report_plot(section, AFE_FITTED_AXIS(x_label),
                                     AFE_FITTED_AXIS("dB of full scale"), "%s", caption);
    afe_report_series(plot, AFE_PEN_BLUE, levels_db + 1, spectrum->count - 1,
                      spectrum->cycles_per_bin, spectrum->cycles_per_bin);
}

bool afe_report_given_frame(afe_item *section, const afe_frame *frame, afe_error *error)
{
    return add_picture(section, frame, "As given, from its lowest value to its highest.", error);
}

bool afe_plot_analysis(afe_item *section, const afe_analysis *analysis, afe_error *error)
{
    if (analysis->repair_count > 0 && !add_picture(section, &analysis->frame, "Repaired.", error))
        return false;
    plot_histogram(section, analysis);
    if (!plot_profile(section, analysis, error))
        return false;
    plot_spectrum(section, &analysis->along, analysis->full_scale, "cycles a pixel",
                  "Spectrum along the lines. Interference is a narrow peak.");
    plot_spectrum(section, &analysis->across, analysis->full_scale, "cycles a line",
                  "Spectrum across the lines, where bands show.");
    return true;
}
