#include "catalog/sequence.h"

#include <assert.h>

void afe_sequence_add(afe_sequence *sequence, afe_clock_event cue)
{
    /* Everything runs one period late, which makes room for the times that lie back. */
    const int64_t at_ps = (cue.at_ps + sequence->period_ps + 500) / 1000 * 1000;
    assert(at_ps >= 0 && sequence->cue_count < AFE_MAX_CLOCK_EVENTS);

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
    afe_sequence_add(sequence,
                     (afe_clock_event){.at_ps = rise_ps, .periods = periods, .high = pins});
    afe_sequence_add(sequence,
                     (afe_clock_event){.at_ps = fall_ps, .periods = periods, .low = pins});
}

void afe_sequence_latch(afe_sequence *sequence, int64_t at_ps, afe_span periods)
{
    afe_sequence_add(sequence,
                     (afe_clock_event){.at_ps = at_ps, .periods = periods, .latch = true});
}

/* The bus lines that the unpacker takes next into a pixel. */
static unsigned bits_in_use(const afe_unpacker *unpacker)
{
    const afe_format *format = &unpacker->format;
    const int bits_left = format->bits - unpacker->word_index * format->word_bits;
    const unsigned padding =
        bits_left < format->word_bits ? (unsigned)(format->word_bits - bits_left) : 0;

    if (unpacker->stale_samples > 0 || unpacker->pixels_left == 0)
        return 0;
    return ((1U << format->word_bits) - (1U << padding)) << format->word_shift;
}

/* True if a bit that went into a pixel was undefined. */
static bool latch(const afe_bench *bench, afe_unpacker *unpacker)
{
    uint16_t word = 0;
    const unsigned undefined = afe_bench_read_data(bench, &word);
    const bool spoils = undefined != 0 && (undefined & bits_in_use(unpacker)) != 0;

    afe_unpack_word(unpacker, word);
    return spoils;
}

/* The instants of a period, and of all after it up to `end`, which have the same cues. */
typedef struct stretch {
    afe_clock_event instants[AFE_MAX_CLOCK_EVENTS];
    size_t count;
    size_t end;
} stretch;

static void gather(stretch *s, const afe_sequence *sequence, size_t period)
{
    s->count = 0;
    s->end = sequence->period_count;
    for (const afe_clock_event *cue = sequence->cues; cue < sequence->cues + sequence->cue_count;
         cue++) {
        const size_t change =
            cue->periods.first + (period < cue->periods.first ? 0 : cue->periods.count);
        s->end = change > period && change < s->end ? change : s->end;
        if (!afe_span_has(cue->periods, period) || (!cue->high && !cue->low && !cue->latch))
            continue;

        if (s->count == 0 || s->instants[s->count - 1].at_ps != cue->at_ps)
            s->instants[s->count++] = (afe_clock_event){.at_ps = cue->at_ps};
        afe_clock_event *joined = &s->instants[s->count - 1];
        joined->high |= cue->high;
        joined->low |= cue->low;
        joined->latch |= cue->latch;
    }
}

size_t afe_sequence_play(const afe_sequence *sequence, afe_bench *bench, afe_unpacker *unpacker)
{
    int64_t start_ps = bench->time_ps;
    const size_t pixel_count = unpacker ? unpacker->pixels_left : 0;
    size_t last_undefined = 0;
    stretch s = {.end = 0};

    for (size_t period = 0; period < sequence->period_count; period++) {
        if (period == s.end)
            gather(&s, sequence, period);
        for (const afe_clock_event *cue = s.instants; cue < s.instants + s.count; cue++) {
            afe_bench_wait_until(bench, start_ps + cue->at_ps);
            afe_bench_drive(bench, cue->high, cue->low);
            if (!cue->latch || !unpacker)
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
