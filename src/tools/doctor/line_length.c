/*
 * line-length. Each line is an echo of the one before, so the cepstrum of all the pixels in a row
 * peaks at the true length. Unlike a correlation it makes little of blur, and of a single tone.
 */
#include "tools/common/fft.h"
#include "tools/doctor/rules.h"

#include <float.h>

/* In standard deviations of a cepstrum of noise, and as a correlation between lines. */
#define LEAST_SIGMAS 8.0
#define LEAST_ECHO 0.04

/* Of the direct echo, for a diagonal one to count; and of the mismatch as the lines stand. */
#define MOSAIC_SHARE 0.7
#define CLEARLY_BETTER 0.85

enum { SHORTEST_LINE = 16, FEWEST_LINES = 3, MANY_LINES = 32, MOST_PIXELS = 1 << 18 };

static void take_cepstrum(const afe_frame *frame, afe_fft *fft, size_t count)
{
    const size_t first = (frame->width * frame->height - count) / 2;
    const float *values = frame->values + first * frame->channels + frame->channels / 2;
    double floor = DBL_MIN;

    for (size_t i = 0; i < count; i++)
        fft->samples[i] = values[i * frame->channels];
    afe_fft_run_windowed(fft, count);
    for (size_t bin = 0; bin < fft->bin_count; bin++)
        floor += afe_fft_power(fft, bin) * 1e-9 / (double)fft->bin_count;
    for (size_t bin = 0; bin < fft->bin_count; bin++) {
        fft->samples[bin] = logf((float)(afe_fft_power(fft, bin) / floor) + 1) / (float)fft->size;
        fft->samples[(fft->size - bin) % fft->size] = fft->samples[bin];
    }
    afe_fft_run(fft);
}

static double echo_at(const afe_fft *fft, size_t length)
{
    return length < fft->bin_count ? (double)fft->bins[length].r : 0;
}

/* A mosaic repeats after two lines, and its greens after one line and a pixel either way. */
static double evidence_for(const afe_fft *fft, size_t length)
{
    const double diagonal = fmin(echo_at(fft, length - 1), echo_at(fft, length + 1));
    const double direct = echo_at(fft, length);

    if (diagonal < MOSAIC_SHARE * direct)
        return direct;
    return fmax(direct, diagonal + fmin(echo_at(fft, 2 * length), 4 * diagonal));
}

static size_t likeliest_length(const afe_fft *fft, size_t count)
{
    const double least = fmax(LEAST_ECHO, LEAST_SIGMAS * 1.8 / sqrt((double)count));
    size_t best = SHORTEST_LINE;

    for (size_t length = best; length <= count / FEWEST_LINES; length++)
        best = evidence_for(fft, length) > evidence_for(fft, best) ? length : best;
    if (fmax(echo_at(fft, best), echo_at(fft, 2 * best)) < least)
        return 0;
    /* Lines that are all alike echo as well after several. */
    for (size_t length = SHORTEST_LINE; length < best; length++) {
        if (best % length == 0 && echo_at(fft, length) >= echo_at(fft, best) / 2)
            return length;
    }
    return best;
}

static double mismatch_at(const afe_frame *frame, size_t distance, size_t pixels)
{
    const size_t apart = distance * frame->channels;
    const size_t count = pixels * frame->channels;
    double sum = 0;

    for (size_t i = 0; i < count; i += afe_stride_for(count, MOST_PIXELS))
        sum += fabs((double)(frame->values[i + apart] - frame->values[i]));
    return sum;
}

/* A wrong length adds up over several lines. Real sensors also jitter, which does not. */
static bool stands(const afe_frame *frame, size_t length)
{
    const size_t total = frame->width * frame->height;
    const size_t longer = length > frame->width ? length : frame->width;
    double as_given = 0;
    double as_found = 0;

    for (size_t lines = 2; lines <= 4 && lines * longer < total; lines += 2) {
        as_given += mismatch_at(frame, lines * frame->width, total - lines * longer);
        as_found += mismatch_at(frame, lines * length, total - lines * longer);
    }
    return length % frame->width == 0 ||
           as_found >=
               (frame->height < MANY_LINES || 4 * length < frame->width ? CLEARLY_BETTER : 1) *
                   as_given;
}

static void judge(afe_exam *exam, size_t length)
{
    afe_frame *frame = &exam->frame;

    if (frame->is_stream) {
        exam->found_width = true;
    } else if (stands(frame, length)) {
        return;
    } else {
        afe_diagnose(exam,
                     (afe_verdict){"line-length", true,
                                   "Count as many pixels in a line as are clocked out, with the "
                                   "dummy ones and those that flush the chip's pipeline.",
                                   (double)length, "pixels", true},
                     "the lines repeat every %zu pixels, and not every %zu", length, frame->width);
    }
    afe_frame_cut(frame, length);
    afe_survey_frame(exam);
}

bool afe_examine_line_length(afe_exam *exam, afe_error *error)
{
    const size_t pixels = exam->frame.width * exam->frame.height;
    const size_t most = exam->frame.is_stream ? MOST_PIXELS : MOST_PIXELS + 8 * exam->frame.width;
    const size_t count = pixels < most ? pixels : most;
    afe_fft fft;

    /* The echo of the lines as they stand must be within sight. */
    if (count < (size_t)SHORTEST_LINE * FEWEST_LINES ||
        (!exam->frame.is_stream && exam->frame.height < FEWEST_LINES))
        return true;
    const bool done = afe_fft_open(&fft, count, error);
    if (done) {
        take_cepstrum(&exam->frame, &fft, count);
        const size_t length = likeliest_length(&fft, count);
        if (length > 0)
            judge(exam, length);
    }
    afe_fft_close(&fft);
    return done;
}
