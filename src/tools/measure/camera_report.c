/* The report on a camera, from the frames that an EMVA 1288 descriptor lists. */
#include "tools/measure/emva.h"
#include "tools/measure/reports.h"

#include <math.h>
#include <stdlib.h>

static void add_points(afe_item *root, const afe_emva *e)
{
    static const afe_field columns[] = {
        {.key = "exposure_ns"}, {.key = "photons"}, {.key = "signal_dn"}, {.key = "variance_dn2"}};
    afe_item *table = afe_report_table(root, "points", NULL, columns, AFE_COUNT(columns));

    for (const afe_emva_point *p = e->points; p < e->points + e->point_count; p++)
        afe_report_row(table, (afe_value[]){AFE_REAL(p->exposure_ns), AFE_REAL(p->photons),
                                            AFE_REAL(p->signal), AFE_REAL(p->variance)});
}

static void add_measurements(afe_item *root, const afe_emva *e)
{
    const afe_measurement items[] = {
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
    };

    afe_report_measurements(root, items, AFE_COUNT(items));
    if (isnan(e->dsnu_e))
        afe_report_fact(root, "DSNU and PRNU",
                        "need a bright and a dark series of more than two frames");
}

static void draw_slope(afe_item *plot, double slope, double last_x)
{
    afe_report_line(plot, AFE_PEN_GREEN, (double[]){0, last_x}, (double[]){0, slope * last_x}, 2);
}

static void add_plots(afe_item *curves, const afe_emva *e)
{
    const afe_plot_axis signal = AFE_FITTED_AXIS("signal above dark (DN)");
    const afe_plot_axis photons = AFE_FITTED_AXIS("photons a pixel");
    afe_item *transfer = afe_report_plot(
        curves, signal, AFE_FITTED_AXIS("variance above dark (DN\xC2\xB2)"),
        "Photon transfer. The line's slope is the system gain; red points are not in its fit.");
    afe_item *response = afe_report_plot(curves, photons, signal, "Response.");
    afe_item *linearity = afe_report_plot(curves, photons, AFE_FITTED_AXIS("deviation (%)"),
                                          "Linearity, from 5 to 95 %% of saturation.");
    afe_item *snr = afe_report_plot(curves, AFE_FITTED_AXIS("log10 (photons a pixel)"),
                                    AFE_FITTED_AXIS("signal to noise (dB)"),
                                    "Signal to noise, up to saturation.");

    draw_slope(transfer, e->system_gain, e->points[e->saturated].signal);
    draw_slope(response, e->responsivity, e->points[e->saturated].photons);
    for (size_t i = 0; i < e->point_count; i++) {
        const afe_emva_point *p = &e->points[i];
        const afe_pen pen = i < e->fitted ? AFE_PEN_BLUE : AFE_PEN_RED;

        afe_report_dot(transfer, pen, p->signal, p->variance);
        afe_report_dot(response, pen, p->photons, p->signal);
        afe_report_dot(linearity, AFE_PEN_BLUE, p->photons, p->deviation_percent);
        if (i <= e->saturated)
            afe_report_dot(snr, AFE_PEN_BLUE, log10(p->photons),
                           20 * log10(p->signal / sqrt(p->bright.temporal_variance)));
    }
}

static void write_points(FILE *csv, const afe_emva *e)
{
    fputs("exposure_ns,photons,signal_dn,variance_dn2,dark_dn,dark_variance_dn2\n", csv);
    for (const afe_emva_point *p = e->points; p < e->points + e->point_count; p++)
        fprintf(csv, "%.15g,%.15g,%.7g,%.7g,%.7g,%.7g\n", p->exposure_ns, p->photons, p->signal,
                p->variance, p->dark.mean, p->dark.temporal_variance);
}

static afe_emva *measure_camera(const afe_measure_request *request, const afe_context *context,
                                afe_error *error)
{
    const char *path = request->files.names[0];
    afe_emva_descriptor *descriptor = afe_emva_descriptor_read(path, error);
    afe_emva *emva = NULL;
    bool done = descriptor != NULL;

    for (size_t i = 0; done && i < descriptor->image_count; i++)
        done =
            afe_check_input_is_kept(descriptor->images[i], request->output, request->report, error);
    if (done && !(emva = afe_measure_emva(descriptor, context, error)))
        afe_error_prefix(error, path);
    afe_emva_descriptor_free(descriptor);
    return emva;
}

bool afe_report_camera(const afe_measure_request *request, afe_job *job, FILE *csv,
                       afe_error *error)
{
    afe_item *root = &job->report.root;
    afe_emva *emva = measure_camera(request, &job->context, error);

    if (!emva)
        return false;
    add_points(root, emva);
    add_measurements(root, emva);
    add_plots(afe_report_section(root, NULL, "Curves"), emva);
    afe_report_findings(root, emva->findings.items, emva->findings.count);
    if (csv)
        write_points(csv, emva);
    free(emva);
    return true;
}
