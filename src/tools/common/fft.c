#include "tools/common/fft.h"

#include <float.h>

bool afe_fft_open(afe_fft *fft, size_t least, afe_error *error)
{
    const int size = kiss_fftr_next_fast_size_real((int)least);

    *fft = (afe_fft){.size = (size_t)size, .bin_count = (size_t)size / 2 + 1};
    fft->samples = calloc(fft->size, sizeof *fft->samples);
    fft->bins = calloc(fft->bin_count, sizeof *fft->bins);
    fft->plan = kiss_fftr_alloc(size, 0, NULL, NULL);
    return (fft->samples && fft->bins && fft->plan) || afe_fail_memory(error);
}

void afe_fft_close(afe_fft *fft)
{
    free(fft->samples);
    free(fft->bins);
    kiss_fftr_free(fft->plan);
}

void afe_fft_run(afe_fft *fft)
{
    kiss_fftr(fft->plan, fft->samples, fft->bins);
}

void afe_fft_run_windowed(afe_fft *fft, size_t count)
{
    const double phase_step = 2 * AFE_PI / (double)count;
    const double twice_cosine = 2 * cos(phase_step);
    double cosine = cos(phase_step / 2);
    double previous = cosine;
    double mean = 0;

    for (size_t i = 0; i < count; i++)
        mean += (double)fft->samples[i];
    mean /= (double)count;
    /* The window's cosine comes from the recurrence cos(x + d) = 2 cos(d) cos(x) - cos(x - d). */
    for (size_t i = 0; i < count; i++) {
        const double next = twice_cosine * cosine - previous;
        fft->samples[i] =
            (float)(((double)fft->samples[i] - mean) * (1 - cosine) * 2 / (double)count);
        previous = cosine;
        cosine = next;
    }
    memset(fft->samples + count, 0, (fft->size - count) * sizeof *fft->samples);
    afe_fft_run(fft);
}

/* Fits a parabola to the logarithms of the powers. */
double afe_peak_offset(double before, double middle, double after)
{
    const double rise = log((middle + DBL_MIN) / (before + DBL_MIN));
    const double fall = log((middle + DBL_MIN) / (after + DBL_MIN));

    return rise >= 0 && fall >= 0 && rise + fall > 0 ? (rise - fall) / (rise + fall) / 2 : 0;
}
