#include "tools/digitize/summary.h"

#include "base/quantity.h"
#include "tools/common/read_as.h"
#include "tools/common/register_table.h"
#include "tools/common/truncated.h"
#include "tools/digitize/plots.h"

#include <inttypes.h>

enum { SHOWN_CODES = 12 };

/* Text shows a map at every fifth phase. */
enum { MAP_STEP = 5, MAP_SIZE = AFE_PHASES / MAP_STEP, MAP_COLUMN_WIDTH = 7 };

static afe_quantity_text time_text(double time_s)
{
    return afe_format_quantity(time_s, "s");
}

static void add_waveform(afe_item *root, const char *label, const afe_wave *wave)
{
    const char *name = wave->names[wave->channel];
    const double step_s = (wave->end_s - wave->start_s) / (double)(wave->count - 1);
    afe_item *object = afe_report_section(root, "waveform", NULL);

    afe_report_data(object, "channel", AFE_STRING(name));
    afe_report_data(object, "points", AFE_INTEGER(wave->count));
    afe_report_data(object, "start_ns", AFE_REAL(wave->start_s * 1e9));
    afe_report_data(object, "sample_period_ns", AFE_REAL(step_s * 1e9));
    afe_report_data(object, "lowest_v", AFE_REAL(wave->lowest_v));
    afe_report_data(object, "highest_v", AFE_REAL(wave->highest_v));
    afe_report_fact(object, label,
                    "%.40s: %" PRIu64 " samples from %s, %s apart on average; %.4g to %.4g V", name,
                    wave->count, time_text(wave->start_s).text, time_text(step_s).text,
                    wave->lowest_v, wave->highest_v);
}

void afe_report_wave_channels(afe_item *root, const afe_wave *wave)
{
    static const afe_field columns[] = {{.label = ""}, {.key = "name", ""}};
    afe_item *table = afe_report_table(root, "channels", NULL, columns, AFE_COUNT(columns));
    afe_findings findings = {0};

    for (size_t i = 0; i < wave->channel_count; i++)
        afe_report_row(table, (afe_value[]){AFE_INTEGER(i + 1), AFE_STRING(wave->names[i])});
    add_waveform(root, "", wave);
    afe_report_read_as_note(root, wave->read_as.text);

    if (wave->is_cut)
        afe_flag_truncated(&findings, AFE_NO_TIME);
    afe_item *list = afe_report_findings(root, findings.items, findings.count);
    if (findings.count == 0)
        afe_report_only(list, AFE_FORM_JSON); /* nothing was checked, so do not say "No findings" */
}

static void add_pixel_clock(afe_item *root, const afe_digitizer *d)
{
    const double rate_hz = 1 / d->clock.period_s;

    afe_report_data(root, "pixel_rate_hz", AFE_REAL(rate_hz));
    afe_report_data(root, "phase_ns", AFE_REAL(d->sweep.starts_s[0] * 1e9));
    afe_report_fact(root, "Pixels", "%" PRIu64 " at %s, from %s; %s", d->pixel_count,
                    afe_format_quantity(rate_hz, "Hz").text, time_text(d->sweep.starts_s[0]).text,
                    d->clock.is_grid      ? "on a grid"
                    : d->clock.has_resets ? "each starts with a reset pulse"
                                          : "each holds one level");
}

/* Levels are given as they are in the file. */
static void add_levels(afe_item *root, const afe_digitizer *d)
{
    const afe_clock_hints *hints = &d->setup.hints;
    const bool is_turned =
        d->has_black ? hints->sensor && d->black.polarity != (double)hints->sensor->polarity
                     : d->sweep.sign < 0;
    const double sign = hints->is_inverted ? -1 : 1;

    afe_report_data(root, "inverted", AFE_BOOLEAN(is_turned != hints->is_inverted));
    if (is_turned && !hints->is_inverted)
        afe_report_fact(root, "Polarity", "inverted, as by a buffer");
    if (!d->has_black)
        return;
    afe_report_data(root, "black_v", AFE_REAL(sign * d->black.volts));
    afe_report_fact(root, "Black level", "%.4g V; light %s it", sign * d->black.volts,
                    sign * d->black.polarity > 0 ? "raises" : "lowers");
}

static void add_edges(afe_item *parent, const char *label, const afe_digitizer *d,
                      afe_sample_times edges)
{
    afe_report_data(parent, "reference_ns", AFE_REAL(edges.reference_s * 1e9));
    afe_report_data(parent, "video_ns", AFE_REAL(edges.video_s * 1e9));
    if (d->clock.has_resets || !isnan(d->setup.edges.reference_s))
        afe_report_fact(parent, label, "reference at %s and video at %s into a pixel",
                        time_text(edges.reference_s).text, time_text(edges.video_s).text);
    else
        afe_report_fact(parent, label, "video at %s into a pixel", time_text(edges.video_s).text);
}

static void add_codes(afe_item *root, const afe_digitizer *d)
{
    afe_phrases first = {""};

    afe_report_data(root, "pixels", AFE_INTEGER(d->pixel_count));
    afe_report_data(root, "samples", AFE_INTEGER(d->sample_count));
    afe_report_data(root, "signal_mv", AFE_REAL(d->signal_v * 1e3));
    afe_report_data(root, "lowest_code", AFE_INTEGER(d->lowest_code));
    afe_report_data(root, "highest_code", AFE_INTEGER(d->highest_code));

    if (d->clock.has_resets || d->has_black)
        afe_report_fact(root, "Mean signal", "%s", afe_format_quantity(d->signal_v, "V").text);
    afe_report_fact(root, "Codes", "%" PRIu64 ", from %u to %u", d->sample_count, d->lowest_code,
                    d->highest_code);
    for (size_t i = 0; i < SHOWN_CODES && i < d->pixel_count; i++)
        afe_phrase(&first, "%u", d->first_codes[i]);
    afe_report_fact(root, "First pixels", "%s", first.text);
}

