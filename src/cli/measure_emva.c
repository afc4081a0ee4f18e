/* afekit measure DESCRIPTOR */
#include "cli/measure.h"
#include "format/html.h"
#include "tools/measure/emva.h"

#include <stdlib.h>

typedef struct result {
    afe_emva *emva;
} result;

typedef struct figures {
    cli_figure items[13];
} figures;

static figures figures_of(const result *r)
{
    const afe_emva *e = r->emva;

    return (figures){{
        {"system_gain_dn_per_e", "System gain", "DN/e-", e->system_gain},
        {"quantum_efficiency_percent", "Quantum efficiency", "%", e->quantum_efficiency_percent},
        {"dark_noise_e", "Dark noise", "e-", e->dark_noise_e},
        {"dark_noise_dn", "Dark noise, in codes", "DN", e->dark_noise_dn},
        {"threshold_photons", "Sensitivity threshold", "photons", e->threshold_photons},
        {"saturation_e", "Saturation", "e-", e->saturation_e},
        {"snr_max_db", "Best signal to noise", "dB", e->snr_max_db},
        {"dynamic_range_db", "Dynamic range", "dB", e->dynamic_range_db},
        {"linearity_min_percent", "Linearity, lowest", "%", e->linearity_min_percent},
        {"linearity_max_percent", "Linearity, highest", "%", e->linearity_max_percent},
        {"dark_current_e_per_s", "Dark current", "e-/s", e->dark_current_e_per_s},
        {"dsnu_e", "DSNU", "e-", e->dsnu_e},
        {"prnu_percent", "PRNU", "%", e->prnu_percent},
    }};
}

static bool run(void *state, const measure_arguments *given, afe_error *error)
{
    result *r = state;
    afe_emva_descriptor *descriptor = afe_emva_descriptor_read(given->file, error);
    bool done = descriptor != NULL;

    for (size_t i = 0; done && i < descriptor->image_count; i++)
        done = cli_spare_input(descriptor->images[i], given->output, given->report, error);
    if (done && !(r->emva = afe_measure_emva(descriptor, cli_should_continue, error)))
        afe_error_prefix(error, given->file);
    afe_emva_descriptor_free(descriptor);
    return r->emva != NULL;
}

static void release(void *state)
{
    free(((result *)state)->emva);
}

static const afe_findings *findings(const void *state)
{
    return &((const result *)state)->emva->findings;
}

static const char no_spatial_series[] =
    "DSNU and PRNU need a bright and a dark series of more than two frames.";

static void print(FILE *stream, const void *state)
{
    const figures all = figures_of(state);

    cli_print_figures(stream, all.items, AFE_COUNT(all.items));
    if (isnan(((const result *)state)->emva->dsnu_e))
        fprintf(stream, "%s\n", no_spatial_series);
}

static json_t *json(const void *state)
{
    const afe_emva *e = ((const result *)state)->emva;
    const figures all = figures_of(state);
    json_t *points = json_array();

    for (const afe_emva_point *p = e->points; p < e->points + e->point_count; p++)
        points = cli_json_append(points, json_pack("{sf sf sf sf}", "exposure_ns", p->exposure_ns,
                                                   "photons", p->photons, "signal_dn", p->signal,
                                                   "variance_dn2", p->variance));
    return cli_add_figures(json_pack("{so}", "points", points), all.items, AFE_COUNT(all.items));
}

static void tabulate(FILE *csv, const void *state)
{
    const afe_emva *e = ((const result *)state)->emva;

    fputs("exposure_ns,photons,signal_dn,variance_dn2,dark_dn,dark_variance_dn2\n", csv);
    for (const afe_emva_point *p = e->points; p < e->points + e->point_count; p++)
        fprintf(csv, "%.15g,%.15g,%.7g,%.7g,%.7g,%.7g\n", p->exposure_ns, p->photons, p->signal,
                p->variance, p->dark.mean, p->dark.temporal_variance);
}

typedef enum curve { PHOTON_TRANSFER, RESPONSE, LINEARITY, SIGNAL_TO_NOISE, CURVES } curve;

static void place(const afe_emva_point *p, curve c, double *x, double *y)
{
    const double ys[] = {p->variance, p->signal, p->deviation_percent,
                         20 * log10(p->signal / sqrt(p->bright.temporal_variance))};
    const double xs[] = {p->signal, p->photons, p->photons, log10(p->photons)};

    *x = xs[c];
    *y = ys[c];
}

static void draw(FILE *page, const afe_emva *e, curve c)
{
    static const char *const words[CURVES][3] = {
        {"Photon transfer. The line's slope is the system gain; red points are not in its fit.",
         "signal above dark (DN)", "variance above dark (DN\xC2\xB2)"},
        {"Response.", "photons a pixel", "signal above dark (DN)"},
        {"Linearity, from 5 to 95 % of saturation.", "photons a pixel", "deviation (%)"},
        {"Signal to noise, up to saturation.", "log10 (photons a pixel)", "signal to noise (dB)"}};
    const size_t count = c == SIGNAL_TO_NOISE ? e->saturated + 1 : e->point_count;
    afe_plot plot = {page, AFE_EMPTY_AXIS(words[c][1]), AFE_EMPTY_AXIS(words[c][2]), NULL};
    double x = 0;
    double y = 0;

    for (size_t i = 0; i < count; i++) {
        place(&e->points[i], c, &x, &y);
        afe_axis_include(&plot.x, x);
        afe_axis_include(&plot.y, y);
    }
    plot.x = afe_axis_padded(plot.x);
    plot.y = afe_axis_padded(plot.y);
    afe_plot_begin(&plot, words[c][0]);
    if (c <= RESPONSE)
        afe_plot_line(&plot, "green", (double[]){0, plot.x.to},
                      (double[]){0, plot.x.to * (c == RESPONSE ? e->responsivity : e->system_gain)},
                      2);
    for (size_t i = 0; i < count; i++) {
        place(&e->points[i], c, &x, &y);
        if (isfinite(x) && isfinite(y))
            afe_plot_dot(&plot, c > RESPONSE || i < e->fitted ? "curve" : "red", x, y);
    }
    afe_plot_end(&plot);
}

static void report(FILE *page, const void *state)
{
    const afe_emva *e = ((const result *)state)->emva;
    const figures all = figures_of(state);

    cli_html_figures(page, all.items, AFE_COUNT(all.items));
    if (isnan(e->dsnu_e))
        afe_html_paragraph(page, "note", "%s", no_spatial_series);
    for (curve c = 0; c < CURVES; c++)
        draw(page, e, c);
}

const measurement cli_emva_measurement = {"A camera, by EMVA 1288",
                                          sizeof(result),
                                          run,
                                          release,
                                          findings,
                                          print,
                                          json,
                                          report,
                                          tabulate};
