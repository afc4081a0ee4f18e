#include "tools/doctor/tone.h"

#include "tools/common/fft.h"
#include "tools/doctor/rules.h"

#include <complex.h>
#include <float.h>

/* Of a strand's usual amplitude: what must add up over them, and what most of them must have. */
#define COHERENT_SHARE 0.35
#define STEADY_SHARE 0.75

/* Times the median step. */
#define STEP_LIMIT 3.0

enum { ROUNDS = 5, MOST_STRANDS = 512, PACES_PER_STRAND = 4, REACH = 64 };

static double complex turn_by(double cycles)
{
    return cexp((double complex)I * 2 * AFE_PI * cycles);
}

typedef struct probe {
    afe_exam *exam;
    const afe_strands *strands;
    double step_limit;
    double frequency;
    double pace;          /* in cycles a strand; NaN for a tone whose phase is new in each */
    double complex guess; /* at the first strand */
    double complex *phasors;
    size_t count; /* of those that the measuring goes by */
} probe;

double afe_step_limit(afe_exam *exam, size_t count)
{
    return fmax(STEP_LIMIT * afe_median(exam->samples, count), exam->noise);
}

static double step_at(const probe *p, size_t strand, size_t index)
{
    return (double)(*afe_strand_value(p->strands, strand, index + afe_pitch(p->exam)) -
                    *afe_strand_value(p->strands, strand, index));
}

static double find_step_limit(const probe *p)
{
    const size_t length = p->strands->length - afe_pitch(p->exam);
    const size_t total = length * p->strands->count;
    size_t count = 0;

    for (size_t i = 0; i < total; i += afe_stride_for(total, AFE_EXAM_SAMPLES))
        p->exam->samples[count++] = fabs(step_at(p, i / length, i % length));
    return afe_step_limit(p->exam, count);
}

/* Of a strand's steps under a Hann window. What differs from the guess is cut off, as edges do. */
static double complex phasor_of(const probe *p, size_t strand, double frequency)
{
    const size_t length = p->strands->length - afe_pitch(p->exam);
    const double complex step_gain = turn_by(frequency * (double)afe_pitch(p->exam)) - 1;
    const double complex guess = isnan(p->pace) ? 0 : p->guess * turn_by(p->pace * (double)strand);
    const double complex turn = turn_by(frequency);
    const double complex window_turn = turn_by(1 / (double)length);
    double complex wave = 1;
    double complex window = 1;
    double complex sum = 0;

    for (size_t i = 0; i < length; i++, wave *= turn, window *= window_turn) {
        const double rest = step_at(p, strand, i) - creal(guess * step_gain * wave);
        sum += (1 - creal(window)) *
               (fabs(rest) < p->step_limit ? rest : copysign(p->step_limit, rest)) * conj(wave);
    }
    return guess + 2 * sum / (double)length / step_gain;
}

static void take_phasors(const probe *p, double frequency, size_t count)
{
    for (size_t strand = 0; strand < count; strand++)
        p->phasors[strand] = phasor_of(p, strand, frequency);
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

static double size_at_share(const probe *p, double share)
{
    for (size_t i = 0; i < p->count; i++)
        p->exam->samples[i] = cabs(p->phasors[i]);
    return afe_quantile(p->exam->samples, p->count, share);
}

static double size_of(const probe *p)
{
    return isnan(p->pace) ? size_at_share(p, 0.5) : cabs(add_up(p->phasors, p->count, p->pace));
}

static void refine_frequency(probe *p)
{
    for (int round = 1; round <= 2; round++) {
        const double step = 1 / (double)p->strands->length / round;
        double sizes[3];
        for (int i = 0; i < 3; i++) {
            take_phasors(p, p->frequency + (i - 1) * step, p->count);
            sizes[i] = size_of(p);
        }
        p->frequency += step * afe_peak_offset(sizes[0], sizes[1], sizes[2]);
    }
}

static void subtract(const probe *p, double amplitude)
{
    const afe_strands *s = p->strands;
    const double complex turn = turn_by(p->frequency);
    const size_t reach = isnan(p->pace) ? 0 : REACH;

    take_phasors(p, p->frequency, s->count);
    for (size_t strand = 0; strand < s->count; strand++) {
        const size_t first = strand > reach ? strand - reach : 0;
        const size_t end = strand + reach < s->count ? strand + reach + 1 : s->count;
        double complex wave = reach ? add_up(p->phasors + first, end - first, p->pace) *
                                          turn_by(p->pace * (double)(strand - first))
                                    : p->phasors[strand];

        wave *= amplitude / (cabs(wave) + DBL_MIN);
        for (size_t i = 0; i < s->length; i++, wave *= turn) {
            float *value = afe_strand_value(s, strand, i);
            *value = afe_representable(&p->exam->scale, (double)*value - creal(wave));
        }
    }
}

bool afe_measure_tone(afe_exam *exam, const afe_strands *strands, afe_tone *tone, double least,
                      afe_error *error)
{
    probe p = {exam, strands, .frequency = tone->frequency,
               .phasors = calloc(strands->count, sizeof *p.phasors),
               .count = strands->count < MOST_STRANDS ? strands->count : MOST_STRANDS};

    if (!p.phasors)
        return afe_fail_memory(error);
    p.step_limit = find_step_limit(&p);
    take_phasors(&p, p.frequency, p.count);
    p.pace = find_pace(p.phasors, p.count);
    const double usual = size_at_share(&p, 0.5);
    const bool is_steady = size_at_share(&p, 0.25) >= STEADY_SHARE * usual;
    if (size_of(&p) < (is_steady ? STEADY_SHARE : COHERENT_SHARE) * usual)
        p.pace = (double)NAN;

    refine_frequency(&p);
    for (int round = 0; round < ROUNDS; round++) {
        take_phasors(&p, p.frequency, p.count);
        p.guess = isnan(p.pace) ? 0 : add_up(p.phasors, p.count, p.pace);
    }
    *tone =
        (afe_tone){p.frequency, size_of(&p), size_of(&p) >= least && (is_steady || !isnan(p.pace))};
    if (tone->is_removed)
        subtract(&p, tone->amplitude);
    free(p.phasors);
    return true;
}
