#include "sim/link/channel.h"

#include "base/names.h"
#include "model/code8b10b.h"
#include "model/isl34341/serio.h"

#include <complex.h>
#include <kiss_fftr.h>
#include <stdlib.h>

#define PI 3.14159265358979323846
#define J ((double complex)I)
#define DB_PER_NEPER 8.685889638

/* A Gaussian edge takes 1.683 sigma from 20 to 80 %, which the datasheet gives as 150 ps. */
#define EDGE_SIGMA_S (150e-12 / 1.683)

/* Assumed: the equalizer's boost ends here, at the top rate's Nyquist frequency. */
#define EQUALIZER_POLE_HZ 600e6

enum { BINS = AFE_EYE_SAMPLES / 2 + 1 };

/* The limits of ANSI/TIA-568 for solid cable, less a term that matters only under 1 MHz. */
const afe_cable_type afe_cable_types[] = {
    {"cat5e", 1.967, 0.023},
    {"cat6", 1.808, 0.017},
    {"cat6a", 1.82, 0.0091},
    {"cat5e-patch", 1.2 * 1.967, 1.2 * 0.023}, /* stranded conductors may lose a fifth more */
};

const afe_cable_type *afe_find_cable(const char *name, afe_error *error)
{
    afe_names names = {0};
    size_t index = 0;

    for (size_t i = 0; i < sizeof afe_cable_types / sizeof afe_cable_types[0]; i++)
        afe_names_add(&names, afe_cable_types[i].name);
    return afe_names_find(&names, "cable", name, &index, error) ? &afe_cable_types[index] : NULL;
}

/*
 * The cable's propagation constant times its length, in nepers and radians. Each loss has the phase
 * that makes it causal, which gives a pulse its tail.
 */
static double complex propagation(const afe_channel_setup *setup, double frequency_hz)
{
    const double f_mhz = frequency_hz / 1e6;
    const double complex skin = setup->cable->skin * sqrt(f_mhz) * (1 + J);
    const double complex dielectric =
        setup->cable->dielectric * f_mhz * (1 - J * 2 / PI * log(f_mhz / 1e4));

    return (skin + dielectric) * setup->length_m / 100 / DB_PER_NEPER;
}

double afe_cable_loss_db(const afe_channel_setup *setup, double frequency_hz)
{
    return creal(propagation(setup, frequency_hz)) * DB_PER_NEPER;
}

static double complex transfer(const afe_channel_setup *setup, unsigned equalizer,
                               double frequency_hz)
{
    const double edge = exp(-2 * pow(PI * EDGE_SIGMA_S * frequency_hz, 2));
    const double complex coupling =
        J * 2 * PI * frequency_hz * AFE_SERIO_LOOP_OHMS * setup->coupling_f / AFE_SERIO_CAPACITORS;
    /* The equalizer is passive: it boosts high frequencies by attenuating low ones. */
    const double complex normalized = J * frequency_hz / EQUALIZER_POLE_HZ;
    const double complex shelf =
        (pow(10, -setup->equalizer_step_db * equalizer / 20) + normalized) / (1 + normalized);

    return edge * coupling / (1 + coupling) * cexp(-propagation(setup, frequency_hz)) * shelf;
}

/*
 * Encodes random bytes. The last is drawn again until the disparity ends as it began, so that the
 * pattern can repeat.
 */
static void draw_pattern(float *signs)
{
    const afe_stream bytes = afe_stream_for(0, "eye pattern");
    afe_8b10b code;
    bool disparity = false;

    afe_8b10b_init(&code);
    for (uint32_t draw = 0, bit = 0; bit < AFE_EYE_BITS; draw++) {
        bool after = disparity;
        const unsigned symbol =
            afe_8b10b_encode(&code, afe_random_bits(bytes, draw) & UINT8_MAX, &after);
        if (bit + AFE_SYMBOL_BITS == AFE_EYE_BITS && after)
            continue;
        disparity = after;
        for (int i = AFE_SYMBOL_BITS - 1; i >= 0; i--)
            signs[bit++] = (symbol >> i & 1U) ? 1.0F : -1.0F;
    }
}

typedef struct workspace {
    kiss_fftr_cfg forward;
    kiss_fftr_cfg inverse;
    float samples[AFE_EYE_SAMPLES];
    kiss_fft_cpx gains[BINS];
    kiss_fft_cpx spectrum[BINS];
} workspace;

static void filter(workspace *w)
{
    kiss_fftr(w->forward, w->samples, w->spectrum);
    for (size_t bin = 0; bin < BINS; bin++) {
        const kiss_fft_cpx a = w->spectrum[bin];
        const kiss_fft_cpx b = w->gains[bin];
        w->spectrum[bin] = (kiss_fft_cpx){a.r * b.r - a.i * b.i, a.r * b.i + a.i * b.r};
    }
    kiss_fftri(w->inverse, w->spectrum, w->samples);
}

/* The sample at which an isolated bit peaks: the middle of the span above 70 % of its height. */
static size_t find_peak(workspace *w)
{
    size_t peak = 0;
    size_t before = 0;
    size_t after = 0;

    for (size_t i = 0; i < AFE_EYE_SAMPLES; i++)
        w->samples[i] = i < AFE_EYE_STEPS ? 1.0F : 0.0F;
    filter(w);
    for (size_t i = 0; i < AFE_EYE_SAMPLES; i++)
        peak = w->samples[i] > w->samples[peak] ? i : peak;

    const float shoulder = w->samples[peak] * 0.7F;
    while (before < AFE_EYE_STEPS &&
           w->samples[(peak + AFE_EYE_SAMPLES - before - 1) % AFE_EYE_SAMPLES] > shoulder)
        before++;
    while (after < AFE_EYE_STEPS && w->samples[(peak + after + 1) % AFE_EYE_SAMPLES] > shoulder)
        after++;
    return (2 * (peak + AFE_EYE_SAMPLES) + after - before) / 2;
}

static void compute(workspace *w, const afe_channel_setup *setup, unsigned equalizer,
                    afe_response *response)
{
    const double bin_hz = setup->pclk_hz * AFE_WORD_BITS / AFE_EYE_BITS;

    for (size_t bin = 1; bin < BINS; bin++) {
        const double complex gain =
            transfer(setup, equalizer, bin_hz * (double)bin) / AFE_EYE_SAMPLES;
        w->gains[bin] = (kiss_fft_cpx){(float)creal(gain), (float)cimag(gain)};
    }
    const size_t peak = find_peak(w);

    draw_pattern(response->signs);
    for (size_t i = 0; i < AFE_EYE_SAMPLES; i++)
        w->samples[i] = response->signs[i / AFE_EYE_STEPS];
    filter(w);
    for (size_t i = 0; i < AFE_EYE_SAMPLES; i++)
        response->wave[i] = w->samples[(i + peak) % AFE_EYE_SAMPLES];
}

bool afe_response_compute(const afe_channel_setup *setup, unsigned equalizer,
                          afe_response *response, afe_error *error)
{
    workspace *w = calloc(1, sizeof *w);
    if (!w)
        return afe_fail_memory(error);

    w->forward = kiss_fftr_alloc(AFE_EYE_SAMPLES, 0, NULL, NULL);
    w->inverse = kiss_fftr_alloc(AFE_EYE_SAMPLES, 1, NULL, NULL);
    const bool ready = w->forward && w->inverse;
    if (ready)
        compute(w, setup, equalizer, response);
    kiss_fftr_free(w->forward);
    kiss_fftr_free(w->inverse);
    free(w);
    return ready || afe_fail_memory(error);
}
