/*
 * line-length. Read as one long signal, each line is an echo of the one before, so the cepstrum
 * peaks at the true length of a line. Blur and single tones disturb a cepstrum less than they do an
 * autocorrelation.
 */
#include "tools/common/fft.h"
#include "tools/doctor/rules.h"

#include <float.h>

/*
 * A peak must exceed both: in standard deviations of a cepstrum of noise, and in absolute height.
 */
#define MIN_SIGMAS 8.0
#define MIN_ECHO 0.04

/* The share of the direct echo that the diagonal ones must reach to indicate a mosaic. */
#define MOSAIC_SHARE 0.7

/* A new length must bring the mismatch down to this share; or where lines are few, to the second.
 */
#define BETTER 0.97
#define CLEARLY_BETTER 0.85

/* The standard deviation of the cepstrum of n values of noise, times sqrt(n). */
#define CEPSTRUM_NOISE 1.8

enum { MIN_LINE_LENGTH = 16, MIN_LINES = 3, MANY_LINES = 32, MAX_PIXELS = 1 << 18 };

/* Two hot pixels are an echo of each other, so the few values that stand far out are cut back. */
static float limited(const afe_analysis *analysis, float value)
{
    return fminf(fmaxf(value, (float)analysis->low), (float)analysis->high);
}

/*
 * Leaves the cepstrum of the middle `count` pixels in the bins. Of three channels it takes green.
 */
static void take_cepstrum(const afe_analysis *analysis, afe_fft *fft, size_t count)
{
    const afe_frame *frame = &analysis->frame;
    const size_t first = (frame->width * frame->height - count) / 2;
    const float *values = frame->values + first * frame->channels + frame->channels / 2;
    double floor = DBL_MIN;

    for (size_t i = 0; i < count; i++)
        fft->samples[i] = limited(analysis, values[i * frame->channels]);
    afe_fft_run_windowed(fft, count);
    for (size_t bin = 0; bin < fft->bin_count; bin++)
        floor += afe_fft_power(fft, bin) * 1e-9 / (double)fft->bin_count;
    for (size_t bin = 0; bin < fft->bin_count; bin++) {
        fft->samples[bin] = logf((float)(afe_fft_power(fft, bin) / floor) + 1) / (float)fft->size;
        fft->samples[(fft->size - bin) % fft->size] = fft->samples[bin];
    }
    afe_fft_run(fft);
}

static double cepstrum_at(const afe_fft *fft, size_t length)
{
    return length < fft->bin_count ? (double)fft->bins[length].r : 0;
}

/* An echo is a narrow peak. Lines that differ in level give the cepstrum a slope, which is none. */
static double echo_at(const afe_fft *fft, size_t length)
{
    enum { PEAK_REACH = 6 };

    return cepstrum_at(fft, length) -
           fmax(0, cepstrum_at(fft, length - PEAK_REACH) + cepstrum_at(fft, length + PEAK_REACH)) /
               2;
}

/*
 * In a mosaic, the greens repeat after one line plus or minus a pixel (the diagonal echoes), and
 * all the colours repeat after two lines.
 */
static double evidence_for(const afe_fft *fft, size_t length)
{
    const double diagonal = fmin(echo_at(fft, length - 1), echo_at(fft, length + 1));
    const double direct = echo_at(fft, length);

    if (diagonal < MOSAIC_SHARE * direct)
        return direct;
    return fmax(direct, diagonal + fmin(echo_at(fft, 2 * length), 4 * diagonal));
}

/* Returns 0 if no length stands out. */
static size_t find_length(const afe_fft *fft, size_t count)
{
    const double least = fmax(MIN_ECHO, MIN_SIGMAS * CEPSTRUM_NOISE / sqrt((double)count));
    size_t best = MIN_LINE_LENGTH;

    for (size_t length = best; length <= count / MIN_LINES; length++)
        best = evidence_for(fft, length) > evidence_for(fft, best) ? length : best;
    if (fmax(echo_at(fft, best), echo_at(fft, 2 * best)) < least)
        return 0;
    /* Identical lines echo as strongly at multiples of their length, so prefer a divisor. */
    for (size_t length = MIN_LINE_LENGTH; length < best; length++) {
        if (best % length == 0 && echo_at(fft, length) >= echo_at(fft, best) / 2)
            return length;
    }
    return best;
}

