/* Photon transfer without a measure of the light: the variance rises by the gain for each code. */
#ifndef AFEKIT_TOOLS_MEASURE_TRANSFER_H
#define AFEKIT_TOOLS_MEASURE_TRANSFER_H

#include "model/findings.h"
#include "tools/common/fit.h"
#include "tools/measure/exposures.h"

enum { AFE_TRANSFER_POINTS = 48 };

/* The uncertainty is two standard deviations. Both are NaN if the data cannot give the value. */
typedef struct afe_estimate {
    double value, uncertainty;
} afe_estimate;

typedef struct afe_transfer_curve {
    int polarity;                          /* -1 if light lowers the level */
    afe_noise points[AFE_TRANSFER_POINTS]; /* from dim to bright */
    size_t count;
    size_t fitted;    /* how many of the first points give the line */
    size_t saturated; /* the first point whose noise has collapsed, or `count` */
    afe_fit line;     /* of the variance against the level */
    afe_estimate gain;
    double misfit; /* the points' rms distance from the line, in standard deviations */
} afe_transfer_curve;

typedef struct afe_transfer {
    afe_transfer_curve curve;
    double black_dn; /* NaN if no pixel is known or likely to be unlit */
    afe_estimate gain_dn_per_e, gain_e_per_dn;
    afe_estimate dark_noise_dn, dark_noise_e;
    afe_estimate saturation_dn, saturation_e, dynamic_range_db;
    afe_findings findings;
} afe_transfer;

void afe_measure_transfer(afe_transfer *transfer, const afe_exposures *exposures);

/* transfer_curve.c */
void afe_fit_transfer_curve(afe_transfer_curve *curve, const afe_exposures *exposures);

#endif
