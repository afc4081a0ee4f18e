/* SINAD, SNR, THD, SFDR and ENOB, by the four-parameter sine fit of IEEE 1241. */
#ifndef AFEKIT_TOOLS_MEASURE_SINE_H
#define AFEKIT_TOOLS_MEASURE_SINE_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

enum { AFE_SINE_BINS = 2049 };

typedef struct afe_sine {
    double cosine, sine, mean; /* in codes */
    double frequency;          /* in cycles a sample */
    double middle;             /* the sample at which the phase is 0 */

    double amplitude;
    double residual; /* rms */
    double sinad_db;
    double thd_db;  /* harmonics 2 to 6 */
    double snr_db;  /* without those; NaN if they leave no noise */
    double sfdr_db; /* against the largest other line, harmonic or not */
    double enob;    /* at full scale, whatever the amplitude */

    size_t bin_count;                  /* up to half the sample rate */
    double spectrum_db[AFE_SINE_BINS]; /* of the residual, against a full-scale sine */
} afe_sine;

/* Codes at either end of the range count as clipped, and are left out. */
bool afe_fit_sine(afe_sine *fit, const uint16_t *codes, size_t count, unsigned bits,
                  afe_error *error);

double afe_sine_at(const afe_sine *fit, size_t index);

#endif