static double mismatch_at(const afe_analysis *analysis, size_t distance, size_t pixels)
{
    const afe_frame *frame = &analysis->frame;
    const size_t apart = distance * frame->channels;
    const size_t count = pixels * frame->channels;
    double sum = 0;

    for (size_t i = 0; i < count; i += afe_stride_for(count, MAX_PIXELS))
        sum += fabs((double)(limited(analysis, frame->values[i + apart]) -
                             limited(analysis, frame->values[i])));
    return sum;
}

/*
 * Whether the frame's own width fits as well as `length` does. It compares lines two and four
 * apart, because the error of a wrong width adds up from line to line, and jitter does not.
 */
static bool width_is_right(const afe_analysis *analysis, size_t length)
{
    const afe_frame *frame = &analysis->frame;
    const size_t total = frame->width * frame->height;
    const size_t longer = length > frame->width ? length : frame->width;
    double as_given = 0;
    double as_found = 0;

    for (size_t lines = 2; lines <= 4 && lines * longer < total; lines += 2) {
        as_given += mismatch_at(analysis, lines * frame->width, total - lines * longer);
        as_found += mismatch_at(analysis, lines * length, total - lines * longer);
    }
    const bool is_weak = frame->height < MANY_LINES || 4 * length < frame->width;
    return length % frame->width == 0 || as_found >= (is_weak ? CLEARLY_BETTER : BETTER) * as_given;
}

/* Whether the lines show one narrow thing, which does not go round their ends as it drifts. */
static bool may_be_movement(const afe_analysis *analysis, size_t length)
{
    const afe_frame *frame = &analysis->frame;
    const size_t drift = length > frame->width ? length - frame->width : frame->width - length;
    size_t first[2] = {SIZE_MAX, SIZE_MAX}; /* of the low values in a line, and of the high ones */
    size_t last[2] = {0};

    for (size_t x = 0; x < frame->width; x++) {
        const bool is_high = 2 * afe_frame_at(frame, x, frame->height / 2, frame->channels / 2) >
                             analysis->low + analysis->high;

        first[is_high] = first[is_high] < x ? first[is_high] : x;
        last[is_high] = x;
    }
    return drift * frame->height < frame->width &&
           (last[0] - first[0] < frame->width / 8 || last[1] - first[1] < frame->width / 8);
}

static void apply_length(afe_analysis *analysis, size_t length)
{
    afe_frame *frame = &analysis->frame;

    if (frame->is_stream) {
        analysis->found_width = true;
    } else if (width_is_right(analysis, length)) {
        return;
    } else if (may_be_movement(analysis, length)) {
        afe_add_defect(analysis,
                       (afe_defect){"line-length", false,
                                    "It may just be moving. If it drifts in a scene that stands "
                                    "still, count as many pixels in a line as are clocked out.",
                                    (double)length, "pixels", .is_undecidable = true},
                       "one thing drifts as if the lines had %zu pixels, and not %zu", length,
                       frame->width);
        return;
    } else {
        afe_add_defect(analysis,
                       (afe_defect){"line-length", true,
                                    "Count as many pixels in a line as are clocked out, with the "
                                    "dummy ones and those that flush the chip's pipeline.",
                                    (double)length, "pixels", .is_repaired = true},
                       "the lines repeat every %zu pixels, and not every %zu", length,
                       frame->width);
    }
    afe_frame_cut(frame, length);
    afe_update_statistics(analysis);
}

bool afe_detect_line_length(afe_analysis *analysis, afe_error *error)
{
    const size_t pixels = analysis->frame.width * analysis->frame.height;
    const size_t most =
        analysis->frame.is_stream ? MAX_PIXELS : MAX_PIXELS + 8 * analysis->frame.width;
    const size_t count = pixels < most ? pixels : most;
    afe_fft fft;

    /* With too few lines, the cepstrum does not reach the frame's own width. */
    if (count < (size_t)MIN_LINE_LENGTH * MIN_LINES ||
        (!analysis->frame.is_stream && analysis->frame.height < MIN_LINES))
        return true;
    const bool done = afe_fft_open(&fft, count, error);
    if (done) {
        take_cepstrum(analysis, &fft, count);
        const size_t length = find_length(&fft, count);
        if (length > 0)
            apply_length(analysis, length);
    }
    afe_fft_close(&fft);
    return done;
}
