#include "tools/digitize/plots.h"

#include "report/figure.h"

enum { DRAWN_PIXELS = 6, DRAWN_POINTS = 1200, OVERLAID_PIXELS = 150 };

static afe_plot_axis volts_axis(const afe_wave *wave)
{
    const double margin_v = fmax(1e-3, (wave->highest_v - wave->lowest_v) / 20);
    return (afe_plot_axis){"volts", wave->lowest_v - margin_v, wave->highest_v + margin_v};
}

static void mark_sample(afe_item *plot, afe_pen pen, afe_wave *wave, double time_s, double origin_s)
{
    afe_report_dot(plot, pen, (time_s - origin_s) * 1e9, afe_wave_at(wave, time_s));
}

/* The pixels are taken from the middle, since a line starts with black ones. */
static void plot_pixels(afe_item *parent, const afe_digitizer *d)
{
    const size_t count = d->sweep.pixel_count < DRAWN_PIXELS ? d->sweep.pixel_count : DRAWN_PIXELS;
    const double *starts_s = &d->sweep.starts_s[(d->sweep.pixel_count - count) / 2];
    const afe_plot_axis time = {"time, ns", 0, (double)count * d->clock.period_s * 1e9};
    afe_item *plot = afe_report_plot(
        parent, time, volts_axis(d->wave), "Where the chip samples: %svideo in red.",
        d->clock.has_resets || !isnan(d->setup.edges.reference_s) ? "the reference in green, and "
                                                                  : "");
    double x[DRAWN_POINTS];
    double y[DRAWN_POINTS];

    for (size_t i = 0; i < DRAWN_POINTS; i++) {
        x[i] = time.to * (double)i / (DRAWN_POINTS - 1);
        y[i] = afe_wave_at(d->wave, starts_s[0] + x[i] * 1e-9);
    }
    afe_report_line(plot, AFE_PEN_BLUE, x, y, DRAWN_POINTS);
    for (size_t i = 0; i < count; i++) {
        mark_sample(plot, AFE_PEN_GREEN, d->wave, starts_s[i] + d->sample_times.reference_s,
                    starts_s[0]);
        mark_sample(plot, AFE_PEN_RED, d->wave, starts_s[i] + d->sample_times.video_s, starts_s[0]);
    }
}

static void mark_time(afe_item *plot, afe_pen pen, double time_s, afe_plot_axis volts)
{
    afe_report_line(plot, pen, (double[]){time_s * 1e9, time_s * 1e9},
                    (double[]){volts.from, volts.to}, 2);
}

static void plot_overlay(afe_item *parent, const afe_digitizer *d)
{
    const afe_sweep *sweep = &d->sweep;
    const afe_plot_axis time = {"time into a pixel, ns", 0, sweep->period_s * 1e9};
    const afe_plot_axis volts = volts_axis(d->wave);
    const size_t stride = sweep->pixel_count / OVERLAID_PIXELS + 1;
    afe_item *plot = afe_report_plot(parent, time, volts, "Many pixels, one over another.");

    for (size_t pixel = 0; pixel < sweep->pixel_count; pixel += stride)
        afe_report_series(plot, AFE_PEN_FAINT, sweep->levels_v[pixel], AFE_PHASES,
                          afe_phase_s(sweep, 0) * 1e9, time.to / AFE_PHASES);
    mark_time(plot, AFE_PEN_GREEN, d->sample_times.reference_s, volts);
    mark_time(plot, AFE_PEN_RED, d->sample_times.video_s, volts);
}

void afe_plot_waveform(afe_item *parent, const afe_digitizer *digitizer)
{
    plot_pixels(parent, digitizer);
    plot_overlay(parent, digitizer);
}

static void plot_map(afe_item *parent, const char *what, const afe_sweep *sweep,
                     afe_sweep_map_fn *value_v)
{
    const double period_ns = sweep->period_s * 1e9;
    const double cell_ns = period_ns / AFE_PHASES;
    double values_v[AFE_PHASES][AFE_PHASES];
    double highest_v = 1e-9;

    for (size_t video = 0; video < AFE_PHASES; video++) {
        for (size_t reference = 0; reference < video; reference++) {
            values_v[reference][video] = fmax(0, value_v(sweep, reference, video));
            highest_v = fmax(highest_v, values_v[reference][video]);
        }
    }

    afe_item *plot = afe_report_plot(parent, (afe_plot_axis){"video instant, ns", 0, period_ns},
                                     (afe_plot_axis){"reference instant, ns", 0, period_ns},
                                     "%s. The red ring is the best pair of instants.", what);
    afe_report_scale(plot, (afe_plot_axis){"mV", 0, highest_v * 1e3});
    for (size_t video = 0; video < AFE_PHASES; video++) {
        for (size_t reference = 0; reference < video; reference++)
            afe_report_cell(plot, (double)video * cell_ns, (double)reference * cell_ns, cell_ns,
                            values_v[reference][video] / highest_v);
    }
    afe_report_dot(plot, AFE_PEN_RED, sweep->best.video_s * 1e9, sweep->best.reference_s * 1e9);
}

void afe_plot_sweep(afe_item *parent, const afe_sweep *sweep)
{
    plot_map(parent, "Signal", sweep, afe_sweep_signal_v);
    plot_map(parent, "Noise, with any detail of the scene", sweep, afe_sweep_noise_v);
}

void afe_plot_codes(afe_item *parent, const afe_digitizer *digitizer)
{
    const size_t count =
        digitizer->pixel_count < AFE_KEPT_CODES ? (size_t)digitizer->pixel_count : AFE_KEPT_CODES;
    afe_item *plot = afe_report_plot(parent, (afe_plot_axis){"pixel", 0, (double)count},
                                     (afe_plot_axis){"code", 0, 1.05 * digitizer->highest_code + 1},
                                     "The first pixels, in the first channel.");
    double codes[AFE_KEPT_CODES];

    for (size_t i = 0; i < count; i++)
        codes[i] = digitizer->first_codes[i];
    afe_report_series(plot, AFE_PEN_BLUE, codes, count, 0, 1);
}
