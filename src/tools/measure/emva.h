/* A camera's figures by EMVA 1288, from pairs of flat frames. */
#ifndef AFEKIT_TOOLS_MEASURE_EMVA_H
#define AFEKIT_TOOLS_MEASURE_EMVA_H

#include "format/emva_descriptor.h"
#include "model/findings.h"
#include "tools/common/context.h"

/* From EMVA 1288: variances in DN squared, and how many dark pixels may be clipped. */
#define AFE_QUANTIZATION_VARIANCE (1.0 / 12)
#define AFE_MIN_DARK_VARIANCE 0.24
#define AFE_MAX_PERCENT_CLIPPED 0.5

/* The statistics of a series of frames under one light, in codes (DN, in the standard). */
typedef struct afe_flat_field {
    double mean;
    double temporal_variance;
    double spatial_variance;
    double share_at_zero;
} afe_flat_field;

typedef struct afe_emva_point {
    double exposure_ns;
    double photons;
    afe_flat_field bright, dark;
    double signal;            /* the bright mean less the dark one */
    double variance;          /* the same for the temporal variance */
    double deviation_percent; /* from the fitted line; NaN outside 5 to 95 % of saturation */
} afe_emva_point;

/* A figure that the series cannot give is NaN. */
typedef struct afe_emva {
    afe_emva_point points[AFE_MOST_EMVA_SERIES]; /* from dim to bright */
    size_t point_count;
    size_t saturated; /* the index of the point with the most noise */
    size_t fitted;    /* how many points are under 70 % of saturation */

    double system_gain, responsivity, quantum_efficiency_percent;
    double dark_noise_dn, dark_noise_e, threshold_photons;
    double saturation_e, snr_max_db, dynamic_range_db;
    double linearity_min_percent, linearity_max_percent;
    double dark_current_e_per_s, dsnu_e, prnu_percent;
    afe_findings findings;
} afe_emva;

/* The context can cancel the work before each series. Free the result. */
afe_emva *afe_measure_emva(const afe_emva_descriptor *descriptor, const afe_context *context,
                           afe_error *error);

/* flat_field.c */
bool afe_measure_flat_field(afe_flat_field *field, const afe_emva_descriptor *descriptor,
                            const afe_emva_series *series, afe_error *error);

#endif
