#include "analysis/doctor/tone.h"

#include "analysis/doctor/rules.h"
#include "analysis/fft.h"

#include <complex.h>
#include <float.h>

/* Of a strand's usual amplitude: what must add up over them, and what most of them must have. */
#define COHERENT_SHARE 0.35
#define STEADY_SHARE 0.75

enum { MOST_STRANDS = 256, PACES_PER_STRAND = 4, REACH = 64 };

static double complex turn_by(double cycles)
{
    return cexp((double complex)I * 2 * AFE_PI * cycles);
}

/* Of a whole strand, under a Hann window. */
static double complex phasor_of(const afe_strands *s, size_t strand, double frequency)
{
    const double complex turn = turn_by(-frequency);
    const double complex window_turn = turn_by(1 / (double)s->length);
    double complex wave = 1;
    double complex window = 1;
    double complex sum = 0;
    double complex leak = 0;
    double mean = 0;

    for (size_t i = 0; i < s->length; i++, wave *= turn, window *= window_turn) {
        const double weight = (1 - creal(window)) / (double)s->length;
        sum += weight * (double)*afe_strand_value(s, strand, i) * wave;
        mean += weight * (double)*afe_strand_value(s, strand, i);
        leak += weight * wave;
    }
    return 2 * (sum - mean * leak);
}

static void take_phasors(const afe_strands *s, double frequency, double complex *phasors,
                         size_t count)
{
    for (size_t strand = 0; strand < count; strand++)
        phasors[strand] = phasor_of(s, strand, frequency);
}

/* Their mean, as it stands at the first, if each is `pace` cycles ahead of the one before. */
static double complex add_up(const double complex *phasors, size_t count, double pace)
{
    const double complex back = turn_by(-pace);
    double complex sum = 0;

    for (size_t i = count; i-- > 0;)
        sum = sum * back + phasors[i];
    return sum / (double)count;
}

/* A scene changes little from strand to strand, so paces near zero count for less. */
static double find_pace(const double complex *phasors, size_t count)
{
    const double step = 1.0 / (double)(PACES_PER_STRAND * count);
    double best_score = 0;
    double best = 0;

    for (size_t i = 0; i < PACES_PER_STRAND * count; i++) {
        const double pace = (double)i * step;
        const double score =
            cabs(add_up(phasors, count, pace)) * fmin(1, 0.3 + 2 * sin(AFE_PI * pace));
        best = score > best_score ? pace : best;
        best_score = fmax(score, best_score);
    }
    return best + step * afe_peak_offset(cabs(add_up(phasors, count, best - step)),
                                         cabs(add_up(phasors, count, best)),
                                         cabs(add_up(phasors, count, best + step)));
}

static double size_at_share(afe_exam *exam, const double complex *phasors, size_t count,
                            double share)
{
    for (size_t i = 0; i < count; i++)
        exam->samples[i] = cabs(phasors[i]);
    return afe_quantile(exam->samples, count, share);
}

/* A pace of NaN is that of a tone whose phase is new in each strand. */
static void refine_frequency(afe_exam *exam, const afe_strands *s, afe_tone *tone, double pace,
                             double complex *phasors, size_t count)
{
    for (int round = 1; round <= 2; round++) {
        const double step = 1 / (double)s->length / round;
        double sizes[3];
        for (int i = 0; i < 3; i++) {
            take_phasors(s, tone->frequency + (i - 1) * step, phasors, count);
            sizes[i] = isnan(pace) ? size_at_share(exam, phasors, count, 0.5)
                                   : cabs(add_up(phasors, count, pace));
        }
        tone->frequency += step * afe_peak_offset(sizes[0], sizes[1], sizes[2]);
    }
}

static void subtract(afe_exam *exam, const afe_strands *s, const afe_tone *tone, double pace,
                     const double complex *phasors)
{
    const double complex turn = turn_by(tone->frequency);
    const size_t reach = isnan(pace) ? 0 : REACH;

    for (size_t strand = 0; strand < s->count; strand++) {
        const size_t first = strand > reach ? strand - reach : 0;
        const size_t end = strand + reach < s->count ? strand + reach + 1 : s->count;
        double complex wave = reach ? add_up(phasors + first, end - first, pace) *
                                          turn_by(pace * (double)(strand - first))
                                    : phasors[strand];

        wave *= tone->amplitude / (cabs(wave) + DBL_MIN);
        for (size_t i = 0; i < s->length; i++, wave *= turn) {
            float *value = afe_strand_value(s, strand, i);
            *value = afe_representable(&exam->scale, (double)*value - creal(wave));
        }
    }
}

/* A tone that keeps its pace from strand to strand adds up over them, and the scene does not. */
bool afe_measure_tone(afe_exam *exam, const afe_strands *strands, afe_tone *tone, double least,
                      afe_error *error)
{
    const size_t count = strands->count < MOST_STRANDS ? strands->count : MOST_STRANDS;
    double complex *phasors = calloc(strands->count, sizeof *phasors);

    if (!phasors)
        return afe_fail_memory(error);
    take_phasors(strands, tone->frequency, phasors, count);
    double pace = find_pace(phasors, count);
    const double usual = size_at_share(exam, phasors, count, 0.5);
    const bool is_steady = size_at_share(exam, phasors, count, 0.25) >= STEADY_SHARE * usual;
    if (cabs(add_up(phasors, count, pace)) < (is_steady ? STEADY_SHARE : COHERENT_SHARE) * usual)
        pace = (double)NAN;

    refine_frequency(exam, strands, tone, pace, phasors, count);
    take_phasors(strands, tone->frequency, phasors, strands->count);
    tone->amplitude = isnan(pace) ? size_at_share(exam, phasors, count, is_steady ? 0.5 : 0.25)
                                  : cabs(add_up(phasors, count, pace));
    tone->is_removed = tone->amplitude >= least && (is_steady || !isnan(pace));
    if (tone->is_removed)
        subtract(exam, strands, tone, pace, phasors);
    free(phasors);
    return true;
}
