/* afekit measure --ramp and --sine */
#include "cli/measure.h"
#include "format/html.h"
#include "tools/measure/record.h"

#include <stdlib.h>

#define NONE ((double)NAN)

typedef struct result {
    afe_record *record;
} result;

typedef struct figures {
    cli_figure items[17];
} figures;

static figures figures_of(const result *state)
{
    const afe_record *r = state->record;
    const afe_linearity *l = &r->linearity;
    const double of_codes = l->count > 0 ? 1 : NONE;
    const double of_sine = r->is_sine ? 1 : NONE;

    return (figures){{
        {"samples", "Samples", "", (double)r->count},
        {"bits", "Bits", r->scale.bits_are_known ? "" : "or more; give --bits", r->scale.bits},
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
    }};
}

static bool run(void *state, const measure_arguments *given, afe_error *error)
{
    result *r = state;
    afe_frame frame;

    if (afe_frame_read(&frame, given->file, &given->hints, error) &&
        !(r->record = afe_measure_record(&frame, given->hints.bits, given->is_sine, error)))
        afe_error_prefix(error, given->file);
    afe_frame_free(&frame);
    return r->record != NULL;
}

static void release(void *state)
{
    free(((result *)state)->record);
}

static const afe_findings *findings(const void *state)
{
    return &((const result *)state)->record->findings;
}

static void print(FILE *stream, const void *state)
{
    const figures all = figures_of(state);
    cli_print_figures(stream, all.items, AFE_COUNT(all.items));
}

static json_t *json(const void *state)
{
    const figures all = figures_of(state);
    return cli_add_figures(json_object(), all.items, AFE_COUNT(all.items));
}

static void tabulate(FILE *csv, const void *state)
{
    const afe_record *r = ((const result *)state)->record;
    const afe_linearity *l = &r->linearity;

    fputs("code,samples,dnl_lsb,inl_lsb\n", csv);
    for (size_t i = 0; i < l->count; i++)
        fprintf(csv, "%zu,%lu,%.4f,%.4f\n", l->first_code + i,
                (unsigned long)r->histogram[l->first_code + i], l->dnl[i], l->inl[i]);
}

void cli_plot_linearity(FILE *page, const afe_linearity *linearity)
{
    afe_series series = {"curve", linearity->dnl, linearity->count, linearity->first_code, 1};

    if (series.count == 0)
        return;
    afe_html_chart(page, "Differential nonlinearity. A missing code has -1.", "code", "DNL (LSB)",
                   &series, 1);
    series.values = linearity->inl;
    afe_html_chart(page, "Integral nonlinearity, against the line through its ends.", "code",
                   "INL (LSB)", &series, 1);
}

void cli_plot_sine(FILE *page, const afe_sine *sine)
{
    const afe_series series = {"curve", sine->spectrum_db, sine->bin_count, 0,
                               0.5 / (double)(sine->bin_count - 1)};

    afe_html_chart(page, "Noise and distortion: the spectrum that is left without the sine.",
                   "cycles a sample", "dB of a full-scale sine", &series, 1);
}

static void report(FILE *page, const void *state)
{
    const afe_record *r = ((const result *)state)->record;
    const figures all = figures_of(state);

    cli_html_figures(page, all.items, AFE_COUNT(all.items));
    cli_plot_linearity(page, &r->linearity);
    if (r->is_sine)
        cli_plot_sine(page, &r->sine);
}

const measurement cli_record_measurement = {
    "A converter's record", sizeof(result), run, release, findings, print, json, report, tabulate};
