#include "tools/measure/reports.h"

#include <math.h>

/* JSON has 15 digits of a real, so a larger whole number is not written as an integer. */
#define MAX_INTEGER 1e15

/* Text and HTML show five digits, or all the whole ones where five would need an exponent. */
#define SHOWN_DIGITS 5
#define SHOWN_DIGITS_LIMIT 1e5
#define MAX_DECIMALS 12

afe_value afe_measured_value(double number)
{
    if (!isfinite(number))
        return AFE_ABSENT;
    return number == floor(number) && fabs(number) < MAX_INTEGER ? AFE_INTEGER(number)
                                                                 : AFE_REAL(number);
}

void afe_report_measurements(afe_item *parent, const afe_measurement *items, size_t count)
{
    for (const afe_measurement *m = items; m < items + count; m++) {
        const afe_field field =
            fabs(m->value) < SHOWN_DIGITS_LIMIT
                ? AFE_FIELD(m->key, m->label, m->unit, AFE_GENERAL, SHOWN_DIGITS)
                : AFE_FIELD(m->key, m->label, m->unit, AFE_DECIMALS, 0);
        afe_report_add(parent, field, afe_measured_value(m->value));
    }
}

void afe_report_estimate(afe_item *parent, const afe_measurement *measurement,
                         const char *uncertainty_key, double uncertainty)
{
    const afe_measurement *m = measurement;
    const bool is_known = isfinite(m->value);
    /* Both are shown down to the uncertainty's second digit. */
    const int decimals = (int)fmin(MAX_DECIMALS, fmax(0, 1 - floor(log10(uncertainty))));
    afe_item *item = afe_report_add(
        parent, AFE_FIELD(m->key, m->label, m->unit, AFE_DECIMALS, decimals), AFE_REAL(m->value));

    if (is_known)
        afe_report_extend(item, " +/- %.*f", decimals, uncertainty);
    afe_report_data(parent, uncertainty_key, is_known ? AFE_REAL(uncertainty) : AFE_NULL);
}

void afe_plot_linearity(afe_item *parent, const afe_linearity *linearity)
{
    if (linearity->count == 0)
        return;
    afe_item *dnl = afe_report_plot(parent, AFE_FITTED_AXIS("code"), AFE_FITTED_AXIS("DNL (LSB)"),
                                    "Differential nonlinearity. A missing code has -1.");
    afe_item *inl = afe_report_plot(parent, AFE_FITTED_AXIS("code"), AFE_FITTED_AXIS("INL (LSB)"),
                                    "Integral nonlinearity, against the line through its ends.");
    afe_report_series(dnl, AFE_PEN_BLUE, linearity->dnl, linearity->count, linearity->first_code,
                      1);
    afe_report_series(inl, AFE_PEN_BLUE, linearity->inl, linearity->count, linearity->first_code,
                      1);
}

void afe_plot_sine(afe_item *parent, const afe_sine *sine)
{
    afe_item *plot = afe_report_plot(
        parent, AFE_FITTED_AXIS("cycles a sample"), AFE_FITTED_AXIS("dB of a full-scale sine"),
        "Noise and distortion: the spectrum that is left without the sine.");

    afe_report_series(plot, AFE_PEN_BLUE, sine->spectrum_db, sine->bin_count, 0,
                      0.5 / (double)(sine->bin_count - 1));
}