static void add_best_delays(afe_item *parent, const afe_digitizer *d)
{
    const bool has_edges = !isnan(d->setup.edges.reference_s) || !isnan(d->setup.edges.video_s);
    afe_item *fact = afe_report_fact(parent, "Best delays", "%s delay=0x%02X, ",
                                     AFE_ARG("reg"), (unsigned)d->best_delays);

    afe_report_data(parent, "delay_register", AFE_INTEGER(d->best_delays));
    if (has_edges)
        afe_report_extend(fact, "with the edges given");
    else
        afe_report_extend(fact, "with those; give your board's as %s and %s",
                          AFE_ARG("reference"), AFE_ARG("video"));
}

/* For JSON: every pair of phases, in mV to the nearest uV. */
static void add_full_map(afe_item *parent, const char *key, const afe_sweep *sweep,
                         afe_sweep_map_fn *value_v)
{
    afe_item *rows = afe_report_list(parent, key, NULL);

    for (size_t reference = 0; reference < AFE_PHASES; reference++) {
        afe_item *row = afe_report_list(rows, NULL, NULL);
        for (size_t video = 0; video < AFE_PHASES; video++)
            afe_report_data(row, NULL,
                            AFE_REAL(round(value_v(sweep, reference, video) * 1e6) / 1e3));
    }
}

static size_t shown_phase(size_t index)
{
    return index * MAP_STEP + MAP_STEP / 2;
}

/* For text. Video follows the reference, so the map is a triangle, and column 0 names the rows. */
static void add_coarse_map(afe_item *parent, const char *what, const afe_sweep *sweep,
                           afe_sweep_map_fn *value_v)
{
    afe_field columns[MAP_SIZE] = {{.label = "", .digits = 4, .width = MAP_COLUMN_WIDTH - 1}};
    char headings[MAP_SIZE][16];

    for (size_t x = 1; x < MAP_SIZE; x++) {
        snprintf(headings[x], sizeof headings[x], "%.4g", afe_phase_s(sweep, shown_phase(x)) * 1e9);
        columns[x] = AFE_FIELD(NULL, headings[x], NULL, AFE_DECIMALS, 1, MAP_COLUMN_WIDTH);
    }

    afe_item *table =
        afe_report_only(afe_report_table(parent, NULL, NULL, columns, MAP_SIZE), AFE_FORM_TEXT);
    afe_report_title(table, "%s in mV, by sampling instant in ns: reference down, video across",
                     what);
    for (size_t y = 0; y + 1 < MAP_SIZE; y++) {
        afe_value cells[MAP_SIZE] = {AFE_REAL(afe_phase_s(sweep, shown_phase(y)) * 1e9)};
        for (size_t x = y + 1; x < MAP_SIZE; x++)
            cells[x] = AFE_REAL(value_v(sweep, shown_phase(y), shown_phase(x)) * 1e3);
        afe_report_row(table, cells);
    }
}

/* The recommendation comes after the maps, where a terminal leaves it in view. */
static void add_sweep(afe_item *root, const afe_digitizer *d, bool with_plots)
{
    const afe_sweep *sweep = &d->sweep;

    add_coarse_map(root, "Signal", sweep, afe_sweep_signal_v);
    add_coarse_map(root, "Noise, with any detail of the scene,", sweep, afe_sweep_noise_v);

    afe_item *section = afe_report_section(root, "sweep", "Sweep");
    add_edges(section, "Best edges", d, d->best_edges);
    if (d->best_delays >= 0)
        add_best_delays(section, d);

    afe_item *instants = afe_report_list(section, "instants_ns", NULL);
    for (size_t phase = 0; phase < AFE_PHASES; phase++)
        afe_report_data(instants, NULL, AFE_REAL(afe_phase_s(sweep, phase) * 1e9));
    add_full_map(section, "signal_mv", sweep, afe_sweep_signal_v);
    add_full_map(section, "noise_mv", sweep, afe_sweep_noise_v);
    if (with_plots)
        afe_plot_sweep(section, sweep);
}

void afe_report_digitizer(afe_report *report, const afe_digitizer *digitizer, bool with_sweep,
                          bool with_plots)
{
    const afe_model *chip = digitizer->converter.board.chip;
    afe_item *root = &report->root;

    afe_report_title(root, "%s, %s", chip->part->name,
                     chip->ideal ? "ideal" : "drawn within its tolerances");
    afe_report_page_title(report, "A waveform through the %s", chip->part->name);
    afe_report_data(root, "chip", AFE_STRING(chip->part->name));
    add_waveform(root, "Waveform", digitizer->wave);
    afe_report_read_as(root, digitizer->wave->read_as.text);
    add_pixel_clock(root, digitizer);
    add_levels(root, digitizer);
    add_edges(root, "Clock edges", digitizer, digitizer->edges);
    add_codes(root, digitizer);
    if (with_plots) {
        afe_plot_waveform(afe_report_section(root, NULL, "Waveform"), digitizer);
        afe_plot_codes(afe_report_section(root, NULL, "Codes"), digitizer);
    }
    afe_report_registers(root, "Registers", chip);
    if (with_sweep)
        add_sweep(root, digitizer, with_plots);
    afe_report_findings(root, digitizer->findings.items, digitizer->findings.count);
}
