/*
 * lag: each line keeps a share of the one before. After the light has changed, every further step
 * is then that same share of the step before it. Optics and stars have tails too, but on both
 * sides, and not with one ratio. So the rule counts such tails by their ratio, forwards and
 * backwards.
 */
#include "tools/doctor/rules.h"

enum { BINS = 50, MAX_PIXELS = 1 << 19 };

/* In sigmas of a step: the least first step, the least second one, and the error of the third. */
#define EDGE_SIGMAS 20.0
#define TAIL_SIGMAS 3.0
#define FIT_SIGMAS 2.0

/* The third step may also be off by this share of the second, for shot noise and the scene. */
#define FIT_SHARE 0.08

#define MIN_LAG 0.025
#define MAX_LAG 0.8

/*
 * Without lag, a ratio is as likely backwards as forwards, and as likely as the ratios beside it.
 * The forward count must beat each by this factor, and by 5 sigma of a sign test.
 */
#define MIN_EXCESS 2.5
#define MIN_SIGMAS 5.0
#define SIGMAS_EACH_WAY 3.0

/* From this share on, lag is an error. */
#define ERROR_LAG 0.1

typedef struct tails {
    double counts[BINS];      /* by ratio */
    double rising[BINS];      /* the part of the counts that steps up */
    double sums[BINS];        /* of the ratios */
    double long_counts[BINS]; /* of the tails whose third step stands out of the noise too */
    size_t lines[BINS], last_line[BINS];
    double stops; /* edges with no tail at all */
} tails;

typedef struct estimate {
    double lag;
    bool is_certain;
} estimate;

static void count_tail(tails *t, const double steps[3], double sigma, size_t y)
{
    const double ratio = steps[1] / steps[0];

    if (fabs(steps[0]) < EDGE_SIGMAS * sigma ||
        fabs(steps[2] - ratio * steps[1]) > FIT_SIGMAS * sigma + FIT_SHARE * fabs(steps[1]))
        return;
    t->stops += fabs(ratio) < MIN_LAG / 2;
    if (ratio < MIN_LAG || ratio > MAX_LAG || fabs(steps[1]) < TAIL_SIGMAS * sigma)
        return;

    const size_t bin = (size_t)(ratio * BINS);
    t->counts[bin]++;
    t->rising[bin] += steps[0] > 0;
    t->sums[bin] += ratio;
    t->long_counts[bin] += steps[2] / steps[1] > ratio / 2 && fabs(steps[2]) > TAIL_SIGMAS * sigma;
    t->lines[bin] += t->last_line[bin] != y;
    t->last_line[bin] = y;
}

static void count_tails(const afe_column_profile *p, unsigned channel, tails *forward,
                        tails *backward)
{
    const afe_analysis *analysis = p->analysis;
    const afe_frame *frame = &analysis->frame;
    const size_t pitch = afe_pitch(analysis);
    const size_t stride = afe_stride_for(frame->width * frame->height, MAX_PIXELS);
    const double sigma =
        sqrt(2) * fmax(fmin(p->line_noise, analysis->noise), afe_rounding_noise(analysis));

    for (size_t y = 3 * pitch; y < frame->height; y++) {
        for (size_t x = 0; x < frame->width; x += stride) {
            double steps[3];

            for (size_t i = 0; i < 3; i++)
                steps[i] = afe_frame_at(frame, x, y - (2 - i) * pitch, channel) -
                           afe_frame_at(frame, x, y - (3 - i) * pitch, channel);
            if (fabs(steps[0]) > fabs(steps[2]))
                count_tail(forward, steps, sigma, y);
            else if (steps[2] != 0)
                count_tail(backward, (double[]){steps[2], steps[1], steps[0]}, sigma, y);
        }
    }
}

/* The sum over a bin and its two neighbours. */
static double around(const double *by_bin, int bin)
{
    double sum = 0;

    for (int i = bin - 1; i <= bin + 1; i++)
        sum += i >= 0 && i < BINS ? by_bin[i] : 0;
    return sum;
}

