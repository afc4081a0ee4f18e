/* The report on a converter's codes for a ramp or a sine. */
#include "tools/measure/record.h"
#include "tools/measure/reports.h"

#include <math.h>
#include <stdlib.h>

static void add_measurements(afe_item *root, const afe_record *r)
{
    const afe_linearity *l = &r->linearity;
    const char *unsure_bits = "or more; give " AFE_ARG("bits");
    /* A factor of NaN leaves out what this record cannot give. */
    const double of_codes = l->count > 0 ? 1 : (double)NAN;
    const double of_sine = r->is_sine ? 1 : (double)NAN;
    const afe_measurement items[] = {
        {"samples", "Samples", "", (double)r->count},
        {"bits", "Bits", r->scale.bits_are_known ? "" : unsure_bits, r->scale.bits},
        {"first_code", "First code judged", "", of_codes * l->first_code},
        {"last_code", "Last code judged", "", of_codes * (double)(l->first_code + l->count - 1)},
        {"samples_per_code", "Samples a code", "", of_codes * l->hits_per_code},
        {"dnl_min_lsb", "DNL, lowest", "LSB", of_codes * l->dnl_min},
        {"dnl_max_lsb", "DNL, highest", "LSB", of_codes * l->dnl_max},
        {"dnl_lsb", "DNL", "LSB", of_codes * fmax(-l->dnl_min, l->dnl_max)},
        {"inl_min_lsb", "INL, lowest", "LSB", of_codes * l->inl_min},
        {"inl_max_lsb", "INL, highest", "LSB", of_codes * l->inl_max},
        {"inl_lsb", "INL", "LSB", of_codes * fmax(-l->inl_min, l->inl_max)},
        {"missing_codes", "Missing codes", "", of_codes * (double)l->missing_codes},
        {"amplitude_lsb", "Amplitude", "LSB", of_sine * r->sine.amplitude},
        {"cycles", "Cycles", "", of_sine * r->sine.frequency * (double)r->count},
        {"sinad_db", "SINAD", "dB", of_sine * r->sine.sinad_db},
        {"thd_db", "THD", "dB", of_sine * r->sine.thd_db},
        {"enob", "ENOB", "bits", of_sine * r->sine.enob},
    };

    afe_report_measurements(root, items, AFE_COUNT(items));
}

static void write_codes(FILE *csv, const afe_record *r)
{
    const afe_linearity *l = &r->linearity;

    fputs("code,samples,dnl_lsb,inl_lsb\n", csv);
    for (size_t i = 0; i < l->count; i++)
        fprintf(csv, "%zu,%lu,%.4f,%.4f\n", l->first_code + i,
                (unsigned long)r->histogram[l->first_code + i], l->dnl[i], l->inl[i]);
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

    add_measurements(root, record);
    afe_item *curves = afe_report_section(root, NULL, "Curves");
    afe_plot_linearity(curves, &record->linearity);
    if (is_sine)
        afe_plot_sine(curves, &record->sine);
    afe_report_findings(root, record->findings.items, record->findings.count);
    if (csv)
        write_codes(csv, record);
    free(record);
    return true;
}
