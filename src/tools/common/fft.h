/* Spectra of real samples, on KISS FFT. */
#ifndef AFEKIT_TOOLS_COMMON_FFT_H
#define AFEKIT_TOOLS_COMMON_FFT_H

#include "base/error.h"

#include <kiss_fftr.h>

#define AFE_PI 3.14159265358979323846

typedef struct afe_fft {
    size_t size;
    size_t bin_count;
    float *samples;
    kiss_fft_cpx *bins;
    kiss_fftr_cfg plan;
} afe_fft;

/* The size is `least`, rounded up to one that is fast. Close the transform even if this fails. */
bool afe_fft_open(afe_fft *fft, size_t least, afe_error *error);
void afe_fft_close(afe_fft *fft);

void afe_fft_run(afe_fft *fft);

/*
 * Transforms the first `count` samples, less their mean, under a Hann window and padded with
 * zeros. A sine then has the square of its amplitude as its power.
 */
void afe_fft_run_windowed(afe_fft *fft, size_t count);

static inline double afe_fft_power(const afe_fft *fft, size_t bin)
{
    const double real = (double)fft->bins[bin].r;
    const double imaginary = (double)fft->bins[bin].i;
    return real * real + imaginary * imaginary;
}

/*
 * Interpolates a peak from three adjacent powers. Returns its offset from the middle one, in bins.
 */
double afe_peak_offset(double before, double middle, double after);

#endif