static bool stands_out(double count, double other, double sigmas)
{
    return count > MIN_EXCESS * other && count - other >= sigmas * sqrt(count + other);
}

static estimate estimate_lag(const afe_column_profile *p, unsigned channel)
{
    enum { FLANK_BINS = 5 };
    tails forward = {.stops = 0};
    tails backward = {.stops = 0};
    int best = 0;

    count_tails(p, channel, &forward, &backward);
    for (int bin = 1; bin < BINS; bin++) {
        if (around(forward.counts, bin) - around(backward.counts, bin) >
            around(forward.counts, best) - around(backward.counts, best))
            best = bin;
    }

    const double count = around(forward.counts, best);
    const double flanks =
        (around(forward.counts, best - FLANK_BINS) + around(forward.counts, best + FLANK_BINS)) / 2;
    size_t lines = 0;
    for (int bin = best > 0 ? best - 1 : 0; bin <= best + 1 && bin < BINS; bin++)
        lines = forward.lines[bin] > lines ? forward.lines[bin] : lines;
    if (!stands_out(count, around(backward.counts, best), MIN_SIGMAS) ||
        count < MIN_EXCESS * flanks || count < MIN_EXCESS * forward.stops)
        return (estimate){0};
    /* In a picture, one edge with a halo has many such tails. Lag has them both up and down. */
    const double rising = around(forward.rising, best);
    const double rising_backward = around(backward.rising, best);
    const bool is_change_of_light = p->has_alike_lines && lines <= 2;
    if (!is_change_of_light &&
        !(stands_out(rising, rising_backward, SIGMAS_EACH_WAY) &&
          stands_out(count - rising, around(backward.counts, best) - rising_backward,
                     SIGMAS_EACH_WAY)))
        return (estimate){0};
    /* A light that changes part of the way through an exposure makes one short tail. */
    return (estimate){around(forward.sums, best) / count,
                      lines > 1 || 4 * around(forward.long_counts, best) >= count};
}

static void remove_lag(afe_analysis *analysis, unsigned channel, double lag)
{
    const afe_frame *frame = &analysis->frame;
    const size_t pitch = afe_pitch(analysis);

    for (size_t y = frame->height - 1; y >= pitch; y--) {
        for (size_t x = 0; x < frame->width; x++)
            afe_frame_line(frame, y)[x * frame->channels + channel] = afe_representable(
                &analysis->scale, (afe_frame_at(frame, x, y, channel) -
                                   lag * afe_frame_at(frame, x, y - pitch, channel)) /
                                      (1 - lag));
    }
}

void afe_detect_lag(const afe_column_profile *p)
{
    afe_analysis *analysis = p->analysis;
    estimate worst = {0};

    for (unsigned channel = 0; channel < analysis->frame.channels; channel++) {
        const estimate found = estimate_lag(p, channel);

        if (found.is_certain && found.lag >= ERROR_LAG)
            remove_lag(analysis, channel, found.lag);
        if (found.is_certain > worst.is_certain ||
            (found.is_certain == worst.is_certain && found.lag > worst.lag))
            worst = found;
    }
    if (!worst.is_certain && afe_detect_picture_lag(analysis))
        return;
    if (worst.lag == 0)
        return;

    const bool is_error = worst.is_certain && worst.lag >= ERROR_LAG;
    afe_add_defect(
        analysis,
        (afe_defect){
            "lag", is_error,
            worst.is_certain
                ? "Unless the lamp itself fades, charge stays behind: lengthen the transfer "
                  "pulse, check its level, and clock every pixel out before the next line."
                : "The light may just have changed during that line. Take a frame in which "
                  "an LED goes on and off several times.",
            100 * worst.lag, "%", is_error, !worst.is_certain},
        "changes trail into later lines, as if each kept %.0f %% of the one before",
        100 * worst.lag);
}
