/* The report on a camera, from plain pairs of frames or from repeated lines. */
#include "tools/common/read_as.h"
#include "tools/measure/reports.h"
#include "tools/measure/transfer.h"

#include <math.h>

static void add_exposures(afe_item *root, const afe_exposures *e, const afe_transfer *t)
{
    const size_t unpaired = e->count - 2 * e->pair_count;
    const char *polarity = t->curve.polarity > 0 ? "raises" : "lowers";
    const bool has_gain = !isnan(t->gain_dn_per_e.value);
    afe_item *exposures = afe_report_fact(root, "Exposures", "%zu %s of %zu pixels", e->count,
                                          e->are_lines ? "lines" : "frames", e->pixels);

    afe_report_read_as(root, e->form);
    if (unpaired > 0)
        afe_report_extend(exposures, "; %zu without a partner, and left out", unpaired);
    afe_report_data(root, "pairs", AFE_INTEGER(e->pair_count));
    afe_report_data(root, "unpaired", AFE_INTEGER(unpaired));
    if (!e->are_codes)
        afe_report_fact(root, "Unit", "the values are not codes, so a DN is one of their units");
    if (has_gain)
        afe_report_fact(root, "Polarity", "light %s the values", polarity);
    afe_report_data(root, "polarity", has_gain ? AFE_INTEGER(t->curve.polarity) : AFE_NULL);
    afe_report_add(root, AFE_FIELD("black_dn", "Black level", "DN", AFE_GENERAL, 5),
                   AFE_REAL(t->black_dn));
}

/* Without a black level, the noise of most pixels is still worth knowing. */
static void add_commonest_noise(afe_item *root, const afe_transfer_curve *c)
{
    const afe_noise *most = c->points;

    for (const afe_noise *p = c->points; p < c->points + c->count; p++)
        most = p->degrees > most->degrees ? p : most;
    if (c->count > 0)
        afe_report_fact(root, "Noise", "%.3g DN at the commonest level, %.5g DN",
                        sqrt(most->variance), most->level);
}

static void add_figures(afe_item *root, const afe_transfer *t)
{
    const struct {
        const char *key, *uncertainty_key, *label, *unit;
        afe_estimate estimate;
    } figures[] = {
        {"system_gain_dn_per_e", "system_gain_uncertainty_dn_per_e", "System gain", "DN/e-",
         t->gain_dn_per_e},
        {"inverse_gain_e_per_dn", "inverse_gain_uncertainty_e_per_dn", "Inverse gain", "e-/DN",
         t->gain_e_per_dn},
        {"dark_noise_e", "dark_noise_uncertainty_e", "Dark (read) noise", "e-", t->dark_noise_e},
        {"dark_noise_dn", "dark_noise_uncertainty_dn", "Dark noise, in codes", "DN",
         t->dark_noise_dn},
        {"saturation_e", "saturation_uncertainty_e", "Saturation", "e-", t->saturation_e},
        {"saturation_dn", "saturation_uncertainty_dn", "Saturation, in codes", "DN",
         t->saturation_dn},
        {"dynamic_range_db", "dynamic_range_uncertainty_db", "Dynamic range", "dB",
         t->dynamic_range_db},
    };

    for (size_t i = 0; i < AFE_COUNT(figures); i++) {
        const afe_measurement m = {figures[i].key, figures[i].label, figures[i].unit,
                                   figures[i].estimate.value};
        afe_report_estimate(root, &m, figures[i].uncertainty_key, figures[i].estimate.uncertainty);
    }
}

static void add_curve(afe_item *root, const afe_transfer *t)
{
    static const afe_field columns[] = {
        {.key = "level_dn"}, {.key = "signal_dn"}, {.key = "total_variance_dn2"}};
    const afe_transfer_curve *c = &t->curve;
    const bool has_gain = !isnan(t->gain_dn_per_e.value);
    afe_item *table = afe_report_table(root, "points", NULL, columns, AFE_COUNT(columns));
    afe_item *plot = afe_report_plot(
        afe_report_section(root, NULL, "Curves"), AFE_FITTED_AXIS("level (DN)"),
        AFE_FITTED_AXIS("temporal variance (DN\xC2\xB2)"), "Photon transfer.%s",
        has_gain ? " The line's slope is the system gain; red points are not in its fit." : "");

    if (has_gain) {
        const double x[] = {c->points[0].level, c->points[c->count - 1].level};
        const double y[] = {afe_fit_at(&c->line, x[0]), afe_fit_at(&c->line, x[1])};
        afe_report_line(plot, AFE_PEN_GREEN, x, y, 2);
    }
    for (size_t i = 0; i < c->count; i++) {
        const afe_noise *p = &c->points[i];

        afe_report_dot(plot, has_gain && i >= c->fitted ? AFE_PEN_RED : AFE_PEN_BLUE, p->level,
                       p->variance);
        afe_report_row(table, (afe_value[]){AFE_REAL(p->level),
                                            AFE_REAL(c->polarity * (p->level - t->black_dn)),
                                            AFE_REAL(p->variance)});
    }
}

static void write_points(FILE *csv, const afe_transfer_curve *c)
{
    fputs("level_dn,total_variance_dn2,degrees_of_freedom\n", csv);
    for (const afe_noise *p = c->points; p < c->points + c->count; p++)
        fprintf(csv, "%.7g,%.7g,%.0f\n", p->level, p->variance, p->degrees);
}

bool afe_report_transfer(const afe_measure_request *request, afe_job *job, FILE *csv,
                         afe_error *error)
{
    afe_item *root = &job->report.root;
    afe_exposures exposures;
    const bool done = afe_read_exposures(&exposures, request, &job->context, error);

    if (done) {
        afe_transfer transfer;

        afe_measure_transfer(&transfer, &exposures);
        add_exposures(root, &exposures, &transfer);
        add_figures(root, &transfer);
        if (isnan(transfer.black_dn))
            add_commonest_noise(root, &transfer.curve);
        add_curve(root, &transfer);
        afe_report_findings(root, transfer.findings.items, transfer.findings.count);
        if (csv)
            write_points(csv, &transfer.curve);
    }
    afe_exposures_free(&exposures);
    return done;
}
