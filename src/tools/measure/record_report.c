/* The report on a converter's codes for a ramp or a sine. */
#include "tools/common/read_as.h"
#include "tools/measure/record.h"
#include "tools/measure/reports.h"

#include <math.h>
#include <stdlib.h>

/* A record that is too short has the same keys, with null for each. */
static void add_linearity(afe_item *root, const afe_record *r)
{
    const afe_linearity *l = &r->linearity;
    const afe_measurement coverage[] = {
        {"first_code", "First code judged", "", l->first_code},
        {"last_code", "Last code judged", "", (double)(l->first_code + l->count - 1)},
        {"samples_per_code", "Samples a code", r->is_sine ? "on average" : "", l->hits_per_code},
    };
    const afe_measurement details[] = {
        {"dnl_min_lsb", "DNL, lowest", "LSB", l->dnl_min},
        {"dnl_max_lsb", "DNL, highest", "LSB", l->dnl_max},
        {"inl_min_lsb", "INL, lowest", "LSB", l->inl_min},
        {"inl_max_lsb", "INL, highest", "LSB", l->inl_max},
        {"missing_codes", "Missing codes", "", (double)l->missing_codes},
    };
    const double dnl = r->is_short ? (double)NAN : fmax(-l->dnl_min, l->dnl_max);
    const double inl = r->is_short ? (double)NAN : fmax(-l->inl_min, l->inl_max);

    afe_report_measurements(root, coverage, AFE_COUNT(coverage));
    afe_report_estimate(root, &(afe_measurement){"dnl_lsb", "DNL", "LSB", dnl},
                        "dnl_uncertainty_lsb", r->dnl_uncertainty_lsb);
    afe_report_estimate(root, &(afe_measurement){"inl_lsb", "INL", "LSB", inl},
                        "inl_uncertainty_lsb", r->inl_uncertainty_lsb);
    if (!r->is_short)
        afe_report_measurements(root, details, AFE_COUNT(details));
    for (size_t i = 0; r->is_short && i < AFE_COUNT(details); i++)
        afe_report_data(root, details[i].key, AFE_NULL);
}

static void add_measurements(afe_item *root, const afe_record *r)
{
    const char *unsure_bits = "or more; give " AFE_ARG("bits");
    const afe_measurement record[] = {
        {"samples", "Samples", "", (double)r->count},
        {"bits", "Bits", r->scale.bits_are_known ? "" : unsure_bits, r->scale.bits},
    };
    const afe_measurement sine[] = {
        {"amplitude_lsb", "Amplitude", "LSB", r->sine.amplitude},
        {"cycles", "Cycles", "", r->sine.frequency * (double)r->count},
        {"sinad_db", "SINAD", "dB", r->sine.sinad_db},
        {"snr_db", "SNR", "dB", r->sine.snr_db},
        {"thd_db", "THD", "dB", r->sine.thd_db},
        {"sfdr_db", "SFDR", "dB", r->sine.sfdr_db},
        {"enob", "ENOB", "bits", r->sine.enob},
    };

    afe_report_measurements(root, record, AFE_COUNT(record));
    if (r->linearity.count > 0)
        add_linearity(root, r);
    if (r->is_sine)
        afe_report_measurements(root, sine, AFE_COUNT(sine));
}

static void write_codes(FILE *csv, const afe_record *r)
{
    const afe_linearity *l = &r->linearity;

    fputs("code,samples,dnl_lsb,inl_lsb\n", csv);
    for (size_t i = 0; i < l->count; i++) {
        fprintf(csv, "%zu,%lu,", l->first_code + i, (unsigned long)r->histogram[l->first_code + i]);
        if (r->is_short)
            fputs(",\n", csv);
        else
            fprintf(csv, "%.4f,%.4f\n", l->dnl[i], l->inl[i]);
    }
}

bool afe_report_record(const afe_measure_request *request, afe_job *job, FILE *csv,
                       afe_error *error)
{
    const bool is_sine = request->sine != NULL;
    const char *file = is_sine ? request->sine : request->ramp;
    afe_item *root = &job->report.root;
    afe_record *record = NULL;
    afe_frame frame;

    if (afe_frame_read(&frame, file, &request->hints, error) &&
        !(record = afe_measure_record(&frame, request->hints.bits, is_sine, error)))
        afe_error_prefix(error, file);
    afe_frame_free(&frame);
    if (!record)
        return false;

    afe_report_read_as(root, frame.form);
    add_measurements(root, record);
    afe_item *curves = afe_report_section(root, NULL, "Curves");
    if (!record->is_short)
        afe_plot_linearity(curves, &record->linearity);
    if (is_sine)
        afe_plot_sine(curves, &record->sine);
    afe_report_findings(root, record->findings.items, record->findings.count);
    if (csv)
        write_codes(csv, record);
    free(record);
    return true;
}
