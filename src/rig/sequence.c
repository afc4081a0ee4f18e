#include "rig/sequence.h"

#include <assert.h>

void afe_sequence_add(afe_sequence *sequence, afe_cue cue)
{
    /* Everything runs one period late, which makes room for the times that lie back. */
    const int64_t at_ps = (cue.at_ps + sequence->period_ps + 500) / 1000 * 1000;
    assert(at_ps >= 0 && sequence->cue_count < AFE_MAX_CUES);

    cue.at_ps = at_ps % sequence->period_ps;
    cue.periods.first += (size_t)(at_ps / sequence->period_ps);
    if (cue.periods.first + cue.periods.count > sequence->period_count)
        sequence->period_count = cue.periods.first + cue.periods.count;

    size_t place = sequence->cue_count++;
    for (; place > 0 && sequence->cues[place - 1].at_ps > cue.at_ps; place--)
        sequence->cues[place] = sequence->cues[place - 1];
    sequence->cues[place] = cue;
}

void afe_sequence_pulse(afe_sequence *sequence, uint64_t pins, int64_t rise_ps, int64_t fall_ps,
                        afe_span periods)
{
    afe_sequence_add(sequence, (afe_cue){.at_ps = rise_ps, .periods = periods, .high = pins});
    afe_sequence_add(sequence, (afe_cue){.at_ps = fall_ps, .periods = periods, .low = pins});
}

void afe_sequence_latch(afe_sequence *sequence, int64_t at_ps, afe_span periods)
{
    afe_sequence_add(sequence, (afe_cue){.at_ps = at_ps, .periods = periods, .latch = true});
}

/* True if a bit that went into a pixel was undefined. */
static bool latch(const afe_bench *bench, afe_unpacker *unpacker)
{
    const afe_format *format = &unpacker->format;
    const bool kept = unpacker->stale_samples == 0 && unpacker->pixels_left > 0;
    const int bits_left = format->bits - unpacker->word_index * format->word_bits;
    const unsigned padding =
        bits_left < format->word_bits ? (unsigned)(format->word_bits - bits_left) : 0;
    const unsigned used = ((1U << format->word_bits) - (1U << padding)) << format->word_shift;
    uint16_t word = 0;
    const unsigned undefined = afe_bench_read_data(bench, &word);

    afe_unpack_word(unpacker, word);
    return kept && (undefined & used) != 0;
}

/* Joins the cues of one instant, from `*next` on, and moves `*next` past them. */
static afe_cue gather(const afe_sequence *sequence, size_t period, size_t *next)
{
    afe_cue joined = {.at_ps = sequence->cues[*next].at_ps};

    for (; *next < sequence->cue_count && sequence->cues[*next].at_ps == joined.at_ps; ++*next) {
        const afe_cue *cue = &sequence->cues[*next];
        if (!afe_span_has(cue->periods, period))
            continue;
        joined.high |= cue->high;
        joined.low |= cue->low;
        joined.latch |= cue->latch;
    }
    return joined;
}

size_t afe_sequence_play(const afe_sequence *sequence, afe_bench *bench, afe_unpacker *unpacker)
{
    int64_t start_ps = bench->time_ps;
    const size_t pixel_count = unpacker ? unpacker->pixels_left : 0;
    size_t last_undefined = 0;

    for (size_t period = 0; period < sequence->period_count; period++) {
        for (size_t next = 0; next < sequence->cue_count;) {
            const afe_cue cue = gather(sequence, period, &next);
            if (!cue.high && !cue.low && !cue.latch)
                continue;
            afe_bench_wait_until(bench, start_ps + cue.at_ps);
            afe_bench_drive(bench, cue.high, cue.low);
            if (!cue.latch || !unpacker)
                continue;
            const size_t pixel = pixel_count - unpacker->pixels_left + 1;
            last_undefined = latch(bench, unpacker) ? pixel : last_undefined;
        }
        start_ps += sequence->period_ps;
    }
    afe_bench_wait_until(bench, start_ps);
    return last_undefined;
}

void afe_sequence_skip(const afe_sequence *sequence, afe_bench *bench)
{
    afe_bench_wait_until(bench,
                         bench->time_ps + (int64_t)sequence->period_count * sequence->period_ps);
}
