#include "cli/digitize.h"
#include "format/html.h"

enum { DRAWN_PIXELS = 6, DRAWN_POINTS = 1200, OVERLAID_PIXELS = 150 };

static afe_axis volts_axis(const afe_wave *wave)
{
    const double room_v = fmax(1e-3, (wave->highest_v - wave->lowest_v) / 20);
    return (afe_axis){"volts", wave->lowest_v - room_v, wave->highest_v + room_v};
}

static void mark_samples(const afe_plot *plot, const afe_digitizer *d, size_t pixel,
                         double origin_s)
{
    const double reference_s = d->sweep.starts_s[pixel] + d->sample_times.reference_s;
    const double video_s = d->sweep.starts_s[pixel] + d->sample_times.video_s;

    afe_plot_dot(plot, "green", (reference_s - origin_s) * 1e9, afe_wave_at(d->wave, reference_s));
    afe_plot_dot(plot, "red", (video_s - origin_s) * 1e9, afe_wave_at(d->wave, video_s));
}

/* From the middle, since a line starts with black pixels. */
static void draw_waveform(FILE *page, const afe_digitizer *d)
{
    const size_t count = d->sweep.pixel_count < DRAWN_PIXELS ? d->sweep.pixel_count : DRAWN_PIXELS;
    const size_t first = (d->sweep.pixel_count - count) / 2;
    const double origin_s = d->sweep.starts_s[first];
    const afe_plot plot = {
        page, {"time, ns", 0, (double)count * d->clock.period_s * 1e9}, volts_axis(d->wave), NULL};
    double x[DRAWN_POINTS];
    double y[DRAWN_POINTS];

    for (size_t i = 0; i < DRAWN_POINTS; i++) {
        x[i] = plot.x.to * (double)i / (DRAWN_POINTS - 1);
        y[i] = afe_wave_at(d->wave, origin_s + x[i] * 1e-9);
    }
    afe_plot_begin(&plot, "Where the chip samples: the reference in green, and video in red.");
    afe_plot_line(&plot, "curve", x, y, DRAWN_POINTS);
    for (size_t pixel = first; pixel < first + count; pixel++)
        mark_samples(&plot, d, pixel, origin_s);
    afe_plot_end(&plot);
}

static void draw_overlay(FILE *page, const afe_digitizer *d)
{
    const afe_sweep *sweep = &d->sweep;
    const afe_plot plot = {
        page, {"time into a pixel, ns", 0, sweep->period_s * 1e9}, volts_axis(d->wave), NULL};
    const double heights[] = {plot.y.from, plot.y.to};
    double x[AFE_PHASES];

    for (size_t phase = 0; phase < AFE_PHASES; phase++)
        x[phase] = afe_phase_s(sweep, phase) * 1e9;
    afe_plot_begin(&plot, "Many pixels, one over another.");
    for (size_t pixel = 0; pixel < sweep->pixel_count;
         pixel += sweep->pixel_count / OVERLAID_PIXELS + 1)
        afe_plot_line(&plot, "faint", x, sweep->levels_v[pixel], AFE_PHASES);
    afe_plot_line(&plot, "green",
                  (double[]){d->sample_times.reference_s * 1e9, d->sample_times.reference_s * 1e9},
                  heights, 2);
    afe_plot_line(&plot, "red",
                  (double[]){d->sample_times.video_s * 1e9, d->sample_times.video_s * 1e9}, heights,
                  2);
    afe_plot_end(&plot);
}

static void draw_map(FILE *page, const afe_digitizer *d, const char *what,
                     double (*value_v)(const afe_sweep *, size_t, size_t))
{
    const afe_sweep *sweep = &d->sweep;
    const double cell_ns = sweep->period_s * 1e9 / AFE_PHASES;
    const afe_plot plot = {page,
                           {"video instant, ns", 0, sweep->period_s * 1e9},
                           {"reference instant, ns", 0, sweep->period_s * 1e9},
                           NULL};
    double values_v[AFE_PHASES][AFE_PHASES];
    double highest_v = 1e-9;
    char caption[160];

    for (size_t video = 0; video < AFE_PHASES; video++) {
        for (size_t reference = 0; reference < video; reference++) {
            values_v[reference][video] = fmax(0, value_v(sweep, reference, video));
            highest_v = fmax(highest_v, values_v[reference][video]);
        }
    }
    snprintf(caption, sizeof caption,
             "%s, from 0 (blank) to %.3g mV. The red ring is the best pair of instants.", what,
             highest_v * 1e3);
    afe_plot_begin(&plot, caption);
    for (size_t video = 0; video < AFE_PHASES; video++) {
        for (size_t reference = 0; reference < video; reference++)
            afe_plot_cell(&plot, (double)video * cell_ns, (double)reference * cell_ns, cell_ns,
                          values_v[reference][video] / highest_v);
    }
    afe_plot_dot(&plot, "red", sweep->best.video_s * 1e9, sweep->best.reference_s * 1e9);
    afe_plot_end(&plot);
}

static void draw_codes(FILE *page, const afe_digitizer *d)
{
    const size_t count = d->pixel_count < AFE_KEPT_CODES ? (size_t)d->pixel_count : AFE_KEPT_CODES;
    const afe_plot plot = {
        page, {"pixel", 0, (double)count}, {"code", 0, 1.05 * d->highest_code + 1}, NULL};
    double x[AFE_KEPT_CODES];
    double y[AFE_KEPT_CODES];

    for (size_t i = 0; i < count; i++) {
        x[i] = (double)i;
        y[i] = d->first_codes[i];
    }
    afe_plot_begin(&plot, "The first pixels, in the first channel.");
    afe_plot_line(&plot, "curve", x, y, count);
    afe_plot_end(&plot);
}

bool cli_write_digitize_report(const char *path, const afe_digitizer *digitizer, bool sweep,
                               afe_error *error)
{
    cli_fact facts[DIGITIZE_FACTS];
    char title[80];

    snprintf(title, sizeof title, "A waveform through the %s", digitizer->setup.chip->part->name);
    FILE *page = afe_html_begin(path, title, error);
    if (!page)
        return false;

    cli_html_facts(page, facts, cli_digitize_facts(digitizer, sweep, facts));
    afe_html_heading(page, "Findings");
    cli_html_findings(page, &digitizer->findings);
    afe_html_heading(page, "Waveform");
    draw_waveform(page, digitizer);
    draw_overlay(page, digitizer);
    if (sweep) {
        afe_html_heading(page, "Sweep");
        draw_map(page, digitizer, "Signal", afe_sweep_signal_v);
        draw_map(page, digitizer, "Noise, with any detail of the scene", afe_sweep_noise_v);
    }
    afe_html_heading(page, "Codes");
    draw_codes(page, digitizer);
    cli_html_registers(page, digitizer->converter.board.chip);
    return afe_html_end(page, error);
}
