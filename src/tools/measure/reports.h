/* A report for each kind of subject, and what they share. */
#ifndef AFEKIT_TOOLS_MEASURE_REPORTS_H
#define AFEKIT_TOOLS_MEASURE_REPORTS_H

#include "report/figure.h"
#include "tools/common/job.h"
#include "tools/measure/linearity.h"
#include "tools/measure/request.h"
#include "tools/measure/sine.h"

/* Measures the request's subject, fills the job's report, and writes `csv` unless it is NULL. */
typedef bool afe_measure_fn(const afe_measure_request *request, afe_job *job, FILE *csv,
                            afe_error *error);

afe_measure_fn afe_report_camera;
afe_measure_fn afe_report_transfer;
afe_measure_fn afe_report_record;
afe_measure_fn afe_report_chip;

typedef struct afe_measurement {
    const char *key;
    const char *label;
    const char *unit;
    double value; /* NaN if the data cannot give it */
} afe_measurement;

/* An integer if the number is whole, and absent if it is not finite. */
afe_value afe_measured_value(double number);

void afe_report_measurements(afe_item *parent, const afe_measurement *items, size_t count);

/* Text and HTML show the uncertainty after the value. A value of NaN makes both keys null. */
void afe_report_estimate(afe_item *parent, const afe_measurement *measurement,
                         const char *uncertainty_key, double uncertainty);

void afe_plot_linearity(afe_item *parent, const afe_linearity *linearity);
void afe_plot_sine(afe_item *parent, const afe_sine *sine);

#endif
